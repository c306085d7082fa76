"""A step whose figures are recorded, read from a file or typed: the baseline, and a converter's tests."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from chromtui.figures import span
from chromtui.messages import Msg, UserError, join
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Values, parse, settle
from procedures.definition.source import Source
from procedures.intake.channel import open_channel
from procedures.intake.files import measure
from procedures.steps.base import Measured
from procedures.steps.baseline import Baseline
from procedures.steps.conditions import logged_room_problems
from screens import results
from screens.chart import Chart, band_chart, baseline_chart
from screens.drafts import load_draft
from screens.files import FilePicker
from screens.form import usual
from screens.form_page import REASON, FormPage, ask, without_reason
from screens.menu import Action
from screens.page import Key
from screens.steps.base import NEXT, draft_path, step_form
from screens.steps.entry import EntryPage
from screens.steps.recording import FROM_FILE, RECORD, TYPE, RecordingPage
from screens.text import Lines, paragraphs, side_by_side
from screens.walk import Walk

_LEAST_PLOT = 8
READ_OPTIONS = Msg("How to read the file", "Как читать файл")


class MeasuredPage(RecordingPage[Measured]):
    def __init__(self, walk: Walk, step: Measured) -> None:
        super().__init__(walk, step)
        self._charted: Source | None = None
        self._charts: list[Chart] = []

    def resume(self) -> None:
        if not self.live and load_draft(draft_path(self.walk, self.step, "form")):
            self.app.open(EntryPage(self.walk, self.step))

    def content(self, width: int, height: int) -> Lines:
        if live := self.live:
            state = live.lines(width)
            return [*state, *(live.chart.lines(width, height - len(state)) if live.chart else [])]
        if self.outcome.facts.values is None:
            return self._ways(width)
        charts = self._charts if self._charted == self.outcome.facts.source else []
        found = results.findings(self.outcomes, width, height - (_LEAST_PLOT if charts else 0))
        room = height - len(found)
        if len(charts) == 2:
            left = width * 3 // 5
            return [
                *side_by_side(charts[0].lines(left - 1, room), charts[1].lines(width - left, room), left, room),
                *found,
            ]
        return [*(charts[0].lines(width, room) if charts else []), *found]

    def _ways(self, width: int) -> Lines:
        limits = [join(" ", [result.label, result.allowed()]) for result in self.step.limits(self.session.context)]
        text = [
            Msg(
                "Record: chromtui takes the signal from the bench for {time}.",
                "Записать: chromtui снимет сигнал со стенда за {time}.",
                time=span(self.step.seconds(self.session.context)),
            ),
            Msg(
                "From a file: it reads what the instrument's software exported.",
                "Из файла: прочитает то, что выгрузила программа прибора.",
            ),
            Msg(
                "Type in: you copy the figures from that software's screen.",
                "Ввести: вы перепишете значения с экрана этой программы.",
            ),
        ]
        return paragraphs([*text, "", *limits], width)

    def changes(self) -> list[Action]:
        if self.live:
            return []
        outcome = self.outcome
        from_file = bool(outcome.facts.source.file)
        again = (
            [
                Action(
                    Msg("Work out again", "Пересчитать"),
                    lambda: self._ask_options(self.session.folder / outcome.facts.source.file, outcome.facts.source),
                )
            ]
            if from_file
            else []
        )
        type_in = Action(
            Msg("Correct", "Исправить") if outcome.judged and not from_file else TYPE,
            lambda: self.app.open(EntryPage(self.walk, self.step)),
        )
        if outcome.judged and not outcome.problems:
            return [Action(NEXT, self.walk.advance), *(again or [type_in]), self.repeat_action()]
        if logged_room_problems(self.session.context.room, outcome.facts.all(RoomLogged)):
            return [self.repeat_action()]
        ways = [
            Action(RECORD, self._record),
            Action(FROM_FILE, lambda: self.app.open(FilePicker(self.app, self._import))),
        ]
        return [*ways, type_in, *again]

    def keys(self) -> list[Key]:
        return [*self.stop_key(), *super().keys()]

    def _usual_options(self) -> Values:
        return settle(lambda _: self.step.options(self.session.context), {}, usual)[1]

    async def _record(self) -> None:
        if self.bench_ready():
            await self.record()

    async def _import(self, paths: list[Path]) -> None:
        source = Source("file", options=self._usual_options())
        try:
            await self.app.work(measure, self.session, self.step, paths[0], source)
            self.app.close_above(self)
        except UserError as error:
            self._ask_options(paths[0], source)
            assert isinstance(self.app.page, FormPage)
            self.app.page.complain(error)

    def _ask_options(self, path: Path, source: Source) -> None:
        fields = [*self.step.options(self.session.context), *([REASON] if self.session.needs_reason(self.step) else [])]

        def work(values: Mapping[str, str]) -> None:
            options = without_reason(values)
            measure(
                self.session,
                self.step,
                path,
                replace(source, options=options, fault={}, details={}),
                values.get(REASON.key, ""),
            )

        form = step_form(self.walk, self.step, fields, "options", source.options)
        ask(self.app, READ_OPTIONS, form, work, lambda: self.app.close_above(self), intro=source.name or path.name)

    def _chart(self, source: Source) -> list[Chart]:
        from chromtui.plot import Envelope

        context = self.session.context
        if self.step.recording(context).kind == "staircase":
            return []
        options = parse(self.step.options(context), source.options).values
        trace = open_channel(self.session.folder / source.file, context.signal, options).channel.trace
        if not trace:
            return []
        if not isinstance(self.step, Baseline):
            return [Chart([Envelope.of(trace)], trace.unit)]
        noise, band = self.outcome.values.get("noise"), source.details.get("band")
        return [
            baseline_chart(trace, source.details, context.limits(self.step.id).get("drift")),
            *([band_chart(trace, band, noise)] if band and noise else []),
        ]

    async def tick(self) -> None:
        await super().tick()
        source = self.outcome.facts.source
        if source.file and source != self._charted:
            self._charted, self._charts = source, []
            self._charts = await self.app.work(self._chart, source)
