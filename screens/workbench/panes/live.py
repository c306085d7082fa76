"""A recording as it goes: its state, its current value, a plot that grows, and a baseline's figures so far."""

import time

import numpy as np

from chromtui.figures import Figure
from chromtui.messages import Msg
from chromtui.trace import Array, Trace
from procedures.definition.context import Context
from procedures.definition.result import Result
from procedures.intake.live import Live
from procedures.steps.base import Measured
from screens.text import CAUTION, Lines, clock, line, paragraphs, plain, progress, when
from screens.widgets.plot import Chart
from screens.workbench.results import flagged
from screens.workbench.steps import glyph

_REPAINT_S = 0.9
# The time axis grows in these steps, so that the curve is seldom drawn anew.
_AXES_MIN = (1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 720, 1440)
_BEFORE_S = 120
_JUDGE_EVERY_S, _JUDGE_SHARE = 5, 0.005
# Less of a stretch than this says nothing, so the whole record stands in for it.
_LEAST_STRETCH_S = 120


class LiveView:
    """`follow` and `judge` run off the screen's thread."""

    def __init__(self, live: Live, hurried: bool) -> None:
        """A demonstration is `hurried`: its minutes pass in a second."""
        self.feed, self._hurried = live, hurried
        self.chart: Chart | None = None
        self.running: list[Result] = []
        self._value: Figure | None = None
        self._samples: Array = np.empty((2, 0))
        self._count = self._run = 0
        self._read_at = self._judge_at = 0.0

    def follow(self) -> bool:
        """Whether it looked. The cost is that of the new samples alone, however long the record."""
        feed = self.feed
        if time.monotonic() - self._read_at < _REPAINT_S and not feed.behind and not self._hurried:
            return False
        self._read_at = time.monotonic()
        # Catching up on a long record goes in slices, so that keys and writes get their turn.
        while self._take(feed.read()) and feed.behind and time.monotonic() - self._read_at < 0.2:
            pass
        if feed.status.state == "waiting" and (before := feed.before()):
            trace = Trace(np.array(before.times), np.array(before.values), before.unit)
            self.chart, self._value = Chart([trace], (-_BEFORE_S, 0)), Figure(before.value, before.unit or "", 5)
        elif self._count and feed.follower:
            times, values = self._samples[:, : self._count]
            axis = min(next((60 * n for n in _AXES_MIN if 60 * n > feed.reached), feed.job.length), feed.job.length)
            self.chart = Chart([Trace(times, values, feed.follower.unit)], (0, axis), growing=(id(self), self._run))
            self._value = Figure(float(values[-1]), feed.follower.unit or "", 5)
        return True

    def _take(self, samples: tuple[Array, Array] | None) -> bool:
        if self._run != len(self.feed.status.runs):
            self._run, self._samples, self._count = len(self.feed.status.runs), np.empty((2, 0)), 0
        if samples:
            new = np.array(samples)[:, np.isfinite(samples[1])]
            end = self._count + new.shape[1]
            if end > self._samples.shape[1]:
                self._samples = np.concatenate([self._samples[:, : self._count], np.empty((2, end))], axis=1)
            self._samples[:, self._count : end], self._count = new, end
        return bool(samples)

    def judge(self, step: Measured, context: Context) -> None:
        """What the recording gives so far, with only a little of a core."""
        trace = self.chart.traces[0] if self.chart and self.chart.growing else None
        if time.monotonic() < self._judge_at or not trace or trace.unit != context.signal.unit or self.feed.behind:
            return
        began = time.thread_time()
        running = step.results_so_far(context, trace)
        pause = 1 if self._hurried else max(_JUDGE_EVERY_S, (time.thread_time() - began) / _JUDGE_SHARE)
        self.running, self._judge_at = running, time.monotonic() + pause

    def lines(self, width: int) -> Lines:
        feed = self.feed
        number = min(len(feed.status.runs) + (feed.status.state != "recording"), count := feed.job.count)
        run = Msg("Run {n} of {m}. ", n=number, m=count) if count > 1 else ""
        now = plain(Msg("  now {x}", x=self._value.scaled()) if self._value else "", "bold")
        if due := feed.armed_for:
            armed = Msg("Armed: the series begins at {due}. You may log out.")
            lines = paragraphs([armed(due=when(due))], width)
        elif feed.status.state == "waiting":
            press = Msg("Inject, and press Enter at that very moment.")
            other = Msg("Waiting to start {how}.", how=feed.trigger)
            lines = paragraphs([line(run, press if feed.wants_key else other, now)], width)
        else:
            text = line(
                glyph("live"),
                " ",
                run,
                Msg("{time} left ", time=clock(feed.job.length - feed.reached)),
            )
            lines = [line(text, progress(feed.reached / feed.job.length, min(width - text.cell_len - 24, 20)), now)]
        return lines + flagged(filter(None, [feed.status.problem]), width, CAUTION)
