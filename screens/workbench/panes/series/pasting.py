"""Pasting into a series: bare figures go into the sheet, and anything else is read as a table."""

from collections.abc import Awaitable, Callable, Sequence

from chromtui.messages import Counted, Msg, UserError
from procedures.definition.fields import Field, Values, choice
from procedures.intake import tables
from procedures.steps.base import Series
from screens.dialogs.form import fill
from screens.widgets.answers import Answers
from screens.widgets.cells import is_figure, pasted_cells, with_unit
from screens.workbench.desk import Desk
from screens.workbench.panes.series.sheet import SeriesSheet

_PASTED = Msg("Pasted table")
_MOST_COLUMNS_ASKED = 12

# The pasted cells, row by row.
Block = list[list[str]]
# The field that each pasted column holds. None stands for a column that is not needed.
Columns = Sequence[Field | None]


def _width(block: Block) -> int:
    return max(map(len, block), default=0)


def _without_numbering(block: Block) -> Block:
    """A first column that counts 1, 2, 3 numbers the injections, and is none of their figures."""
    if _width(block) < 2 or len(block) < 2:
        return block
    numbered = all(row[0] == str(number) for number, row in enumerate(block, 1))
    return [row[1:] for row in block] if numbered else block


class Pasting:
    def __init__(
        self, desk: Desk, step: Series, sheet: SeriesSheet, add_table: Callable[[str, object], Awaitable[bool]]
    ) -> None:
        """`add_table` takes a text under a heading, and says whether it was a table of injections."""
        self._desk, self._app, self._step = desk, desk.app, step
        self._sheet, self._add_table = sheet, add_table

    async def paste(self, text: str) -> None:
        block = pasted_cells(text)
        if all(is_figure(cell) or not cell for row in block for cell in row):
            await self._paste_figures(_without_numbering(block))
        elif not await self._add_table(text, _PASTED):
            complaint = Msg("This is neither a table of injections with headings nor columns of figures.")
            raise UserError(complaint)
        await self._desk.update()

    async def _paste_figures(self, block: Block) -> None:
        """They go in from the cursor, as in a spreadsheet. If the columns do not fit, we ask what each one holds."""
        sheet, width = self._sheet, _width(block)
        left = 0 if width == len(sheet.fields) else sheet.column
        columns: Columns = sheet.fields[left : left + width]
        if len(columns) < width:
            columns = await self._ask_columns(block)
            if not columns:
                return

        top = sheet.row
        if not self._has_room(top, len(block)):
            text = Msg("From this row there is no room for {n} more. Nothing was taken.")
            raise UserError(text(n=len(block)))
        only_adds_rows = top == len(sheet.rows) and not sheet.pending
        if only_adds_rows and await self._went_as_a_table(block, columns):
            return

        await self._enter(block, columns, top)
        if sheet.pending:
            # The rows are not whole yet, so the column that is pasted next belongs beside this one.
            sheet.go(top, min(left + width, len(sheet.fields) - 1))
        else:
            sheet.go(len(sheet.grid().rows) - 1, 0)

    def _has_room(self, top: int, count: int) -> bool:
        """Whether `count` rows can be typed from `top` down. An injection that is left out takes up no room."""
        rows = self._sheet.grid().rows
        if not rows or any(row[0].locked for row in rows[top : top + count]):
            return False
        left_out = sum(not row.retained for row in self._sheet.rows)
        return top + count <= self._step.most + left_out

    async def _enter(self, block: Block, columns: Columns, top: int) -> None:
        sheet = self._sheet
        for index, row in enumerate(block, top):
            for field, cell in zip(columns, row, strict=False):
                if field:
                    sheet.put(index, field.key, with_unit(cell, sheet.unit(field)))
        text = Counted(
            "{n} row was pasted. Check the columns' units.", "{n} rows were pasted. Check the columns' units."
        )
        self._app.tell(text(n=len(block)))
        await sheet.entered()

    async def _went_as_a_table(self, block: Block, columns: Columns) -> bool:
        """A mean that was copied with the injections looks like one more, so the operator reviews such a paste."""
        required = {field.key for field in self._sheet.all_fields if not field.optional}
        if not required <= {field.key for field in columns if field}:
            return False
        text = self._with_headings(block, columns)
        try:
            table = await self._app.work(tables.preview, text)
        except UserError:
            return False
        if not table or not (table.unclear or table.left_out):
            return False
        return await self._add_table(text, _PASTED)

    def _with_headings(self, block: Block, columns: Columns) -> str:
        """The needed columns as a text that the reader of tables understands."""
        needed = {n: field for n, field in enumerate(columns) if field}
        headings = [f"{field.key} [{self._sheet.unit(field)}]" for field in needed.values()]
        rows = [[row[n] if n < len(row) else "" for n in needed] for row in block]
        return "".join("\t".join(row) + "\n" for row in (headings, *rows))

    async def _ask_columns(self, block: Block) -> Columns:
        """The answer is empty if the operator goes back."""
        known = {field.key: field for field in self._sheet.all_fields}
        names = {key: field.label for key, field in known.items()} | {"none": Msg("not needed")}
        count = min(_width(block), _MOST_COLUMNS_ASKED)
        label, firsts = Msg("Column {n}: {first}, …"), [*block[0], *[""] * count]
        answers = Answers([choice(f"c{n}", label(n=n + 1, first=firsts[n]), names) for n in range(count)])
        text = [Msg("It has no headings. What is in each column?")]
        if not await fill(self._app, _PASTED, answers, _refuse_twins, text):
            return []
        return [known.get(name) for name in answers.values.values()]


def _refuse_twins(values: Values) -> None:
    """No two columns can hold the same figure."""
    taken = set()
    for key, name in values.items():
        if name != "none" and name in taken:
            raise UserError(Msg("another column is that already"), key)
        taken.add(name)
