"""What a journal amounts to: the latest word on each step."""

from dataclasses import dataclass, field
from typing import TypeVar

from chromtui.store.clock import Stamp
from procedures.definition.entries import Entry
from procedures.definition.entries.closing import Finished
from procedures.definition.entries.opening import Abandoned, Opened
from procedures.definition.entries.unattended import FileSeen, Watching
from procedures.definition.entries.work import Cause, SeriesClosed, Started
from procedures.definition.fields import Values
from procedures.definition.source import Source

E = TypeVar("E", bound=Entry)


@dataclass
class Injection:
    number: int
    values: Values
    source: Source
    entered: Stamp
    # The reason, where it is left out.
    excluded: str = ""
    cause: Cause | None = None

    @property
    def has_chromatogram(self) -> bool:
        return "format" in self.source.details

    @property
    def is_ours(self) -> bool:
        """The program integrated it, with no bound set by hand."""
        return self.source.details.get("figures") == "ours" and not self.source.details.get("manual")


@dataclass(kw_only=True)
class _Entries:
    entries: list[Entry] = field(default_factory=list)

    def all(self, kind: type[E]) -> list[E]:
        return [entry for entry in self.entries if isinstance(entry, kind)]


@dataclass
class StepFacts(_Entries):
    """Of the step's present attempt."""

    values: Values | None = None
    source: Source = field(default_factory=Source)
    # When it was measured. A correction does not move that, and a record states its own times.
    entered: Stamp | None = None
    updated: Stamp | None = None
    # The time that the verifier gave for it, in ISO form.
    done_at: str = ""
    started: Started | None = None
    injections: list[Injection] = field(default_factory=list)
    closing: SeriesClosed | None = None
    # The recorder's folder, while its work has not all been taken in.
    recording: str = ""
    # How the recorder's runs, or the watched folder's files, are to be read.
    options: Values = field(default_factory=dict)
    watched: Watching | None = None
    attempt: int = 1

    @property
    def from_record(self) -> bool:
        """Its times are the verifier's word."""
        return self.source.from_record or self.source.attested

    @property
    def retained(self) -> int:
        """How many injections have figures and are not excluded."""
        return sum(bool(each.values) and not each.excluded for each in self.injections)

    @property
    def refused(self) -> list[FileSeen]:
        """The watched files whose latest state was not taken. An Agilent `.D` folder counts as one."""
        latest = {(each.name or each.file).lower().partition(".d/")[0]: each for each in self.all(FileSeen)}
        return [each for each in latest.values() if each.fault]

    @property
    def begun(self) -> bool:
        return bool(self.entries)


@dataclass
class Facts(_Entries):
    """Its own `entries` are those that belong to no step."""

    header: Values
    opening: Opened
    steps: dict[str, StepFacts] = field(default_factory=dict)
    # The entry that closed the session, unless an amendment has reopened it.
    finish: Finished | None = None
    abandoned: Abandoned | None = None
    revision: int = 0
    supplied: dict[str, str] = field(default_factory=dict)

    @property
    def is_open(self) -> bool:
        return not (self.finish or self.abandoned)

    @property
    def stated(self) -> dict[str, str]:
        """The header, with what was supplied afterwards where it is silent."""
        return {**self.supplied, **self.header}

    def of(self, step: str) -> StepFacts:
        return self.steps.get(step) or StepFacts()
