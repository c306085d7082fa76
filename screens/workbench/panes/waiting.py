"""A wait: when it ends, how long is left, and what can be done meanwhile."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import partial

from textual.app import ComposeResult

from chromtui.figures import span
from chromtui.messages import Counted, Msg, UserError, say
from chromtui.store.clock import Stamp
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Values
from procedures.intake import series_work, waits
from procedures.steps.base import Timed
from procedures.verdict.outcome import Outcome
from screens.dialogs.form import fill
from screens.shell.app import Action
from screens.shell.menu import confirm, menu
from screens.shell.readout import Readout
from screens.text import CAUTION, Lines, columns, paragraphs, plain, progress, when
from screens.widgets.actions import NEXT
from screens.workbench.moment import ask_moment
from screens.workbench.panes.base import StepPane
from screens.workbench.results import flagged

BROKEN_RUN = Msg("The chromatograph did not run without a break")
_AFTERWARDS = Msg("The series was entered afterwards")
_UNKNOWN = Msg("The end of the first series is not known: “Done already” asks for it.")


class WaitPane(StepPane[Timed]):
    runs_the_instrument = True
    _was_left: float | None = None

    @property
    def left(self) -> float | None:
        return self.step.left(self.session.context, self.outcome.facts, Stamp.now())

    def content(self) -> ComposeResult:
        self._was_left = self.left
        yield Readout(self._clock, id="clock", classes="fill")

    def _clock(self, width: int) -> Lines:
        step, context, facts, left = self.step, self.session.context, self.outcome.facts, self.left
        start, due = step.start(context, facts), step.due(context, facts, Stamp.now())
        if left is None or not start or not due:
            recommended = Msg("Recommended: {time}.")
            length = recommended if step.may_end_early() else Msg("Required: {time}.")
            text = length(time=span(step.duration)) if not step.between_series else _UNKNOWN
            return paragraphs([text], width, "bold")
        # Whole minutes, so that a waiting screen sends next to nothing.
        shown = math.ceil(left / 60) * 60 if left > 60 else math.ceil(left)
        state = Msg("{time} left", time=span(shown)) if left else Msg("The wait is over.")
        notes = [
            self.session.demo
            and Counted(
                "In this demonstration it runs {n} time faster.",
                "In this demonstration it runs {n} times faster.",
                n=round(context.wait_speed),
            ),
            facts.recording and Msg("The room's conditions are being logged."),
            any(each.facts.recording for each in self._meanwhile())
            and Msg("The second series is armed and starts by itself."),
            left and not self.session.demo and Msg("You may quit: the wait goes on."),
        ]
        return [
            plain(state, "bold"),
            progress(1 - left / step.duration, min(width, 72)),
            *columns([[Msg("Began"), when(start.at)], [Msg("Due", "end of a wait"), when(due.at)]]),
            plain(""),
            *paragraphs(filter(None, notes), width),
        ]

    def remarks(self, width: int) -> Lines:
        # While it counts down, an earlier try at ending it is no news.
        counting = self.left and not self.outcome.facts.all(RoomLogged)
        return [
            *flagged(self.desk.room_alarms or ([] if counting else self.outcome.problems), width),
            *flagged(self.step.clock_remarks(self.session.context, self.outcome.facts, Stamp.now()), width, CAUTION),
        ]

    def _meanwhile(self) -> list[Outcome]:
        """The later steps that can be done, or prepared, during the wait."""
        walk = self.session.assessment.walk
        later = walk[walk.index(self.outcome) + 1 :]
        return [each for each in later if each.status != "passed" and self.desk.reachable(each.step)]

    def actions(self) -> Sequence[Action]:
        left, step = self.left, self.step
        done = Action(Msg("Done already"), self._done_already)
        if self.desk.room_alarms or self.spoilt_by_the_room:
            return [self.repeat_action()]
        if left is None and not step.between_series:
            start = partial(self.app.work, waits.start_wait, self.session, step)
            since = Action(Msg("Running since…"), self._ask_since)
            return [Action(Msg("Start the wait"), start), since, done]
        broken = [Action(Msg("It stopped"), self._broken)] if step.between_series else []
        if not left:
            return [done] if left is None else [Action(NEXT, self._finish), *broken]
        return [
            # First, so that a stray Enter does no harm.
            Action(Msg("Wait"), lambda: None),
            *[Action(Msg("Meanwhile…"), self._choose_meanwhile)] * bool(self._meanwhile()),
            *[Action(Msg("End early"), self._end_early)] * step.may_end_early(),
            *[done] * step.between_series,
            *broken,
        ]

    async def _broken(self) -> None:
        await self.desk.repeat(self.step, say(BROKEN_RUN))

    async def _choose_meanwhile(self) -> None:
        steps = [Action(each.step.title, partial(self.desk.show, each.step)) for each in self._meanwhile()]
        text = Msg("These can be done during the wait. A series can be armed, to begin by itself when the wait ends.")
        await menu(self.app, self.heading, steps, [text])

    async def _ask_since(self) -> None:
        session, step = self.session, self.step
        label = Msg("In this mode since")
        if (
            await ask_moment(self.app, self.heading, label, lambda at, _: waits.start_wait(session, step, at))
            and not self.left
        ):
            await self._finish()

    async def _done_already(self) -> None:
        """A wait between two series counts from the first one's end, so that is the time to give."""
        series = self.session.assessment.series_before(self.step)
        if not self.step.between_series or not series:
            if await self.timed():
                await self._finish()
            return
        if not series.asks_time(self.session.context, self.session.outcome(series)):
            seen = Msg("The program recorded the first series, and knows when it ended.")
            raise UserError(seen)

        def restate(at: datetime | None, _: Values) -> None:
            series_work.close(self.session, series, at, say(_AFTERWARDS))

        label = Msg("The first series ended at")
        if await ask_moment(self.app, self.heading, label, restate) and not self.left:
            await self._finish()

    async def _end_early(self) -> None:
        text = Msg("The protocol will say that the wait was shorter.")
        if await confirm(self.app, self.heading, [text], Msg("Yes, end it")):
            await self._finish()

    async def _finish(self) -> None:
        work = partial(waits.end_wait, self.session, self.step, at=self.done_at)
        fields = waits.questions(self.session, self.step, self.done_at) if self.left is not None else []
        if not fields:
            await self.app.work(work, {})
        elif not await fill(self.app, self.heading, self.desk.answers(self.step, fields, "end"), work):
            return
        await (self._broken() if self.outcome.values.get("unbroken") is False else self.desk.advance())

    async def tick(self) -> None:
        was, self._was_left = self._was_left, self.left
        self.restate()
        if was and not self._was_left:
            self.app.bell()
            self.app.later(self.desk.update)
