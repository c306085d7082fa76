"""What a step hands on to the steps that rest on it. A new kind of step may declare a finding of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from chromtui.store.clock import Stamp
from procedures.definition.outcome import Row
from procedures.definition.source import Figures


@dataclass(frozen=True, kw_only=True)
class Finding:
    # Limits that follow from the step, for those that come after it.
    limits: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Room(Finding):
    readings: Mapping[str, float] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    at: datetime | None = None


@dataclass(frozen=True)
class Mixture(Finding):
    substance: str
    concentration: float
    gas: bool
    # When it was made, unless the verifier attests its age, and how long it keeps.
    made: Stamp | None
    keeps: float | None
    # It is for a series after a wait, and is the first series' own.
    later: bool = False
    reused: bool = False


@dataclass(frozen=True)
class ZeroSignal(Finding):
    noise: float


class Readout(NamedTuple):
    """How figures are read: `digital`, `amplifier` or `chart`; the signal per unit of a reading; the chart's speed."""

    how: str = "digital"
    gain: float = 1
    speed: float | None = None


class Dose(NamedTuple):
    # None only where the procedure has no use for it.
    volume: float | None
    carrier_flow: float | None
    split: float


@dataclass(frozen=True)
class Replicates(Finding):
    """A first series of injections."""

    mixture: Mixture | None
    dose: Dose
    readout: Readout
    rows: Sequence[Row]
    means: Figures
    # None until it is closed.
    end: Stamp | None


@dataclass(frozen=True)
class Interval(Finding):
    """The wait before a later series, in seconds, and the reason if it was shortened."""

    duration: float
    excuse: str


@dataclass(frozen=True)
class InputRange(Finding):
    """Of a converter."""

    top: float
    rate: float
