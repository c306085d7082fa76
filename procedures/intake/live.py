"""A step's recorder, as a screen follows it."""

from datetime import datetime
from typing import TYPE_CHECKING

from chromtui.store.clock import Stamp
from hardware import recorder
from hardware.job import TRIGGERS
from procedures.intake.collecting import folder_of
from procedures.session.session import Session
from procedures.steps.base import Step

if TYPE_CHECKING:
    from chromtui.trace import Array


class Live:
    """`read` brings all of it up to date. It serves one job: make another when `is_current` turns false."""

    def __init__(self, session: Session, step: Step) -> None:
        folder = folder_of(session, step)
        assert folder
        self._session, self._step, self._folder = session, step, folder
        self.job, self.status = recorder.read_job(folder), recorder.status(folder)
        # How the runs start, in words.
        self.trigger = TRIGGERS[self.job.trigger]
        # Of the latest run.
        self.follower: recorder.Follower | None = None
        self.reached = 0.0

    @property
    def is_current(self) -> bool:
        return folder_of(self._session, self._step) == self._folder

    @property
    def armed_for(self) -> datetime | None:
        return Stamp.parse(self.job.not_before).shifted(self.job.delay).at if self.status.state == "armed" else None

    @property
    def wants_key(self) -> bool:
        first_of_cycle = self.job.trigger == "cycle" and not self.status.runs
        return self.status.state == "waiting" and (self.job.trigger == "key" or first_of_cycle)

    @property
    def behind(self) -> bool:
        """Whether `read` has more to give at once."""
        return bool(self.follower and self.follower.behind)

    def read(self) -> "tuple[Array, Array] | None":
        """The latest run's new times and values, at the cost of those alone."""
        self.status = recorder.status(self._folder)
        if not self.status.runs:
            return None
        path = self.status.runs[-1].path
        if not self.follower or self.follower.path != path:
            self.follower, self.reached = recorder.Follower(path), 0.0
        times, values = self.follower.read()
        if not len(times):
            return None
        self.reached = float(times[-1])
        return times, values

    def before(self) -> recorder.Preview | None:
        """The signal while the recorder waits for an injection."""
        return recorder.read_preview(self._folder)
