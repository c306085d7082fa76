"""Putting a made procedure among the laboratory's own, and opening it again. No other file is ever written over."""

import os
from pathlib import Path
from typing import NamedTuple

from chromtui.formats.small_files import read_small
from chromtui.messages import Msg, UserError, explained
from chromtui.store import locks
from chromtui.store.files import write_atomic
from procedures.definition.fields import Values
from procedures.session.library import library, load_procedure, own_files, own_folder
from procedures.session.usual_procedure.checks import faults
from procedures.session.usual_procedure.document import detector_ids, file_text
from procedures.session.usual_procedure.ids import new_id
from procedures.session.usual_procedure.reading import answers_in
from procedures.steps.procedure_file.errors import FileFault
from procedures.steps.procedure_file.loading import parse_procedure
from procedures.steps.procedure_file.procedure import Procedure
from procedures.steps.procedure_file.validation import validate

_PATIENCE_S = 5
_UNUSABLE = Msg("the procedure cannot work with this answer; check it, and those that go with it, by the document")
# The steps that no question is named after.
_ASKED_AT = {"room": "room.temperature", "solution": "injections", "wait": "stability.wait"}


class Stored(NamedTuple):
    """One of the form's own files, as it was when it was opened."""

    path: Path
    data: bytes
    id: str
    answers: Values


def reopened(path: Path) -> Stored | None:
    """None where the file was written or edited by hand."""
    data = read_small(path)
    answers = answers_in(data)
    return Stored(path, data, parse_procedure(data).id, answers) if answers else None


def tried(values: Values) -> Procedure:
    """What these answers make. Raises a UserError that names the field to mend."""
    for key, fault in faults(values).items():
        raise UserError(fault, key)
    procedure, found, _ = validate(file_text("draft", values).encode())
    if not procedure:
        raise UserError(_UNUSABLE, _field_at_fault(found[0], values))
    return procedure


def _field_at_fault(fault: FileFault, values: Values) -> str:
    """The nearest question. The fault's own words are for those who write files."""
    table, *inside = fault.mistake.key.split(".")
    if fault.step:
        candidates = [f"{fault.step}.{inside[-1]}", _ASKED_AT.get(fault.step, fault.step)]
    elif table == "detectors" and inside and (key := detector_ids(values).get(inside[0])):
        candidates = [f"{key}.{inside[-1]}", key]
    else:
        candidates = [table, *(f"{key}.substance" for key in detector_ids(values).values() if table == "substances")]
    return next((key for key in candidates if key in values), "designation")


def save(values: Values, replacing: Stored | None = None) -> Path:
    tried(values)
    with explained(own_folder()):
        own_folder().mkdir(parents=True, exist_ok=True)
        # Two logins must not take the same id, or each save over the other's change.
        if (lock := locks.take(own_folder() / ".lock", _PATIENCE_S)) is None:
            raise UserError(Msg("Somebody else is saving a procedure. Try again in a moment."))
        try:
            procedure_id, path = _same_place(replacing) if replacing else _new_place(values["designation"])
            write_atomic(path, file_text(procedure_id, values).encode())
        finally:
            os.close(lock)
    return path


def _same_place(stored: Stored) -> tuple[str, Path]:
    if stored.path.exists() and read_small(stored.path) != stored.data:
        text = Msg("Not saved: {path} has been changed since you opened it. Go back with Esc and open it again.")
        raise UserError(text(path=stored.path))
    return stored.id, stored.path


def _new_place(designation: str) -> tuple[str, Path]:
    # A file with a fault is not in the library, and is still somebody's work.
    taken = {*library()[0], *(path.stem.lower() for path in own_files())}
    procedure_id = new_id(designation, "procedure", taken)
    return procedure_id, own_folder() / f"{procedure_id}.toml"


def designations(but: Stored | None = None) -> set[str]:
    """Those of the procedures on offer, in small letters."""
    others = (load_procedure(path) for path in library()[0].values() if not but or path != but.path)
    return {text.casefold() for each in others for text in (each.designation.en, each.designation.ru)}
