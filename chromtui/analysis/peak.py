"""One peak's figures."""

from dataclasses import dataclass, replace

import numpy as np

from chromtui.messages import Msg
from chromtui.trace import Array

FLAG_NAMES = {
    "clipped": Msg("clipped"),
    "fused": Msg("fused"),
    "truncated": Msg("truncated"),
    "gap": Msg("gap"),
    "uncertain": Msg("area uncertain"),
    "negative": Msg("negative"),
}
# A peak with one of these flags cannot be used.
SPOILT = {"clipped", "truncated", "gap"}


@dataclass(frozen=True)
class Peak:
    """Seconds and the trace's unit. Height and area are positive for a negative peak too; `width` is at half height."""

    retention: float
    height: float
    area: float
    width: float | None
    start: float
    end: float
    base_start: float
    base_end: float
    flags: tuple[str, ...] = ()
    # How far other reasonable baselines and bounds, and the noise, would move the area; in the area's unit.
    uncertainty: float = 0.0
    symmetry: float | None = None
    plates: float | None = None
    # From the peak before.
    resolution: float | None = None
    signal_to_noise: float | None = None
    # A curved baseline has the term bend·exp(−rate·(time − start)).
    bend: float = 0.0
    rate: float = 0.0

    def baseline(self, time: Array) -> Array:
        """The baseline at times between the bounds."""
        ends = np.array([self.start, self.end])
        line = np.array([self.base_start, self.base_end]) - self.bend * np.exp(-self.rate * (ends - self.start))
        return np.asarray(np.interp(time, ends, line) + self.bend * np.exp(-self.rate * (time - self.start)))

    def flagged(self, *flags: str) -> "Peak":
        return replace(self, flags=tuple(flag for flag in FLAG_NAMES if flag in flags or flag in self.flags))

    def turned(self) -> "Peak":
        """The same peak of the signal turned over."""
        return replace(self, base_start=-self.base_start, base_end=-self.base_end, bend=-self.bend).flagged("negative")
