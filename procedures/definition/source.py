"""Where figures came from, and what the analysis saw."""

from dataclasses import dataclass, field
from typing import Literal

from pydantic import ConfigDict, with_config
from typing_extensions import TypedDict

from chromtui.messages import Frozen
from procedures.definition.fields import Values

Origin = Literal["typed", "record", "file", "live"]
# A peak's retention, height, area and width, in seconds and the detector's unit.
Figures = dict[str, float]


@with_config(ConfigDict(extra="allow"))
class Details(TypedDict, total=False):
    # What tells the file's contents from any other's, and what the file says of itself.
    fingerprint: str
    format: str
    channel: str
    acquired: str | None
    # Of a row of a table.
    row: int
    # Of a peak. Its baseline is two points: time, level, time, level.
    figures: Literal["ours", "vendor"]
    manual: bool
    ours: Figures
    vendor: Figures
    baseline: list[float]
    flags: list[str]
    # Of the zero signal: the stretches used, the noise's band, and each pulse's time, length and height.
    noise: list[float]
    drift: list[float]
    band: list[float] | None
    pulses: list[list[float]]
    window: float | None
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
    fault: Frozen = field(default_factory=dict)
    # The file was named by a record, not chosen on a screen.
    in_record: bool = False
    # A wait that the program did not see.
    attested: bool = False
    # Of a live recording.
    trigger: str = ""
    started: str = ""
    ended: str = ""

    @property
    def from_record(self) -> bool:
        return self.origin == "record" or self.in_record
