"""Sends the terminal only the cells that differ from those it shows.

Textual paints whole widgets, and spells the colours out for each piece: a frame of 100x30 is 20 KB, and a change of
step takes two. That is too much for a slow link.
"""

import re
from functools import lru_cache

from rich.cells import get_character_cell_size

_PAINT = re.compile(r"(?:\x1b\[\d+;\d+H)(?:\x1b\[\d+;\d+H|\x1b\[[\d;]*m|[^\x1b])*+")
_PIECE = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x1b\n]+)")
# Underline, reverse, strike-through and any background show on a blank too.
_SHOWS_ON_BLANK = re.compile(r"(^|;)(4|7|9|4[0-8]|10[0-7])(;|$)")
# Writing this many cells again is no dearer than jumping over them.
_SHORT_GAP = 5
Cell = tuple[str, str]


@lru_cache(maxsize=256)
def _styles(codes: str) -> tuple[str, str]:
    """The style of a character and of a blank, without what a reset gives anyway."""
    parts = codes.split(";")
    style = codes if {"38", "48"} & set(parts) else ";".join(part for part in parts if part not in ("0", "39", "49"))
    return style, style if _SHOWS_ON_BLANK.search(style) else ""


class Thrift:
    def __init__(self) -> None:
        self._shown: dict[tuple[int, int], Cell] = {}

    def forget(self) -> None:
        """The terminal may show anything now."""
        self._shown.clear()

    def filter(self, data: str) -> str:
        if not _PAINT.fullmatch(data):
            # Switching screens, or painting in a way that we do not follow.
            if "?1049" in data or _PAINT.match(data):
                self.forget()
            return data
        changed = {place: cell for place, cell in _cells(data).items() if self._shown.get(place) != cell}
        self._shown |= changed
        out, at, style = [], (0, 0), ""
        for row, column in sorted(changed):
            gap = (
                [self._shown.get((row, n)) for n in range(at[1], column)]
                if row == at[0] and column - at[1] <= _SHORT_GAP
                else [None]
            )
            if all(cell and cell[1] == style and cell[0].isascii() and cell[0] for cell in gap):
                out += [cell[0] for cell in gap if cell]
            else:
                out.append(f"\x1b[{row};{column}H")
            text, wanted = changed[row, column]
            if wanted != style:
                style = wanted
                out.append(f"\x1b[0;{style}m" if style else "\x1b[m")
            out.append(text)
            at = row, column + 1
        return "".join(out) + "\x1b[m" * bool(style)


def _cells(data: str) -> dict[tuple[int, int], Cell]:
    """Each of Textual's pieces has its whole style before it. A wide character's second cell is empty."""
    cells: dict[tuple[int, int], Cell] = {}
    row, column, (style, blank) = 1, 1, _styles("")
    for to_row, to_column, codes, text in _PIECE.findall(data):
        if to_row:
            row, column = int(to_row), int(to_column)
        elif not text:
            style, blank = _styles(codes)
        for character in text:
            width = 1 if character < "\u0300" else get_character_cell_size(character)
            if not width:
                base = cells.get((row, column - 1), ("", style))
                cells[row, column - 1] = base[0] + character, base[1]
                continue
            cells[row, column] = character, blank if character == " " else style
            if width == 2:
                cells[row, column + 1] = "", style
            column += width
    return cells
