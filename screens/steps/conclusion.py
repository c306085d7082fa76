"""The verdict, the protocol, and what follows: exports, the next detector, an amendment."""

from datetime import date
from pathlib import Path

from rich.text import Text

from chromtui.figures import moment
from chromtui.messages import Msg, join, language, say
from procedures.definition.outcome import Result
from procedures.paperwork.closing import finish, write_protocol
from procedures.session import catalog
from procedures.session.summary import VERDICTS, Summary
from screens import results
from screens.form_page import ask_reason
from screens.menu import Action, ActionRow, Menu
from screens.page import Key, Page
from screens.steps.base import STEPS
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, columns, padded, paragraphs, plain, window
from screens.walk import Walk

_STYLES = {"fit": f"bold {GOOD}", "unfit": BAD, "incomplete": CAUTION}


class Conclusion(Page):
    heading = Msg("Conclusion", "Заключение")

    def __init__(self, walk: Walk) -> None:
        super().__init__(walk.app)
        self.walk, self.session = walk, walk.session
        self._row, self._top = ActionRow(), 0
        self._earlier: Summary | None = None
        self._verified: set[str] | None = None
        self._protocol: Path | None = None

    def status(self) -> Text:
        return plain(
            Msg("closed", "сеанс закрыт") if self.session.facts.finish else Msg("not closed yet", "сеанс ещё не закрыт")
        )

    def _results(self) -> Lines:
        earlier, rows = self._earlier, list[list[object]]()
        for name, result in self.session.assessment.results.items():
            if result.of_instrument and (result.limit is not None or name == "noise"):
                before = earlier.results.get(name) if earlier else None
                then = (
                    Result(result.name, before["value"], before["unit"], before["limit"]).figures()[0] if before else ""
                )
                rows.append([*results.result_row(result), plain(then, FAINT)])
        if earlier and rows:
            rows.insert(0, ["", "", "", "", plain(moment(date.fromisoformat(earlier.day)), FAINT)])
        return columns(rows, gap=1 if earlier else 2)

    def _lines(self, width: int) -> Lines:
        session, assessment = self.session, self.session.assessment
        verdict = Msg("Verdict: {verdict}", "Заключение: {verdict}", verdict=say(VERDICTS[session.verdict]).upper())
        due = session.summary().due
        notes: list[object] = [
            Msg("Protocol: {path}", "Протокол: {path}", path=self._protocol)
            if self._protocol and session.facts.finish
            else "",
            Msg(
                "The next verification is due by {day}.",
                "Следующая поверка — до {day}.",
                day=moment(date.fromisoformat(due)),
            )
            if due
            else "",
            Msg("Still to verify: {names}.", "Ещё не поверены: {names}.", names=join(", ", left))
            if (left := self._left())
            else "",
        ]
        return [
            plain(verdict, _STYLES[session.verdict]),
            *results.flagged(assessment.reasons, width),
            *results.flagged(assessment.problems if session.verdict == "incomplete" else [], width, CAUTION),
            *paragraphs(filter(None, notes), width),
            plain(""),
            *paragraphs(self._results(), width),
            *results.flagged(assessment.warnings, width, CAUTION),
        ]

    def _left(self) -> list[object]:
        installed = self.session.context.header.get("instrument.detectors", []) if self._verified else []
        return [
            self.session.procedure.detectors[name].short for name in installed if name not in (self._verified or ())
        ]

    def _actions(self) -> list[Action]:
        from screens.exports import open_exports
        from screens.setup import correct_header, start_next_detector

        session, walk = self.session, self.walk
        export = Action(Msg("Export", "Выгрузить"), lambda: open_exports(walk))
        if session.facts.finish:
            several = len(session.procedure.detectors) > 1
            return [
                Action(Msg("Read the protocol", "Читать протокол"), walk.preview),
                export,
                *(
                    [
                        Action(
                            Msg("Next detector", "Следующий детектор"),
                            lambda: start_next_detector(walk),
                        )
                    ]
                    if several
                    else []
                ),
                Action(Msg("Amend", "Новая редакция"), self._amend),
            ]
        draft = Action(Msg("Read the draft", "Читать черновик"), walk.preview)
        if session.verdict != "incomplete":
            return [
                Action(Msg("Close and write the protocol", "Закрыть и оформить протокол"), self._ask_to_finish),
                draft,
            ]
        if session.assessment.header_problems:
            return [
                Action(Msg("Correct the standards", "Исправить средства поверки"), lambda: correct_header(walk)),
                draft,
                export,
            ]
        return [Action(Msg("Go on", "Продолжить"), walk.advance), draft, export]

    def body(self, width: int, height: int) -> Lines:
        row, lines = self._row.draw(self._actions(), width), self._lines(width)
        room = height - len(row)
        self._top = max(0, min(self._top, len(lines) - room))
        return [*padded(window(lines[self._top :], range(1), room), room), *row]

    def keys(self) -> list[Key]:
        return [*self._row.keys(self._actions()), Key("Esc", STEPS, self.back)]

    def help(self) -> list[object]:
        return [
            Msg(
                "Only the instrument's own failure makes it unfit. A hot room, a wrong solution, an expired standard "
                "or a short wait leave the verification incomplete. Until the session is closed, Esc leads to the "
                "steps, where any can be corrected. After that, a change is a new, numbered revision of the protocol.",
                "Непригодным прибор делает только его собственный отказ. Жаркое помещение, не тот раствор, "
                "просроченное средство поверки или короткая выдержка оставляют поверку незавершённой. Пока сеанс не "
                "закрыт, Esc ведёт к шагам, где можно исправить любой. После закрытия изменение — это новая редакция "
                "протокола.",
            ),
            Msg(
                "A grey column shows this detector's previous verification.",
                "Серый столбец — предыдущая поверка этого детектора.",
            ),
        ]

    def _ask_to_finish(self) -> None:
        from procedures.intake.course import wind_up

        shown = self.session.verdict

        async def close() -> None:
            await self.app.work(wind_up, self.session, shown)
            self._protocol = await self.app.work(finish, self.session, language())

        text = Msg(
            "The verdict is: {verdict}. After closing, any change is a new revision of the protocol, with a reason.",
            "Заключение: {verdict}. После закрытия любое изменение — новая редакция протокола с указанием причины.",
        )
        answers = [
            Action(Msg("Yes, close it", "Да, закрыть"), close),
            Action(Msg("No, go back", "Нет, вернуться"), lambda: None),
        ]
        self.app.open(
            Menu(
                self.app,
                Msg("Close the session?", "Закрыть сеанс?"),
                answers,
                [text(verdict=VERDICTS[self.session.verdict])],
            )
        )

    def _amend(self) -> None:
        def reopened() -> None:
            self._protocol = None
            self.app.close_above(self.walk)

        text = Msg(
            "The session reopens as a new revision. The signed one stays on file.",
            "Сеанс откроется как новая редакция. Подписанная останется в папке.",
        )
        ask_reason(self.app, Msg("Amendment", "Новая редакция"), text, self.session.amend, reopened)

    async def press(self, key: str, character: str) -> None:
        self._top += {"up": -1, "down": 1}.get(key, 0)
        if not await self._row.press(key, self._actions()):
            await super().press(key, character)

    async def tick(self) -> None:
        if self._verified is None:
            self._verified = {self.session.context.header.get("detector", "")}
            summaries = (await self.app.work(catalog.list_sessions))[0]
            self._verified |= catalog.detectors_of(summaries, self.session.group)
            self._earlier = catalog.earlier(summaries, self.session.summary())
        if self.session.facts.finish and not self._protocol:
            self._protocol = await self.app.work(write_protocol, self.session, language())
