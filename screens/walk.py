"""An open session. This page lists its steps, and keeps the session moving beneath whichever page is on top."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from chromtui.figures import span
from chromtui.messages import Msg, Wording, join, language, say
from chromtui.store.clock import Stamp
from procedures.intake import course, waits
from procedures.session.memory import Memory
from procedures.session.session import Session
from procedures.session.summary import DEMO, VERDICTS
from procedures.steps.base import Measured, Step
from procedures.steps.series import Series
from procedures.steps.wait import Timed, Wait
from procedures.verdict.outcome import Outcome
from screens import results
from screens.form_page import ask_reason
from screens.menu import CHOOSE, Action, Cursor, Menu
from screens.page import Key, Page, call
from screens.reader import Reader
from screens.text import Lines, columns, line

if TYPE_CHECKING:
    from screens.app import Chromtui

BROKEN_RUN = Msg("The chromatograph did not run without a break", "Работа хроматографа прерывалась")


class Walk(Page):
    heading = Msg("Steps", "Шаги поверки")

    def __init__(self, app: "Chromtui", session: Session) -> None:
        super().__init__(app)
        self.session = session
        self._cursor = Cursor()
        # The step whose page is open above this one, and whether it was the step to work on.
        self._shown: Step | None = None
        self._leading = False
        self._upkeep = course.Upkeep(session)
        self.room_alarms: list[Wording] = []

    @cached_property
    def memory(self) -> Memory:
        return Memory()

    def banner(self) -> tuple[object, object]:
        session, steps = self.session, [outcome.step for outcome in self.session.assessment.walk]
        header = session.context.header
        names = [
            session.procedure.designation,
            session.context.detector.short,
            join(" ", [header["instrument.model"], header["instrument.serial"]]),
        ]
        place = (
            Msg("step {n} of {m}", "шаг {n} из {m}", n=steps.index(self._shown) + 1, m=len(steps))
            if self._shown in steps and self.app.page is not self
            else ""
        )
        return join(" | ", [*([DEMO] if session.demo else []), *names]), place

    def begin(self) -> None:
        """Open the session where it stopped."""
        self.app.open(self)
        self.advance()
        self.app.page.resume()
        if wait := waits.needs_unbroken_answer(self.session):
            self._ask_unbroken(wait)

    def _ask_unbroken(self, step: Step) -> None:
        async def yes() -> None:
            await self.app.work(waits.confirm_unbroken, self.session, step)

        question = Msg(
            "The program was closed for a while. Has the chromatograph run without a break since the first series?",
            "Программа была закрыта. Работал ли хроматограф без перерыва с момента первой серии?",
        )
        answers = [
            Action(Msg("Yes, without a break", "Да, без перерыва"), yes),
            Action(
                Msg("No, it stopped: start the test again", "Нет, останавливался: начать испытание заново"),
                lambda: self.repeat(step, say(BROKEN_RUN)),
            ),
        ]
        self.app.open(Menu(self.app, step.title, answers, [question]))

    def advance(self) -> None:
        """Go to the step to work on, or to the conclusion."""
        assessment = self.session.assessment
        # An expired standard would void all further work, and the conclusion says how to mend that.
        current = None if self.session.facts.finish or assessment.header_problems else assessment.current
        self.show(current.step if current else None)

    def show(self, step: Step | None) -> None:
        self.app.close_above(self)
        current = self.session.assessment.current
        self._shown, self._leading = step, step == (current.step if current else None)
        steps = [outcome.step for outcome in self.session.assessment.walk]
        self._cursor.index = steps.index(step) if step else len(steps)
        self.app.open(self._page_for(step))

    def _page_for(self, step: Step | None) -> Page:
        from screens.steps.conclusion import Conclusion
        from screens.steps.entry import EntryPage
        from screens.steps.measured import MeasuredPage
        from screens.steps.review import Review
        from screens.steps.series import SeriesPage
        from screens.steps.waiting import WaitPage

        if step is None:
            return Conclusion(self)
        outcome = self.session.outcome(step)
        if isinstance(step, Series) and (outcome.judged or not step.fields(self.session.context, {})):
            return SeriesPage(self, step)
        if isinstance(step, Measured):
            return MeasuredPage(self, step)
        if self.session.facts.finish or (outcome.judged and self.session.needs_reason(step)):
            return Review(self, step)
        return WaitPage(self, step) if isinstance(step, Timed) else EntryPage(self, step)

    def repeat(self, step: Step, offered: str = "") -> None:
        covered = self.session.repeat_covers(step)

        work = partial(course.repeat, self.session, step)
        text = Msg(
            "To be done again: {steps}. The journal keeps the earlier attempt.",
            "Заново выполняются: {steps}. Прежняя попытка останется в журнале.",
        )(steps=join("; ", (each.title for each in covered)))
        ask_reason(self.app, Msg("Repeat", "Повторение"), text, work, self.advance, offered)

    def _reachable(self, outcome: Outcome) -> bool:
        walk, current = self.session.assessment.walk, self.session.assessment.current
        return outcome.facts.begun or bool(
            current and not self.session.facts.finish and walk.index(outcome) <= walk.index(current)
        )

    def _open_step(self, outcome: Outcome) -> None:
        if self._reachable(outcome):
            self.show(outcome.step)
        else:
            self.app.tell(Msg("This step's turn has not come.", "До этого шага очередь не дошла."), bad=True)

    def _rows(self) -> list[tuple[list[object], Action]]:
        from screens.bench import BenchPage
        from screens.setup import correct_header

        assessment, rows = self.session.assessment, list[tuple[list[object], Action]]()
        for n, outcome in enumerate(assessment.walk, 1):
            step, state = outcome.step, results.status(assessment.with_derived(outcome.step.id))
            left = (
                step.left(assessment.context, outcome.facts, Stamp.now())
                if isinstance(step, Wait) and outcome.status != "passed"
                else None
            )
            state = line(Msg("{time} left", "осталось {time}", time=span(left + 59))) if left and left > 60 else state
            rows.append(([f"{n:2}", step.title, step.clause, state], Action("", partial(self._open_step, outcome))))
        rows.append(
            (
                ["", Msg("Conclusion and protocol", "Заключение и протокол"), "", VERDICTS[self.session.verdict]],
                Action("", lambda: self.show(None)),
            )
        )
        others = [
            Action(Msg("Instrument and standards", "Прибор и средства поверки"), lambda: correct_header(self)),
            Action(Msg("History", "История"), self.history),
            Action(Msg("Bench devices", "Приборы стенда"), lambda: self.app.open(BenchPage(self.app))),
        ]
        return rows + [(["", action.label], action) for action in others]

    def body(self, width: int, height: int) -> Lines:
        return self._cursor.draw(columns([cells for cells, _ in self._rows()]), width, height)

    def keys(self) -> list[Key]:
        return [
            Key("↑↓", CHOOSE),
            Key("Enter", Msg("open", "открыть"), self._pick),
            Key("Esc", Msg("sessions", "к сеансам"), self.back),
        ]

    def help(self) -> list[object]:
        text = Msg(
            "Open any earlier step to look at it, correct it or repeat it. A change needs a reason, and the journal "
            "keeps what stood before. You can quit at any moment: `chromtui resume` brings you back.",
            "Любой пройденный шаг можно открыть, исправить или повторить. Для изменения нужна причина, прежняя запись "
            "остаётся в журнале. Выйти можно в любой момент: команда `chromtui resume` вернёт вас на место.",
        )
        return [text, Msg("This session's folder: {path}", "Папка этого сеанса: {path}", path=self.session.folder)]

    async def _pick(self) -> None:
        rows = self._rows()
        await call(rows[self._cursor.at(len(rows))][1].handler)

    async def press(self, key: str, character: str) -> None:
        if not self._cursor.move(key, len(self._rows())):
            await super().press(key, character)

    async def history(self) -> None:
        from procedures.paperwork.history import history

        because = Msg("Reason: {why}", "Причина: {why}")
        lines = await self.app.work(history, self.session)
        items = [
            join(
                " — ",
                [
                    join(" ", [f"{each.number}.", each.when, each.who]),
                    each.what,
                    *([because(why=each.reason)] if each.reason else []),
                ],
            )
            for each in lines
        ]
        self.app.open(Reader(self.app, Msg("History", "История"), list(items)))

    async def preview(self) -> None:
        from procedures.paperwork import markdown

        text = await self.app.work(markdown, self.session, language())
        self.app.open(Reader(self.app, Msg("Protocol", "Протокол"), list(text.splitlines()), verbatim=True))

    async def tick(self) -> None:
        alarmed = bool(self.room_alarms)
        moved, ended, self.room_alarms = await self.app.work(self._upkeep.tick)
        if self.room_alarms and not alarmed:
            self.app.tell(self.room_alarms[0], bad=True)
            self.app.bell()
        for word in ended:
            self.app.tell(word)
            self.app.bell()
        assessment = self.session.assessment
        current = assessment.current.step if assessment.current else None
        gone = self._shown and self._shown.id not in assessment.context.plan
        if (
            moved
            and self in self.app.pages[:-1]
            and self.app.idle
            and (gone or (self._leading and current != self._shown))
        ):
            self.advance()
            self.app.tell(Msg("Another login has moved the session on.", "Сеанс продолжен из другого входа."))
