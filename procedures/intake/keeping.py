"""What the keeper does. All that it knows is in the journal and the folders, so it can be killed at any moment."""

import contextlib
import os
import shutil
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from chromtui.figures import moment
from chromtui.messages import Msg, UserError, Wording, explain, join, thaw
from chromtui.store.clock import STEP_TOLERANCE_S, Stamp
from chromtui.store.faults import log_fault
from chromtui.store.files import read_cache, write_json
from chromtui.store.journal import KEEPER, Journal, MovedOn, file_version
from chromtui.store.locks import sign, take
from hardware import recorder
from hardware.recorder.results import ROOM
from procedures.intake import alarm, arrivals, collecting, keeper
from procedures.intake.inbox import Inbox
from procedures.intake.injections import all_series
from procedures.intake.live import Live
from procedures.intake.status import LOCK, NOTES, activity, keepers_calls
from procedures.session import order
from procedures.session.session import Session
from procedures.session.summary import Call, Summary, call_for
from procedures.steps.base import Step

_TICK_S, _DEMO_TICK_S, _LOOK_S = 0.5, 0.1, 0.2
_AFTER_A_FAULT_S = 10.0
# The next recording often follows at once, and a keeper takes a second to start.
_LINGER_S = 3.0
_MOST_RESTARTS = 3
# A watched file that is refused, or gives no figures, may only be half written.
_QUIET_S = 20.0
_NOT_TAKING = Msg("files are not being taken: {why}")
_ARMED_EARLY = Msg("The series is armed for {armed}, but the wait now ends at {due}. Stop it and arm it again.")


class Keeper:
    def __init__(self, folder: Path, lock: int) -> None:
        self._folder, self._lock = folder, lock
        self._session = Session(folder, Journal(folder, KEEPER))
        self._summarised = self._session.summary()
        self._inboxes: dict[str, Inbox] = {}
        self._arrived = threading.Event()
        self._restarts: Counter[Path] = Counter()
        # What is wrong with each step's recording, and the state that this was found in.
        self._found: dict[str, tuple[str, dict[str, Wording]]] = {}
        self._notes = read_cache(folder / NOTES)
        # What it cannot do, by event. The last keeper's troubles stand until this one has seen them go.
        self._troubles: dict[str, Wording] = {
            call["event"]: thaw(call["text"]) for call in keepers_calls(folder) if not call["step"]
        }

    def run(self, ready: Callable[[], None]) -> None:
        self._open_inboxes()
        threading.Thread(target=self._look, daemon=True).start()
        if self._inboxes:
            ready()
        needed_at = time.monotonic()
        while self._session.journal.path.exists():
            pause = self._tick()
            ready()
            if keeper.is_needed(self._summary, self._folder):
                needed_at = time.monotonic()
            elif time.monotonic() - needed_at > _LINGER_S and self._leave():
                return
            self._arrived.wait(pause)
            self._arrived.clear()

    @property
    def _summary(self) -> Summary:
        if self._summarised.journal != self._session.journal.version:
            self._summarised = self._session.summary()
        return self._summarised

    def _leave(self) -> bool:
        """Whoever began something just now found the lock held, and started no keeper; so look once more."""
        facts = self._session.facts
        if not facts.is_open and not any(step.watched for step in facts.steps.values()):
            shutil.rmtree(self._folder / "watch", ignore_errors=True)
        os.close(self._lock)
        self._session.refresh()
        if not keeper.is_needed(self._summary, self._folder) or (lock := take(self._folder / LOCK, 0.2)) is None:
            return True
        self._lock = lock
        sign(lock)
        return False

    def _tick(self) -> float:
        """Returns how long to pause."""
        session, pause = self._session, _DEMO_TICK_S if self._session.demo else _TICK_S
        session.refresh()  # A journal that no longer opens ends the keeper.
        try:
            self._open_inboxes()
            if session.facts.is_open:
                session.notice_clock()
                collecting.collect(session, self._restart)
                for step in all_series(session):
                    if inbox := self._inboxes.get(step.id):
                        arrivals.take_waiting(session, step, inbox)
            self._troubles.pop("fault", None)
        except MovedOn:
            return 0
        except Exception as error:
            self._note_fault("fault", error)
            pause = _AFTER_A_FAULT_S
        self._call()
        return pause

    def _note_fault(self, event: str, error: Exception) -> None:
        if isinstance(error, UserError | OSError):
            why = explain(error) if isinstance(error, OSError) else error
            self._troubles[event] = _NOT_TAKING(why=why) if event == "folder-lost" else why
        elif event not in self._troubles:
            self._troubles[event] = log_fault(error)

    def _open_inboxes(self) -> None:
        session, inboxes = self._session, {}
        for step in all_series(session) if session.facts.is_open else ():
            if watched := session.facts.of(step.id).watched:
                old = self._inboxes.get(step.id)
                inboxes[step.id] = old if old and old.watching == watched else Inbox(self._folder, watched)
        self._inboxes = inboxes

    def _look(self) -> None:
        """On a thread of its own, so that no file is overwritten unseen while another is being analysed."""
        while True:
            pause = _LOOK_S if self._inboxes else _TICK_S
            try:
                if [inbox for inbox in self._inboxes.values() if inbox.look()]:
                    self._arrived.set()
                self._troubles.pop("folder-lost", None)
            except Exception as error:
                self._note_fault("folder-lost", error)
                pause = _TICK_S
            time.sleep(pause)

    def _restart(self, step: Step, folder: Path, status: recorder.Status) -> bool:
        """An armed series, or a wait's log of the room, that was cut off before it had recorded any run."""
        if status.state != "interrupted" or status.runs:
            return False
        job, now = recorder.read_job(folder), Stamp.now()
        if wait := step.as_timed:
            left = wait.left(self._session.context, self._session.facts.of(step.id), now)
            job, possible = replace(job, duration=left or 0), bool(left)
        else:
            # A cycle that should have begun while we were down has lost its step with the autosampler.
            late = bool(job.not_before) and now.since(Stamp.parse(job.not_before)) > job.delay
            possible = bool(job.not_before) and not (late and job.trigger == "cycle")
        self._restarts[folder] += 1
        if not possible or self._restarts[folder] > _MOST_RESTARTS:
            return False
        try:
            recorder.launch(folder, job, unattended=True)
        except UserError:
            return False
        return True

    def _recording_calls(self) -> list[Call]:
        """A room that two steps log is one call."""
        session, calls = self._session, dict[str, Call]()
        for outcome in session.assessment.outcomes if session.facts.is_open else ():
            step, facts = outcome.step, outcome.facts
            if not facts.recording:
                continue
            version = f"{file_version(self._folder / facts.recording / ROOM)} {len(session.entries)}"
            if self._found.get(step.id, ("",))[0] != version:
                self._found[step.id] = version, dict(self._faults_of(step))
            for event, text in self._found[step.id][1].items():
                calls.setdefault(event, call_for(event, join(": ", [step.title, text]), step.id, facts.attempt))
        return list(calls.values())

    def _faults_of(self, step: Step) -> Iterator[tuple[str, Wording]]:
        yield from (("room", text) for text in collecting.room_alarms(self._session, step)[:1])
        # Only a person can move it, since the autosampler was set for the old time too.
        due = order.awaited(self._session.assessment, step)
        armed = due and Live(self._session, step).armed_for
        if due and armed and (due.at - armed).total_seconds() > STEP_TOLERANCE_S:
            yield "armed-early", _ARMED_EARLY(armed=moment(armed), due=moment(due.at))

    def _call(self) -> None:
        """Sound the alarm once for each thing that has come to need a person, and note it for `status`."""
        if "alarm-failed" in self._troubles and self._notes.get("command") != alarm.command():
            del self._troubles["alarm-failed"]
        own = self._recording_calls() + [call_for(event, text) for event, text in self._troubles.copy().items()]
        silent = ("not-kept", "alarm-failed")
        calls = [call for call in activity(self._summary, self._folder, own).calls if call["event"] not in silent]
        fresh = self._inboxes and Stamp.now().since(self._session.entries[-1].stamp) < _QUIET_S
        told = []
        for call in calls:
            known = (name := [call["event"], call["step"], call["key"]]) in self._notes.get("told", [])
            if not known and fresh and call["event"] in ("figures", "file-refused"):
                continue
            told.append(name)
            if not known and alarm.command():
                try:
                    alarm.sound(call, self._summary)
                    self._troubles.pop("alarm-failed", None)
                except UserError as error:
                    self._troubles["alarm-failed"] = error
        failing = alarm.command() if "alarm-failed" in self._troubles else ""
        if (notes := {"calls": own, "told": told, "command": failing}) != self._notes:
            self._notes = notes
            with contextlib.suppress(OSError):
                write_json(self._folder / NOTES, notes)
