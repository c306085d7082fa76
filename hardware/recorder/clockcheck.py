"""A run's time axis, held against this machine's clock.

A sample can arrive late but never early, so the smallest lag within a window is free of the delays of the port
and of a busy machine. If that lag moves, the axis is wrong.
"""

import math

from chromtui.figures import Figure
from chromtui.messages import Msg

_WINDOW_S = 5.0
# A board's clock may be 1 % off either way.
_SHARE, _SLACK_S, _STEP_S = 0.011, 0.75, 0.3
# How well the port and our reading of it let a lag be known.
_JITTER_S = 0.05


class ClockCheck:
    def __init__(self, duration: float, period: float, began: float) -> None:
        self._window = duration / max(4, math.ceil(duration / _WINDOW_S))
        self._period, self._began = period, began
        self._edge, self._lag = self._window, (math.inf, 0.0)
        self._first: tuple[float, float] | None = None
        self._previous = math.inf
        self._counted = self._took = 0.0
        self.mismatch: Msg | None = None

    def measured(self, rate: float) -> str:
        """For the record: what `rate` by the time axis is by this machine's clock. Empty until that is known."""
        if min(self._counted, self._took) < 10 * _JITTER_S:
            return ""
        ratio, doubt = self._counted / self._took, 100 * _JITTER_S / self._took
        return f"{rate * ratio:.5g} Hz; the time axis is {100 * (ratio - 1):+.3f} ± {doubt:.3f} % off the clock"

    def add(self, t: float, taken: float, arrived: float) -> tuple[float, float] | None:
        """Returns a stretch in which a stream with no time of its own lost samples without a trace.

        `taken` is `arrived` less the time that the later samples of the same read stand for.
        """
        self._lag = min(self._lag, (taken - t, t))
        if t < self._edge - 1e-6:
            return None
        (lag, at), self._lag = self._lag, (math.inf, 0.0)
        self._edge = (math.floor(t / self._window + 1e-6) + 1) * self._window
        self._first = self._first or (lag, at)
        counted, error = at - self._first[1], lag - self._first[0]
        self._counted, self._took = counted, counted + error
        self.mismatch = self._describe(counted, error) if abs(error) > _SLACK_S + _SHARE * counted else None
        if t > 1.5 * (arrived - self._began + 1):  # A whole run in one read has one lag, and still cannot be true.
            self.mismatch = self._describe(t, arrived - self._began - t)
        step, self._previous = lag - self._previous, lag
        if self._period and self._window > _WINDOW_S / 2 and step > _STEP_S + self._period and not self.mismatch:
            return t - 2 * self._window, t
        return None

    def _describe(self, counted: float, error: float) -> Msg:
        if self._period:
            text = Msg(
                "at the stated rate of {rate} the samples make {counted}, but by the clock they took {took}: "
                "the rate is wrong or samples are lost",
                rate=Figure(1 / self._period, "Hz", 4, trim=True),
            )
        else:
            text = Msg("the device counted {counted} while the clock counted {took}: check the unit of its time field")
        return text(counted=Figure(counted, "s"), took=Figure(round(max(counted + error, 0), 2), "s"))
