"""A series of injections: the growing table, the chromatogram and the running results."""

import time

from chromtui.messages import Msg, UserError, join, say, thaw
from chromtui.store.clock import Stamp
from procedures.definition.entries.unattended import FileSeen
from procedures.definition.facts import Injection
from procedures.definition.outcome import Row
from procedures.definition.source import Source
from procedures.steps.series import Series
from procedures.steps.solution_text import stale
from procedures.steps.wait import Timed
from screens import results
from screens.chart import Chart, peak_chart
from screens.drafts import load_draft
from screens.menu import Action, Cursor, Menu
from screens.page import Key
from screens.steps import intake, series_actions, series_table
from screens.steps.base import draft_path
from screens.steps.recording import RecordingPage
from screens.text import CAUTION, FAINT, Lines, padded, paragraphs, side_by_side
from screens.walk import Walk

_PASTE_PAUSE_S = 0.7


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

    def _refusals(self) -> list[Msg]:
        return [thaw(entry.fault) for entry in self.outcome.facts.all(FileSeen) if entry.fault]

    def _remarks(self, width: int) -> Lines:
        outcome, row = self.outcome, self.row
        lines = self.live.lines(width) if self.live else []
        if watched := outcome.facts.watched:
            lines += paragraphs(
                [Msg("Watching {folder}", "Слежение за папкой {folder}", folder=watched.folder)], width
            )[:2]
            if refused := len(self._refusals()):
                text = Msg("Files not taken: {n}. F1 says why.", "Не взято файлов: {n}. Причины — по F1.", n=refused)
                lines += results.flagged([text], width, CAUTION)
        if row and row.injection.source.origin == "file":
            lines += paragraphs([join(": ", [row.injection.number, row.injection.source.name])], width, FAINT)[:1]
        if row and row.injection.excluded:
            text = Msg("Injection {n} is excluded: {why}", "Ввод {n} исключён: {why}")
            lines += paragraphs([text(n=row.injection.number, why=row.injection.excluded)], width)[:2]
        pending = [] if outcome.facts.closing else [self.step.progress(self.rows)]
        lines += results.flagged([text for text in outcome.problems if say(text) not in map(say, pending)][:2], width)
        lines += results.flagged([*(self.stale() if not self.rows else []), *outcome.warnings][:2], width, CAUTION)
        return lines + (paragraphs(pending, width) if not self.live else [])

    def content(self, width: int, height: int) -> Lines:
        below = [*results.result_lines(self.outcomes, width), *self._remarks(width)][: height - 6]
        room, context = height - len(below), self.session.context
        table = (
            series_table.table(context, self.rows, self.step.wanted(context), self._cursor, room) if self.rows else []
        )
        live, row = self.live, self.row
        shown = self._charted[1] if row and self._charted[0] == row.injection.source else None
        chart = live.chart if live and live.chart and live.status.state == "recording" and not self._browsing else shown
        left = max((each.cell_len for each in table), default=-1) + 1
        if not table and not chart:
            limits = [join(" ", [result.label, result.allowed()]) for result in self.step.limits(self.session.context)]
            table = paragraphs([*intake.WAYS, "", *limits], width) if not live else []
            return [*padded(table, room), *below]
        return [*side_by_side(table, chart.lines(width - left, room) if chart else [], left, room), *below]

    def awaited(self) -> bool:
        """Whether the wait before this series is still running."""
        wait = self.session.assessment.source(self.step.id, "wait")
        if not wait or not isinstance(wait.step, Timed) or wait.status == "passed":
            return False
        return bool(wait.step.left(self.session.context, wait.facts, Stamp.now()))

    def changes(self) -> list[Action]:
        return series_actions.offered(self)

    def stale(self) -> list[Msg]:
        context = self.session.context
        return stale(context, self.step.mixture(context), Stamp.now())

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
        return [
            *reversed(self._refusals()),
            *super().help(),
            series_table.LEGEND,
            *intake.WAYS,
            *self.outcome.problems,
            *self.outcome.warnings,
        ]

    def _more(self) -> None:
        if actions := list(series_actions.more(self)):
            self.app.open(Menu(self.app, self.heading, actions))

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
        if self.awaited():
            raise UserError(Msg("The wait is not over yet.", "Выдержка ещё не закончилась."))
        await intake.paste_table(self, text)

    def _chart(self, injection: Injection) -> Chart | None:
        from procedures.intake.peak_editor import open_injection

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
        if row and row.injection.has_chromatogram and self._charted[0] != row.injection.source:
            self._charted = row.injection.source, None
            self._charted = row.injection.source, await self.app.work(self._chart, row.injection)
