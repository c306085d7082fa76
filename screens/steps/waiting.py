"""A wait: when it ends, and how long is left."""

import math

from rich.text import Text

from chromtui.figures import moment, span
from chromtui.messages import Msg, say
from chromtui.store.clock import Stamp
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.entries.work import Started
from procedures.definition.fields import Values
from procedures.intake import waits
from procedures.steps.conditions import logged_room_problems
from procedures.steps.wait import Settle, Timed
from procedures.verdict.outcome import Outcome
from screens import results
from screens.form_page import ask
from screens.menu import Action, confirm
from screens.steps.base import NEXT, StepPage, step_form
from screens.text import CAUTION, Lines, paragraphs, plain, progress
from screens.walk import BROKEN_RUN, Walk


class WaitPage(StepPage[Timed]):
    def __init__(self, walk: Walk, step: Timed) -> None:
        super().__init__(walk, step)
        self._was_left = self._left()

    def _left(self) -> float | None:
        return self.step.left(self.session.context, self.outcome.facts, Stamp.now())

    def status(self) -> Text:
        return super().status() if self._left() is None else plain(Msg("under way", "идёт"), CAUTION)

    def content(self, width: int, height: int) -> Lines:
        step, context, facts, left, now = self.step, self.session.context, self.outcome.facts, self._left(), Stamp.now()
        start, due = step.start(context, facts), step.due(context, facts, now)
        if left is None or not start or not due:
            unknown = Msg(
                "The end of the first series is not known: open that step and give its time.",
                "Время окончания первой серии неизвестно: откройте тот шаг и укажите его.",
            )
            length = (
                Msg("Recommended: {time}.", "Рекомендуется {time}.")
                if step.may_end_early()
                else Msg("Required: {time}.", "Требуется {time}.")
            )
            return paragraphs([length(time=span(step.duration)) if isinstance(step, Settle) else unknown], width)
        # Whole minutes, so that a waiting screen sends next to nothing.
        shown = math.ceil(left / 60) * 60 if left > 60 else math.ceil(left)
        state = (
            Msg("{time} left", "Осталось {time}", time=span(shown))
            if left
            else Msg("The wait is over.", "Выдержка закончена.")
        )
        lines = [
            plain(state, "bold"),
            progress(1 - left / step.duration, width),
            plain(""),
            *paragraphs(
                [
                    Msg("Began: {when}", "Начало:    {when}", when=moment(start.at)),
                    Msg("Due:   {when}", "Окончание: {when}", when=moment(due.at)),
                ],
                width,
            ),
        ]
        if self.session.demo:
            lines += paragraphs(
                [
                    Msg(
                        "In this demonstration it runs {n} times faster.",
                        "В демонстрации время идёт в {n} раз быстрее.",
                        n=f"{context.wait_speed:g}",
                    )
                ],
                width,
            )
        # While it counts down, an earlier try at ending it is no news.
        counting = left and not facts.all(RoomLogged)
        if facts.recording:
            lines += paragraphs(
                [Msg("The room's conditions are being logged.", "Условия в помещении записываются.")], width
            )
        if any(outcome.facts.recording for outcome in self._later()):
            lines += paragraphs(
                [Msg("The second series is armed and starts by itself.", "Вторая серия назначена и начнётся сама.")],
                width,
            )
        return (
            lines
            + results.flagged(step.clock_remarks(context, facts, now), width, CAUTION)
            + results.flagged(self.walk.room_alarms or ([] if counting else self.outcome.problems), width)
        )

    def _later(self) -> list[Outcome]:
        """The steps of the second series, which can be prepared during the wait."""
        walk = self.session.assessment.walk
        return (
            []
            if isinstance(self.step, Settle)
            else [each for each in walk[walk.index(self.outcome) + 1 :] if "wait" in each.step.follow_kinds()]
        )

    def changes(self) -> list[Action]:
        left, step = self._left(), self.step
        if self.walk.room_alarms or logged_room_problems(self.session.context.room, self.outcome.facts.all(RoomLogged)):
            return [self.repeat_action()]
        if left is None:
            if not isinstance(step, Settle):
                return []
            return [
                Action(Msg("Start the wait", "Начать выдержку"), lambda: self._start({})),
                Action(Msg("It is running already", "Уже работает"), self._ask_head_start),
            ]
        broken = (
            []
            if isinstance(step, Settle)
            else [Action(Msg("It stopped", "Был перерыв"), lambda: self.walk.repeat(step, say(BROKEN_RUN)))]
        )
        if not left:
            return [Action(NEXT, self._finish), *broken]
        return [
            # First, so that a stray Enter does no harm.
            Action(Msg("Keep waiting", "Ждать"), lambda: None),
            *(
                [Action(Msg("Prepare the second series", "Подготовить вторую серию"), self.prepare)]
                if self._later()
                else []
            ),
            *([Action(Msg("End it early", "Закончить раньше"), self._end_early)] if step.may_end_early() else []),
            *broken,
        ]

    def prepare(self) -> None:
        """Open the first step of the second series that is not ready."""
        if later := next((each.step for each in self._later() if each.status != "passed"), None):
            self.walk.show(later)

    async def _start(self, values: Values) -> None:
        await self.app.work(self.session.write, Started(step=self.step.id, already=values.get("already", "")))

    def _ask_head_start(self) -> None:
        assert isinstance(self.step, Settle)
        form = step_form(self.walk, self.step, [self.step.head_start], "start")
        ask(
            self.app,
            self.heading,
            form,
            lambda values: self.session.write(Started(step=self.step.id, already=values.get("already", ""))),
            intro=self.step.head_start.help,
        )

    def _end_early(self) -> None:
        text = Msg(
            "The protocol will say that the wait was shorter.", "В протоколе будет отмечено, что выдержка сокращена."
        )
        confirm(self.app, self.heading, [text], Action(Msg("Yes, end it", "Да, закончить"), self._finish))

    async def _finish(self) -> None:
        session, step = self.session, self.step

        def work(values: Values) -> None:
            waits.end_wait(session, step, values)

        def then() -> None:
            if self.outcome.values.get("unbroken") is False:
                self.walk.repeat(step, say(BROKEN_RUN))
            else:
                self.walk.advance()

        if fields := step.questions(session.context, self.outcome.facts, Stamp.now()):
            ask(self.app, self.heading, step_form(self.walk, step, fields, "end"), work, then)
        else:
            await self.app.work(work, {})
            then()

    async def tick(self) -> None:
        left = self._left()
        if self._was_left and not left:
            self.app.bell()
        self._was_left = left
