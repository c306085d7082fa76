"""Text that changes often."""

from collections.abc import Callable
from typing import Any

from textual import getters
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from screens.shell.app import Chromtui
from screens.text import Lines


class Readout(Widget):
    """As high as its lines, which `draw` words for a width. Unlike `Static`, it sends only those that have changed."""

    app = getters.app(Chromtui)

    def __init__(self, draw: Callable[[int], Lines], **identity: Any) -> None:
        super().__init__(**identity)
        self._draw = draw
        self._lines: Lines = []
        self._width = 0

    def _drawn(self, width: int) -> Lines:
        """Textual asks for the lines outside any flow, where a fault would end the program."""
        try:
            return self._draw(width)
        except Exception as error:
            self.app.report(error, repeats=True)
            return []

    def _fit(self, width: int) -> None:
        if width != self._width:
            self._width, self._lines = width, self._drawn(width) if width > 0 else []

    def redraw(self) -> None:
        if not self._width:
            return
        before, self._lines = self._lines, self._drawn(self._width)
        if len(before) != len(self._lines):
            self.refresh(layout=True)
            return
        for y, (old, new) in enumerate(zip(before, self._lines, strict=True)):
            if old != new or old.style != new.style:
                self.refresh(Region(0, y, max(old.cell_len, new.cell_len), 1))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        self._fit(width)
        return len(self._lines)

    def render_line(self, y: int) -> Strip:
        self._fit(self.size.width)
        if y >= len(self._lines):
            return Strip.blank(self.size.width, self.rich_style)
        text, console = self._lines[y], self.app.console
        strip = Strip(text.render(console)).apply_style(console.get_style(text.style))
        return strip.adjust_cell_length(self.size.width).apply_style(self.rich_style)
