"""What the list and the register show of one session. It is cached, so ten thousand open without their journals."""

import contextlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypedDict

from chromtui import __version__
from chromtui.messages import Frozen, Msg, Wording, freeze, in_variant, join, language, thaw
from chromtui.store.files import home, read_cache

VERDICTS = {
    "fit": Msg("fit for use"),
    "unfit": Msg("unfit for use"),
    "incomplete": Msg("verification incomplete"),
}
DEMO = Msg("DEMO")
CACHE = "summary.json"
# Raised whenever a summary would be worked out otherwise.
_VERSION = 7


class Call(TypedDict):
    """Something that needs a person. docs/commands.md lists the events."""

    event: str
    step: str
    # Tells it from an earlier one of its kind.
    key: str
    text: dict[str, str]


def call_for(event: str, text: Wording, step: str = "", key: object = "") -> Call:
    return Call(event=event, step=step, key=str(key), text=freeze(text))


class Summary(NamedTuple):
    id: str
    # The version of the journal's file that it was made from.
    journal: str
    procedure: str
    designations: Frozen
    example: bool
    qualification: bool
    detector: str
    detector_names: Frozen
    model: str
    serial: str
    type_number: str
    owner: str
    verifier: str
    # The protocol's number, and the kind of verification.
    number: str
    kind: str
    group: str
    # The instrument's detectors, where it names them, and whether its owner asked for only some.
    installed: str
    partial: bool
    demo: bool
    closed: bool
    # Why it will not be finished.
    abandoned: str
    revision: int
    verdict: str
    day: str
    due: str
    touched: float
    # What only a copy could repeat in another session, parted by spaces.
    marks: str
    # The latest word on Аршин; it is `amended` where the session was reopened after the Fund had it.
    at_arshin: str = ""
    stated_on: str = ""
    record: str = ""
    certificate: str = ""
    remark: str = ""
    # The rest is of an open session: its step, its recorders and watched folder, and the Stamp that ends its wait.
    step: str | None = None
    action: Frozen = {}
    recordings: Sequence[str] = ()
    watching: str = ""
    wait_ends: str = ""
    # How many its current series, or the one that is watched or recorded, has retained.
    injections: int = 0
    # What the journal shows to be waiting for a person.
    calls: Sequence[Call] = ()

    @property
    def folder(self) -> Path:
        return sessions_folder() / self.id

    @property
    def is_open(self) -> bool:
        return not (self.closed or self.abandoned)

    @property
    def is_legal(self) -> bool:
        return not (self.example or self.qualification)

    @property
    def void(self) -> bool:
        """A demonstration, or a session that was abandoned before anything failed."""
        return self.demo or bool(self.abandoned and self.verdict != "unfit")

    @property
    def identity(self) -> tuple[str, str]:
        return folded(self.model), folded(self.serial)

    @property
    def designation(self) -> str:
        return self.designations[language()]

    @property
    def detector_name(self) -> str:
        return self.detector_names[language()]

    def instrument(self) -> str:
        return f"{self.model} {self.serial} {self.detector_name}"

    def state(self) -> Wording:
        """The verdict of a closed session, and the next action of an open one."""
        state = (
            VERDICTS[self.verdict]
            if self.closed
            else Msg("abandoned: {why}", why=self.abandoned)
            if self.abandoned
            else Msg("next: {action}", action=thaw(self.action))
        )
        if self.qualification:
            state = in_variant("qualification", state)
        return join(" ", [DEMO, state]) if self.demo else state

    def matches(self, query: str) -> bool:
        texts = self.id, self.procedure, self.model, self.serial, self.owner, self.verifier, self.day, self.detector
        return has_words(query, *texts, self.verdict, *self.designations.values(), *self.detector_names.values())


def folded(text: str) -> str:
    return "".join(text.casefold().split())


def has_words(query: str, *texts: str) -> bool:
    haystack = " ".join(texts).casefold()
    return all(word in haystack for word in query.casefold().split())


def sessions_folder() -> Path:
    return home() / "sessions"


_STAMP = [__version__, _VERSION, *Summary._fields]


def as_cache(summaries: Iterable[Summary]) -> bytes:
    rows = [each if each.is_open else each[: each._fields.index("step")] for each in summaries]
    return json.dumps({"of": _STAMP, "sessions": rows}, ensure_ascii=False, separators=(",", ":")).encode()


def from_cache(path: Path) -> dict[str, Summary]:
    """By id. Where the file is torn, or of another version, the journals are read instead."""
    cache = read_cache(path)
    with contextlib.suppress(TypeError, LookupError):
        if cache["of"] == _STAMP:
            return {row[0]: Summary(*row) for row in cache["sessions"]}
    return {}


def keep_summary(folder: Path, summary: Summary) -> None:
    with contextlib.suppress(OSError, ValueError):
        (folder / CACHE).write_bytes(as_cache([summary]))
