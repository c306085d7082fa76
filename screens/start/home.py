"""What one comes back for: what is recording, what is due and when, what needs a person; and all the sessions."""

import asyncio
import time
from collections.abc import Sequence
from datetime import date
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from textual import events
from textual.app import ComposeResult
from textual.widgets import Input

from chromtui.figures import moment
from chromtui.messages import Msg, UserError, join, marked, thaw
from chromtui.store.clock import Stamp, today
from procedures.intake.status import Activity, activity
from procedures.session import catalog
from procedures.session.summary import Summary, sessions_folder
from screens.shell.app import Chromtui, flow
from screens.shell.keys import bind, stepping
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, ascii_only, fit, line, padded, paragraphs, plain, when
from screens.widgets.inputs import Line
from screens.widgets.listing import MOST_SHOWN, Listing

if TYPE_CHECKING:
    from procedures.session.session import Session

_ERRANDS = "screens.start.errands"
_RELOAD_S, _RELOAD_SHARE = 3, 0.02
_NEW = Msg("+ New verification")
_RECORDING, _ARMED, _WATCHING = Msg("recording"), Msg("armed"), Msg("watching")
_HELP = Msg(
    "Open sessions come first. Type to search by instrument, serial number, owner, verifier, document or date. F3 "
    "verifies the chosen instrument again, and asks only what can have changed. To try the program on a simulated "
    "bench, quit and run `chromtui demo`."
)


class Home(Listing[None]):
    BINDINGS = [
        *stepping(10),
        bind("escape", "clear"),
        bind("f2", "errand('menu')", Msg("menu")),
        bind("f3", "errand('again')", Msg("verify again")),
    ]
    TICK = 1

    heading = Msg("Sessions")
    hint = Msg("↑↓ choose, Enter opens. Type to search.")

    def __init__(self) -> None:
        super().__init__()
        self._sessions: list[Summary] = []
        self._faults: list[UserError] = []
        self._found: list[Summary] = []
        self._doing: dict[str, Activity] = {}
        self._falling_due: set[str] = set()
        self._reload_at = 0.0
        self._drawn: object = None

    def body(self) -> ComposeResult:
        yield Readout(self._overview, id="overview", classes="margins")
        yield from self.listing()
        yield Readout(self._details, id="details", classes="margins")

    async def opened(self) -> None:
        await super().opened()
        self._drawn = None
        await self._load(keep_place=False)
        self.set_timer(0.5, lambda: self.run_worker(self.app.guarded(self._warm_up)))

    def help(self) -> Sequence[object]:
        where = Msg("Sessions are kept in {path}", path=sessions_folder())
        return [_HELP, where, *self._faults]

    async def _load(self, keep_place: bool = True) -> None:
        began = time.monotonic()
        sessions, self._faults, self._doing = await self.app.work(_read)
        self._falling_due = soon = _falling_due(sessions)
        self._sessions = sorted(sessions, key=lambda each: (not each.is_open, each.id not in soon))
        self._reload_at = time.monotonic() + max(_RELOAD_S, (time.monotonic() - began) / _RELOAD_SHARE)
        self._list(keep_place)

    async def tick(self) -> None:
        if self.is_active and self.app.gate.idle and time.monotonic() > self._reload_at:
            await self._load()

    @property
    def _chosen(self) -> Summary | None:
        row = self.table.cursor_row
        return self._found[row - 1] if 0 < row <= len(self._found) else None

    def _columns(self) -> list[tuple[Msg, int]]:
        width = self.app.size.width - 3
        wide = [(Msg("Document"), 18), (Msg("Owner"), width // 7)] if width > 115 else []
        room = width - 11 - 17 - sum(n for _, n in wide)
        return [
            (Msg("Date"), 11),
            (Msg("Instrument"), room * 9 // 20),
            *wide,
            (Msg("State"), room - room * 9 // 20),
            (Msg("Due", "list of sessions"), 17),
        ]

    def _list(self, keep_place: bool) -> None:
        before, table, columns = self._chosen, self.table, self._columns()
        self._found = [each for each in self._sessions if not self.sought or each.matches(self.sought)][:MOST_SHOWN]
        rows = [
            ["", plain(_NEW, "bold"), *[""] * (len(columns) - 2)],
            *(
                _row(each, self._doing.get(each.id, Activity()), each.id in self._falling_due, len(columns) > 4)
                for each in self._found
            ),
        ]
        cells = [[fit(line(cell), width - 1) for cell, (_, width) in zip(row, columns, strict=True)] for row in rows]
        if cells != self._drawn:
            self._drawn = cells
            table.clear(columns=True)
            for name, width in columns:
                table.add_column(plain(name), width=width)
            table.add_rows(cells)
        ids = [each.id for each in self._found]
        # The first row is "new"; an open session, or a match, is more likely what is wanted.
        likely = int(bool(self._found) and (bool(self.sought) or self._found[0].is_open))
        kept = ids.index(before.id) + 1 if before and before.id in ids else 0
        table.move_cursor(row=kept if keep_place else likely)
        self.on_data_table_row_highlighted()

    def on_resize(self) -> None:
        if self._drawn:
            self._list(keep_place=True)

    def _overview(self, width: int) -> Lines:
        """What needs a person, what is recording, and what falls due."""
        named = [(each.instrument(), self._doing[each.id]) for each in self._sessions if each.id in self._doing]
        calls = [join(": ", [name, text]) for name, doing in named for text in doing.attention]
        lines = [fit(plain(text, BAD), width) for text in marked([*self._faults[:2], *calls])[:5]]
        counts = [
            (Msg("Open: {n}"), len(named)),
            (Msg("recording: {n}"), sum(doing.recording for _, doing in named)),
            (Msg("need you: {n}"), sum(bool(doing.attention) for _, doing in named)),
            (Msg("due within a month: {n}"), len(self._falling_due)),
        ]
        parts: list[object] = [text(n=n) for text, n in counts if n]
        if ends := [doing.due for _, doing in named if doing.due and doing.due > Stamp.now().at]:
            parts.append(Msg("next wait ends {at}", at=when(min(ends))))
        return [*paragraphs([join(" · ", parts)] * bool(parts), width, "bold"), *lines]

    def _details(self, width: int) -> Lines:
        if not (one := self._chosen):
            return padded([], 2)
        facts = filter(None, [one.designation, one.instrument(), one.owner, one.verifier, one.id])
        return padded(paragraphs([join("; ", facts)], width, FAINT), 2)

    def on_input_changed(self, event: Input.Changed) -> None:
        self.sought = event.value
        self._list(keep_place=False)

    def on_paste(self, event: events.Paste) -> None:
        self.query_one(Line).take(" ".join(event.text.split())[:60])

    def action_clear(self) -> None:
        self.query_one(Line).clear()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return (action, parameters) != ("errand", ("again",)) or bool(
            self._chosen and self._chosen.closed and not self._chosen.demo
        )

    def on_input_submitted(self) -> None:
        self.action_errand("open")

    @flow
    async def action_errand(self, which: Literal["open", "again", "menu"]) -> None:
        await asyncio.to_thread(import_module, _ERRANDS)
        from screens.start import errands

        chosen = self._chosen
        if which == "menu":
            await errands.show_menu(self.app, self.heading, self._sessions, chosen)
        elif which == "open" and chosen:
            await errands.resume(self.app, chosen)
        else:
            await errands.verify(self.app, self._sessions, chosen)
        self.sought = ""
        self.query_one(Line).hold("")
        await self._load(keep_place=which == "menu")

    async def _warm_up(self) -> None:
        """While the operator reads the list: load the rest, and restart what a reboot has stopped."""
        await asyncio.to_thread(import_module, _ERRANDS)
        from screens.start import errands

        await errands.keep_all(self.app, self._sessions)


def _read() -> tuple[list[Summary], list[UserError], dict[str, Activity]]:
    sessions, faults = catalog.list_sessions()
    return sessions, faults, {each.id: activity(each) for each in sessions if each.is_open}


def _falling_due(sessions: Sequence[Summary]) -> set[str]:
    """Each instrument's latest verification, where its term ends within a month either way."""
    latest = {
        (each.model, each.serial, each.detector): each
        for each in sorted(sessions, key=lambda each: each.day)
        if not each.demo and not each.abandoned
    }
    return {
        each.id
        for each in latest.values()
        if each.closed and each.due and abs((date.fromisoformat(each.due) - today()).days) <= 31
    }


def _row(summary: Summary, doing: Activity, soon: bool, wide: bool) -> list[object]:
    style = {"fit": GOOD, "unfit": BAD}.get(summary.verdict, "") if summary.closed else FAINT * bool(summary.abandoned)
    state = plain(summary.state(), style)
    if doing.attention:
        state = plain(join(" ", ["!", doing.attention[0]]), BAD)
    elif doing.recording or doing.armed or doing.watching:
        word = _RECORDING if doing.recording else _ARMED if doing.armed else _WATCHING
        state = plain(join("", ["* " if ascii_only() else "● ", word, ": ", thaw(summary.action)]), CAUTION)
    due = when(doing.due) if doing.due else moment(summary.due) if summary.due and summary.closed else ""
    more = [summary.designation, summary.owner] if wide else []
    return [moment(summary.day), summary.instrument(), *more, state, plain(due, CAUTION * soon)]


async def begin(app: Chromtui, session: "Session | None" = None) -> None:
    """The app's first flow."""
    if session:
        from screens.workbench.screen import work_on

        await work_on(app, session)
    await app.ask(Home())
