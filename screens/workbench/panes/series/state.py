"""Where a series stands now. The sheet, the buttons and the remarks all ask here, so that they agree."""

from collections.abc import Callable

from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from procedures.definition.outcome import Row
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.base import Series
from procedures.verdict.outcome import Outcome
from screens.workbench.panes.recording import Recording


class SeriesState:
    def __init__(self, session: Session, step: Series, recording: Recording, is_past_work: Callable[[], bool]) -> None:
        self._session, self._step, self._recording, self._is_past_work = session, step, recording, is_past_work

    @property
    def outcome(self) -> Outcome:
        return self._session.outcome(self._step)

    def has_enough(self) -> bool:
        """Whether it has as many retained injections as the document asks for."""
        return self.outcome.retained >= self._step.least

    def is_held_by_a_wait(self) -> bool:
        return bool(order.awaited(self._session.assessment, self._step))

    def takes_rows(self) -> bool:
        """Whether an injection can be typed or pasted now. A closed series takes one only if it has fallen short."""
        if not self._session.facts.is_open or self._recording.live or self.is_held_by_a_wait():
            return False
        return not self.outcome.facts.closing or not self.has_enough()

    def stale_solution(self) -> list[Msg]:
        """The complaint, if the solution is too old today. That says nothing of injections that were made earlier."""
        return [] if self._is_past_work() else self._step.stale(self._session.context, Stamp.now())

    def row_in_question(self) -> Row | None:
        """The first injection that gave no figures, and waits for the operator to pick its peak or exclude it."""
        faulty = (row for row in self.outcome.rows if row.injection.source.fault and not row.injection.excluded)
        return next(faulty, None)
