"""Plain tables: a time column and one or more signals, under any title and above any trailer."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, zip_longest
from typing import NamedTuple

from chromtui.formats.cells import (
    SEPARATORS,
    decimal_mark,
    heading,
    is_number,
    line_number,
    one_unit,
    split,
    split_lines,
)
from chromtui.formats.model import Chromatogram
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source
from chromtui.formats.text import blocks
from chromtui.messages import Counted, Msg, UserError
from chromtui.units import find_unit

_SAMPLE, _TOP, _WIDEST = 500, 300, 2000
_TIME = re.compile(r"(?i)(t|x|rt|r\.? ?time|ret\w*|.*time|.*время.*|т)\b.*|time.*")
_COUNTER = re.compile(r"(?i)|№.*|#|n|no\.?|nr\.?|i|id|index|point|sample|row|номер.*|точка|отсч[её]т")
_NO_TABLE = Msg(
    "the format is unknown, and no table of time and signal was found: export the chromatogram as AIA/ANDI or as "
    "two columns of numbers"
)
# A column's name and unit, either of which may be empty.
_Heading = tuple[str, str]
_NO_HEADING: _Heading = ("", "")


@dataclass(frozen=True)
class Layout:
    """`first` counts the lines above the rows; `sample` holds the cells of the first rows."""

    separator: str | None
    first: int
    sample: list[list[str]]
    titles: list[str]

    @property
    def numeric(self) -> list[int]:
        return [at for at, cell in enumerate(self.sample[0]) if is_number(cell)]


class _Run(NamedTuple):
    """The rows that have numbers in the same cells, when the lines are split at `separator`."""

    separator: str | None
    # The line of the first such row, from 0.
    first: int
    # How many of them follow another such row.
    length: int

    @property
    def score(self) -> float:
        """Blanks and commas count for less, because blanks also split "1, 2" and commas also split "0,5 1,5"."""
        return self.length * 0.9 if self.separator in (",", None) else self.length


def read(source: Source) -> list[Chromatogram]:
    return [read_pieces(source, blocks(source.path))]


def read_pieces(
    source: Source, pieces: Iterator[str], implied_time: str | None = None, name: str | None = None
) -> Chromatogram:
    """`implied_time` and `name` are for a vendor's table, whose lines above the rows are no headings."""
    head = next(pieces, "")
    lines = head.split("\n", _SAMPLE)[:_SAMPLE]
    if any(len(line) > _WIDEST and max(map(line.count, ",;\t |")) > _WIDEST for line in lines):
        text = Counted(
            "the table has more than {n} column: export one channel",
            "the table has more than {n} columns: export one channel",
        )
        raise UserError(text(n=_WIDEST))
    layout = _layout(lines)
    width = max(map(len, layout.sample[:20]))
    headings = [_NO_HEADING] * width if implied_time else _headings(layout, width)
    wanted = _columns(layout, headings)
    seconds = source.seconds(implied_time or headings[wanted[0]][1] or None)
    cells = [row[at] for at in wanted for row in layout.sample if at < len(row)]
    mark = decimal_mark(cells, "," if layout.separator == ";" else ".")
    rows = Rows(layout.separator, mark, max(width, len(headings)), wanted, ragged=len(headings) > len(layout.numeric))
    _feed(rows, chain(head.split("\n", layout.first)[-1:], pieces), layout)
    time, *signals = rows.columns()
    time *= seconds
    channels = (
        source.channel(name or headings[at][0] or str(number), headings[at][1], time, signal)
        for number, (at, signal) in enumerate(zip(wanted[1:], signals, strict=True), 1)
    )
    return Chromatogram("xy-text", tuple(channels))


def _layout(lines: list[str]) -> Layout:
    """Tell the titles from the rows, and find what parts the cells."""
    run = _best_run(lines)
    rows = split_lines(lines, run.separator, 0)
    first = run.first
    sample = [cells for at, cells in rows.items() if at >= first]
    titles = [at for at in rows if at < first]
    # A damaged first row must not pass for a title.
    while titles and _is_damaged_row(rows[titles[-1]], sample[0]):
        first = titles.pop()
    return Layout(run.separator, first, sample, [lines[at] for at in titles])


def _best_run(lines: list[str]) -> _Run:
    """Try each separator, and keep the one under which the most rows are alike."""
    best = _Run(separator=None, first=0, length=0)
    for separator in SEPARATORS:
        if separator and not any(separator in line for line in lines):
            continue
        rows = split_lines(lines[:_TOP], separator, 0)
        run = _run_of(rows, separator)
        if run.score > best.score:
            best = run
        if best.length > len(rows) / 2:
            break
    if not best.length:
        raise UserError(_NO_TABLE)
    return best


def _run_of(rows: dict[int, list[str]], separator: str | None) -> _Run:
    shapes = {at: _shape(cells) for at, cells in rows.items()}
    repeated = [shape for shape, following in pairwise(shapes.values()) if len(shape) > 1 and shape == following]
    if not repeated:
        return _Run(separator, first=0, length=0)
    usual, length = Counter(repeated).most_common(1)[0]
    first = next(at for at, shape in shapes.items() if shape == usual)
    return _Run(separator, first, length)


def _is_damaged_row(cells: list[str], row: list[str]) -> bool:
    if any(_is_time(*heading(cell)) for cell in cells) or not len(row) - 1 <= len(cells) <= len(row):
        return False
    # "Sample;12" is a title, but a title's value is hardly written to the same decimals as its column.
    alike = (
        is_number(cell) and len(cell) - len(cell.rstrip("0123456789")) == len(other) - len(other.rstrip("0123456789"))
        for cell, other in zip(cells, row, strict=False)
        if re.search("[.,]", cell) and re.search("[.,]", other)
    )
    return any(alike) or (is_number(cells[0]) and not re.search(r"[^\W\d]{5}", " ".join(cells)))


def _shape(cells: list[str]) -> tuple[int, ...]:
    """Which cells are numbers. A comma that only stands inside numbers parts nothing."""
    shape = tuple(at for at, cell in enumerate(cells) if is_number(cell) and not re.search(r"[.,]\d+ +[-\d]", cell))
    others = (cell for at, cell in enumerate(cells) if at not in shape)
    return () if any(re.fullmatch(r"[\d.]+\s+[-+]?[\d.]+", cell) and " " in cell for cell in others) else shape


def _headings(layout: Layout, width: int) -> list[_Heading]:
    """The name and unit of each column. They may be spread over the last three lines of titles."""
    found = [_NO_HEADING] * width
    for lines_up, line in enumerate(reversed(layout.titles[-3:])):
        headings = _headings_in(line, layout.separator, width)
        names_time = _names_time(headings)
        if len(headings) < width:
            if names_time:
                _check_headings_suffice(layout, len(headings), width)
            # A short line is a title, unless it names the time and stands right above the rows.
            if not names_time or lines_up > 0:
                continue
        # A long line is a title too, unless it names the time and has a real separator.
        if len(headings) > width and (not names_time or layout.separator is None):
            continue
        # Once the columns have names, a higher line is read only if it adds the time's.
        adds_time = names_time and not _names_time(found)
        if _are_named(found) and not adds_time:
            break
        found = _stacked(headings, found)
    return found


def _headings_in(line: str, separator: str | None, width: int) -> list[_Heading]:
    if line.startswith("# ") or re.match(r"#\w", line):
        line = line.lstrip("# ")
    cells = split(line, separator) if separator else _spaced(line)
    if separator == "," and len(cells) > width:
        # In "Время, с,Сигнал, мВ", saved without quotes, the comma before a unit parts no cells.
        masked = re.sub(r", (?=\S+(,|$))", "\0", line)
        cells = [cell.replace("\0", ", ") for cell in split(masked, ",")]
    return [heading(cell) for cell in cells]


def _check_headings_suffice(layout: Layout, count: int, width: int) -> None:
    """Where commas or blanks part the cells, too few headings may mean that the numbers were split apart."""
    if 1 < count < width and layout.separator in (",", None):
        text = Msg(
            "{headings} headings stand above {width} columns: where the comma is the decimal mark, part the "
            "columns with semicolons; otherwise head every column"
        )
        raise UserError(text(headings=count, width=width), line_number(layout.first))


def _names_time(headings: list[_Heading]) -> bool:
    return any(_is_time(name, unit) for name, unit in headings)


def _are_named(headings: list[_Heading]) -> bool:
    """Whether there are names, and no unit is still without one."""
    return any(name for name, _ in headings) and all(name for name, unit in headings if unit)


def _stacked(upper: list[_Heading], lower: list[_Heading]) -> list[_Heading]:
    """Two lines of headings as one. Where both name a column, the upper name is kept."""
    return [
        (name or name_below, one_unit(unit, unit_below))
        for (name, unit), (name_below, unit_below) in zip_longest(upper, lower, fillvalue=_NO_HEADING)
    ]


def _spaced(line: str) -> list[str]:
    """Headings parted by blanks, which they may also hold."""
    wide = re.split(r"\s{2,}|\t", line.strip())
    if len(wide) > 1:
        return wide
    return [
        cell.strip('"')
        for cell in re.findall(r'"[^"]*"|[^\s(\[,]+(?:, ?[^\s,]+|\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]', line)
    ]


def _is_time(name: str, unit: str) -> bool:
    known = find_unit(unit)
    return known.base == "s" if known else bool(_TIME.fullmatch(name))


def _columns(layout: Layout, headings: list[_Heading]) -> list[int]:
    """The time column, then the signals."""
    numeric = layout.numeric
    times = [at for at in numeric if _is_time(*headings[at])]
    counters = [
        at for at in numeric if len(numeric) > 2 and _counts(layout, at) and _COUNTER.fullmatch(headings[at][0])
    ]
    named_elsewhere = any(_is_time(*headings[at]) for at in range(len(headings)) if at not in numeric)
    if not times and (named_elsewhere or numeric[0] in counters):
        text = Msg("it is not clear which column is the time: it must hold plain numbers and be headed like “time (s)”")
        raise UserError(text, line_number(layout.first + 1))
    time = min(times, key=lambda at: not headings[at][1], default=numeric[0])
    signals = [at for at in numeric if at != time and at not in times and at not in counters]
    if not signals:
        raise UserError(_NO_TABLE)
    return [time, *signals]


def _counts(layout: Layout, column: int) -> bool:
    cells = [row[column] for row in layout.sample[:20] if column < len(row) and is_number(row[column])]
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _feed(rows: Rows, pieces: Iterator[str], layout: Layout) -> None:
    """Pass on the rows, but not the words after the last of them."""
    line, text = layout.first + 1, next(pieces)
    for piece in pieces:
        cut = text.rfind("\n", 0, max(len(text) - 10_000, 0)) + 1
        line, text = rows.feed(text[:cut], line).line, text[cut:] + piece
    lines = text.rsplit("\n", _TOP)
    last = len(lines)
    while len(lines) > 1 and _is_trailer(lines[-1], layout):
        lines.pop()
    rows.feed("\n".join(lines) + "\n", line)
    # A file that stops in the middle of its last number has fewer decimals there than anywhere else.
    decimals = [len(re.split(r"[.,]", (split(row, layout.separator) or [""])[-1] + ".")[1]) for row in lines[1:][-30:]]
    if len(lines) == last and len(decimals) == 30 and min(decimals[:-1]) == max(decimals[:-1]) > decimals[-1]:
        raise UserError(TRUNCATED, line_number(line + text.count("\n")))


def _is_trailer(line: str, layout: Layout) -> bool:
    cells = split(line, layout.separator)
    leading = cells[layout.numeric[0] :][:1]
    if "\0" in line or re.search(r"(?i)nan|inf\b|n/a|#\w+[!/?]", " ".join(leading)):
        return False
    return (
        not leading
        or not is_number(leading[0])
        or (len(cells) == 2 and not layout.separator and len(cells[1]) > 3 and cells[1].isalpha())
    )
