"""One rising time axis for a device's samples, on which every loss shows."""

from typing import NamedTuple

from chromtui.messages import Msg, Wording
from hardware.drivers.base import Sample, Text

_JUNK = Msg("unreadable lines")
_MISSING = Msg("samples are missing")
_RESET = Msg("the device's time jumped")
_TINY_S = 1e-5


class Point(NamedTuple):
    t: float
    value: float
    # Why there is nothing between the point before and this one.
    gap: Wording | None


class Timeline:
    def __init__(self, period: float, slack: float, real: bool) -> None:
        """`period` is the stated one, or 0. Timed samples up to `slack` apart are uneven, not lost."""
        self._stated, self._slack, self._real = period, slack, real
        self.period = period
        self._t = 0.0
        self._device_t: float | None = None
        self._arrived: float | None = None
        self._junk = 0
        self._broken: Wording | None = None

    def interrupt(self, why: Wording) -> None:
        """Samples were lost, and only the clock can tell how many."""
        self._broken = self._broken or why

    def place(self, events: list[Sample | Text], now: float) -> list[Point | Text]:
        placed: list[Point | Text] = []
        for index, event in enumerate(events):
            if isinstance(event, Text):
                self._junk += event.junk
                placed.append(event)
                continue
            step, gap = (0.0, None) if self._arrived is None else self._step(event.time, now - self._arrived)
            if step is None:
                assert self._arrived is not None
                # Those that came in the same read were taken after this one.
                later = sum(isinstance(other, Sample) for other in events[index + 1 :])
                step = max(now - self._arrived - later * self.period, self.period, _TINY_S)
            self._t += step
            self._device_t, self._arrived, self._junk, self._broken = event.time, now, 0, None
            placed.append(Point(self._t, event.value, gap))
        return placed

    def _step(self, time: float | None, waited: float) -> tuple[float | None, Wording | None]:
        """Seconds since the sample before, or None where the clock must say; and what was lost between them."""
        if time is None or self._device_t is None:
            if self._broken:
                return None, self._broken
            # A garbled line most likely was a sample, so it keeps its place on the axis.
            return self._stated * (1 + self._junk), _JUNK if self._junk else None
        step = time - self._device_t
        usual = self.period or step
        jumped = self._real and step > 3 * usual and step > waited + 2
        restarted = self._broken and step < waited / 2 and step > 1.5 * usual
        if not _TINY_S <= step < 1e9 or jumped or restarted:
            return None, self._broken or _RESET
        if step > (1.5 * usual if self._junk or self._broken else max(2.5 * usual, self._slack)):
            self.period = usual * 1.05  # So that a device that has slowed down for good is not all gaps.
            return step, self._broken or (_JUNK if self._junk else _MISSING)
        self.period = usual + (step - usual) / 8
        return step, None
