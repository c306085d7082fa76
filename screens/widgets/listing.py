"""A page with a list that is searched by typing."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalGroup
from textual.widget import Widget
from textual.widgets import DataTable, Static

from chromtui.messages import Msg
from screens.shell.page import Page, T
from screens.text import plain
from screens.widgets.inputs import Line

# A table of thousands takes seconds to fill, and the search is quicker than scrolling.
MOST_SHOWN = 100


class Listing(Page[T]):
    """The focus stays in the search line. Enter, or a click on a row, is `on_input_submitted`."""

    sought = ""

    def listing(self, *beside_search: Widget) -> ComposeResult:
        self.table = DataTable[Text](cursor_type="row", cell_padding=0, id="rows")
        self.table.can_focus = False
        yield HorizontalGroup(Static(plain(Msg("Search"))), Line(self.sought), *beside_search, id="search")
        yield self.table

    def action_step(self, by: int) -> None:
        self.table.move_cursor(row=max(self.table.cursor_row + by, 0))

    def on_data_table_row_highlighted(self) -> None:
        self.restate()
        self.refresh_bindings()

    async def on_data_table_row_selected(self) -> None:
        await self.query_one(Line).action_submit()
