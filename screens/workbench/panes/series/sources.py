"""The ways in which injections reach a series: recorded, taken from files, or found in a watched folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from chromtui.formats.tables import WHICH_SHEET
from chromtui.messages import Msg, UserError, say
from procedures.definition.fields import Field, Values, parse
from procedures.intake import injections, series_work, tables, watching
from procedures.intake.runs_form import TRIGGER_HELP, plan_fields
from procedures.steps.base import Series
from procedures.steps.reading import picking
from screens.dialogs.files import FilePicker
from screens.dialogs.form import FormDialog, fill
from screens.widgets.answers import Answers
from screens.workbench.desk import Desk
from screens.workbench.panes.recording import READ_OPTIONS, Recording
from screens.workbench.panes.rows import TableRows
from screens.workbench.panes.series.sheet import SeriesSheet


class Sources:
    """Each way in asks the operator what it needs to know, and hands the work to `procedures.intake`."""

    def __init__(
        self, desk: Desk, step: Series, sheet: SeriesSheet, recording: Recording, heading: Callable[[], object]
    ) -> None:
        self._desk, self._app, self._session, self._step = desk, desk.app, desk.session, step
        self._sheet, self._recording, self._heading = sheet, recording, heading

    @property
    def _usual_options(self) -> dict[str, str]:
        return injections.usual_options(self._session, self._step)

    async def record(self) -> None:
        """The operator says how many runs there are and how they start. A demonstration has its plan ready."""
        if self._session.demo:
            await self._recording.record()
        elif await self._recording.bench_ready():
            await self._ask_plan_and_record()

    async def _ask_plan_and_record(self) -> None:
        async def submit(values: Values) -> None:
            await self._app.work(self._desk.remember, answers.fields, values)
            await self._recording.record(values)

        answers = Answers(
            partial(plan_fields, self._session, self._step),
            {key: text for key, text in self._usual_options.items() if key in ("peak", "negative")},
            fill=partial(self._desk.offered, self._step),
            draft=self._desk.draft(self._step, "plan"),
        )
        start = Msg("Start", "heading")
        await self._app.ask(FormDialog(self._heading(), answers, submit, [TRIGGER_HELP], start, at_top=True))

    def _options(self, extra: list[Field]) -> Answers:
        fields = [*extra, *picking.peak_options(self._step.signal(self._session.context))]
        return self._desk.answers(self._step, fields, "watch" if extra else "options", self._usual_options)

    async def from_files(self, ask_first: bool = False) -> None:
        """How to read the files is asked only where the usual way fails, unless the operator wants it `ask_first`."""
        paths = await self._app.ask(FilePicker(many=True))
        if not paths:
            return
        if len(paths) == 1 and await self.add_table(paths[0], paths[0].name):
            return
        # Each file leaves the list once it is in, so a second try goes on from the one at fault.
        add, error = partial(series_work.add_files, self._session, self._step, paths), None
        if not ask_first:
            try:
                await self._app.work(add, self._usual_options)
            except injections.Twin:
                raise
            except UserError as refusal:
                error = refusal
        if paths:
            await fill(self._app, READ_OPTIONS, self._options([]), add, [paths[0].name], error=error)

    async def add_table(self, what: str | Path, heading: object) -> bool:
        """Whether this text or file is a table of injections. The operator sees each row's fate before any is taken."""
        app, worksheet = self._app, None
        try:
            table = await app.work(tables.preview, what)
        except UserError as error:
            if error.code != WHICH_SHEET:
                # A long path would wrap in the middle of the name, which is all that the operator needs.
                error.where = say(error.where).replace(str(what), say(heading))
                raise
            name = Answers([Field("sheet", Msg("Sheet"), str)])
            if not await fill(app, heading, name, lambda v: tables.preview(what, v["sheet"]), [error.message]):
                return True
            worksheet = name.values["sheet"]
            table = await app.work(tables.preview, what, worksheet)
        if table and (answers := await app.ask(TableRows(heading, table))) is not None:
            await app.work(tables.add_table, self._session, self._step, what, answers, worksheet)
            self._sheet.row = len(self._sheet.rows)
        return bool(table)

    async def start_or_stop_watching(self) -> None:
        if self._session.outcome(self._step).facts.watched:
            await self._app.work(watching.end, self._session, self._step)
            return
        own = watching.watch_fields()

        def work(values: Values) -> None:
            chosen = parse(own, {field.key: values[field.key] for field in own}).require()
            options = {key: text for key, text in values.items() if key not in chosen}
            watching.begin(self._session, self._step, **chosen, options=options)
            self._desk.remember(own, values)

        intro = Msg("Name the folder where the instrument's software exports. Files are taken even while you are away.")
        await fill(self._app, Msg("Watch a folder", "heading"), self._options(own), work, [intro])
