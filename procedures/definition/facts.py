"""What a journal amounts to: the latest word on each step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from chromtui.messages import LANGUAGES, Msg, Wording, say
from chromtui.store.clock import Stamp
from chromtui.store.journal import Entry
from procedures.definition.fields import Values

Origin = Literal["typed", "record", "file", "live"]


def freeze(message: Wording) -> dict[str, str]:
    """A message as the journal keeps it."""
    return {lang: say(message, lang) for lang in LANGUAGES}


def thaw(frozen: Mapping[str, str]) -> Msg:
    return Msg(frozen["en"], frozen["ru"])


@dataclass(frozen=True)
class Source:
    """Where figures came from."""

    origin: Origin = "typed"
    # The session's own copy, and the name that the file had.
    file: str = ""
    name: str = ""
    # How the file was read, so that the figures can be worked out again.
    options: Values = field(default_factory=dict)
    # What the analysis saw: bounds, flags, pulses, the vendor's figures.
    details: Mapping[str, Any] = field(default_factory=dict)
    # Why the file gave no figures.
    fault: Mapping[str, str] = field(default_factory=dict)
    # The file was named by a record, not chosen on a screen.
    in_record: bool = False
    # Of a live recording.
    trigger: str = ""
    started: str = ""
    ended: str = ""


@dataclass
class Injection:
    number: int
    values: Values
    source: Source
    entered: Stamp
    excluded: str = ""

    @property
    def has_chromatogram(self) -> bool:
        return "format" in self.source.details


@dataclass
class StepFacts:
    values: Values | None = None
    source: Source = field(default_factory=Source)
    # When it was measured. A correction does not move that, and a record states its own times.
    entered: Stamp | None = None
    updated: Stamp | None = None
    started: Entry | None = None
    injections: list[Injection] = field(default_factory=list)
    # The entry that declared a series complete.
    closing: Entry | None = None
    # The recorder's folder, while its work has not all been taken in.
    recording: str = ""
    # How the recorder's runs, or the watched folder's files, are to be read.
    options: Values = field(default_factory=dict)
    watched: Entry | None = None
    # The watched folder's files that have been dealt with.
    seen: list[Entry] = field(default_factory=list)
    room_logs: list[Entry] = field(default_factory=list)
    attempt: int = 1

    @property
    def from_record(self) -> bool:
        return self.source.origin == "record" or self.source.in_record

    @property
    def begun(self) -> bool:
        return self.values is not None or any(
            (self.injections, self.started, self.recording, self.room_logs, self.watched)
        )


@dataclass
class Facts:
    header: Values
    # `demo`, `record` and `group`, fixed when the session is opened.
    opening: Mapping[str, Any]
    steps: dict[str, StepFacts] = field(default_factory=dict)
    # The entry that closed the session, unless an amendment has reopened it.
    finish: Entry | None = None
    revision: int = 0
    clock_doubts: list[Entry] = field(default_factory=list)
    # Fields for ФГИС «Аршин», which may be supplied after the session is closed.
    supplied: dict[str, str] = field(default_factory=dict)

    def of(self, step: str) -> StepFacts:
        return self.steps.get(step) or StepFacts()


def fold(entries: Sequence[Entry]) -> Facts:
    facts = Facts(entries[0].data["header"], entries[0].data)
    for entry in entries[1:]:
        match entry.kind:
            case "header":
                facts.header = entry.data["header"]
            case "finish":
                facts.finish = entry
            case "amend":
                facts.finish, facts.revision = None, facts.revision + 1
            case "clock":
                facts.clock_doubts.append(entry)
            case "supply":
                facts.supplied |= entry.data
            case "repeat":
                facts.steps[entry.step] = StepFacts(attempt=facts.of(entry.step).attempt + 1)
            case _:
                _apply(entry, facts.steps.setdefault(entry.step, StepFacts()))
    return facts


def _apply(entry: Entry, step: StepFacts) -> None:
    data = entry.data
    match entry.kind:
        case "values":
            step.values, step.source = data["values"], Source(**data["source"])
            step.updated = entry.stamp
            if data.get("anew", True):
                step.entered = None if step.from_record else entry.stamp
        case "start":
            step.started = entry
        case "injection":
            number = len(step.injections) + 1
            step.injections.append(Injection(number, data["values"], Source(**data["source"]), entry.stamp))
            step.closing = None
        case "revise":
            injection = step.injections[data["injection"] - 1]
            injection.values, injection.source = data["values"], Source(**data["source"])
        case "exclude" | "restore":
            step.injections[data["injection"] - 1].excluded = entry.reason if entry.kind == "exclude" else ""
        case "close":
            step.closing, step.watched = entry, None
        case "reopen":
            step.closing = None
        case "record":
            step.recording, step.options = data["folder"], data["options"]
        case "watch":
            step.watched, step.options = entry if data["folder"] else None, data["options"]
        case "seen":
            step.seen.append(entry)
        case "recorded":
            step.recording = ""
        case "room":
            step.room_logs.append(entry)
