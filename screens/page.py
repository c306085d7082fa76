"""A page: what is shown, and what the keys do. Every page has the same frame."""

import inspect
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, NamedTuple

from rich.text import Text

from chromtui.messages import Msg
from screens.text import BAD, CHOSEN, GOOD, Lines, fit, line, padded, paragraphs, plain, rule, spread, wrap

if TYPE_CHECKING:
    from screens.app import Chromtui

Handler = Callable[[], Awaitable[None] | None]
BACK = Msg("back", "назад")


async def call(handler: Handler) -> None:
    if inspect.isawaitable(result := handler()):
        await result


class Key(NamedTuple):
    """A key for the footer. One with no handler is taken by `Page.press`."""

    name: str
    label: object
    handler: Handler | None = None


class Page:
    heading: object = ""
    intro: object = ""

    def __init__(self, app: "Chromtui") -> None:
        self.app = app

    def banner(self) -> tuple[object, object] | None:
        """The top line, left and right. A page without one shows that of the page beneath."""
        return None

    def status(self) -> Text:
        return Text()

    def body(self, width: int, height: int) -> Lines:
        return []

    def keys(self) -> list[Key]:
        return []

    def help(self) -> list[object]:
        return [self.intro]

    def back(self) -> None:
        self.app.close(self)

    async def press(self, key: str, character: str) -> None:
        """A key that none of `keys` handles."""
        if character in ("q", "Q", "й", "Й"):
            self.app.exit()

    async def paste(self, text: str) -> None:
        """Text pasted in one piece."""

    async def tick(self) -> None:
        """Called a few times a second on every open page, beside the keys and never in their way."""

    def resume(self) -> None:
        """The session has just been opened at this page: bring back a form that was left half filled."""

    def closed(self) -> None:
        """The page is gone: let go of threads and ports."""


def footer(keys: list[Key], width: int) -> Text:
    """As many keys as fit, the first ones first."""
    text = Text(end="")
    for key in keys:
        item = line(plain(key.name, CHOSEN), " ", key.label)
        if key.label and text.cell_len + item.cell_len <= width:
            text = line(text, item, " " if width < 100 else "  ")
    text.rstrip()
    return text


def frame(
    page: Page,
    banner: tuple[object, object],
    notice: tuple[object, bool] | None,
    keys: list[Key],
    width: int,
    height: int,
) -> Lines:
    top = [
        spread(line(" ", banner[0]), line(banner[1], " "), width, CHOSEN),
        spread(plain(page.heading, "bold"), page.status(), width),
        *paragraphs(filter(None, [page.intro]), width),
        rule(width),
    ]
    told = wrap(line("! " if notice[1] else "", notice[0]), width)[:5] if notice else []
    for each in told:
        each.stylize(BAD if notice and notice[1] else GOOD)
    bottom = [*told, footer(keys, width)]
    room = height - len(top) - len(bottom)
    return [
        fit(each, width) if each.cell_len > width else each
        for each in (*top, *padded(page.body(width, room), room), *bottom)
    ]
