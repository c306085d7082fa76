"""A step's recorder, as a screen follows it."""

from datetime import datetime
from typing import TYPE_CHECKING

from chromtui.messages import Msg, Wording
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
        self._job, self._status = recorder.read_job(folder), recorder.status(folder)
        self._follower: recorder.Follower | None = None
        self.kind, self.count, self.length = self._job.kind, self._job.count, self._job.length
        # How the runs start, in words.
        self.trigger: Msg = TRIGGERS[self._job.trigger]
        # Seconds of the latest run that have been read.
        self.reached = 0.0

    @property
    def is_current(self) -> bool:
        return folder_of(self._session, self._step) == self._folder

    @property
    def state(self) -> str:
        """armed, waiting, recording or reconnecting; then finished, stopped, failed or interrupted."""
        return self._status.state

    @property
    def problem(self) -> Wording | None:
        return self._status.problem

    @property
    def begun(self) -> int:
        """How many runs have started. `read` gives the last of them, so a plot starts afresh when this changes."""
        return len(self._status.runs)

    @property
    def number(self) -> int:
        """Of the run that is being recorded or waited for."""
        return min(self.begun + (self.state != "recording"), self.count)

    @property
    def armed_for(self) -> datetime | None:
        return Stamp.parse(self._job.not_before).shifted(self._job.delay).at if self.state == "armed" else None

    @property
    def wants_key(self) -> bool:
        first_of_cycle = self._job.trigger == "cycle" and not self.begun
        return self.state == "waiting" and (self._job.trigger == "key" or first_of_cycle)

    @property
    def unit(self) -> str | None:
        return self._follower.unit if self._follower else None

    @property
    def behind(self) -> bool:
        """Whether `read` has more to give at once."""
        return bool(self._follower and self._follower.behind)

    def read(self) -> "tuple[Array, Array] | None":
        """The latest run's new times and values. The cost is that of the new samples alone."""
        self._status = recorder.status(self._folder)
        if not self._status.runs:
            return None
        path = self._status.runs[-1].path
        if not self._follower or self._follower.path != path:
            self._follower, self.reached = recorder.Follower(path), 0.0
        times, values = self._follower.read()
        if not len(times):
            return None
        self.reached = float(times[-1])
        return times, values

    def before(self) -> recorder.Preview | None:
        """The signal while the recorder waits for an injection."""
        return recorder.read_preview(self._folder)
