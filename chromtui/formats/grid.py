"""A small table as rows of cells under its headings, from text or from a sheet."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from chromtui.formats.cells import SEPARATORS, is_number, is_one_number, line_number, split, trimmed
from chromtui.formats.columns import Column, columns_of
from chromtui.formats.small_files import LARGEST_BYTES, TOO_LARGE
from chromtui.messages import Counted, Msg, UserError
from chromtui.units import find_unit

MOST_ROWS = 2000
TOO_MANY = Counted(
    "the table has more than {n} row or column", "the table has more than {n} rows or columns", n=MOST_ROWS
)
_TOP, _WIDEST, _LONGEST_LINE = 60, 200, 1 << 16
Rows = dict[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """`rows` are by their line, from 1, without the empty ones. `columns` is empty where there are no headings."""

    rows: Rows
    columns: list[Column] = field(default_factory=list)
    # None stands for blanks.
    separator: str | None = "\t"
    # What a comma in 1,234 is taken for where nothing else tells: a decimal mark, or a reason to ask.
    usual_mark: str = "."
    # The injections stood side by side, so that a row here was a column there.
    turned: bool = False

    def place(self, line: int) -> Msg:
        return Msg("column {n}", n=line) if self.turned else line_number(line)


def split_pasted(text: str) -> Grid:
    """The cells of a paste or a small file, with the headings and their units recognised where there are any."""
    if len(text) > LARGEST_BYTES:
        raise UserError(TOO_LARGE)
    lines = re.split(r"\r\r?\n|[\r\n]", text.lstrip("\ufeff"))
    if sum(map(bool, lines)) > 10 * MOST_ROWS or max(map(len, lines)) > _LONGEST_LINE:
        raise UserError(TOO_MANY)
    top = [line[:4000] for line in lines[:_TOP]]
    tried = [each for each in SEPARATORS if each in ("\t", None) or any(each in line for line in top if each)]
    scores = {each: _best_layout(_rows(top, each))[0] for each in tried}
    # Between blanks, one heading may as well be a word of the title.
    separator = max(tried, key=lambda each: scores[each] - (each is None and scores[each] == 1))
    if scores[separator]:
        return sheet_grid(_rows(lines, separator), separator)
    separator = _separator_of_numbers([line for line in top if line.strip()])
    return Grid(_rows(lines, separator), [], separator)


def sheet_grid(rows: Rows, separator: str | None = "\t") -> Grid:
    """The rows beneath their headings, wherever those stand."""
    score, top, turned = _best_layout(rows)
    if not score:
        return Grid(rows, [], separator)
    headed = _turned(rows) if turned else rows
    titles, body = headed[top], {line: cells for line, cells in headed.items() if line > top}
    below = body[min(body)] if body else []
    has_units = not any(map(is_number, below)) and any(find_unit(cell.strip("[]()")) for cell in below)
    if has_units:
        del body[min(body)]
    russian = separator == ";" or re.search("[а-я]", " ".join(titles))
    grid = Grid(body, columns_of(titles, below if has_units else None), separator, "," if russian else ".", turned)
    return replace(grid, columns=[Column(""), *grid.columns]) if _lost_corner(grid) else grid


def numbered(rows: Iterable[list[str]]) -> Rows:
    """A sheet's rows by their number, without empty cells at their end."""
    return {line: row for line, row in enumerate(map(trimmed, rows), 1) if row}


def _rows(lines: list[str], separator: str | None) -> Rows:
    if separator and separator != "|" and any(line.count('"') % 2 for line in lines):
        try:
            return _quoted_rows(lines, separator)
        except csv.Error:
            lines = [line.replace('"', "") if line.count('"') % 2 else line for line in lines]
    return {at: cells for at, line in enumerate(lines, 1) if line and (cells := _cells(line, separator))}


def _quoted_rows(lines: list[str], separator: str) -> Rows:
    """Where a cell in quotes goes on over a line's end."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    rows: Rows = {}
    line = 1
    for cells in reader:
        # Two stray quotes, as ditto marks are, would swallow the figures between them.
        if any("\n" in cell and re.search(rf"{re.escape(separator)}\d", cell) for cell in cells):
            raise csv.Error
        if cells := trimmed([" ".join(cell.split()) for cell in cells]):
            rows[line] = cells
        line = reader.line_num + 1
    return rows


def _cells(line: str, separator: str | None) -> list[str]:
    if separator:
        return split(line.strip("| ") if separator == "|" else line, separator)
    wide = re.split(r" {2,}", line.strip())
    return wide if len(wide) > 1 else re.findall(r"[^\s(\[]+(?:(?<=,) \S+| ?[(\[][^)\]]{0,40}[)\]])?", line)


def _turned(rows: Rows) -> Rows:
    lines = [cells[: MOST_ROWS + _TOP] for cells in rows.values() if len(cells) > 1]
    return numbered(map(list, zip_longest(*lines, fillvalue="")))


def _best_layout(rows: Rows) -> tuple[int, int, bool]:
    """As `_best_headings`, and whether they stand down the side of a few long rows."""
    upright = _best_headings(rows)
    across = len(rows) < _TOP / 2 and any(sum(map(is_number, cells[:_TOP])) > 2 for cells in rows.values())
    turned = _best_headings(_turned(rows)) if across else upright
    return (*turned, True) if turned[0] > upright[0] else (*upright, False)


def _best_headings(rows: Rows) -> tuple[int, int]:
    """How many figures the best line of headings names, and its number."""
    best = (0, 0)
    for line, cells in islice(rows.items(), _TOP):
        if len(cells) <= _WIDEST and not any(map(is_number, cells)):
            named = len({column.figure for column in columns_of(cells)} - {None})
            best = (named, line) if named > best[0] else best
    return best


def _lost_corner(grid: Grid) -> bool:
    """A pasted table may have lost the empty heading above its row numbers."""
    rows = [cells for cells in grid.rows.values() if cells[0].isdecimal()]
    if not rows or [cells[0] for cells in rows] != [str(n + 1) for n in range(len(rows))] or len(rows[0]) < 2:
        return False
    first = grid.columns[0]
    return (bool(first.figure) and len(rows) > 1) or (first.names_signal and not is_number(rows[0][1]))


def _separator_of_numbers(lines: list[str]) -> str | None:
    """With no headings, a comma parts cells only where it cannot be a decimal mark."""
    for separator in "\t;|":
        if any(separator in line for line in lines):
            return separator
    if all(is_one_number(re.sub(r" *[^\W\d].*", "", line.strip())) for line in lines):
        return "\t"
    return "," if all("," in line for line in lines) and any("." in line for line in lines) else None
