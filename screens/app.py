"""The application: a stack of pages on one canvas.

Keys go through one queue, and each is finished before the next begins. A slow link delivers them in bursts,
and with a widget for each field the end of a burst would land in the field that had the focus at its start.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from textual import events
from textual.app import App, ComposeResult
from textual.driver import Driver

from chromtui import __version__
from chromtui.messages import Msg, UserError, explain, language, set_language
from chromtui.store.faults import log_fault
from chromtui.store.settings import save_language
from screens.canvas import Canvas
from screens.drafts import drafts_pending, flush_drafts
from screens.page import BACK, Handler, Key, Page, call, frame
from screens.reader import Reader
from screens.text import Lines, ascii_only, paragraphs

T = TypeVar("T")
LEAST_SIZE = (80, 24)
_TICK_S = 0.25


class Chromtui(App[None]):
    ENABLE_COMMAND_PALETTE = False
    TITLE = "chromtui"

    def __init__(self, start: Callable[["Chromtui"], Any], driver: type[Driver] | None = None) -> None:
        # The terminal's own sixteen colours: they cost the fewest bytes, and work everywhere.
        super().__init__(driver_class=driver, ansi_color=True)
        self.theme = "ansi-dark"
        self.pages: list[Page] = []
        self.canvas = Canvas()
        self.inputs: asyncio.Queue[Handler] = asyncio.Queue()
        self._start = start
        self._notice: tuple[object, bool] | None = None
        self._busy = self._slow = False
        self._told: set[str] = set()
        # One thread, so that writes keep their order.
        self._worker = ThreadPoolExecutor(1)

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def compose(self) -> ComposeResult:
        yield self.canvas

    def on_mount(self) -> None:
        self.inputs.put_nowait(lambda: self._start(self))
        self.run_worker(self._serve_inputs())
        self.run_worker(self._serve_ticks())

    def on_unmount(self) -> None:
        self.close_all()

    def on_resize(self) -> None:
        self.call_after_refresh(self.draw)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Paste):
            self.inputs.put_nowait(lambda: self.paste(event.text))
        elif not isinstance(event, events.Key):
            await super().on_event(event)
        elif event.key in ("ctrl+q", "ctrl+c", "ctrl+й", "ctrl+с"):
            self.exit() if self._slow else self.inputs.put_nowait(self.exit)
        else:
            press = partial(self._press, event.key, event.character if event.is_printable and event.character else "")
            # Long work holds back only the keys that would act on its outcome.
            if self._slow and self.pages and (event.key in ("f1", "f4") or isinstance(self.page, Reader)):
                await self._guarded(press)
                self.draw()
            else:
                self.inputs.put_nowait(press)

    def open(self, page: Page) -> None:
        self.pages.append(page)

    def close(self, page: Page) -> None:
        """Close a page and all above it."""
        while page in self.pages:
            self.pages.pop().closed()
        if not self.pages:
            self.exit()

    def close_above(self, page: Page) -> None:
        while page in self.pages[:-1]:
            self.pages.pop().closed()

    def close_all(self) -> None:
        while self.pages:
            self.pages.pop().closed()

    def tell(self, message: object, bad: bool = False) -> None:
        """Shown until the next key."""
        self._notice = message, bad

    async def work(self, function: Callable[..., T], *arguments: Any) -> T:
        """Analysis and disk run off the screen's thread."""
        return await asyncio.get_running_loop().run_in_executor(self._worker, function, *arguments)

    @property
    def idle(self) -> bool:
        """No key is being handled, so pages may be changed."""
        return not self._busy

    def _keys(self) -> list[Key]:
        own = self.page.keys()
        leave = Key("Esc", BACK if len(self.pages) > 1 else "", self.page.back if len(self.pages) > 1 else None)
        return [
            *own,
            *([] if any(key.name == "Esc" for key in own) else [leave]),
            *([] if isinstance(self.page, Reader) else [Key("F1", Msg("help", "справка"), self._help)]),
            Key("^Q", Msg("quit", "выход")),
            Key("F4", Msg("Russian", "English") if ascii_only() else Msg("Русский", "English"), self._switch_language),
        ]

    async def _press(self, key: str, character: str) -> None:
        if self._too_small():
            return
        self._notice = None
        name = {"escape": "Esc"}.get(key, key.capitalize())
        handler = next((each.handler for each in self._keys() if each.name == name and each.handler), None)
        await call(handler or (lambda: self.page.press(key, character)))

    async def paste(self, text: str) -> None:
        self._notice = None
        await self.page.paste(text)

    def _help(self) -> None:
        self.open(Reader(self, Msg("Help: {topic}", "Справка: {topic}", topic=self.page.heading), self.page.help()))

    def _switch_language(self) -> None:
        set_language("ru" if language() == "en" else "en")
        self.run_worker(self._guarded(partial(self.work, save_language, language())))

    async def _serve_inputs(self) -> None:
        while True:
            handler = await self.inputs.get()
            self._busy = True
            slow = asyncio.get_running_loop().call_later(0.4, self._show_slow)
            if self.pages or not self.canvas.lines:
                await self._guarded(handler)
            slow.cancel()
            self._busy = self._slow = False
            if self.inputs.empty():
                self.draw()
            self.inputs.task_done()

    def _show_slow(self) -> None:
        self._slow = True
        self.draw()

    async def _serve_ticks(self) -> None:
        while True:
            for page in list(self.pages):
                if page in self.pages:
                    await self._guarded(page.tick)
            self.draw()
            if drafts_pending():
                await self.work(flush_drafts)
            await asyncio.sleep(_TICK_S)

    async def _guarded(self, handler: Handler) -> None:
        try:
            await call(handler)
        except UserError as error:
            self.tell(error, bad=True)
        except OSError as error:
            self.tell(explain(error), bad=True)
        except Exception as error:
            self._fault(error)

    def _fault(self, error: Exception) -> None:
        # A fault in a tick comes again four times a second; once in the log is enough.
        if repr(error) not in self._told or self._busy:
            self._told.add(repr(error))
            self.tell(log_fault(error), bad=True)

    def _too_small(self) -> bool:
        return self.size.width < LEAST_SIZE[0] or self.size.height < LEAST_SIZE[1]

    def draw(self) -> None:
        while self.pages:
            try:
                self.canvas.show(self._lines(*self.size))
                return
            except Exception as error:
                # The page beneath still works, and from there the step can be corrected or repeated.
                self._fault(error)
                self.close(self.page)

    def _lines(self, width: int, height: int) -> Lines:
        if self._too_small():
            text = Msg(
                "The window is too small: {w}x{h}. Make it at least 80x24. Nothing is lost; Ctrl+Q quits.",
                "Окно слишком мало: {w}x{h}. Увеличьте его хотя бы до 80x24. Ничего не потеряно; выход — Ctrl+Q.",
            )
            return paragraphs([text(w=width, h=height)], width)
        banner = next(filter(None, (page.banner() for page in reversed(self.pages))), ("chromtui", __version__))
        notice = (Msg("Working…", "Выполняется…"), False) if self._slow else self._notice
        return frame(self.page, banner, notice, self._keys(), width, height)
