"""A series of injections: the sheet, the chromatogram or the live signal."""

from collections.abc import Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal

from chromtui.messages import Counted, Msg, Wording, join, thaw
from procedures.definition.source import Source
from procedures.intake.injections import open_source
from procedures.steps.base import Series
from screens.shell.app import Action, flow
from screens.shell.keys import bind
from screens.text import BAD, CAUTION, FAINT, Lines, paragraphs
from screens.widgets.plot import Chart, Plot
from screens.workbench.desk import Desk
from screens.workbench.panes.base import StepPane
from screens.workbench.panes.charts import peak_chart
from screens.workbench.panes.recording import RECORDING_KEYS, Recording
from screens.workbench.panes.series.buttons import Buttons
from screens.workbench.panes.series.closing import Closing
from screens.workbench.panes.series.exclusions import Exclusions
from screens.workbench.panes.series.pasting import Pasting
from screens.workbench.panes.series.sheet import MARKS, SeriesSheet
from screens.workbench.panes.series.sources import Sources
from screens.workbench.panes.series.state import SeriesState
from screens.workbench.results import flagged

_WAYS = Msg(
    "Type or paste the control peak's figures here; or record the runs, take them from files, or watch the folder "
    "where the instrument's software exports them."
)


class SeriesPane(StepPane[Series]):
    """It lays out the sheet and the plot, and keeps the focus and the remarks. Its parts do the rest."""

    BINDINGS = [
        *RECORDING_KEYS,
        bind("ctrl+f", "correct"),
        bind("pagedown", "buttons", Msg("buttons"), first=True),
    ]

    runs_the_instrument = True
    _charted: tuple[Source | None, Chart | None] = None, None
    _wanted_key = False

    def __init__(self, desk: Desk, step: Series, editing: bool = False) -> None:
        super().__init__(desk, step, editing)
        self._recording = Recording(desk, step, lambda: self.heading)
        self._state = SeriesState(self.session, step, self._recording, self._is_past_work)

    def shape(self) -> object:
        return self.outcome.facts.attempt

    def content(self) -> ComposeResult:
        self.sheet = SeriesSheet(self.desk, self.step, self._state.takes_rows, self._moved, self._paste)
        self.plot = Plot()
        self._connect(self.sheet)
        yield Horizontal(self.sheet, self.plot, classes="fill")

    def _connect(self, sheet: SeriesSheet) -> None:
        """Make the parts that work on the sheet."""
        desk, step = self.desk, self.step
        sources = Sources(desk, step, sheet, self._recording, lambda: self.heading)
        self._pasting = Pasting(desk, step, sheet, sources.add_table)
        self._series_closing = Closing(
            desk, step, sheet, heading=lambda: self.heading, done_at=lambda: self.done_at, timed=self.timed
        )
        self._buttons = Buttons(
            desk=desk,
            step=step,
            state=self._state,
            sheet=sheet,
            recording=self._recording,
            sources=sources,
            exclusions=Exclusions(desk, step),
            closing=self._series_closing,
            repeat=self.repeat_action(),
            ask_time=self.ask_time,
            spoilt_by_the_room=lambda: self.spoilt_by_the_room,
        )

    def actions(self) -> Sequence[Action]:
        return self._buttons.offered()

    def more(self) -> Sequence[Action]:
        return [*self._buttons.in_the_menu(), *super().more()]

    def _is_past_work(self) -> bool:
        return bool(self.done_at) or self.follows_past_work

    def time_label(self) -> Wording:
        return self.step.stated_time.label

    async def ask_time(self) -> bool:
        if self.outcome.facts.closing:
            return await self._series_closing.correct_time()
        return await super().ask_time()

    def remarks(self, width: int) -> Lines:
        outcome, row = self.outcome, self.sheet.current
        lines = self._recording.live.lines(width) if self._recording.live else []
        progress = None if outcome.facts.closing else outcome.progress
        said = [progress, *(each.text for each in outcome.impossible)]
        lines += flagged([text for text in outcome.problems if text not in said][:2], width)
        for doubt in self.slips:
            fix = [" Ctrl+F: ", self.sheet.worded(doubt)] if self.sheet.worded(doubt) else []
            lines += flagged(
                [join("", [doubt.text, *fix])], width, *((BAD, "!") if doubt in outcome.impossible else (CAUTION, "?"))
            )
        lines += flagged([*(self._state.stale_solution() if not row else []), *outcome.warnings], width, CAUTION)
        notes: list[object] = [join("   ", legend)] if (legend := self.sheet.legend()) else []
        if watched := outcome.facts.watched:
            notes.append(Msg("Watching {folder}", folder=watched.folder))
            if refused := len(outcome.facts.refused):
                text: Msg = Counted(
                    "{n} file was not taken. F1 says why.", "{n} files were not taken. F1 says why.", n=refused
                )
                lines += flagged([text], width, CAUTION)
        if row and row.injection.excluded:
            text = Msg("Injection {n} is excluded: {why}")
            notes.append(text(n=row.injection.number, why=row.injection.excluded))
        elif row and row.injection.source.origin == "file":
            notes.append(join(": ", [row.injection.number, row.injection.source.name]))
        if not row and self._state.takes_rows() and not self.sheet.pending and not watched:
            notes.append(_WAYS)
        elif not self._recording.live and self.outcome.retained < self.step.least:
            notes.append(progress)
        return lines + paragraphs(
            [join("   ", said_last)] if (said_last := list(filter(None, notes))) else [], width, FAINT
        )

    def help(self) -> list[object]:
        legend = join("; ", (join(" ", each) for each in MARKS.items()))
        return [*(thaw(each.fault) for each in reversed(self.outcome.facts.refused)), *super().help(), _WAYS, legend]

    def take_focus(self) -> None:
        facts = self.outcome.facts
        last = (
            facts.injections[-1].source.origin
            if facts.injections
            else "live"
            if self._recording.can_record
            else "typed"
        )
        typing = (
            last == "typed"
            and self.outcome.retained < self.step.least
            and not self._state.row_in_question()
            and not self._state.stale_solution()
        )
        if self._state.takes_rows() and (self.sheet.pending or typing) and not facts.watched:
            self.sheet.take_focus()
        else:
            super().take_focus()

    async def update(self) -> None:
        following = self.sheet.row >= len(self.sheet.rows) - 2 and not self.sheet.is_in_use
        if following:
            self.sheet.row = len(self.sheet.rows)
        self.sheet.redraw()
        await super().update()
        if self._recording.live and self.sheet.is_in_use and not self.sheet.rows:
            self.bar.take_focus()
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._recording.live) if action == "stop" else super().check_action(action, parameters)

    def action_stop(self) -> None:
        self._recording.stop()

    def action_zoom(self, factor: float) -> None:
        self.screen.set_focus(self.plot)
        self.plot.action_zoom(factor)

    @flow
    async def action_buttons(self) -> None:
        await self.sheet.commit()
        self.bar.take_focus()

    def action_correct(self) -> None:
        doubts = [doubt for doubt in self.slips if self.sheet.worded(doubt)]
        for doubt in sorted(doubts, key=lambda each: each.injection != self.sheet.row + 1)[:1]:
            self.app.act(partial(self.sheet.correct, doubt))

    def _moved(self) -> None:
        self.restate()
        self.desk.restate()

    def on_paste(self, event: events.Paste) -> None:
        if not self._state.takes_rows():
            self.app.tell(Msg("The series takes no rows now."), bad=True)
        else:
            self.sheet.go(len(self.sheet.rows), 0)
            self.app.act(partial(self._paste, event.text))

    async def _paste(self, text: str) -> None:
        await self._pasting.paste(text)

    def _chart(self, source: Source) -> Chart | None:
        trace, details = open_source(self.session, self.step, source)[0].channel.trace, source.details
        return peak_chart(trace, details.get("baseline"), details.get("ours", {})) if trace else None

    async def tick(self) -> None:
        live, row = self._recording.live, self.sheet.current
        if live:
            await self.app.work(live.follow)
            if live.feed.wants_key != self._wanted_key:
                self._wanted_key = live.feed.wants_key
                self.app.later(self.desk.update)
        traced = row.injection if row and row.injection.has_chromatogram else None
        browsing = self.sheet.is_in_use
        if live and live.chart and not (browsing and traced):
            chart: Chart | None = live.chart
        else:
            if traced and self._charted[0] != traced.source:
                self._charted = traced.source, None
                self._charted = traced.source, await self.app.work(self._chart, traced.source)
            chart = self._charted[1] if traced else None
        self.plot.show(chart)
        self.plot.set_class(bool(chart), "stop")
        if live:
            self.restate()
