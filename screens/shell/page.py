"""How to write a screen.

Subclass `Page` (or `Dialog`), yield Textual's widgets from `body`, put its keys in `BINDINGS` with `bind`, and its
looks in style.tcss. Then, from a flow: `answer = await app.ask(MyPage())`; the page ends with `self.close(answer)`.

- Whatever waits or can fail runs as a flow (`@flow`, or `app.act`), with disk and analysis in `app.work`.
  An `Action` in an `ActionBar` or in `menu` is run so already. A `UserError` is shown at the foot.
- F4 builds the page again, so keep its state on `self` and not in its widgets, and fill them in `opened`.
- Text goes through `plain` or `line`, and never reaches a widget as a `str`, which Textual would read as markup.
- Widgets of class `stop` are walked by Tab, ↑ and ↓ in the order of composing. Move the focus with `set_focus`.
- Text that changes belongs in a `Readout`, which sends only the changed lines.
"""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, TypeVar

from textual import getters
from textual.app import ComposeResult
from textual.binding import ActiveBinding
from textual.containers import Vertical, VerticalScroll
from textual.css.query import NoMatches
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Static

from chromtui import __version__
from chromtui.messages import Msg, language, say, set_language
from chromtui.store.settings import save_setting
from screens.shell.app import WORKING, Chromtui, flow
from screens.shell.keys import Keys, bind, translated
from screens.shell.readout import Readout
from screens.text import BAD, FAINT, GOOD, Lines, fit, line, plain, spread, wrap

T = TypeVar("T")
BACK = Msg("back")
_LAST_KEYS = {key: n for n, key in enumerate(("f1", "f2", "escape", "f4", "ctrl+q", "ctrl+й"), 1)}
_TOO_SMALL = Msg("The window is too small. Make it at least 80x24. Nothing is lost; Ctrl+Q quits.")


class Page(Screen[T], inherit_bindings=False):
    app = getters.app(Chromtui)

    AUTO_FOCUS = ""
    BINDINGS = [
        bind("tab", "move(1, True)"),
        bind("shift+tab", "move(-1, True)"),
        bind("down", "move(1)"),
        bind("up", "move(-1)"),
        bind("f1", "help", Msg("help")),
        bind("escape", "back", BACK),
        bind("f4", "language", Msg("RU")),
    ]
    # Seconds between calls of `tick`; none if zero.
    TICK: ClassVar[float] = 0

    heading: object = ""
    _language = ""

    def body(self) -> ComposeResult:
        yield from ()

    async def opened(self) -> None:
        """Fill the widgets and place the focus: on mounting, and after a change of language."""
        self.set_focus(next(iter(self.stops()), None))

    async def tick(self) -> None:
        """Follow the world. Keys go on meanwhile, so mount widgets or move the focus only through `app.later`."""
        self.restate()

    def banner(self) -> tuple[object, object]:
        """The two ends of the top line."""
        return self.heading, f"chromtui {__version__}"

    def help(self) -> Sequence[object]:
        """Paragraphs for F1. Those of the focused widget's `help` go before them."""
        return []

    def close(self, answer: T | None = None) -> None:
        self.app.answer(self, answer)

    @property
    def closing(self) -> bool:
        return not self.app.awaits(self)

    def compose(self) -> ComposeResult:
        self._language = language()
        yield from self.frame()
        yield Readout(self._notice, id="notice")
        yield Keys()
        yield Static(plain(_TOO_SMALL), id="too-small")

    def frame(self) -> ComposeResult:
        yield Readout(self._banner, id="banner")
        yield from self.body()

    def _banner(self, width: int) -> Lines:
        left, right = self.banner()
        return [spread(line(" ", left), line(right, " "), width)]

    def _notice(self, width: int) -> Lines:
        if self.app.working:
            return [plain(WORKING)]
        if notice := self.app.notice:
            return wrap(notice.text, width, BAD if notice.bad else GOOD)[:4]
        hint = next(filter(None, (getattr(node, "hint", None) for node in self._around_focus())), "")
        return [fit(plain(hint, FAINT), width)]

    def _around_focus(self) -> Sequence[object]:
        return self.focused.ancestors_with_self if self.focused else []

    def restate(self) -> None:
        """Word the page's own lines again."""
        for readout in self.query_children(Readout):
            readout.redraw()

    async def on_mount(self) -> None:
        for name in ("notice", "working"):
            self.watch(self.app, name, self.restate, init=False)
        await self.app.guarded(self.opened)
        if self.TICK:
            self.run_worker(self._keep_ticking())

    async def _keep_ticking(self) -> None:
        while True:
            await self.app.guarded(self._tick_if_built, repeats=True)
            await asyncio.sleep(self.TICK)

    async def _tick_if_built(self) -> None:
        # A key may have closed the page, or be building it anew, while the tick awaited.
        with suppress(NoMatches):
            await self.tick()

    def on_descendant_focus(self) -> None:
        self.restate()

    def on_resize(self) -> None:
        self.set_class(self.app.too_small, "-too-small")

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        active = sorted(super().active_bindings.items(), key=lambda each: _LAST_KEYS.get(each[0], 0))
        return {key: each._replace(binding=translated(each.binding)) for key, each in active}

    def stops(self) -> list[Widget]:
        """Textual orders the focus by place on the screen, which a widget mounted within a burst has not got yet."""
        return [each for each in self.query(".stop") if all(node.display for node in each.ancestors_with_self)]

    def action_move(self, by: int, tabbing: bool = False) -> None:
        """The arrows pass over what needs them for itself, and take a row of buttons as one stop."""
        stops = self.stops()
        if self.focused not in stops:
            self.set_focus(next(iter(stops), None), scroll_visible=False)
            return
        at = stops.index(self.focused)
        ahead = stops[at + 1 :] + stops[:at] * tabbing if by > 0 else (stops[at + 1 :] * tabbing + stops[:at])[::-1]
        if not tabbing:
            in_bar = self.focused.has_class("action")
            ahead = [
                each for each in ahead if not each.has_class("by-tab") and not (in_bar and each.has_class("action"))
            ]
        if ahead:
            self.set_focus(ahead[0], scroll_visible=False)

    def action_back(self) -> None:
        self.close()

    @flow
    async def action_help(self) -> None:
        own = [node.help() for node in self._around_focus() if node is not self and hasattr(node, "help")]
        title = Msg("Help: {topic}", topic=self.heading)
        # Keys that wait for long work are not meant for the help.
        if holds := self.app.gate.slow:
            self.app.gate.hold()
        await self.app.ask(Reader(title, [each for part in (*own, self.help()) for each in part]))
        if holds:
            self.app.gate.release()

    @flow
    async def action_language(self) -> None:
        set_language("ru" if language() == "en" else "en")
        await self.rebuild()
        await self.app.work(save_setting, "lang", language())

    def on_screen_resume(self) -> None:
        """A page that lay beneath a change of language follows once the flow that uses its widgets has ended."""

        async def follow() -> None:
            if self.is_active and self._language != language():
                await self.rebuild()

        if self._language != language():
            self.app.later(follow)

    async def rebuild(self) -> None:
        def steady() -> list[Widget]:
            """A plot becomes a stop only once it is drawn."""
            return [each for each in self.stops() if not each.has_class("by-tab")]

        place = steady().index(self.focused) if self.focused in steady() else None
        await self.recompose()
        await self.opened()
        if place is not None and place < len(stops := steady()):
            self.set_focus(stops[place], scroll_visible=False)
        self.refresh_bindings()


class Dialog(Page[T]):
    """A box over the page beneath."""

    def frame(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = plain(self.heading)
            yield from self.body()

    def restate(self) -> None:
        super().restate()
        for readout in self.query("#box > Readout").results(Readout):
            readout.redraw()


class Reader(Dialog[None]):
    """Paragraphs to read."""

    DEFAULT_CLASSES = "reading"
    BINDINGS = [bind("enter,f1", "back")]

    def __init__(self, heading: object, paragraphs: Sequence[object], spaced: bool = True) -> None:
        super().__init__()
        self._gap = [plain("")] * spaced
        self.heading, self._paragraphs = heading, [each for each in paragraphs if each and say(each)]

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="stop"):
            yield Readout(self._lines)

    def _lines(self, width: int) -> Lines:
        return [piece for each in self._paragraphs for piece in (*self._gap, *wrap(each, width))][len(self._gap) :]
