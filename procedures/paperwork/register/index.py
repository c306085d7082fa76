"""The little that the register needs of each session, cached in one small file so that ten thousand open at once."""

import contextlib
import json
import os
from typing import NamedTuple

from chromtui import __version__
from chromtui.messages import UserError, language
from chromtui.store.faults import log_fault
from chromtui.store.files import home, read_cache, write_atomic
from chromtui.store.journal import JOURNAL, file_version
from procedures.session import registered
from procedures.session.catalog import summary_of
from procedures.session.summary import sessions_folder

_FILE = "register-index.json"
# It is written anew once it lacks so many.
_LAG = 20


class Listed(NamedTuple):
    id: str
    journal: str
    group: str
    closed: bool
    # A demonstration, or a session that was abandoned before anything failed.
    void: bool
    procedure: str
    designation_en: str
    designation_ru: str
    detector: str
    detector_en: str
    detector_ru: str
    model: str
    serial: str
    owner: str
    verifier: str
    verdict: str
    day: str
    due: str
    # The rest is its `Registration`.
    number: str = ""
    kind: str = ""
    type_number: str = ""
    revision: int = 0
    example: bool = False
    installed: str = ""
    partial: bool = False
    state: str = ""
    stated_on: str = ""
    record: str = ""
    certificate: str = ""
    remark: str = ""

    @property
    def designation(self) -> str:
        return self.designation_ru if language() == "ru" else self.designation_en

    @property
    def detector_name(self) -> str:
        return self.detector_ru if language() == "ru" else self.detector_en

    def instrument(self) -> str:
        return f"{self.model} {self.serial} {self.detector_name}"


def _listed(name: str, version: str) -> Listed:
    s = summary_of(sessions_folder() / name)
    void = s.demo or bool(s.abandoned and s.verdict != "unfit")
    named = (
        s.procedure,
        s.designation["en"],
        s.designation["ru"],
        s.detector,
        s.detector_name["en"],
        s.detector_name["ru"],
    )
    judged = s.model, s.serial, s.owner, s.verifier, s.verdict, s.day, s.due
    return Listed(name, version, s.group, s.closed, void, *named, *judged, **s.registration)


def list_all() -> tuple[list[Listed], list[UserError]]:
    """Every session, and the faults of those that do not open."""
    root, stamp = sessions_folder(), [__version__, registered.VERSION, *Listed._fields]
    cache, known = read_cache(home() / _FILE), dict[str, Listed]()
    with contextlib.suppress(TypeError, KeyError):
        known = {each[0]: Listed._make(each) for each in cache["sessions"]} if cache["of"] == stamp else {}
    listed, faults, lacking = [], [], 0
    for each in os.scandir(root) if root.is_dir() else ():
        if each.name[0] == "." or not each.is_dir():
            continue
        version, found = file_version(f"{each.path}/{JOURNAL}"), known.get(each.name)
        try:
            if not found or found.journal != version:
                found, lacking = _listed(each.name, version), lacking + 1
            listed.append(found)
        except UserError as error:
            faults.append(error)
        except Exception as error:  # one session must never take the register down
            faults.append(UserError(log_fault(error), each.path))
    if lacking >= _LAG:
        with contextlib.suppress(OSError, ValueError):
            write_atomic(home() / _FILE, json.dumps({"of": stamp, "sessions": listed}, ensure_ascii=False).encode())
    return listed, faults
