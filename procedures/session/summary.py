"""What the list shows of one session. Each folder caches its own, so a thousand open without their journals."""

import contextlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from chromtui import __version__
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.store.files import home, read_cache
from chromtui.store.journal import JOURNAL, file_version
from procedures.session import registered
from procedures.session.registered import Registration

VERDICTS = {
    "fit": Msg("fit for use", "пригоден к применению"),
    "unfit": Msg("unfit for use", "непригоден к применению"),
    "incomplete": Msg("verification incomplete", "поверка не завершена"),
}
DEMO = Msg("DEMO", "ДЕМО")
_CACHE = "summary.json"
# Raised whenever a summary would be worked out otherwise.
_VERSION = 2


class Call(TypedDict):
    """Something that needs a person. docs/commands.md lists the events."""

    event: str
    step: str
    # Tells it from an earlier one of its kind.
    key: str
    text: dict[str, str]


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
    registration: Registration = field(default_factory=dict)  # type: ignore[assignment]
    # Why it will not be finished.
    abandoned: str = ""
    # Of an open session: its recorders' folders, the watched folder, and the Stamp at which its wait ends.
    recordings: list[str] = field(default_factory=list)
    watching: str = ""
    wait_ends: str = ""
    # What the journal shows to be waiting for a person.
    calls: list[Call] = field(default_factory=list)
    id: str = ""

    @property
    def is_open(self) -> bool:
        return not (self.closed or self.abandoned)

    def instrument(self) -> Wording:
        return join(" ", [self.model, self.serial, thaw(self.detector_name)])

    def state(self) -> Wording:
        """The verdict of a closed session, and the next action of an open one."""
        state = (
            VERDICTS[self.verdict]
            if self.closed
            else Msg("abandoned: {why}", "прекращена: {why}", why=self.abandoned)
            if self.abandoned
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


def journal_version(folder: Path) -> str:
    return f"{__version__} {_VERSION} {registered.VERSION} {file_version(folder / JOURNAL)}"


def keep_summary(folder: Path, summary: Summary, version: str = "") -> None:
    # A cache: if it is torn or cannot be written, the journal is read instead.
    with contextlib.suppress(OSError):
        (folder / _CACHE).write_text(json.dumps({"of": version or journal_version(folder), "summary": vars(summary)}))


def cached_summary(folder: Path, version: str) -> Summary | None:
    cache = read_cache(folder / _CACHE)
    with contextlib.suppress(TypeError, KeyError):
        if cache["of"] == version:
            return Summary(**cache["summary"] | {"id": folder.name})
    return None
