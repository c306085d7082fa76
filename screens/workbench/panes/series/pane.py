"""A series of injections: the sheet, the chromatogram or the live signal."""

from collections.abc import Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal

from chromtui.messages import Counted, Msg, Wording, join, thaw
from procedures.definition.doubt import Doubt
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
from screens.workbench.panes.live import LiveView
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
        """The gravest come first, since the last lines may be cut off."""
        live = self._recording.live
        lines = live.lines(width) if live else []
        lines += flagged(self._problems()[:2], width)
        for slip in self.slips:
            lines += self._slip_lines(slip, width)
        lines += flagged(self._cautions(), width, CAUTION)
        if notes := self._notes():
            lines += paragraphs([join("   ", notes)], width, FAINT)
        return lines

    @property
    def _progress(self) -> Wording | None:
        """How many injections there are so far. Too few of them is a problem only once the series is closed."""
        return None if self.outcome.facts.closing else self.outcome.progress

    def _problems(self) -> list[Wording]:
        outcome = self.outcome
        shown_elsewhere = [self._progress, *(each.text for each in outcome.impossible)]
        return [text for text in outcome.problems if text not in shown_elsewhere]

    def _slip_lines(self, slip: Doubt, width: int) -> Lines:
        text = slip.text
        if correction := self.sheet.worded(slip):
            text = join("", [text, " Ctrl+F: ", correction])
        if slip in self.outcome.impossible:
            return flagged([text], width, BAD, "!")
        return flagged([text], width, CAUTION, "?")

    def _cautions(self) -> list[Wording]:
        outcome = self.outcome
        stale = [] if outcome.rows else self._state.stale_solution()
        cautions = [*stale, *outcome.warnings]
        if outcome.facts.watched and (refused := len(outcome.facts.refused)):
            cautions.append(
                Counted("{n} file was not taken. F1 says why.", "{n} files were not taken. F1 says why.", n=refused)
            )
        return cautions

    def _notes(self) -> list[object]:
        notes = self.sheet.legend()
        if watched := self.outcome.facts.watched:
            notes.append(Msg("Watching {folder}", folder=watched.folder))
        if about := self._about_current_row():
            notes.append(about)
        if left_to_do := self._left_to_do():
            notes.append(left_to_do)
        return notes

    def _about_current_row(self) -> Msg | None:
        if not (row := self.sheet.current):
            return None
        injection = row.injection
        if injection.excluded:
            return Msg("Injection {n} is excluded: {why}", n=injection.number, why=injection.excluded)
        if injection.source.origin == "file":
            return join(": ", [injection.number, injection.source.name])
        return None

    def _left_to_do(self) -> Wording | None:
        """An empty sheet says how to begin, and a short one says how far it has got."""
        untouched = not self.sheet.rows and not self.sheet.pending and not self.outcome.facts.watched
        if untouched and self._state.takes_rows():
            return _WAYS
        return None if self._recording.live or self._state.has_enough() else self._progress

    def help(self) -> list[object]:
        legend = join("; ", (join(" ", each) for each in MARKS.items()))
        return [*(thaw(each.fault) for each in reversed(self.outcome.facts.refused)), *super().help(), _WAYS, legend]

    def take_focus(self) -> None:
        open_to_typing = self._state.takes_rows() and not self.outcome.facts.watched
        if open_to_typing and (self.sheet.pending or self._expects_typing()):
            self.sheet.take_focus()
        else:
            super().take_focus()

    def _expects_typing(self) -> bool:
        """The next injection is likely to come as the last one did. The first is typed if the bench cannot record."""
        state, injections = self._state, self.outcome.facts.injections
        if state.has_enough() or state.row_in_question() or state.stale_solution():
            return False
        return injections[-1].source.origin == "typed" if injections else not self._recording.can_record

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
        if live := self._recording.live:
            await self.app.work(live.follow)
            # The buttons change when the recorder begins or ceases to wait for a key.
            if live.feed.wants_key != self._wanted_key:
                self._wanted_key = live.feed.wants_key
                self.app.later(self.desk.update)
        chart = await self._chart_to_show(live)
        self.plot.show(chart)
        self.plot.set_class(bool(chart), "stop")
        if live:
            self.restate()

    async def _chart_to_show(self, live: LiveView | None) -> Chart | None:
        """The live signal is shown, unless the operator is browsing the chromatograms in the sheet."""
        row = self.sheet.current
        source = row.injection.source if row and row.injection.has_chromatogram else None
        if live and live.chart and not (source and self.sheet.is_in_use):
            return live.chart
        if not source:
            return None
        if self._charted[0] != source:
            # The source is noted first, so that a file that fails is not read again at every tick.
            self._charted = source, None
            self._charted = source, await self.app.work(self._chart, source)
        return self._charted[1]
