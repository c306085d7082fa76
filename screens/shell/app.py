"""The application. It runs flows: coroutines that do work off the screen's thread and await pages."""

import asyncio
import inspect
import time
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial, wraps
from pathlib import Path
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, cast

from textual import events
from textual.app import App
from textual.containers import VerticalScroll
from textual.driver import Driver
from textual.filter import LineFilter
from textual.reactive import var
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Input

from chromtui.messages import Msg, UserError, explain, say
from chromtui.store.faults import log_fault
from screens.drafts import drafts_pending, flush_drafts
from screens.shell.gate import Gate
from screens.shell.keys import bind
from screens.shell.look import THEME, SevenBit
from screens.text import ascii_only

T = TypeVar("T")
W = TypeVar("W", bound=Widget)
P = ParamSpec("P")
Handler = Callable[[], Awaitable[object] | object]
LEAST_SIZE = (80, 24)
_QUIT_KEYS = ("ctrl+q", "ctrl+c", "ctrl+й", "ctrl+с")
_PASTE_PAUSE_S = 0.7
_TABLE_KEYS = {"tab": "\t", "enter": "\n", "ctrl+j": "\n"}


class Action(NamedTuple):
    label: object
    handler: Handler


class Notice(NamedTuple):
    text: object
    bad: bool = False


async def call(handler: Handler) -> None:
    if inspect.isawaitable(result := handler()):
        await result


def flow(method: Callable[Concatenate[W, P], object]) -> Callable[Concatenate[W, P], None]:
    """Makes a widget's handler of a key or a message run as a flow; see `Chromtui.act`."""

    @wraps(method)
    def start(widget: W, /, *arguments: P.args, **named: P.kwargs) -> None:
        cast(Chromtui, widget.app).act(partial(method, widget, *arguments, **named))

    return start


class Chromtui(App[None], inherit_bindings=False):
    CSS_PATH = Path(__file__).parent.parent / "style.tcss"
    TITLE = "chromtui"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (100, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-low"), (30, "-tall")]
    BINDINGS = [
        bind("ctrl+q", "quit", Msg("quit"), first=True),
        bind("ctrl+c", "quit", first=True),
        bind("ctrl+l", "repaint", first=True),
    ]

    # Shown until the next key.
    notice: var[Notice | None] = var(None)
    working = var(False)
    mouse = var(True)
    # Counts the times that the terminal could no longer be trusted to show what it was sent.
    repaints = var(0)

    def __init__(self, start: Callable[["Chromtui"], Awaitable[object]], driver: type[Driver] | None = None) -> None:
        # The terminal's own sixteen colours: they cost the fewest bytes, and work everywhere.
        super().__init__(driver_class=driver, ansi_color=True)
        self.register_theme(THEME)
        self.theme, self.animation_level = THEME.name, "none"
        self.gate = Gate(self, partial(setattr, self, "working"), self._reveal_focus)
        self._start = start
        self._answers: dict[Screen[Any], asyncio.Future[Any]] = {}
        self._faults: set[str] = set()
        self._filters_of_ours = [SevenBit()] if ascii_only() else []
        self._typed_table: str | None = None
        self._typed_at = 0.0
        # The characters at the end of the queue.
        self._text: deque[events.Key] = deque()
        # One thread, so that writes keep their order.
        self._thread = ThreadPoolExecutor(1)

    def on_mount(self) -> None:
        async def main() -> None:
            try:
                await self._start(self)
            except Exception as error:
                self._handle_exception(error)
            else:
                self.exit()

        self.run_worker(self.gate.serve())
        self.later(main)
        self.set_interval(0.25, self._housekeep)

    def action_repaint(self) -> None:
        self.repaints += 1
        self.screen.refresh()

    def on_resize(self) -> None:
        if self.screen_stack:
            self.action_repaint()

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._filters_of_ours]

    def act(self, handler: Handler) -> None:
        """Run a flow. Keys wait for it, except while it awaits `ask`. What it raises is told, and ends nothing."""

        async def run() -> None:
            try:
                await self.guarded(handler)
            finally:
                self.gate.release()

        self.gate.hold()
        self.run_worker(run())

    def later(self, handler: Handler) -> None:
        """Run a flow after the keys that have come so far. For changes that no key asked for."""

        async def turn() -> None:
            self.act(handler)

        self.gate.turns.put_nowait(turn)

    async def ask(self, page: Screen[T], first: Handler | None = None) -> T | None:
        """Within a flow: show a page until it answers. None stands for going back. `first` is run over it."""
        answer = self._answers[page] = asyncio.get_running_loop().create_future()
        await self._help_closed(page)
        await self.push_screen(page)
        if first:
            self.act(first)
        self.gate.release()
        result: T | None = await answer
        await self._help_closed(page)
        await self.pop_screen()
        return result

    async def _help_closed(self, page: Screen[T]) -> None:
        """Help may have been opened over long work, and the pages beneath must wait for its reader."""
        while self.screen is not page and self.screen.has_class("reading"):
            await asyncio.sleep(0.05)

    def answer(self, page: Screen[T], result: T | None) -> None:
        if answer := self._answers.pop(page, None):
            self.gate.hold()
            answer.set_result(result)

    def awaits(self, page: Screen[T]) -> bool:
        return page in self._answers

    async def work(self, function: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
        """Analysis and disk run off the screen's thread."""
        return await asyncio.get_running_loop().run_in_executor(self._thread, partial(function, *arguments, **named))

    def tell(self, text: object, bad: bool = False) -> None:
        self.notice = Notice(text, bad)

    async def guarded(self, handler: Handler, repeats: bool = False) -> None:
        """A fault in what `repeats` is logged once."""
        try:
            await call(handler)
        except Exception as error:
            self.report(error, repeats)

    def report(self, error: Exception, repeats: bool = False) -> None:
        if isinstance(error, UserError | OSError):
            self.tell(explain(error) if isinstance(error, OSError) else error, bad=True)
        elif not repeats or repr(error) not in self._faults:
            self._faults.add(repr(error))
            self.tell(log_fault(error), bad=True)

    def _handle_exception(self, error: Exception) -> None:
        """A fault outside any flow stops a widget for good. Textual would print a traceback, and offers no hook."""
        self.exit(return_code=70, message=say(error if isinstance(error, UserError) else log_fault(error)))
        self.panic()

    @property
    def too_small(self) -> bool:
        return self.size.width < LEAST_SIZE[0] or self.size.height < LEAST_SIZE[1]

    def expect_table(self, beginning: str) -> None:
        """A terminal without bracketed paste types a table key by key: gather the keys until they pause."""
        self._typed_table, self._typed_at = beginning, time.monotonic()

    async def on_event(self, event: events.Event) -> None:
        gated = isinstance(event, events.Key | events.Paste | events.MouseDown | events.MouseUp)
        urgent = self.gate.slow and isinstance(event, events.Key) and self._cannot_wait(event.key)
        if not gated or event.is_forwarded or urgent:
            await super().on_event(event)
        elif isinstance(event, events.Key) and event.is_printable:
            if not self._text:
                self._text = deque()
                self.gate.turns.put_nowait(partial(self._deliver_text, self._text))
            self._text.append(event)
        else:
            self._text = deque()
            self.gate.turns.put_nowait(partial(self._deliver, event))

    async def _deliver_text(self, keys: deque[events.Key]) -> None:
        """Characters that came together go into a line together, which is many times quicker."""
        while keys:
            line = self.focused
            if len(keys) > 1 and isinstance(line, Input) and self._typed_table is None and not self.too_small:
                self.notice = None
                line.replace("".join(key.character or "" for key in keys), *line.selection)
                keys.clear()
            else:
                await self._deliver(keys.popleft())
                if keys:
                    await self.gate.settle()

    def _cannot_wait(self, key: str) -> bool:
        """Long work holds back only the keys that would act on its outcome."""
        return key in (*_QUIT_KEYS, "f1") or (self.screen.has_class("reading") and key != "f4")

    async def _deliver(self, event: events.Event) -> None:
        key = event.key if isinstance(event, events.Key) else ""
        if self.too_small and key not in _QUIT_KEYS:
            return
        if self._typed_table is not None and isinstance(event, events.Key) and key not in _QUIT_KEYS:
            self.expect_table(self._typed_table + _TABLE_KEYS.get(key, event.character or ""))
            return
        if not isinstance(event, events.MouseUp):
            self.notice = None
        await super().on_event(event)

    def _reveal_focus(self) -> None:
        """The focus may have moved to a widget that had no place yet."""

        def reveal() -> None:
            if not (focused := self.focused):
                return
            around = [node for node in focused.ancestors_with_self if isinstance(node, Widget)]
            target = next((node for node in around if node.has_class("whole")), focused)
            if view := next((node for node in around[1:] if isinstance(node, VerticalScroll)), None):
                # By its place on the screen: a sheet's cursor lies outside the layout that Textual scrolls by.
                place = target.region.translate(view.scroll_offset - view.content_region.offset)
                view.scroll_to_region(place, animate=False, x_axis=False, immediate=True)
            else:
                self.screen.scroll_to_widget(target, animate=False, immediate=True)

        self.screen.call_after_refresh(reveal)

    def _housekeep(self) -> None:
        if self._typed_table is not None and time.monotonic() - self._typed_at > _PASTE_PAUSE_S:
            text, self._typed_table = self._typed_table, None
            self.post_message(events.Paste(text))
        if drafts_pending():
            self._thread.submit(flush_drafts)


WORKING = Msg("Working…")
