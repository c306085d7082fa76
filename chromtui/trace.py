"""A detector's signal against time."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Trace:
    """Finite samples at rising times, in seconds and in `unit` (V, A, AU, RIU, as written, or None if unstated)."""

    time: Array
    signal: Array
    unit: str | None = None
    # Stretches, as (from, to), in which the recorder had no signal.
    gaps: tuple[tuple[float, float], ...] = ()
    # The recording was cut off before its planned end.
    interrupted: bool = False

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0]) if len(self.time) else 0.0

    def between(self, start: float, end: float) -> "Trace":
        part = slice(np.searchsorted(self.time, start), np.searchsorted(self.time, end, side="right"))
        gaps = tuple(gap for gap in self.gaps if gap[0] < end and gap[1] > start)
        return replace(self, time=self.time[part], signal=self.signal[part], gaps=gaps)
