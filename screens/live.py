"""Follows a step's recorder: its state, its countdown and the growing plot."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.figures import moment
from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from hardware import recorder
from hardware.job import TRIGGERS
from screens.chart import Chart
from screens.results import flagged
from screens.text import CAUTION, Lines, clock, line, paragraphs, progress

if TYPE_CHECKING:
    from hardware.recorder import Follower

_REPAINT_S = 0.9


class Live:
    def __init__(self, folder: Path) -> None:
        self.folder, self.job, self.status = folder, recorder.read_job(folder), recorder.status(folder)
        self.chart: Chart | None = None
        self._follower: Follower | None = None
        self._reached = self._read_at = 0.0

    def follow(self) -> None:
        """Read what is new. The cost is that of the new samples alone, however long the record."""
        from chromtui.plot import Envelope

        self.status = recorder.status(self.folder)
        if not self.status.runs:
            return
        path = self.status.runs[-1].path
        if not self._follower or self._follower.path != path:
            self._follower, self.chart, self._reached = recorder.Follower(path), None, 0
        elif time.monotonic() - self._read_at < _REPAINT_S and not self._follower.behind and not self.job.simulation:
            return
        self._read_at = time.monotonic()
        envelope = self.chart.curves[0] if self.chart else Envelope(0, self.job.length)
        while True:
            times, values = self._follower.read()
            if len(times):
                envelope.add(times, values)
                self._reached, self.chart = float(times[-1]), Chart([envelope], self._follower.unit)
            # Catching up on a long record goes in slices, so that keys and writes get their turn.
            if not self._follower.behind or time.monotonic() - self._read_at > 0.2:
                return

    def lines(self, width: int) -> Lines:
        job, status = self.job, self.status
        number = len(status.runs) + (status.state != "recording")
        run = (
            Msg("Run {n} of {m}. ", "Запись {n} из {m}. ", n=min(number, job.count), m=job.count)
            if job.count > 1
            else ""
        )
        if status.state == "armed":
            due = moment(Stamp.parse(job.not_before).shifted(job.delay).at)
            lines = paragraphs(
                [
                    Msg(
                        "Armed: the series begins at {due}. You may log out.",
                        "Серия начнётся сама {due}. Можно выйти.",
                        due=due,
                    )
                ],
                width,
            )
        elif status.state == "waiting":
            how = Msg("Inject, and press Enter at that very moment.", "Введите пробу и в тот же миг нажмите Enter.")
            other = Msg("Waiting to start {how}.", "Ожидание старта {how}.", how=TRIGGERS[job.trigger])
            other = Msg("The recording is starting.", "Запись начинается.") if job.trigger == "now" else other
            lines = paragraphs([line(run, how if self.wants_key else other)], width)
        else:
            text = line(run, Msg("{time} left ", "Осталось {time} ", time=clock(job.length - self._reached)))
            lines = [line(text, progress(self._reached / job.length, width - text.cell_len))]
        return lines + flagged(filter(None, [status.problem]), width, CAUTION)

    @property
    def wants_key(self) -> bool:
        first_of_cycle = self.job.trigger == "cycle" and not self.status.runs
        return self.status.state == "waiting" and (self.job.trigger == "key" or first_of_cycle)
