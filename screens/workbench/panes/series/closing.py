"""Closing a series after a last review, correcting the time that it was closed with, and reopening it."""

from collections.abc import Awaitable, Callable
from datetime import datetime
from functools import partial

from chromtui.messages import Msg, UserError, marked
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Values
from procedures.intake import series_work
from procedures.steps.base import Series
from procedures.verdict.outcome import Outcome
from screens.dialogs.form import REASON, with_reason
from screens.shell.menu import confirm
from screens.workbench.desk import Desk
from screens.workbench.doubts import Correction, confirm_in_journal, settle, until_none_is_open
from screens.workbench.moment import ask_moment
from screens.workbench.panes.series.sheet import SeriesSheet


class Closing:
    def __init__(
        self,
        desk: Desk,
        step: Series,
        sheet: SeriesSheet,
        *,
        heading: Callable[[], object],
        done_at: Callable[[], datetime | None],
        timed: Callable[[], Awaitable[bool]],
    ) -> None:
        """`done_at` is the time that the operator has stated. `timed` asks for it if need be, and may be declined."""
        self._desk, self._app, self._session, self._step = desk, desk.app, desk.session, step
        self._sheet, self._heading, self._done_at, self._timed = sheet, heading, done_at, timed

    @property
    def _outcome(self) -> Outcome:
        return self._session.outcome(self._step)

    @property
    def _outcomes(self) -> list[Outcome]:
        """The series and the steps that are computed from it."""
        return self._session.assessment.with_derived(self._step.id)

    def asks_time(self) -> bool:
        return self._step.asks_time(self._session.context, self._outcome)

    async def review_and_close(self) -> None:
        await self._require_whole_sheet()
        if self.asks_time() and not await self._timed():
            return
        if not await self._settle_doubts() or not await self._failures_are_accepted():
            return
        await self._app.work(series_work.close, self._session, self._step, self._done_at())
        self._desk.done_at.pop(self._step.id, None)
        await self._desk.advance()

    async def _require_whole_sheet(self) -> None:
        await self._sheet.entered()
        if complaint := self._sheet.unfinished():
            self._sheet.take_focus()
            raise UserError(complaint)

    def _open_doubts(self) -> list[Doubt]:
        """A stated time counts only from the closing, so until then only the doubts about figures hold."""
        doubts = [doubt for outcome in self._outcomes for doubt in outcome.doubts if not doubt.confirmed]
        return [doubt for doubt in doubts if doubt.key] if self._done_at() else doubts

    async def _settle_doubts(self) -> bool:
        return await settle(
            self._desk,
            until_none_is_open(self._open_doubts),
            keep_reason=partial(confirm_in_journal, self._desk),
            look_at=self._look_at,
            correction_for=self._correction_for,
            on_escape=self._go_to_cell,
        )

    def _correction_for(self, doubt: Doubt) -> Correction | None:
        worded = self._sheet.worded(doubt)
        return Correction(worded, partial(self._sheet.correct, doubt)) if worded else None

    async def _look_at(self, doubt: Doubt) -> None:
        """A doubt is about a cell of the sheet, or about a field of the set-up, or about the series as a whole."""
        if doubt.injection:
            self._go_to_cell(doubt)
        elif any(field.key == doubt.key for field in self._outcome.fields):
            await self._desk.show(self._step, editing=True)

    def _go_to_cell(self, doubt: Doubt) -> None:
        if doubt.injection:
            self._sheet.take_focus()
            self._sheet.go(doubt.injection - 1, self._sheet.column_of(doubt.key))

    async def _failures_are_accepted(self) -> bool:
        failures = [text for outcome in self._outcomes for text in outcome.failures]
        if not failures:
            return True
        text = Msg("Closing the series like this makes the instrument unfit.")
        lines = [*marked([*failures, *self._outcome.warnings]), text]
        return await confirm(self._app, self._heading(), lines, Msg("Yes, close it"), likely=bool(self._session.demo))

    async def correct_time(self) -> bool:
        """The time of a closed series is in the journal, so another needs a reason."""

        def close_again(at: datetime | None, values: Values) -> None:
            series_work.close(self._session, self._step, at, values[REASON.key])

        label = self._step.stated_time.label
        return await ask_moment(self._app, self._step.title, label, close_again, self._done_at(), [REASON])

    async def reopen(self) -> None:
        text = Msg("The protocol will show what it had given before. When you close it again, give its time again.")
        await with_reason(self._app, self._heading(), [text], partial(series_work.reopen, self._session, self._step))
