"""Where figures came from, and what the analysis saw."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from pydantic import ConfigDict, with_config
from typing_extensions import TypedDict

from chromtui.messages import Frozen, Wording, thaw
from procedures.definition.faults import Fault
from procedures.definition.fields import Values

Origin = Literal["typed", "record", "file", "live"]
# A peak's retention, height, area and width, in seconds and the detector's unit.
Figures = dict[str, float]


class LeftOut(TypedDict):
    place: Frozen
    cells: list[str]
    why: Frozen
    # It was a guess, and nobody was asked.
    unclear: bool


@with_config(ConfigDict(extra="allow"))
class Details(TypedDict, total=False):
    # What tells the file's contents from any other's, and what the file says of itself.
    fingerprint: str
    format: str
    channel: str
    acquired: str | None
    # Both readings, where the file's day and month cannot be told apart.
    times: list[str]
    sample: str
    instrument: str
    detector: str
    # In cm³.
    volume: float
    # The seconds between its samples.
    sampling: float
    # Where the signal was read otherwise than the file states.
    caveat: Frozen
    # Of a row of a table.
    row: int
    line: int
    # Why it was unclear whether this row is an injection, where nobody was asked.
    unclear: Frozen
    # The table's rows that were not taken. Its first injection holds the list.
    left_out: list[LeftOut]
    # Of a peak. Its baseline is two points: time, level, time, level.
    figures: Literal["ours", "vendor"]
    manual: bool
    # There was no peak where it was expected.
    missing: bool
    ours: Figures
    vendor: Figures
    baseline: list[float]
    flags: list[str]
    # Of our peak: the area's uncertainty in its own unit, and symmetry, plates, resolution and signal_to_noise.
    uncertainty: float
    shape: dict[str, float]
    # The noise of this chromatogram, away from its peaks.
    working_noise: float | None
    # Of the zero signal: the stretches used, the noise's band, and each pulse's time, length and height.
    noise: list[float]
    drift: list[float]
    band: list[float] | None
    pulses: list[list[float]]
    window: float | None
    outside_noise: float | None
    hump: float | None
    regular_pulses: bool
    # The session of another detector where this was done.
    carried_from: str


@dataclass(frozen=True)
class Source:
    origin: Origin = "typed"
    # The session's own copy, and the name that the file had.
    file: str = ""
    name: str = ""
    # How the file was read, so that the figures can be worked out again.
    options: Values = field(default_factory=dict)
    details: Details = field(default_factory=Details)
    # Why the file gave no figures.
    fault: Fault = field(default_factory=dict)
    # The file was named by a record, not chosen on a screen.
    in_record: bool = False
    # A wait that the program did not see.
    attested: bool = False
    # When a watched file was last written, by its folder's clock.
    written: str = ""
    # Of a watched table: rows that it had before were changed.
    edited: bool = False
    # Of a watched file of many injections: one of its name was there before the series.
    grown: bool = False
    # Of a live recording.
    trigger: str = ""
    started: str = ""
    ended: str = ""

    @property
    def from_record(self) -> bool:
        return self.origin == "record" or self.in_record


def caveats(sources: Iterable[Source]) -> list[Wording]:
    """Where a signal was read otherwise than its file states. Files that were read alike have one between them."""
    distinct: list[Frozen] = []
    for source in sources:
        if (caveat := source.details.get("caveat")) and caveat not in distinct:
            distinct.append(caveat)
    return [thaw(each) for each in distinct]
