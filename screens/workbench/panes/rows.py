"""A table of injections before it is taken: what becomes of each row."""

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import DataTable

from chromtui.formats.injection_table import InjectionTable, Row
from chromtui.messages import Msg, join
from chromtui.units import UnitName, unit_of
from procedures.definition.rows import SYMBOLS
from screens.shell.app import flow
from screens.shell.keys import bind
from screens.shell.menu import Choice
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, fit, padded, paragraphs, plain
from screens.widgets.answers import as_typed

_FATES = {
    "taken": (Msg("taken"), GOOD),
    "left out": (Msg("left out"), FAINT),
    "unclear": (Msg("unclear"), CAUTION),
}


class TableRows(Dialog[dict[int, bool]]):
    """Answers with the operator's word on rows, by line."""

    DEFAULT_CLASSES = "large"
    BINDINGS = [
        bind("enter", "take", Msg("add them"), first=True),
        bind("space", "overrule", Msg("take or leave")),
    ]

    def __init__(self, heading: object, table: InjectionTable) -> None:
        super().__init__()
        self.heading, self._given = heading, table
        self._answers: dict[int, bool] = {}

    @property
    def _table(self) -> InjectionTable:
        return self._given.answered(self._answers)

    def body(self) -> ComposeResult:
        yield Readout(self._count, id="count")
        yield DataTable[Text](cursor_type="row", classes="stop fill")
        yield Readout(self._why, id="why")

    async def opened(self) -> None:
        await super().opened()
        self._list()

    def _list(self) -> None:
        listing, rows = self.query_one(DataTable), self._table.rows
        names = [name for name in SYMBOLS if any(name in row.figures for row in rows)]
        at = listing.cursor_row
        listing.clear(columns=True)
        listing.add_columns("", *(plain(SYMBOLS[name]) for name in names), plain(Msg("As written")))
        for row in rows:
            fate = plain(*_FATES[row.fate]) if not (row.fault and row.fate == "taken") else plain("!", BAD)
            figures = (plain(_worded(row.figures.get(name, "")), FAINT * (row.fate == "left out")) for name in names)
            listing.add_row(fate, *figures, fit(plain(" ".join(row.cells), FAINT), 28))
        listing.move_cursor(row=at)
        self.restate()

    def _count(self, width: int) -> Lines:
        table = self._table
        text = Msg("Rows taken: {a}; left out: {b}; unclear: {c}.")
        return [plain(text(a=len(table.taken), b=len(table.left_out), c=len(table.unclear)), "bold"), plain("")]

    def _why(self, width: int) -> Lines:
        """Of the row under the cursor, or else of the first that is not plainly taken."""
        rows = self._table.rows
        here = rows[self.query_one(DataTable).cursor_row :][:1]
        row = next((each for each in (*here, *rows) if each.why or each.fault), None)
        return padded(paragraphs([_explained(row)], width, CAUTION) if row else [], 2)

    def on_data_table_row_highlighted(self) -> None:
        self.restate()

    def action_overrule(self) -> None:
        for row in self._table.rows[self.query_one(DataTable).cursor_row :][:1]:
            self._answers[row.line] = row.fate != "taken"
            self._list()

    @flow
    async def action_take(self) -> None:
        options = [
            Msg("It is an injection: take it"),
            Msg("It is not: leave it out"),
        ]
        for row in self._table.unclear:
            text = [_explained(row), "  ".join(row.cells)]
            answer = await self.app.ask(Choice(Msg("Is this row an injection?"), options, text, not row.likely))
            if answer is None:
                return
            self._answers[row.line] = answer == 0
            self._list()
        self._table.injections()
        self.close(self._answers)


def _explained(row: Row) -> Msg:
    return join(": ", [row.place, row.why or row.fault])


def _worded(text: str) -> object:
    unit = unit_of(text)
    return text if unit is None else join(" ", [as_typed(text, unit), UnitName(unit)])
