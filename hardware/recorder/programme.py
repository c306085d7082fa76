"""Testing a converter: the source plays a staircase or a chromatogram, and the voltmeter reads along."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import fmean, median

from chromtui.figures import Figure
from chromtui.messages import Msg, UserError
from chromtui.store.clock import Stamp, uptime
from hardware.drivers.base import Sample
from hardware.drivers.scpi_dmm import ScpiDmm
from hardware.drivers.scpi_source import ScpiSource
from hardware.job import Job
from hardware.recorder.archive import Archive
from hardware.recorder.feed import Feed
from hardware.recorder.record import Record
from hardware.recorder.results import REFERENCE, STAIRCASE
from hardware.recorder.series import Series
from hardware.recorder.steps import area, choose_step, chromatogram, line_time, near_top, repayment
from hardware.recorder.take import describe
from hardware.recorder.timeline import Point

_UPDATE_S, _BATCH_S = 0.005, 0.02
# A source that stands still for longer than this has bent the peak that it was playing.
_STALL_S, _TOP_STALL_S = 0.5, 0.12
# Half of what the instruction allows the converter.
_AREA_SHARE = 0.001
_LEARN_S = 3.0
_WIRING = Msg("the source was set to {set}, but the voltmeter read {read}: check the wiring and both ranges")
_DEAF = Msg("the voltmeter read {set}, but the converter read {read}: check the converter's wiring, channel and unit")
_UNREAD = Msg("the level of {volts} gave no readings or an overload: check the ranges")
_STALLED = Msg("the source fell behind the test signal: close other programs on this machine and repeat the test")


class Programme:
    """On a real bench the source and the voltmeter have a thread each; on the simulated one all three take turns."""

    def __init__(self, job: Job, feed: Feed, source: ScpiSource, voltmeter: ScpiDmm, archive: Archive) -> None:
        self._job, self._feed, self._source, self._voltmeter, self._archive = job, feed, source, voltmeter, archive
        self._series = Series(replace(job, trigger="now", count=1), feed, archive)
        self._began, self._steps, self._ending = 0.0, 0, False
        self._volts, self._set_at, self._highest = 0.0, 0.0, 0.0
        # The level that has settled, and for each level the voltmeter's and the converter's readings.
        self._steady: int | None = None
        self._readings: list[tuple[list[float], list[float]]] = [([], []) for _ in job.levels]
        self._saved = 0
        # Seconds between the voltages of a playback; since when a peak has been playing, and with what area.
        self._step = self._peak_at = self._played = 0.0

    def run(self, orders: Callable[[], float]) -> None:
        job, archive = self._job, self._archive
        self._trip = self._round_trip()
        if self._feed.real:
            while not archive.records:  # The converter's first sample is time zero.
                self._series.step(orders())
                time.sleep(_BATCH_S)
            self._began = uptime() - archive.records[0].last
        self._reference = Record(archive.spool(REFERENCE), "V", Stamp.now(), "now", describe(job, "voltmeter"))
        archive.others.append(self._reference)
        if job.kind == "staircase":
            self._table = archive.spool(STAIRCASE)
            self._table.append("# simulated: yes\n" * bool(job.simulation) + "set (V),reference (V),converter (V)\n")
        self._record(orders)
        self._source.confirm()
        self._series.conclude()
        self._save_levels(len(job.levels))
        if job.kind == "playback":
            tallest = max((chromatogram(job.peaks, apex) for apex, _, _ in job.peaks if apex < job.duration), default=0)
            _compare(tallest, self._highest, 0.1 * tallest, _WIRING)
        self._reference.end("complete")
        archive.records[0].end("complete")

    def _round_trip(self) -> float:
        """Seconds that the source takes to set a voltage and say so."""
        if not self._feed.real or self._job.kind != "playback":
            return line_time(self._source.baud)
        trips = []
        for _ in range(7):
            began = uptime()
            self._source.set(0)
            self._source.wait()
            trips.append(uptime() - began)
        return max(median(trips), _UPDATE_S)

    def _record(self, orders: Callable[[], float]) -> None:
        real = self._feed.real
        with ThreadPoolExecutor() as pool:
            threads = [pool.submit(self._repeat, part) for part in (self._play, self._measure) if real]
            try:
                earlier = None
                while not self._series.done or self._reference.last < self._job.length:
                    if real:
                        time.sleep(_BATCH_S)
                    else:
                        self._play()
                        self._measure()
                    before = self._steady
                    events = self._series.step(orders())
                    # These samples came after the previous read began, so the level must have held since then.
                    if earlier is not None and earlier == self._steady:
                        self._readings[earlier][1].extend(event.value for event in events if isinstance(event, Point))
                    earlier = before
                    self._save_levels(self._steady or 0)
                    if trouble := self._feed.trouble:
                        raise UserError(trouble)
                    for thread in threads:
                        if thread.done():
                            thread.result()
            finally:
                self._ending = True

    def _repeat(self, part: Callable[[], None]) -> None:
        while not self._ending:
            part()
            playing = part == self._play and self._step
            time.sleep(self._step - self._now() % self._step if playing else _UPDATE_S)

    def _now(self) -> float:
        simulation = self._job.simulation
        return self._steps / simulation.rate if simulation else uptime() - self._began

    def _play(self) -> None:
        job, t = self._job, self._now()
        if job.kind == "playback":
            self._play_peaks(t)
            return
        level = min(int(t / (job.settle + job.dwell)), len(job.levels) - 1)
        if level != self._steady:
            self._steady = None
        if (volts := job.levels[level]) != self._volts:
            self._source.set(volts)
            if self._feed.real:
                self._source.confirm()
            self._volts, self._set_at = volts, self._now()
        elif t - self._set_at >= job.settle:
            self._steady = level

    def _play_peaks(self, t: float) -> None:
        job = self._job
        # Not sooner: a converter that prints its time tells its rate only as it goes.
        if not self._step and (t > _LEARN_S or chromatogram(job.peaks, t + _LEARN_S) > 1e-8):
            self._step = choose_step(self._trip, self._feed.timeline.period)
        held, since = self._volts, self._set_at
        volts = chromatogram(job.peaks, (t // self._step + 0.5) * self._step) if self._step else 0.0
        if self._feed.real and held:
            owed = area(job.peaks, self._peak_at, t) - self._played - held * (t - since)
            volts += repayment(job.peaks, t, owed)
        volts = round(volts, 8)
        if volts != held:
            self._source.set(volts)
        self._volts, self._set_at = volts, self._now()
        if not self._feed.real:
            return
        if volts != held:
            self._source.wait()
        if (held or volts) and self._now() - since > _STALL_S + self._step:
            raise UserError(_STALLED, self._source.port)
        # Near a top, two missed steps already bend the height by about half of its limit.
        if job.areas and near_top(job.peaks, since) and self._set_at - since > max(2.5 * self._step, _TOP_STALL_S):
            raise UserError(_STALLED, self._source.port)
        self._played += held * (self._set_at - since)
        if not volts:
            wanted = area(job.peaks, self._peak_at, self._set_at)
            if held:
                self._source.confirm()
                if job.areas and abs(self._played / wanted - 1) > _AREA_SHARE:
                    raise UserError(_STALLED, self._source.port)
            self._peak_at, self._played = self._set_at, 0.0

    def _measure(self) -> None:
        steady = self._steady
        for event in self._voltmeter.poll():
            if isinstance(event, Sample) and event.time is not None:
                self._reference.add(event.time - self._began if self._feed.real else self._now(), event.value)
                self._highest = max(self._highest, event.value)
                if steady is not None and steady == self._steady:
                    self._readings[steady][0].append(event.value)
        self._steps += 1
        if self._now() - self._reference.last > 10 and self._feed.real:
            raise self._voltmeter.link.silent()

    def _save_levels(self, done: int) -> None:
        while self._saved < done:
            volts, both = self._job.levels[self._saved], self._readings[self._saved]
            if not all(readings and all(map(math.isfinite, readings)) for readings in both):
                raise UserError(_UNREAD(volts=Figure(volts, "V")))
            reference, converter = map(fmean, both)
            top = max(map(abs, self._job.levels))
            _compare(volts, reference, 0.01 * top, _WIRING)
            _compare(reference, converter, 0.1 * top, _DEAF)  # A converter that hears nothing is perfectly linear.
            self._table.append(f"{volts!r},{reference!r},{converter!r}\n")
            self._saved += 1


def _compare(wanted: float, read: float, tolerance: float, complaint: Msg) -> None:
    """A bench that did not deliver the signal says nothing about the converter."""
    if abs(read - wanted) > tolerance + 1e-3:
        raise UserError(complaint(set=Figure(wanted, "V"), read=Figure(read, "V")))
