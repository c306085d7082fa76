"""A job from opening its ports to its last word."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from chromtui.messages import UserError, Wording
from chromtui.store.clock import Stamp, uptime
from chromtui.store.faults import log_fault
from hardware.drivers.scpi_dmm import ScpiDmm
from hardware.drivers.scpi_source import ScpiSource
from hardware.job import Job
from hardware.link import LinkError
from hardware.probe import read_once
from hardware.recorder import control
from hardware.recorder.archive import Archive
from hardware.recorder.feed import Feed
from hardware.recorder.programme import Programme
from hardware.recorder.room import RoomLog
from hardware.recorder.series import Series
from hardware.recorder.state import Outcome, State
from hardware.recorder.timeline import Point

_IDLE_S, _LISTEN_S = 0.1, 6.0
# What is left to do once the ports are open. It is given `Work._orders`.
_Task = Callable[[Callable[[], float]], None]


class _Ended(Exception):
    """By an order or a signal; its argument is the job's state."""


class Work:
    def __init__(self, job: Job, archive: Archive, control_file: int, unattended: bool) -> None:
        self._unattended = unattended
        self.job, self.archive, self._control = job, archive, control_file
        # Set by a signal. The machine is going down, so the record is left as interrupted.
        self.terminated = False

    def run(self, ready: Callable[[], None]) -> tuple[State, Wording | None]:
        """Calls `ready` once the ports have opened. They are closed again on return."""
        state: State = "finished"
        problem = None
        try:
            with ExitStack() as stack:
                self._carry_out(stack, ready)
            problem = self.archive.problem
        except _Ended as ended:
            [state] = ended.args
        except UserError as error:
            state, problem = "failed", error
        except Exception as error:
            state, problem = "failed", log_fault(error)
        outcome: Outcome = "stopped" if state == "stopped" else "failed"
        for record in (*self.archive.records, *self.archive.others):
            if state != "interrupted" and not record.run.ended:
                record.end(outcome, problem)
        return self._save(state), problem

    def _save(self, state: State) -> State:
        """Wait for room on the disk. Only a second order to stop, or a signal, gives the samples up."""
        with suppress(OSError):
            control.reset(self._control)
        while not self.archive.flush():
            if self.terminated or control.orders(self._control)[0]:
                return "interrupted"
            time.sleep(_IDLE_S)
        return state

    def _orders(self) -> float:
        """The time of the latest key press. Raises to end the job."""
        stopped, pressed = control.orders(self._control)
        if self.terminated or stopped:
            raise _Ended("interrupted" if self.terminated else "stopped")
        return pressed

    def _carry_out(self, stack: ExitStack, ready: Callable[[], None]) -> None:
        job = self.job
        armed = not self._due()
        begun: State = "recording" if job.kind == "room" else "waiting"
        with ExitStack() as test:
            # A simulated stream starts when its port is opened, and must start only once.
            task = None if self._unattended or (armed and job.simulation) else self._open(test if armed else stack)
            self.archive.report("armed" if armed else begun, None)
            self.archive.flush()
            ready()
            if "room" in job.devices:
                stack.enter_context(RoomLog(job, self.archive))
            if armed and task and job.kind != "room":
                self._listen()
        if armed or not task:
            while armed and not self._due():
                self._pause()
            task = self._reopen(stack)
            self.archive.report(begun, None)
        task(self._orders)

    def _due(self) -> bool:
        return not self.job.not_before or Stamp.now().since(Stamp.parse(self.job.not_before)) >= self.job.delay

    def _pause(self) -> None:
        self._orders()
        time.sleep(_IDLE_S)

    def _listen(self) -> None:
        """Say now, while somebody is there, that the device of an armed job is silent."""
        deadline = uptime() + _LISTEN_S
        while not self._due() and uptime() < deadline:
            if any(isinstance(event, Point) for event in self._feed.read()):
                return
            self._pause()
        self.archive.report("armed", self._feed.trouble)

    def _reopen(self, stack: ExitStack) -> _Task:
        """Nobody is there to try again, so keep trying."""
        while True:
            try:
                with ExitStack() as attempt:
                    task = self._open(attempt)
                    stack.push(attempt.pop_all())
                    return task
            except LinkError as error:
                self.archive.report("reconnecting", error)
                self._pause()

    def _open(self, stack: ExitStack) -> _Task:
        job = self.job
        if job.kind == "room":
            read_once(job.devices["room"])
            return self._keep_room
        if job.kind == "runs":
            feed = self._open_feed(stack)
            if job.trigger == "modem":
                feed.driver.link.modem(job.line)
            return Series(job, feed, self.archive).run
        voltmeter = stack.enter_context(ScpiDmm(job.devices["voltmeter"]))
        source = stack.enter_context(ScpiSource(job.devices["source"]))
        source.switch_on()
        # Last, or the samples that came while the others were set up would shift every peak.
        return Programme(job, self._open_feed(stack), source, voltmeter, self.archive).run

    def _open_feed(self, stack: ExitStack) -> Feed:
        self._feed = stack.enter_context(Feed(self.job.devices["signal"], real=not self.job.simulation))
        return self._feed

    def _keep_room(self, orders: Callable[[], float]) -> None:
        began, speed = Stamp.now(), self.job.simulation.speed if self.job.simulation else 1
        while Stamp.now().since(began) * speed < self.job.duration:
            self._pause()
