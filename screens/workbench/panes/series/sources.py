"""The ways in which injections reach a series other than by typing: recorded, from files, watched for, or pasted."""

from functools import partial
from pathlib import Path

from chromtui.messages import Counted, Msg, UserError, say
from procedures.definition.fields import Field, Values, choice, parse
from procedures.intake import injections, series_work, tables, watching
from procedures.intake.runs_form import TRIGGER_HELP, plan_fields
from procedures.steps.base import Series
from procedures.steps.reading import picking
from screens.dialogs.files import FilePicker
from screens.dialogs.form import FormDialog, fill
from screens.widgets.answers import Answers
from screens.widgets.cells import is_figure, pasted_cells, with_unit
from screens.workbench.panes.base import StepPane
from screens.workbench.panes.recording import READ_OPTIONS, Recording
from screens.workbench.panes.rows import TableRows
from screens.workbench.panes.series.sheet import SeriesSheet

_PASTED = Msg("Pasted table")


class SeriesIntake(StepPane[Series]):
    _recording: Recording
    sheet: SeriesSheet

    @property
    def _usual(self) -> dict[str, str]:
        return injections.usual_options(self.session, self.step)

    async def plan_recording(self) -> None:
        if self.session.demo:
            await self._recording.record()
        elif await self._recording.bench_ready():

            async def submit(values: Values) -> None:
                await self.app.work(self.desk.remember, answers.fields, values)
                await self._recording.record(values)

            answers = Answers(
                partial(plan_fields, self.session, self.step),
                {key: text for key, text in self._usual.items() if key in ("peak", "negative")},
                fill=partial(self.desk.offered, self.step),
                draft=self.desk.draft(self.step, "plan"),
            )
            await self.app.ask(
                FormDialog(self.heading, answers, submit, [TRIGGER_HELP], Msg("Start", "heading"), at_top=True)
            )

    def _options(self, extra: list[Field]) -> Answers:
        fields = [*extra, *picking.peak_options(self.step.signal(self.session.context))]
        return self.desk.answers(self.step, fields, "watch" if extra else "options", self._usual)

    async def from_files(self, ask_first: bool = False) -> None:
        paths = await self.app.ask(FilePicker(many=True)) or []
        # Each file leaves the list once it is in, so a second try goes on from the one at fault.
        add, error = partial(series_work.add_files, self.session, self.step, paths), None
        if len(paths) == 1 and await self._add_table(paths[0], paths[0].name):
            return
        if paths and not ask_first:
            try:
                await self.app.work(add, self._usual)
            except injections.Twin:
                raise
            except UserError as refusal:
                error = refusal
        if paths:
            await fill(self.app, READ_OPTIONS, self._options([]), add, [paths[0].name], error=error)

    async def _add_table(self, what: str | Path, heading: object) -> bool:
        """Whether it is a table of injections. The operator sees what becomes of each row before any is taken."""
        sheet = None
        try:
            table = await self.app.work(tables.preview, what)
        except UserError as error:
            if error.where != "sheet":
                # A long path would wrap in the middle of the name, which is all that the operator needs.
                error.where = say(error.where).replace(str(what), say(heading))
                raise
            name = Answers([Field("sheet", Msg("Sheet"), str)])
            if not await fill(self.app, heading, name, lambda v: tables.preview(what, v["sheet"]), [error.message]):
                return True
            table = await self.app.work(tables.preview, what, sheet := name.values["sheet"])
        if table and (answers := await self.app.ask(TableRows(heading, table))) is not None:
            await self.app.work(tables.add_table, self.session, self.step, what, answers, sheet)
            self.sheet.row = len(self.sheet.rows)
        return bool(table)

    async def watch_folder(self) -> None:
        if self.outcome.facts.watched:
            await self.app.work(watching.end, self.session, self.step)
            return
        own = watching.watch_fields()

        def work(values: Values) -> None:
            chosen = parse(own, {field.key: values[field.key] for field in own}).require()
            options = {key: text for key, text in values.items() if key not in chosen}
            watching.begin(self.session, self.step, **chosen, options=options)
            self.desk.remember(own, values)

        intro = Msg("Name the folder where the instrument's software exports. Files are taken even while you are away.")
        await fill(self.app, Msg("Watch a folder", "heading"), self._options(own), work, [intro])

    async def paste(self, text: str) -> None:
        block = pasted_cells(text)
        if all(is_figure(cell) or not cell for row in block for cell in row):
            await self._paste_figures(block)
        elif not await self._add_table(text, _PASTED):
            complaint = Msg("This is neither a table of injections with headings nor columns of figures.")
            raise UserError(complaint)
        await self.desk.update()

    async def _paste_figures(self, block: list[list[str]]) -> None:
        """From the cursor, as a spreadsheet would. Where there are more columns than here, it asks what they are."""
        sheet, width = self.sheet, max(map(len, block), default=0)
        if width > 1 and block[1:] and [row[0] for row in block] == [str(n) for n in range(1, len(block) + 1)]:
            block, width = [row[1:] for row in block], width - 1
        first = 0 if width == len(sheet.fields) else sheet.column
        fields: list[Field | None] = [*sheet.fields[first : first + width]]
        if len(fields) < width and not (fields := await self._ask_columns(block, width)):
            return
        rows, top, most = sheet.grid().rows, sheet.row, self.step.most + len(sheet.rows) - self.outcome.retained
        if not rows or any(row[0].locked for row in rows[top : top + len(block)]) or top + len(block) > most:
            text = Msg("From this row there is no room for {n} more. Nothing was taken.")
            raise UserError(text(n=len(block)))
        if top == len(sheet.rows) and not sheet.pending and await self._has_other_rows(block, fields):
            return
        for index, row in enumerate(block, top):
            for field, cell in zip(fields, row, strict=False):
                if field:
                    sheet.put(index, field.key, with_unit(cell, sheet.unit(field)))
        text = Counted(
            "{n} row was pasted. Check the columns' units.", "{n} rows were pasted. Check the columns' units."
        )
        self.app.tell(text(n=len(block)))
        await sheet.entered()
        # A column that is pasted next belongs beside this one.
        beside = top, min(first + width, len(sheet.fields) - 1)
        sheet.go(*(beside if sheet.pending else (len(sheet.grid().rows) - 1, 0)))

    async def _has_other_rows(self, block: list[list[str]], fields: list[Field | None]) -> bool:
        """A mean that was copied with the injections looks like one more. Such a paste goes the way of a table."""
        named = [(n, field) for n, field in enumerate(fields) if field]
        if any(
            not each.optional and each.key not in {field.key for _, field in named} for each in self.sheet.all_fields
        ):
            return False
        headings = [f"{field.key} [{self.sheet.unit(field)}]" for _, field in named]
        rows = ([[*row, *[""] * len(fields)][n] for n, _ in named] for row in block)
        text = "".join("\t".join(row) + "\n" for row in (headings, *rows))
        try:
            table = await self.app.work(tables.preview, text)
        except UserError:
            return False
        return bool(table and (table.unclear or table.left_out)) and await self._add_table(text, _PASTED)

    async def _ask_columns(self, block: list[list[str]], width: int) -> list[Field | None]:
        known = {field.key: field for field in self.sheet.all_fields}
        names = {key: field.label for key, field in known.items()} | {"none": Msg("not needed")}
        label, firsts = Msg("Column {n}: {first}, …"), [*block[0], *[""] * width]
        answers = Answers([choice(f"c{n}", label(n=n + 1, first=firsts[n]), names) for n in range(min(width, 12))])

        def check(values: Values) -> None:
            for n, (key, name) in enumerate(values.items()):
                if name != "none" and name in list(values.values())[:n]:
                    raise UserError(Msg("another column is that already"), key)

        text = [Msg("It has no headings. What is in each column?")]
        answered = await fill(self.app, _PASTED, answers, check, text)
        return [known.get(name) for name in answers.values.values()] if answered else []
