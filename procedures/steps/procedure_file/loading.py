"""Reads a procedure file, and goes on past each mistake to find the rest."""

import copy
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from chromtui.formats.small_files import parse_toml
from chromtui.messages import LANGUAGES
from procedures.definition.message_values import figures_in
from procedures.definition.mistakes import Mistake, mistake_of, under
from procedures.definition.model import Detector, Model, Substance
from procedures.steps.base import Step
from procedures.steps.procedure_file.cross_checks import Listed, between_parts, with_each_detector
from procedures.steps.procedure_file.errors import mistake_in_words, placed, unknown_key
from procedures.steps.procedure_file.placeholders import filled
from procedures.steps.procedure_file.procedure import Procedure, kind_of

M = TypeVar("M", bound=Model)
# Nothing else depends on what these say, so the search can go on with any words in their place.
_WORDS = ("title", "designation", "name", "label", "short", "instruction", "help", "note", "clause", "why")
# One round mends all that it finds, and a further one is needed only where that uncovers more.
_ROUNDS = 4


@lru_cache(maxsize=32)
def parse_procedure(data: bytes) -> Procedure:
    """Raises the first of its mistakes."""
    procedure, mistakes = read_procedure(data)
    if mistakes or not procedure:
        raise placed(mistakes[0], data)
    return procedure


def read_procedure(data: bytes) -> tuple[Procedure | None, list[Mistake]]:
    """Every mistake that keeps the file from being used. With any, the procedure has only the parts that were read."""
    table, found = parse_toml(data), list[Mistake]()
    unread = [*_read_each(Detector, table, "detectors", found), *_read_each(Substance, table, "substances", found)]
    listed = _read_steps(table, found)
    # The rest of the file is still worth reading when none of these could be.
    if unread and not table.get("detectors"):
        table["detectors"] = {unread[0]: {"name": "?", "unit": "V"}}
    if listed and not table["steps"]:
        table["steps"] = [{"id": "unread", "kind": "checklist", "title": "?", "items": ["?"]}]
    if procedure := _read(Procedure, table, "", found):
        found += under("", procedure.mistakes())
        found += under("", between_parts(procedure, listed, unread))
        at_fault = {each.id for n, each in enumerate(listed, 1) if any(m.key.startswith(f"steps.{n}.") for m in found)}
        found += under("", with_each_detector(procedure, listed, at_fault))
    return procedure, _distinct(found)


def _distinct(mistakes: Iterable[Mistake]) -> list[Mistake]:
    """A mistake in what all detectors share is met once for each."""
    return list({(each.key, *figures_in(each.words)): each for each in mistakes}.values())


def _read_each(model: type[Model], table: dict[str, Any], key: str, found: list[Mistake]) -> list[str]:
    """Puts the models in place of the tables under `key`, and returns the ids of those that could not be read."""
    if not isinstance(tables := table.get(key), dict):
        return []
    read = {name: _read(model, each, f"{key}.{name}", found) for name, each in tables.items()}
    table[key] = {name: each for name, each in read.items() if each}
    for name, each in table[key].items():
        found += under(f"{key}.{name}", each.mistakes())
    return [name for name, each in read.items() if not each]


def _read_steps(table: dict[str, Any], found: list[Mistake]) -> list[Listed]:
    if not isinstance(tables := table.get("steps"), list):
        return []
    listed = []
    for number, each in enumerate(tables, 1):
        said = each if isinstance(each, dict) else {}
        listed.append(Listed(str(said.get("id")), str(said.get("kind")), _read_step(said, f"steps.{number}", found)))
    table["steps"] = [each.step for each in listed if each.step]
    return listed


def _read_step(table: dict[str, Any], place: str, found: list[Mistake]) -> Step | None:
    try:
        kind = kind_of(table)
    except ValueError as error:
        found.append(mistake_of(error).under(place))
        return None
    if not (step := _read(kind, table, place, found)):
        return None
    found += under(place, step.mistakes())
    return filled(step, table)


def _read(model: type[M], table: object, place: str, found: list[Mistake]) -> M | None:
    """Misspelt keys and bad texts are noted and mended, so that what depends on the rest can still be checked."""
    for _ in range(_ROUNDS):
        try:
            return model.model_validate(table)
        except ValidationError as error:
            faults = error.errors()
        table, renamed, readable = copy.deepcopy(table), set[tuple[object, ...]](), True
        # A misspelt key is both unknown and missing; the former says more.
        for fault in sorted(faults, key=lambda each: each["type"] != "extra_forbidden"):
            if fault["type"] == "extra_forbidden":
                meant = _rename(model, table, fault["loc"])
                renamed.add((*fault["loc"][:-1], meant))
                found.append(unknown_key(fault, meant).under(place))
            elif fault["loc"] not in renamed:
                found.append(mistake_in_words(fault).under(place))
                readable &= _put_any_words(table, fault)
        if not readable:
            break
    return None


def _holder(table: Any, place: Sequence[str | int]) -> Any:
    """The table that has, or lacks, the last key of this place."""
    for part in place[:-1]:
        table = table[part]
    return table


def _rename(model: type[BaseModel], table: object, place: Sequence[str | int]) -> str:
    """Gives an unknown key the known name that is nearest, or drops it. Returns that name, if there is one."""
    holder = _holder(table, place)
    free = [key for key in _keys_at(model, place[:-1]) if key not in holder]
    value, meant = holder.pop(place[-1]), next(iter(get_close_matches(str(place[-1]), free, 1, 0.7)), "")
    if meant:
        holder[meant] = value
    return meant


def _keys_at(model: type[BaseModel], place: Sequence[str | int]) -> list[str]:
    for part in place:
        # Other parts are a list's numbers and a table's own names.
        if field := model.model_fields.get(str(part)):
            model = _model_in(field.annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _put_any_words(table: object, fault: ErrorDetails) -> bool:
    place = [part for part in fault["loc"] if part not in LANGUAGES]
    if not place or place[-1] not in _WORDS:
        return False
    _holder(table, place)[place[-1]] = "?"
    return True
