"""What the list shows of one session. Each folder caches its own, so a thousand open without their journals."""

import contextlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from chromtui import __version__
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.store.files import home, read_cache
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
_VERSION = 4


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
    # What only a copy could repeat in another session.
    marks: list[str] = field(default_factory=list)
    # Why it will not be finished.
    abandoned: str = ""
    # Of an open session: its recorders' folders, the watched folder, and the Stamp at which its wait ends.
    recordings: list[str] = field(default_factory=list)
    watching: str = ""
    wait_ends: str = ""
    # How many its current series, or the one that is watched or recorded, has retained.
    injections: int = 0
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


def _of(version: str) -> str:
    return f"{__version__} {_VERSION} {registered.VERSION} {version}"


def as_cache(summary: Summary, version: str) -> dict[str, Any]:
    """`version` is that of the journal's file."""
    return {"of": _of(version), "summary": vars(summary)}


def from_cache(cache: Any, session_id: str, version: str) -> Summary | None:
    try:
        return Summary(**cache["summary"] | {"id": session_id}) if cache["of"] == _of(version) else None
    except (TypeError, KeyError):
        return None


def keep_summary(folder: Path, summary: Summary, version: str) -> None:
    # A cache: if it is torn or cannot be written, the journal is read instead.
    with contextlib.suppress(OSError):
        (folder / _CACHE).write_text(json.dumps(as_cache(summary, version)))


def cached_summary(folder: Path, version: str) -> Summary | None:
    return from_cache(read_cache(folder / _CACHE), folder.name, version)
