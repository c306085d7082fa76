"""Operations on a whole session that must mind what is running in it."""

import contextlib
import time
from typing import NamedTuple

from chromtui.messages import Msg, UserError, Wording, thaw
from chromtui.store.journal import MovedOn
from procedures.definition.entries.closing import Verdict
from procedures.definition.entries.unattended import Halted, RecordingEnded
from procedures.definition.entries.work import Entered, SeriesClosed
from procedures.intake import keeper, recording, waits, watching
from procedures.intake.status import keepers_calls
from procedures.session import order, precedent
from procedures.session.session import Session, required_reason
from procedures.steps.base import Step

_KEEPER_EVERY_S = 5.0


class News(NamedTuple):
    # What has ended or gone wrong since the last tick, to be told once.
    told: list[Wording]
    # What the running logs already hold against their steps.
    room_alarms: list[Wording]


class Upkeep:
    """Keeps an open screen's session abreast of the journal, and its keeper running. Tick it about twice a second."""

    def __init__(self, session: Session) -> None:
        self._session, self._heard = session, len(session.entries)
        self._compared = 0
        self._checked_at = -_KEEPER_EVERY_S
        self._logged: set[tuple[str, int]] = set()
        self._troubles: set[tuple[str, str, str]] = set()

    def tick(self) -> News:
        session, told = self._session, []
        session.refresh()
        if session.facts.is_open:
            with contextlib.suppress(MovedOn):  # the next tick reads the other's work
                session.notice_clock()
                self._compare()
            told += self._log_room()
            if time.monotonic() - self._checked_at > _KEEPER_EVERY_S:
                self._checked_at = time.monotonic()
                keeper.keep(session.summary(), session.folder)
        for entry in session.entries[self._heard :]:
            if isinstance(entry, Halted):
                told.append(thaw(entry.why))
            elif isinstance(entry, RecordingEnded) and entry.problem:
                told.append(thaw(entry.problem))
            elif isinstance(entry, RecordingEnded) and not session.procedure.step(entry.step).as_timed:
                told.append(Msg("The recording has ended."))
        self._heard = len(session.entries)
        calls = keepers_calls(session.folder) if session.facts.is_open else []
        troubles = {
            (call["event"], call["step"], call["key"]): thaw(call["text"]) for call in calls if call["event"] != "room"
        }
        told += [text for key, text in troubles.items() if key not in self._troubles]
        self._troubles = set(troubles)
        rooms = (call for call in calls if call["event"] == "room" and session.facts.of(call["step"]).recording)
        return News(told, [thaw(call["text"]) for call in rooms])

    def _compare(self) -> None:
        """With the lab's other sessions: at the start, and whenever a step has been given its figures."""
        fresh = self._session.entries[self._compared :]
        if not self._compared or any(isinstance(entry, Entered | SeriesClosed) for entry in fresh):
            precedent.compare(self._session)
        self._compared = len(self._session.entries)

    def _log_room(self) -> list[Wording]:
        """Tried once for each wait, so that a missing thermohygrometer is not complained of twice a second."""
        wait = order.running_wait(self._session.assessment)
        if not wait or (key := (wait.id, self._session.facts.of(wait.id).attempt)) in self._logged:
            return []
        self._logged.add(key)
        try:
            waits.log_room(self._session, wait)
        except MovedOn:
            self._logged.remove(key)
        except UserError as error:
            return [error]
        return []


def repeat(session: Session, step: Step, reason: str) -> None:
    """Start a step again, with all that rests on it."""
    reason = required_reason(reason)
    for each in session.repeat_covers(step):
        recording.stop(session, each)
    session.repeat(step, reason)


def wind_up(session: Session, shown: Verdict | None = None) -> None:
    """Before closing: stop all that runs and take its work in. Refuses if that changes the verdict that was shown."""
    recording.stop_and_collect(session, (outcome.step for outcome in session.assessment.outcomes))
    for outcome in session.assessment.outcomes:
        if outcome.facts.watched and (series := outcome.step.as_series):
            watching.end(session, series)
    precedent.compare(session)
    if shown and session.verdict != shown:
        text = Msg("What was still being recorded has changed the verdict. Look at it again.")
        raise UserError(text)


def abandon(session: Session, reason: str) -> None:
    reason = required_reason(reason)
    wind_up(session)
    session.abandon(reason)
