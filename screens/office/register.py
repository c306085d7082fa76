"""The register: closed verifications, what Аршин still lacks, and what falls due."""

from collections.abc import Sequence
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Input

from chromtui.messages import Msg, UserError, join
from chromtui.store.clock import today
from procedures.paperwork.register import tables
from procedures.paperwork.register.deadlines import load_deadlines
from procedures.paperwork.register.due import Due, falling_due, standards_due
from procedures.paperwork.register.rows import OUTSTANDING, Row, load_register
from procedures.session.summary import has_words
from screens.office.register_menus import REGISTER, list_menu, row_menu
from screens.office.standards import StandardsPage
from screens.shell.app import Chromtui, flow
from screens.shell.keys import bind, stepping
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, fit, line, plain
from screens.widgets.inputs import Answered, Radio
from screens.widgets.listing import MOST_SHOWN, Listing

_VIEWS = {"all": Msg("All"), "arshin": Msg("For Arshin"), "due": Msg("Due")}
_STATE_STYLES = {"accepted": GOOD, "rejected": BAD, "amended": BAD, "exempt": FAINT, "unsent": CAUTION}
_EMPTY = {
    "all": Msg("No verification is closed yet."),
    "arshin": Msg("Nothing waits to be sent or accepted."),
    "due": Msg("Nothing falls due soon."),
}


class RegisterPage(Listing[Path]):
    DEFAULT_CLASSES = "office"
    BINDINGS = [
        *stepping(15),
        bind("tab", "view(1)", Msg("view")),
        bind("shift+tab", "view(-1)"),
        bind("f2", "whole", Msg("Arshin, Excel")),
    ]
    heading = REGISTER
    hint = Msg("Type to search. ↑↓ pick a line; Enter acts on it.")

    def __init__(self) -> None:
        super().__init__()
        self._view, self._today = "all", today()
        self._rows: list[Row] = []
        self._dues: list[Due] = []
        self._faults: list[UserError] = []
        self._found: Sequence[Row | Due] = []
        self._listed: object = None
        self._counts: object = ""
        self._width = 0

    def help(self) -> Sequence[object]:
        about = Msg(
            "Tab changes the list. “For Arshin” holds what the Fund has yet to accept, the oldest first. F2 makes one "
            "upload file of all that are listed, reads the portal's answer, and saves the list for Excel. An asterisk "
            "marks a detector whose instrument has another verdict."
        )
        return [self.hint, about]

    def body(self) -> ComposeResult:
        views = Radio(_VIEWS, self._view)
        views.can_focus = False
        yield from self.listing(views)
        yield Readout(self._details, id="details")

    def _load(self) -> None:
        self._rows, self._faults = load_register()
        self._dues = falling_due(self._rows, standards_due(), self._today, load_deadlines().notice_days)
        counts = [
            (Msg("to send: {n}"), sum(row.state in ("unsent", "rejected") for row in self._rows)),
            (Msg("late: {n}"), sum(row.late(self._today) for row in self._rows)),
            (Msg("damaged: {n}"), len(self._faults)),
        ]
        self._counts = join(" · ", [text(n=n) for text, n in counts if n])

    async def opened(self) -> None:
        await super().opened()
        await self.app.work(self._load)
        self._list(anew=True)

    def banner(self) -> tuple[object, object]:
        return self.heading, self._counts

    def _chosen(self) -> Sequence[Row | Due]:
        if self._view == "due":
            query = self.sought
            dues = [d for d in self._dues if (d.row and d.row.matches(query)) or has_words(query, d.name, d.serial)]
            # Instruments that never came back would bury those that matter now.
            return sorted(dues, key=lambda due: (self._today - due.day).days > 365)
        rows = self._rows[::-1] if self._view == "all" else [row for row in self._rows if row.state in OUTSTANDING]
        return [row for row in rows if row.matches(self.sought)] if self.sought else rows

    @property
    def _wide(self) -> bool:
        return self.app.size.width >= 120

    def _cells(self, item: Row | Due) -> list[Text]:
        if isinstance(item, Due):
            cells = list(map(plain, tables.due_cells(item, self._today)))
            cells[1].stylize(BAD if item.day < self._today else "")
            return cells
        cells = list(map(plain, tables.cells(item, self._today)))
        cells[3].stylize(CAUTION if item.session.example else "" if item.instrument_verdict == "fit" else BAD)
        cells[5].stylize(BAD if item.late(self._today) else _STATE_STYLES.get(item.state, ""))
        return [*cells, plain(item.session.owner)] if self._wide else cells

    def _list(self, anew: bool = False) -> None:
        state, table = (self._view, self.sought), self.table
        if state == self._listed and not anew:
            return
        at, self._listed, self._found = table.cursor_row * (state == self._listed), state, self._chosen()
        self._width = self.app.size.width
        headings = tables.DUE_HEADINGS if self._view == "due" else (*tables.HEADINGS, *[tables.OWNER] * self._wide)
        lines = [list(map(plain, headings)), *map(self._cells, self._found[:MOST_SHOWN])]
        widths = [max(cell.cell_len for cell in column) for column in zip(*lines, strict=True)]
        gap = 1 + self._wide
        while sum(widths) + gap * len(widths) > self.app.size.width - 2:
            widths[widths.index(max(widths))] -= 1
        top, *rest = (
            [line(fit(cell, width), " " * gap) for cell, width in zip(each, widths, strict=True)] for each in lines
        )
        table.clear(columns=True).add_columns(*top)
        table.add_rows(rest)
        table.move_cursor(row=at)
        self.restate()

    def on_resize(self) -> None:
        if self._listed and self._width != self.app.size.width:
            self._list(anew=True)

    @property
    def _current(self) -> Row | Due | None:
        return self._found[self.table.cursor_row] if self._found else None

    def _details(self, width: int) -> Lines:
        item = self._current
        if not item:
            return [plain(Msg("Nothing is found.") if self.sought else _EMPTY[self._view])]
        row, parts, remarks = item.row if isinstance(item, Due) else item, list[object](), list[object]()
        if row:
            parts = [row.session.instrument(), row.session.owner, row.session.designation, row.session.verifier]
            remarks = [row.session.certificate, row.remarks()]
            remarks.insert(0, row.late(self._today) and Msg("late for Arshin"))
        more = Msg("{n} of {all} are shown: search for the rest.")
        count = more(n=MOST_SHOWN, all=len(self._found)) if self._found[MOST_SHOWN:] else ""
        said = [plain(join(" · ", filter(None, each))) for each in (parts, remarks)]
        return [fit(each, width) for each in (*said, plain(count, FAINT))]

    def on_input_changed(self, event: Input.Changed) -> None:
        self.sought = event.value.strip()
        # In a burst only the last state is worth listing, and whatever needs the table lists it first.
        if self.app.gate.turns.empty():
            self._list()

    def on_answered(self, event: Answered) -> None:
        self._show(event.value)

    def action_view(self, by: int) -> None:
        names = list(_VIEWS)
        self._show(names[(names.index(self._view) + by) % len(names)])

    def _show(self, view: str) -> None:
        self._view = view
        self.query_one(Radio).hold(view)
        self._list()

    def action_step(self, by: int) -> None:
        self._list()
        super().action_step(by)

    @flow
    async def on_input_submitted(self) -> None:
        self._list()
        if not (item := self._current):
            return
        try:
            if not (row := item.row if isinstance(item, Due) else item):
                await self.app.ask(StandardsPage())
            elif folder := await row_menu(self.app, row, self._rows):
                self.close(folder)
        finally:
            if not self.closing:
                await self.opened()

    @flow
    async def action_whole(self) -> None:
        self._list()
        try:
            await list_menu(self.app, self._found, self._faults, self._today)
        finally:
            await self.opened()


async def open_register(app: Chromtui) -> Path | None:
    """Returns the folder of a session that the operator wants to open."""
    return await app.ask(RegisterPage())
