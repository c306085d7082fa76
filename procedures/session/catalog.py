"""The list of sessions. Each folder caches its own summary, so a thousand of them open without their journals."""

import contextlib
import json
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from chromtui import __version__
from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.files import home, read_cache
from chromtui.store.journal import JOURNAL, file_version
from procedures.definition.facts import thaw

VERDICTS = {
    "fit": Msg("fit for use", "пригоден к применению"),
    "unfit": Msg("unfit for use", "непригоден к применению"),
    "incomplete": Msg("verification incomplete", "поверка не завершена"),
}
DEMO = Msg("DEMO", "ДЕМО")
_CACHE = "summary.json"


@dataclass(frozen=True)
class Summary:
    procedure: str
    designation: dict[str, str]
    detector: str
    detector_name: dict[str, str]
    model: str
    serial: str
    owner: str
    verifier: str
    group: str
    demo: bool
    closed: bool
    verdict: str
    step: str | None
    action: dict[str, str]
    day: str
    due: str
    touched: float
    results: dict[str, Any] = field(default_factory=dict)
    id: str = ""

    def instrument(self) -> Wording:
        return join(" ", [self.model, self.serial, thaw(self.detector_name)])

    def state(self) -> Wording:
        """The verdict of a closed session, and the next action of an open one."""
        state = (
            VERDICTS[self.verdict]
            if self.closed
            else Msg("next: {action}", "далее: {action}", action=thaw(self.action))
        )
        return join(" ", [DEMO, state]) if self.demo else state

    def matches(self, query: str) -> bool:
        texts = (
            self.id,
            self.procedure,
            self.model,
            self.serial,
            self.owner,
            self.verifier,
            self.day,
            self.detector,
            self.verdict,
        )
        haystack = " ".join((*texts, *self.designation.values(), *self.detector_name.values())).casefold()
        return all(word in haystack for word in query.casefold().split())


def sessions_folder() -> Path:
    return home() / "sessions"


def _version(folder: Path) -> str:
    return f"{__version__} {file_version(folder / JOURNAL)}"


def keep_summary(folder: Path, summary: Summary, version: str = "") -> None:
    # A cache: if it is torn or cannot be written, the journal is read instead.
    with contextlib.suppress(OSError):
        (folder / _CACHE).write_text(json.dumps({"of": version or _version(folder), "summary": vars(summary)}))


def _summary(folder: Path) -> Summary:
    version, cache = _version(folder), read_cache(folder / _CACHE)
    if cache.get("of") == version:
        with contextlib.suppress(TypeError, KeyError):
            return Summary(**cache["summary"] | {"id": folder.name})
    from procedures.session.session import Session
    from procedures.session.summary import summarise

    summary = summarise(Session(folder))
    keep_summary(folder, summary, version)
    return replace(summary, id=folder.name)


def _folders() -> list[Path]:
    root = sessions_folder()
    return (
        [root / each.name for each in os.scandir(root) if each.is_dir() and each.name[0] != "."]
        if root.is_dir()
        else []
    )


def list_sessions() -> tuple[list[Summary], list[UserError]]:
    """Unfinished sessions first, the latest first; and the faults of those that do not open."""
    summaries, faults = [], []
    for folder in _folders():
        try:
            summaries.append(_summary(folder))
        except UserError as error:
            faults.append(error)
        except Exception as error:  # one session must never take the list down
            from chromtui.store.faults import log_fault

            faults.append(UserError(log_fault(error), folder))
    return sorted(summaries, key=lambda each: (each.closed, -each.touched)), faults


def find_folder(session_id: str) -> Path:
    """By its id, by an end of the id that only it has, or by the path of a folder copied from elsewhere."""
    folders = _folders()
    found = [f for f in folders if f.name == session_id] or [
        f for f in folders if f.name.endswith(session_id) and len(session_id) >= 4
    ]
    if len(found) == 1:
        return found[0]
    if not found and os.sep in session_id and (Path(session_id) / JOURNAL).is_file():
        return Path(session_id).resolve()
    text = Msg(
        "no single session has this id; `chromtui list` shows them",
        "нет сеанса с таким номером (или он не один); см. `chromtui list`",
    )
    raise UserError(text, session_id)


def latest_unfinished() -> Path:
    """Typing into a form counts as work on a session, though it is not in the journal yet."""
    summaries, faults = list_sessions()

    def worked_on(summary: Summary) -> float:
        drafts = sessions_folder() / summary.id / "drafts"
        return max(summary.touched, drafts.stat().st_mtime if drafts.is_dir() else 0)

    if latest := max((each for each in summaries if not each.closed), key=worked_on, default=None):
        return sessions_folder() / latest.id
    text = Msg(
        "there is no unfinished session; `chromtui` starts one",
        "незавершённых сеансов нет; новый начинают командой `chromtui`",
    )
    raise faults[0] if faults else UserError(text)


def detectors_of(summaries: list[Summary], group: str) -> set[str]:
    """The detectors of one instrument that have a session."""
    return {each.detector for each in summaries if each.group == group}


def earlier(summaries: list[Summary], this: Summary) -> Summary | None:
    """The latest closed verification of the same detector of the same instrument before this one."""
    same = (
        each
        for each in summaries
        if each.closed
        and (each.model, each.serial, each.detector, each.demo) == (this.model, this.serial, this.detector, this.demo)
        and each.group != this.group
        and each.day <= this.day
    )
    return max(same, key=lambda each: (each.day, each.touched), default=None)
