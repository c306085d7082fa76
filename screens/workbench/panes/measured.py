"""A step whose figures are typed, recorded or read from a file: the baseline, and a converter's tests."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll

from chromtui.figures import span
from chromtui.messages import Msg, UserError
from procedures.definition.fields import Field, Values, parse
from procedures.definition.source import Source
from procedures.intake.channel import open_channel
from procedures.intake.files import measure
from procedures.steps.base import Measured
from procedures.verdict.outcome import Outcome
from screens.dialogs.files import FilePicker
from screens.dialogs.form import REASON, fill
from screens.shell.app import Action
from screens.shell.readout import Readout
from screens.text import FAINT, Lines, paragraphs
from screens.widgets.actions import CONFIRM, NEXT
from screens.widgets.answers import without
from screens.widgets.plot import Chart, Plot
from screens.workbench.desk import Desk
from screens.workbench.panes.charts import band_chart, baseline_chart
from screens.workbench.panes.entry import EntryPane
from screens.workbench.panes.recording import FROM_FILE, READ_OPTIONS, RECORD, RECORDING_KEYS, Recording

_WAYS = Msg(
    "Type the figures from the instrument's software, read them from a file that it exported, or record the signal "
    "from the bench for {time}."
)


class MeasuredPane(EntryPane[Measured]):
    BINDINGS = [*RECORDING_KEYS]

    lingers = True
    runs_the_instrument = True

    def __init__(self, desk: Desk, step: Measured, editing: bool = False) -> None:
        super().__init__(desk, step, editing)
        self._recording = Recording(desk, step, lambda: self.heading)

    @property
    def has_form(self) -> bool:
        return super().has_form and not self._recording.live and (self.editing or not self.outcome.facts.source.file)

    def shape(self) -> object:
        return super().shape(), self.outcome.facts.source, self.outcome.facts.recording

    def fill(self, field: Field, values: Values) -> str:
        """A demonstration records."""
        return field.default if self.session.demo else super().fill(field, values)

    @property
    def outcomes(self) -> list[Outcome]:
        if live := self._recording.live:
            return [Outcome(self.outcome.facts, step=self.step, results=live.running)]
        return super().outcomes

    def content(self) -> ComposeResult:
        if self._recording.live:
            yield Plot(name="signal")
        elif self.has_form or not self.outcome.facts.source.file:
            yield from super().content()
        elif self.step.is_zero_signal:
            yield Horizontal(Plot(name="signal"), Plot(name="band"), classes="fill")
        else:
            yield Plot(name="signal")
            yield VerticalScroll(Readout(self.entered_lines), id="beneath", classes="stop by-tab")

    def remarks(self, width: int) -> Lines:
        if live := self._recording.live:
            return live.lines(width)
        untried = self.has_form and self.outcome.facts.values is None
        ways = paragraphs([_WAYS(time=span(self.step.seconds(self.session.context)))], width, FAINT)
        return [*super().remarks(width), *(ways if untried else [])]

    async def opened(self) -> None:
        await super().opened()
        if self.query(Plot) and not self._recording.live:
            charts = await self.app.work(self._charts, self.outcome.facts.source)
            for n, plot in enumerate(self.query(Plot)):
                plot.show(charts[n] if n < len(charts) else None)
                plot.display = n < len(charts) or (self.step.is_zero_signal and not n)

    @property
    def _records_first(self) -> bool:
        return self._recording.can_record and not self.touched and not self.editing

    def take_focus(self) -> None:
        self.bar.take_focus() if self._records_first else super().take_focus()

    def actions(self) -> Sequence[Action]:
        outcome = self.outcome
        if self._recording.live:
            return self._recording.buttons()
        if self.closed or (self.form and outcome.judged and (self.touched or not outcome.problems)):
            return super().actions()
        if self.spoilt_by_the_room:
            return [self.repeat_action()]
        again = [Action(Msg("Work out again"), self._again)] * bool(outcome.facts.source.file)
        if outcome.judged and not outcome.problems:
            return [*([] if self.retimed else [Action(NEXT, self.desk.advance)]), *again, self.repeat_action()]
        ways = [Action(RECORD, self._record), Action(FROM_FILE, self._import)]
        if not self.form:
            return [*ways, Action(Msg("Type in"), lambda: self.desk.show(self.step, editing=True)), *again]
        confirm = Action(CONFIRM, self.confirm)
        return [*ways, confirm] if self._records_first else [confirm, *ways]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._recording.live) if action == "stop" else super().check_action(action, parameters)

    def action_stop(self) -> None:
        self._recording.stop()

    def action_zoom(self, factor: float) -> None:
        for plot in self.query(Plot)[:1]:
            self.screen.set_focus(plot)
            plot.action_zoom(factor)

    async def _record(self) -> None:
        if await self._recording.bench_ready():
            await self._recording.record()

    async def _import(self) -> None:
        if await self.timed() and (paths := await self.app.ask(FilePicker())):
            source = Source("file", options=self.step.usual_options(self.session.context))
            try:
                await self.app.work(measure, self.session, self.step, paths[0], source, at=self.done_at)
            except UserError as error:
                await self._ask_options(paths[0], source, error)

    async def _again(self) -> None:
        source = self.outcome.facts.source
        await self._ask_options(self.session.folder / source.file, source)

    async def _ask_options(self, path: Path, source: Source, error: UserError | None = None) -> None:
        fields = [*self.step.options(self.session.context), *[REASON] * self.session.needs_reason(self.step)]

        def work(values: Values) -> None:
            chosen = replace(source, options=without(values, REASON), fault={}, details={})
            measure(self.session, self.step, path, chosen, values.get(REASON.key, ""), at=self.done_at)

        answers = self.desk.answers(self.step, fields, "options", source.options)
        await fill(self.app, READ_OPTIONS, answers, work, [source.name or path.name], error=error)

    def _charts(self, source: Source) -> list[Chart]:
        context = self.session.context
        if not self.step.has_signal:
            return []
        options = parse(self.step.options(context), source.options).values
        trace = open_channel(self.session.folder / source.file, context.signal, options).channel.trace
        if not trace or not self.step.is_zero_signal:
            return [Chart([trace])] if trace else []
        noise, band = self.outcome.values.get("noise"), source.details.get("band")
        return [baseline_chart(trace, source.details), *([band_chart(trace, band, noise)] if band and noise else [])]

    async def tick(self) -> None:
        live = self._recording.live
        if live is not None and await self.app.work(live.follow):
            await self.app.work(live.judge, self.step, self.session.context)
            for plot in self.query(Plot):
                plot.show(live.chart)
                self.restate()
                self.desk.show_results()
