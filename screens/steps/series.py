"""A series of injections: the growing table, the chromatogram and the running results."""

import time
from functools import partial

from rich.text import Text

from chromtui.figures import Figure, handy_unit
from chromtui.messages import Msg, UserError, join, say
from chromtui.store.clock import Stamp
from chromtui.units import UnitName
from hardware import recorder
from procedures import demo, series_work
from procedures.facts import Injection, Source, freeze, thaw
from procedures.fields import Values
from procedures.outcome import Row
from procedures.picking import UNPICKED
from procedures.steps.conditions import logged_room_problems
from procedures.steps.injections import parameter_unit
from procedures.steps.series import SYMBOLS, Series, scatter
from procedures.steps.wait import Timed
from screens import results
from screens.chart import Chart, peak_chart
from screens.drafts import load_draft
from screens.form_page import REASON, ask, ask_reason, without_reason
from screens.menu import Action, Cursor, Menu, confirm
from screens.page import Key
from screens.steps import intake
from screens.steps.base import NEXT, draft_path, step_form
from screens.steps.entry import EntryPage
from screens.steps.recording import FROM_FILE, RECORD, TYPE, RecordingPage
from screens.text import CAUTION, FAINT, Lines, columns, line, padded, paragraphs, side_by_side
from screens.walk import Walk

_PASTE_PAUSE_S = 0.7
_SUSPECT = {"straggler": "?", "outlier": "??"}


class SeriesPage(RecordingPage[Series]):
    def __init__(self, walk: Walk, step: Series) -> None:
        super().__init__(walk, step)
        self._cursor = Cursor(10**6)
        # Whether the operator has picked a row to look at, in place of the live signal.
        self._browsing = False
        self._stray, self._stray_at = "", 0.0
        self._charted: tuple[Source | None, Chart | None] = None, None

    @property
    def rows(self) -> list[Row]:
        return self.outcome.rows

    @property
    def row(self) -> Row | None:
        return self.rows[self._cursor.at(len(self.rows))] if self.rows else None

    @property
    def retained(self) -> int:
        return sum(row.retained for row in self.rows)

    def _table(self, height: int) -> Lines:
        context, wanted = self.session.context, self.step.wanted(self.session.context)
        names = [
            name
            for name in SYMBOLS
            if name in wanted or (name == "retention" and any(name in row.figures for row in self.rows))
        ]
        units = {
            name: handy_unit(
                max((row.figures.get(name, 0) for row in self.rows), default=0), parameter_unit(context, name)
            )
            for name in names
        }
        units |= {"retention": "min"}
        cells: list[list[object]] = [["№", *(join(", ", [SYMBOLS[name], UnitName(units[name])]) for name in names)]]
        for row in self.rows:
            figures = (
                Figure(Figure(row.figures[name], parameter_unit(context, name)).to(units[name]).value, digits=5)
                if name in row.figures
                else "—"
                for name in names
            )
            cells.append([row.injection.number, *figures, _mark(row)])
        rsd = scatter(self.rows)
        cells.append(["%", *(Figure(rsd[name]) if name in rsd else "" for name in names), Msg("RSD", "СКО")])
        heading, *lines, total = columns(cells)
        heading.stylize(FAINT)
        width = max(each.cell_len for each in (heading, total, *lines)) + 2
        return [line("  ", heading), *self._cursor.draw(lines, width, height - 2), line("  ", total if rsd else "")]

    def _refusals(self) -> list[Msg]:
        return [thaw(entry.data["fault"]) for entry in self.outcome.facts.seen if entry.data["fault"]]

    def _remarks(self, width: int) -> Lines:
        outcome, row = self.outcome, self.row
        lines = self.live.lines(width) if self.live else []
        if watched := outcome.facts.watched:
            lines += paragraphs(
                [Msg("Watching {folder}", "Слежение за папкой {folder}", folder=watched.data["folder"])], width
            )[:2]
            if refused := len(self._refusals()):
                text = Msg("Files not taken: {n}. F1 says why.", "Не взято файлов: {n}. Причины — по F1.", n=refused)
                lines += results.flagged([text], width, CAUTION)
        if row and row.injection.source.origin == "file":
            lines += paragraphs([join(": ", [row.injection.number, row.injection.source.name])], width, FAINT)[:1]
        if row and row.injection.excluded:
            lines += paragraphs(
                [
                    Msg(
                        "Injection {n} is excluded: {why}",
                        "Ввод {n} исключён: {why}",
                        n=row.injection.number,
                        why=row.injection.excluded,
                    )
                ],
                width,
            )[:2]
        pending = [] if outcome.facts.closing else [self.step.progress(self.rows)]
        lines += results.flagged([text for text in outcome.problems if say(text) not in map(say, pending)][:2], width)
        lines += results.flagged([*(self._stale() if not self.rows else []), *outcome.warnings][:2], width, CAUTION)
        return lines + (paragraphs(pending, width) if not self.live else [])

    def content(self, width: int, height: int) -> Lines:
        below = [*results.result_lines(self.outcomes, width), *self._remarks(width)][: height - 6]
        room = height - len(below)
        table = self._table(room) if self.rows else []
        live, row = self.live, self.row
        shown = self._charted[1] if row and self._charted[0] == row.injection.source else None
        chart = live.chart if live and live.chart and live.status.state == "recording" and not self._browsing else shown
        left = max((each.cell_len for each in table), default=-1) + 1
        if not table and not chart:
            limits = [join(" ", [result.label, result.allowed()]) for result in self.step.limits(self.session.context)]
            table = paragraphs([*intake.WAYS, "", *limits], width) if not live else []
            return [*padded(table, room), *below]
        return [*side_by_side(table, chart.lines(width - left, room) if chart else [], left, room), *below]

    def _awaited(self) -> bool:
        """Whether the wait before this series is still running."""
        wait = self.session.context.first("wait")
        if "wait" not in self.step.follows or not wait or not isinstance(wait.step, Timed) or wait.status == "passed":
            return False
        return bool(wait.step.left(self.session.context, wait.facts, Stamp.now()))

    def changes(self) -> list[Action]:
        outcome, live = self.outcome, self.live
        if live:
            return [Action(Msg("Start now", "Старт"), lambda: recorder.press(live.folder))] if live.wants_key else []
        if outcome.facts.closing and not outcome.problems:
            return [Action(NEXT, self.walk.advance), self.repeat_action()]
        if self._awaited():
            return [
                Action(Msg("Arm the recording", "Назначить запись"), lambda: intake.plan_recording(self, armed=True))
            ]
        ways = [
            Action(RECORD, lambda: intake.plan_recording(self)),
            Action(FROM_FILE, lambda: intake.from_files(self)),
            Action(TYPE, lambda: intake.type_in(self)),
            Action(
                Msg("Watch a folder", "Следить за папкой")
                if not outcome.facts.watched
                else Msg("Stop watching", "Не следить"),
                lambda: intake.watch(self),
            ),
        ]
        last = outcome.facts.injections[-1].source.origin if outcome.facts.injections else "live"
        ways.insert(0, ways.pop({"live": 0, "file": 1}.get(last, 2)))
        ways = ways if self.retained < self.step.most else []
        asked = next((row for row in self.rows if row.injection.source.fault and not row.injection.excluded), None)
        if asked:
            return [
                Action(Msg("Pick the peak", "Выбрать пик"), lambda: self._inspect(asked.injection)),
                self._exclusion(asked),
                *ways[:1],
            ]
        # The demonstration's operator knows of the bubble; a real one has to decide.
        spoilt = [
            self._exclusion(row)
            for row in self.rows
            if row.retained
            and row.suspicion == "outlier"
            and self.session.demo.get("fault") == "bad-injection"
            and row.injection.number == demo.BAD_INJECTION
        ]
        if outcome.facts.closing and self.retained >= self.step.least:
            restate = [Action(Msg("Correct the time", "Исправить время"), self._close)]
            return [
                *(restate if self.step.closing_fields(self.session.context, outcome) else []),
                *self._renewal(),
                self.repeat_action(),
            ]
        close = (
            [Action(Msg("Close the series", "Завершить серию"), self._review_and_close)]
            if self.retained >= self.step.least
            else []
        )
        if logged_room_problems(self.session.context, outcome.facts):
            return [self.repeat_action()]
        return [*spoilt, *close, *self._renewal(), *ways]

    def _stale(self) -> list[Msg]:
        context = self.session.context
        later = context.later_mixture if self.step.kind == "stability" else None
        return context.stale(later or context.mixture, Stamp.now())

    def _renewal(self) -> list[Action]:
        """A solution that has aged must be noticed before the injections, not after them."""
        walk = self.session.assessment.walk
        made = [each.step for each in walk[: walk.index(self.outcome)] if each.step.kind == "solution"]
        label = Msg("Prepare a fresh solution", "Приготовить свежий раствор")
        return [Action(label, partial(self.walk.repeat, made[-1], say(stale))) for stale in self._stale()]

    def resume(self) -> None:
        if not self.live and load_draft(draft_path(self.walk, self.step, f"injection-{len(self.rows) + 1}")):
            intake.type_in(self)

    def keys(self) -> list[Key]:
        return [
            *self.stop_key(),
            *([Key("↑↓", Msg("row", "ввод"))] if self.rows else []),
            Key("F2", Msg("more", "ещё"), self._more),
            *super().keys(),
        ]

    def help(self) -> list[object]:
        legend = Msg(
            "In the table: ? a straggler and ?? an outlier by Grubbs' test, x excluded, ! needs your decision, m "
            "integrated by hand. F2 opens the chosen row's peak, excludes it or corrects it. A table of injections "
            "can be pasted here.",
            "В таблице: ? — квазивыброс, ?? — выброс по критерию Граббса, x — исключён, ! — нужно ваше решение, m — "
            "ручная разметка. F2 открывает пик выбранного ввода, исключает или исправляет его. Сюда можно вставить "
            "таблицу вводов.",
        )
        return [
            *reversed(self._refusals()),
            *super().help(),
            legend,
            *intake.WAYS,
            *self.outcome.problems,
            *self.outcome.warnings,
        ]

    def _exclusion(self, row: Row) -> Action:
        number, restore = row.injection.number, bool(row.injection.excluded)
        label = (
            Msg("Restore injection {n}", "Вернуть ввод {n}", n=number)
            if restore
            else Msg("Exclude injection {n}", "Исключить ввод {n}", n=number)
        )
        rule = {
            "outlier": Msg(
                "It stays in the protocol with your reason, and the series is topped up.",
                "Он останется в протоколе с вашей причиной, а серия дополняется.",
            ),
            "technical": Msg(
                "This document allows that only for a technical cause, not for an unwelcome figure. Name the cause.",
                "По этой методике ввод аннулируют только по технической причине, а не из-за значения. Укажите её.",
            ),
        }[self.step.exclusion]
        fault = row.injection.source.fault
        offered = (
            say(demo.VOIDING_REASON)
            if self.session.demo
            else say(thaw(fault))
            if fault and fault != freeze(UNPICKED)
            else ""
        )

        def work(reason: str) -> None:
            series_work.exclude(self.session, self.step, number, reason, restore)

        return Action(
            label,
            lambda: ask_reason(self.app, label, "" if restore else rule, work, offered="" if restore else offered),
        )

    async def _inspect(self, injection: Injection) -> None:
        from screens.steps.peak import open_peak

        await open_peak(self, injection)

    def _more(self) -> None:
        from screens.steps.peak import open_overlay

        row, actions, is_open = self.row, list[Action](), not self.session.facts.finish
        if row and _has_chromatogram(row.injection):
            actions.append(
                Action(
                    Msg("Look at the peak of injection {n}", "Пик и границы ввода {n}", n=row.injection.number),
                    lambda: self._inspect(row.injection),
                )
            )
        if row and is_open:
            actions.append(self._exclusion(row))
            if not _has_chromatogram(row.injection):
                actions.append(
                    Action(
                        Msg("Correct its figures", "Исправить его значения"),
                        lambda: intake.type_in(self, row.injection),
                    )
                )
        if any(each.injection.source.details.get("baseline") for each in self.rows):
            actions.append(Action(Msg("Overlay the injections", "Наложить вводы"), lambda: open_overlay(self)))
        if is_open and not self.live and not self._awaited():
            if self.outcome.facts.closing and self.retained < self.step.most:
                actions.append(
                    Action(Msg("Reopen the series for more injections", "Открыть серию для новых вводов"), self._reopen)
                )
            actions.append(
                Action(
                    Msg("Set how files are read", "Настроить чтение файлов"),
                    lambda: intake.from_files(self, ask_first=True),
                )
            )
        if is_open and self.outcome.facts.closing and self.step.closing_fields(self.session.context, self.outcome):
            actions.append(Action(Msg("Correct the series' time", "Исправить время серии"), self._close))
        if is_open and self.outcome.fields:
            actions.append(
                Action(
                    Msg("Correct the dose and flows", "Исправить объём пробы и расходы"),
                    lambda: self.app.open(EntryPage(self.walk, self.step)),
                )
            )
        if is_open:
            actions.append(
                Action(Msg("Repeat the whole series", "Повторить всю серию"), lambda: self.walk.repeat(self.step))
            )
        if actions:
            self.app.open(Menu(self.app, self.heading, actions))

    def _reopen(self) -> None:
        text = Msg(
            "The protocol will show what the series had given before.",
            "В протоколе будет видно, что серия дала до этого.",
        )
        ask_reason(self.app, self.heading, text, partial(series_work.reopen, self.session, self.step))

    async def _review_and_close(self) -> None:
        failures = [text for outcome in self.outcomes for text in outcome.failures]
        if not failures:
            await self._close()
            return
        text = Msg(
            "Closing the series like this makes the instrument unfit.",
            "Если завершить серию так, прибор будет признан непригодным.",
        )
        lines = [*(join(" ", ["!", each]) for each in (*failures, *self.outcome.warnings)), text]
        go_on = Action(Msg("Yes, close it", "Да, завершить"), self._close)
        if self.session.demo:
            self.app.open(Menu(self.app, self.heading, [go_on], lines))
        else:
            confirm(self.app, self.heading, lines, go_on)

    async def _close(self) -> None:
        session, outcome = self.session, self.outcome
        fields = self.step.closing_fields(session.context, outcome)
        if not fields:
            await self.app.work(series_work.close, session, self.step, {})
            self.walk.advance()
            return

        def work(values: Values) -> None:
            series_work.close(session, self.step, without_reason(values), reason=values.get(REASON.key, ""))

        form = step_form(self.walk, self.step, [*fields, *([REASON] if outcome.facts.closing else [])], "close")
        ask(self.app, self.heading, form, work, self.walk.advance, intro=fields[0].help)

    async def press(self, key: str, character: str) -> None:
        if self._stray or (character and character not in "qQйЙ "):
            # A terminal without bracketed paste types a table key by key, and its tabs and line ends must not act.
            self._stray += {"tab": "\t", "enter": "\n", "ctrl+j": "\n"}.get(key, character)
            self._stray_at = time.monotonic()
        elif key in ("up", "down", "pageup", "pagedown", "home", "end"):
            self._cursor.move(key, len(self.rows))
            self._browsing = key == "up" or self._cursor.index < len(self.rows) - 1
            if not self._browsing:
                self._cursor.index = 10**6
        else:
            await super().press(key, character)

    async def paste(self, text: str) -> None:
        if self._awaited():
            raise UserError(Msg("The wait is not over yet.", "Выдержка ещё не закончилась."))
        await intake.paste_table(self, text)

    def _chart(self, injection: Injection) -> Chart | None:
        from procedures.peak_editor import open_injection

        trace = open_injection(self.session, self.step, injection)[0].channel.trace
        details = injection.source.details
        return peak_chart(trace, details.get("baseline"), details.get("ours", {})) if trace else None

    async def tick(self) -> None:
        if self._stray and time.monotonic() - self._stray_at > _PASTE_PAUSE_S:
            text, self._stray = self._stray, ""
            if "\n" in text.strip():
                self.app.inputs.put_nowait(lambda: self.app.paste(text))
            else:
                self.app.tell(
                    Msg("To type figures, first choose “Type in”.", "Чтобы набрать значения, выберите «Ввести».")
                )
        await super().tick()
        row = self.row
        if row and _has_chromatogram(row.injection) and self._charted[0] != row.injection.source:
            self._charted = row.injection.source, None
            self._charted = row.injection.source, await self.app.work(self._chart, row.injection)


def _has_chromatogram(injection: Injection) -> bool:
    return "format" in injection.source.details


def _mark(row: Row) -> Text:
    injection = row.injection
    if injection.excluded or injection.source.fault:
        return line("x" if injection.excluded else "!")
    return line(_SUSPECT.get(row.suspicion, ""), "m" * bool(injection.source.details.get("manual")))
