"""A page of text to read: help, the history, a protocol."""

from typing import TYPE_CHECKING

from rich.text import Text

from chromtui.messages import Msg, language
from screens.page import Key, Page
from screens.text import Lines, plain, wrap

if TYPE_CHECKING:
    from screens.app import Chromtui


class Reader(Page):
    def __init__(self, app: "Chromtui", heading: object, items: list[object], verbatim: bool = False) -> None:
        """Verbatim items are lines, which scroll sideways; others are paragraphs, which wrap."""
        super().__init__(app)
        self.heading, self._items, self._verbatim = heading, items, verbatim
        self._top = self._left = self._height = 0
        self._laid_out: tuple[object, Lines] = None, []

    def _lines(self, width: int) -> Lines:
        if self._laid_out[0] != (width, language()):
            if self._verbatim:
                lines = [item if isinstance(item, Text) else plain(item) for item in self._items]
            else:
                lines = [each for item in self._items if item for each in (*wrap(item, width), Text())][:-1]
            self._laid_out = (width, language()), lines
        return self._laid_out[1]

    def status(self) -> Text:
        count = len(self._laid_out[1])
        return plain(f"{100 * min(self._top + self._height, count) // count} %" if count > self._height else "")

    def body(self, width: int, height: int) -> Lines:
        lines, self._height = self._lines(width), height
        self._top = max(0, min(self._top, len(lines) - height))
        self._left = max(0, min(self._left, max((each.cell_len for each in lines), default=0) - width))
        return [each[self._left :] if self._left else each for each in lines[self._top : self._top + height]]

    def keys(self) -> list[Key]:
        return [
            Key("↑↓←→" if self._verbatim else "↑↓", Msg("scroll", "листать")),
            Key("Enter", Msg("next page", "дальше")),
        ]

    async def press(self, key: str, character: str) -> None:
        page = max(self._height - 1, 1)
        moves = {
            "up": -1,
            "down": 1,
            "pageup": -page,
            "pagedown": page,
            "enter": page,
            "space": page,
            "home": -(10**6),
            "end": 10**6,
        }
        self._top = max(0, self._top + moves.get(key, 0))
        self._left += {"left": -20, "right": 20}.get(key, 0)
        if key == "f1":
            self.back()
        await super().press(key, character)
