"""Operations on a whole session that must mind what is running in it."""

import contextlib
import time
from typing import NamedTuple

from chromtui.formats.watch import Watcher
from chromtui.messages import Msg, UserError, Wording, thaw
from chromtui.store.journal import MovedOn
from procedures.definition.entries.closing import Verdict
from procedures.definition.entries.unattended import Halted, RecordingEnded
from procedures.intake import collecting, recording, waits, watching
from procedures.session import order
from procedures.session.session import Session, required_reason
from procedures.steps.base import Step
from procedures.steps.series import Series

_ROOM_EVERY_S = 10.0


class News(NamedTuple):
    # Another login has changed the session.
    moved: bool
    # What has ended or gone wrong since the last tick, to be told once.
    told: list[Wording]
    # What the running logs already hold against their steps.
    room_alarms: list[Wording]


class Upkeep:
    """Keeps an open screen's session abreast of the journal. Tick it about twice a second."""

    def __init__(self, session: Session) -> None:
        self._session, self._heard = session, len(session.entries)
        self._room_read_at, self._room_alarms = 0.0, list[Wording]()
        self._logged: set[tuple[str, int]] = set()
        self._watchers: dict[str, Watcher] = {}

    def tick(self) -> News:
        session, told = self._session, []
        moved = session.refresh()
        if session.facts.is_open:
            with contextlib.suppress(MovedOn):  # the next tick reads the other's work
                session.notice_clock()
                told += self._log_room()
                collecting.collect(session)
                for outcome in session.assessment.outcomes:
                    if isinstance(outcome.step, Series):
                        watching.take_new_files(session, outcome.step, self._watchers)
        for entry in session.entries[self._heard :]:
            if isinstance(entry, Halted):
                told.append(thaw(entry.why))
            elif isinstance(entry, RecordingEnded) and (entry.problem or entry.step not in dict(self._logged)):
                told.append(
                    thaw(entry.problem) if entry.problem else Msg("The recording has ended.", "Запись закончена.")
                )
        self._heard = len(session.entries)
        if not any(outcome.facts.recording for outcome in session.assessment.outcomes):
            self._room_alarms = []
        elif time.monotonic() - self._room_read_at > _ROOM_EVERY_S:
            self._room_read_at, self._room_alarms = time.monotonic(), collecting.room_alarms(session)
        return News(moved, told, self._room_alarms)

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
    """Before closing: stop all recorders and take their work in. Refuses if that changes the verdict that was shown."""
    recording.stop_and_collect(session, (outcome.step for outcome in session.assessment.outcomes))
    if shown and session.verdict != shown:
        text = Msg(
            "What was still being recorded has changed the verdict. Look at it again.",
            "С учётом только что законченной записи заключение изменилось. Проверьте его.",
        )
        raise UserError(text)


def abandon(session: Session, reason: str) -> None:
    reason = required_reason(reason)
    wind_up(session)
    session.abandon(reason)
