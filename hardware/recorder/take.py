"""One run in progress: from its trigger to its last sample."""

from datetime import timedelta

from chromtui import __version__
from chromtui.messages import Msg, Wording
from chromtui.store.clock import Stamp, uptime
from hardware.job import Job
from hardware.recorder.archive import Archive
from hardware.recorder.clockcheck import ClockCheck
from hardware.recorder.feed import Feed
from hardware.recorder.record import Record
from hardware.recorder.timeline import Point

_GRACE_S = 2.0
_LATE = Msg("no signal after the trigger")
_SLIPPED = Msg("samples were lost, so later times are too small")
_SHORT = Msg("the run ends in an overload or with no room on the disk")


def describe(job: Job, role: str) -> dict[str, object]:
    """The head of a record."""
    device = job.devices[role]
    about: dict[str, object] = {"program": f"chromtui {__version__}", "duration": f"{job.length:g} s"}
    if job.simulation:
        return about | {"simulated": f"yes, seed {job.simulation.seed}", "driver": device.driver}
    settings = "; ".join(f"{key}={value}" for key, value in device.settings.items() if value)
    return about | {"driver": device.driver, "port": device.port, "settings": settings}


class Take:
    def __init__(self, job: Job, feed: Feed, archive: Archive, at: float, in_stream: bool) -> None:
        """`at` is the trigger by `uptime`. One that came `in_stream` makes the next sample time zero."""
        self._job, self._feed, self._at, self._in_stream = job, feed, at, in_stream or not feed.real
        now, ago = Stamp.now(), max(uptime() - at, 0)
        started = Stamp(now.at - timedelta(seconds=ago), now.boot, round(now.uptime - ago, 3))
        spool = archive.spool(job.out or f"run-{len(archive.records) + 1:03}.csv")
        self.record = Record(spool, feed.driver.unit, started, job.trigger, describe(job, "signal"))
        archive.records.append(self.record)
        checked = feed.real and feed.driver.streams
        self._clock = ClockCheck(job.length, feed.driver.period, min(at, feed.since)) if checked else None
        self._zero: float | None = None
        self._end = job.length
        # The steps from sample to sample that span no gap: how many, and how long in all.
        self._steps, self._stepped = 0, 0.0
        self.problem: Wording | None = None
        self.open = True

    def add(self, point: Point, taken: float, arrived: float) -> None:
        """`taken` and `arrived` are by `uptime`."""
        record = self.record
        if self._zero is None:
            lead = taken - self._at
            if self._feed.real and lead > self._feed.patience:
                record.gap(0, lead, point.gap or _LATE)
            elif self._in_stream:
                lead = 0
            elif lead < 0:
                return
            else:
                self._end += lead  # So that the samples themselves span the whole duration.
            self._zero = point.t - lead
        elif point.gap:
            record.gap(record.last, point.t - self._zero, point.gap)
        else:
            self._steps, self._stepped = self._steps + 1, self._stepped + point.t - self._zero - record.last
        t = point.t - self._zero
        record.add(t, point.value)
        if self._clock:
            if lost := self._clock.add(t, taken, arrived):
                record.gap(*lost, _SLIPPED)
            self.problem = self._clock.mismatch
        if t >= self._end - 4e-7:
            self._finish()

    def _finish(self) -> None:
        self.open = False
        if self._clock and self._steps and (measured := self._clock.measured(self._steps / self._stepped)):
            self.record.remark("measured rate", measured)
        for note in self._feed.driver.notes:
            self.record.remark("note", note)
        if self.problem and self._job.out and not self._feed.driver.period:
            # Outside a session nothing is judged, and the times in the file are the device's own.
            self.record.remark("note", self.problem)
            self.record.end("complete")
        elif why := self.problem or (_SHORT if self.record.short else None):
            self._fail(why)
        elif self._job.kind == "runs":  # A converter test is complete only once its bench is found sound.
            self.record.end("complete")

    def give_up_if_late(self, now: float) -> None:
        if (why := self._feed.trouble) and now - self._at > self._job.length + _GRACE_S:
            self.record.gap(self.record.last, max(self._job.length, self.record.last), why)
            self._fail(why)

    def _fail(self, why: Wording) -> None:
        self.problem, self.open = why, False
        self.record.end("failed", why)
