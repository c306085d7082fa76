"""A series of runs, each begun by its trigger."""

import re
import time
from collections.abc import Callable
from contextlib import suppress

from chromtui.messages import Msg, UserError, Wording
from chromtui.store.clock import uptime
from hardware.drivers.base import Text
from hardware.job import Job
from hardware.link import LinkError
from hardware.recorder.archive import Archive
from hardware.recorder.feed import Feed
from hardware.recorder.take import Take
from hardware.recorder.timeline import Point

# Reading in batches is what keeps the recorder cheap. A modem line is watched more closely.
_BATCH_S, _MODEM_S, _BACKLOG = 0.05, 0.01, 100
# An autosampler whose cycle equals the run's length may be a little ahead of us.
_OVERLAP = 0.02
_FIRST_SAMPLE_S = 10.0
_MISSED = Msg("an injection was signalled during run {n} and ignored: the run is longer than the injector's cycle")


class Series:
    def __init__(self, job: Job, feed: Feed, archive: Archive) -> None:
        self._job, self._feed, self._archive = job, feed, archive
        self._takes: list[Take] = []
        self._open: list[Take] = []
        self._began = self._idle_since = uptime()
        self._first_at = self._pressed = 0.0
        self._modem_low = False
        self._marker = re.compile(re.escape(job.marker.strip()) + r"(?!\w)")
        self._problem: Wording | None = None

    @property
    def done(self) -> bool:
        return len(self._takes) == self._job.count and not self._open

    def run(self, orders: Callable[[], float]) -> None:
        """`orders` gives the time of the latest key press, or raises to end the job."""
        while not self.done:
            events = self.step(orders())
            if len(events) < _BACKLOG and (self._feed.driver.streams or not self._feed.connected):
                time.sleep(_MODEM_S if self._job.trigger == "modem" else _BATCH_S)
        self.conclude()

    def conclude(self) -> None:
        for take in self._takes:
            if take.problem and take.record.run.outcome == "failed":
                raise UserError(take.problem)

    def step(self, pressed: float) -> list[Point | Text]:
        self._watch(pressed)
        events = self._feed.read()
        now = uptime()
        newest = next((event.t for event in reversed(events) if isinstance(event, Point)), 0.0)
        for event in events:
            if isinstance(event, Text):
                if self._job.trigger == "marker" and self._marker.match(event.line):
                    self._injected(now, in_stream=True)
                continue
            if self._job.trigger == "now" and not self._open:
                self._start(now, in_stream=True)
            if not self._open:
                self._archive.preview.add(self._feed.driver.unit, event.t, event.value)
            for take in self._open:
                take.add(event, now - (newest - event.t), now)
            self._tidy()
        for take in self._open:
            take.give_up_if_late(now)
        self._tidy()
        self._report(now)
        return events

    def _watch(self, pressed: float) -> None:
        """The triggers that do not come in the stream."""
        job, now = self._job, uptime()
        fresh, self._pressed = pressed != self._pressed, pressed
        if job.trigger == "cycle" and self._takes:
            if now >= (due := self._first_at + len(self._takes) * job.cycle):
                self._start(due)
        elif job.trigger == "cycle" and job.not_before:
            self._start(now)
        elif job.trigger in ("key", "cycle"):
            if fresh and pressed >= self._idle_since and not self._open and not self._feed.trouble:
                self._start(pressed)
        elif job.trigger == "modem":
            level = None  # The feed reports a loss. A line found high on return is no injection.
            with suppress(LinkError):
                level = self._feed.driver.link.modem(job.line) if self._feed.connected else None
            if level and self._modem_low:
                self._injected(now)
            self._modem_low = level is False

    def _injected(self, at: float, in_stream: bool = False) -> None:
        passed = self._open[-1].record.last if self._open else self._job.length
        if passed >= self._job.length * (1 - _OVERLAP):
            self._start(at, in_stream)
        elif passed > 2:  # Sooner than that, it is a bouncing contact or a repeated line.
            self._problem = _MISSED(n=len(self._takes))
            self._open[-1].record.remark("note", self._problem)

    def _start(self, at: float, in_stream: bool = False) -> None:
        if len(self._takes) < self._job.count:
            self._first_at = self._first_at or at
            self._archive.preview.clear()
            self._takes.append(take := Take(self._job, self._feed, self._archive, at, in_stream))
            self._open.append(take)

    def _tidy(self) -> None:
        if self._open and not all(take.open for take in self._open):
            self._problem = next((take.problem for take in self._open if take.problem), self._problem)
            self._open = [take for take in self._open if take.open]
            self._idle_since = uptime()

    def _report(self, now: float) -> None:
        job, trouble = self._job, self._feed.trouble
        unstarted = job.trigger == "now" and not job.not_before and not self._takes
        if trouble and unstarted and now - self._began > _FIRST_SAMPLE_S + self._feed.patience:
            raise UserError(trouble)
        problem = trouble or next((take.problem for take in self._open if take.problem), self._problem)
        problem = problem or next(iter(self._feed.driver.notes), None)
        self._archive.report(
            "reconnecting" if trouble else "recording" if self._open or self.done else "waiting", problem
        )
