"""A table to type in: a `DataTable`, with an `Input` lying on its current cell."""

import re
import textwrap
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from rich.text import Text
from textual import events, getters
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.coordinate import Coordinate
from textual.widgets import DataTable, Input

from chromtui.messages import Msg, say
from screens.shell.app import Chromtui, flow
from screens.shell.keys import bind
from screens.shell.readout import Readout
from screens.text import FAINT, Lines, fit, line, plain, wrap
from screens.widgets.inputs import Line

_MARK = 2
HOW = Msg(
    "In a sheet, type over a cell. Enter goes down and Tab across; after Tab, Enter begins the next row. Enter on an "
    "empty cell goes to the next column. End edits a cell, and Ctrl+Z restores it. Columns can be pasted, with or "
    "without headings. Ctrl+U, or a click on a heading, changes a column's unit."
)


class Cell(NamedTuple):
    text: str = ""
    style: str = ""
    mark: str = ""
    # Why it cannot be typed into.
    locked: object = None


class Grid(NamedTuple):
    headings: Sequence[object]
    labels: Sequence[object]
    rows: Sequence[Sequence[Cell]]
    # Lines beneath, each a label and a text for every column.
    totals: Sequence[Sequence[object]] = ()


class _Cursor(Line):
    BINDINGS = [bind("ctrl+u", "unit", Msg("unit"))]

    def __init__(self, sheet: "Sheet") -> None:
        super().__init__(known=sheet.known)
        self._sheet = sheet

    @property
    def _untouched(self) -> bool:
        return self.selected_text == self.value

    def action_cursor_left(self, select: bool = False) -> None:
        self._sheet.action_shift(0, -1) if self._untouched else super().action_cursor_left(select)

    def action_cursor_right(self, select: bool = False) -> None:
        before = self.value, self.cursor_position
        if not self._untouched:
            super().action_cursor_right(select)
        if before == (self.value, self.cursor_position):
            self._sheet.action_shift(0, 1)

    def action_unit(self) -> None:
        self._sheet.ask_unit(self._sheet.column)


class Sheet(Vertical):
    """A subclass supplies `grid` and keeps what is `typed`."""

    app = getters.app(Chromtui)

    BINDINGS = [
        bind("up", "shift(-1, 0)"),
        bind("down", "shift(1, 0)"),
        bind("tab", "tab(1)"),
        bind("shift+tab", "tab(-1)"),
    ]
    # Enter goes along the row, not down the column.
    across = False
    # Enter fills the rest of the row before it goes down.
    row_first = False

    def __init__(self, row: int = 0, column: int = 0) -> None:
        super().__init__()
        self.row, self.column = row, column
        self.table: DataTable[Text] = DataTable(fixed_columns=1, cell_padding=0)
        self.table.can_focus = False
        self.cursor = _Cursor(self)
        self._totals = Readout(self._total_lines)
        self._grid = Grid([], [], [])
        self._widths: list[int] = []
        self._tabbed_from: int | None = None
        self._dirty = False
        self._held: object = None

    def grid(self) -> Grid:
        raise NotImplementedError

    def typed(self, row: int, column: int, text: str) -> None:
        """Called for every character."""
        raise NotImplementedError

    async def entered(self) -> None:
        """The cursor is leaving what was typed, or a block was pasted."""

    def moved(self) -> None:
        """The cursor is on another cell."""

    def known(self) -> list[str]:
        return []

    async def change_unit(self, column: int) -> None:
        raise NotImplementedError

    async def pasted(self, text: str) -> None:
        raise NotImplementedError

    def help(self) -> list[object]:
        return [HOW]

    def compose(self) -> ComposeResult:
        yield self.table
        yield self._totals
        yield self.cursor

    def on_mount(self) -> None:
        self.redraw()
        for axis in ("scroll_x", "scroll_y"):
            self.watch(self.table, axis, self._place, init=False)

    def on_resize(self) -> None:
        self.call_after_refresh(self._follow)

    def redraw(self) -> None:
        old, grid = self._grid, self.grid()
        labels = [*grid.labels, *(total[0] for total in grid.totals)]
        widths = [max([3, *(line(label).cell_len for label in labels)]) + 1]
        for n, heading in enumerate(grid.headings):
            longest = max([7, *(len(row[n].text) + 1 for row in grid.rows)])
            widths.append(max(min(longest + _MARK, 26), _heading_width(line(heading).plain)))
        if widths != self._widths or list(map(say, grid.headings)) != list(map(say, old.headings)):
            self._head(grid, widths)
        self._grid, self._widths, table = grid, widths, self.table
        with table.prevent(DataTable.CellHighlighted):
            while table.row_count > len(grid.rows):
                table.remove_row(table.ordered_rows[-1].key)
            for y, (label, row) in enumerate(zip(grid.labels, grid.rows, strict=True)):
                texts = [line(label), *(_drawn(cell, width) for cell, width in zip(row, widths[1:], strict=True))]
                if y == table.row_count:
                    table.add_row(*texts)
                for x, text in enumerate(texts):
                    if table.get_cell_at(Coordinate(y, x)) != text:
                        table.update_cell_at(Coordinate(y, x), text)
        self._totals.redraw()
        self.row, self.column = max(min(self.row, len(grid.rows) - 1), 0), min(self.column, len(grid.headings) - 1)
        # Only a change in the grid may change the line: its own last key may not have reached us yet.
        if not self._dirty and self._held != (self.row, self.column, self.cell.text):
            self._hold()
        self._follow()
        if len(old.rows) != len(grid.rows):
            # The table has not taken its new height yet.
            self.call_after_refresh(self._follow)

    def _head(self, grid: Grid, widths: list[int]) -> None:
        headings = [wrap(line(each), width - 1)[:2] for each, width in zip(["№", *grid.headings], widths, strict=True)]
        self.table.clear(columns=True)
        self.table.header_height = max(map(len, headings))
        for lines, width in zip(headings, widths, strict=True):
            self.table.add_column(Text("\n").join(lines), width=width)
        self.styles.width = sum(widths) + 1

    def _total_lines(self, width: int) -> Lines:
        rows = self._grid.totals
        return [line(*(fit(line(cell), n) for cell, n in zip(row, self._widths, strict=True))) for row in rows]

    @property
    def cell(self) -> Cell:
        return self._grid.rows[self.row][self.column] if self._grid.rows else Cell(locked="—")

    def _hold(self) -> None:
        self._held = self.row, self.column, self.cell.text
        self.cursor.hold(self.cell.text)

    def _follow(self) -> None:
        with self.table.prevent(DataTable.CellHighlighted):
            self.table.move_cursor(row=self.row, column=self.column + 1)
        self._place()

    def _place(self) -> None:
        table, styles = self.table, self.cursor.styles
        x, y = sum(self._widths[: self.column + 1]) - int(table.scroll_x), self.row - int(table.scroll_y)
        styles.offset = x, table.header_height + y if 0 <= y < (table.size.height or 1000) - table.header_height else -1
        styles.width = self._widths[self.column + 1] - 1 - _MARK * bool(self.cell.mark)

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        if self.cell.locked:
            self._hold()
            self.app.tell(self.cell.locked, bad=True)
        elif self._dirty or event.value != self.cell.text:
            self._dirty = True
            self.typed(self.row, self.column, event.value)

    async def commit(self) -> None:
        if self._dirty:
            self._dirty, self._held = False, None
            try:
                await self.entered()
            finally:
                if self.is_attached:
                    self.redraw()

    def go(self, row: int, column: int) -> None:
        self.row, self.column = row, column
        self._hold()
        self._follow()
        self.moved()

    @flow
    async def _after_commit(self, move: Callable[[], None]) -> None:
        await self.commit()
        if self.is_attached:
            move()

    @flow
    async def _changing(self, change: Callable[[], Awaitable[None]]) -> None:
        await self.commit()
        await change()
        if self.is_attached:
            self.redraw()

    def _go_or_leave(self, row: int, column: int) -> None:
        if 0 <= row < len(self._grid.rows):
            self.go(row, min(max(column, 0), len(self._grid.headings) - 1))
        else:
            self.screen.call_later(self.screen.run_action, f"move({1 if row >= 0 else -1})")

    def action_shift(self, down: int, right: int) -> None:
        self._tabbed_from = None
        self._after_commit(lambda: self._go_or_leave(self.row + down, self.column + right))

    def action_tab(self, by: int) -> None:
        def move() -> None:
            blank = not any(cell.text for cell in self._grid.rows[self.row]) if self._grid.rows else True
            row, column = divmod(self.row * len(self._grid.headings) + self.column + by, len(self._grid.headings))
            began = self.column if self._tabbed_from is None else self._tabbed_from
            self._tabbed_from = began if row == self.row else None
            self._go_or_leave(len(self._grid.rows) if blank and row > self.row else row, column)

        if self._dirty and self.cursor.value[:1].isalpha() and not self.across:
            heading, self._dirty = self.cursor.value, False
            self.typed(self.row, self.column, self.cell.text)
            self._hold()
            self.app.expect_table(heading + "\t")
        else:
            self._after_commit(move)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.submit()

    def submit(self) -> None:
        self.action_tab(1) if self.across else self._after_commit(self._onward)

    def _onward(self) -> None:
        rows, began, self._tabbed_from = self._grid.rows, self._tabbed_from, None
        beside = [x for x, cell in enumerate(rows[self.row]) if x > self.column and not cell.text] if rows else []
        if self.row_first and beside and self.cell.text:
            self._tabbed_from = self.column if began is None else began
            self.go(self.row, beside[0])
        elif began is not None:
            self._go_or_leave(self.row + 1, began)
        elif self.cell.text and self.row + 1 < len(rows):
            self.go(self.row + 1, self.column)
        else:
            begun = [y for y, row in enumerate(rows) if any(cell.text for cell in row)]
            later = range(self.column + 1, len(self._grid.headings))
            gaps = ((y, x) for x in later for y in begun if not rows[y][x].text and not rows[y][x].locked)
            self._go_or_leave(*next(gaps, (len(rows), 0)))

    def on_descendant_blur(self) -> None:
        if self._dirty:
            self.app.act(self.commit)

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        if re.search(r"[\t\r\n;]", event.text.strip()):
            self._changing(partial(self.pasted, event.text))
        else:
            self.cursor.take(event.text.strip())

    def ask_unit(self, column: int) -> None:
        self._changing(partial(self.change_unit, column))

    def on_data_table_header_selected(self, event: DataTable.HeaderSelected) -> None:
        if event.column_index:
            self.ask_unit(event.column_index - 1)

    def on_data_table_cell_highlighted(self, event: DataTable.CellHighlighted) -> None:
        """A click: the cursor's own moves are silent."""
        row, column = event.coordinate
        self.screen.set_focus(self.cursor, scroll_visible=False)
        self._after_commit(lambda: self.go(row, max(column - 1, 0)))


def _heading_width(heading: str) -> int:
    """A long heading takes two lines, and is never cut: its unit is at the end."""
    if len(heading) < 13:
        return len(heading) + 1
    return 1 + next(
        n
        for n in count(len(heading) // 2)
        if len(textwrap.wrap(heading, n, break_long_words=False)) < 3 and n >= max(map(len, heading.split()))
    )


def _drawn(cell: Cell, width: int) -> Text:
    blank = plain("·", FAINT) if not cell.text and not cell.locked else plain(cell.text, cell.style)
    return line(fit(line(blank), width - _MARK - 1), plain(cell.mark, cell.style.replace("strike", "")))
