"""The one widget. It sends the terminal only the cells that changed, which is what a slow link needs."""

from itertools import takewhile

from rich.cells import cell_len
from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from screens.text import Lines


def _shared(a: str, b: str) -> int:
    """How many cells the two begin with alike."""
    return cell_len("".join(x for x, _ in takewhile(lambda pair: pair[0] == pair[1], zip(a, b, strict=False))))


class Canvas(Widget):
    DEFAULT_CSS = "Canvas { width: 100%; height: 100%; background: ansi_default; color: ansi_default; }"
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.lines: Lines = []

    def show(self, lines: Lines) -> None:
        old, self.lines = self.lines, lines
        if len(old) != len(lines):
            self.refresh()
            return
        for y, (before, after) in enumerate(zip(old, lines, strict=True)):
            if before.spans != after.spans or before.style != after.style:
                self.refresh(Region(0, y, self.size.width, 1))
            elif before.plain != after.plain:
                a, b = (text.plain + " " * (self.size.width - text.cell_len) for text in (before, after))
                start, kept = _shared(a, b), _shared(a[::-1], b[::-1])
                self.refresh(Region(start, y, max(self.size.width - kept - start, 1), 1))

    def render_line(self, y: int) -> Strip:
        if y >= len(self.lines):
            return Strip.blank(self.size.width, self.rich_style)
        text = self.lines[y]
        console = self.app.console
        segments = Segment.apply_style(text.render(console), self.rich_style + console.get_style(text.style or "none"))
        return Strip(segments).adjust_cell_length(self.size.width, self.rich_style)
