"""A table with a row for each injection, and what became of every row of it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from chromtui.formats.cells import decimal_mark, is_number, plain_number
from chromtui.formats.columns import Column, Quantity, columns_of
from chromtui.formats.grid import MOST_ROWS, TOO_MANY, Grid, split_pasted
from chromtui.formats.summaries import Candidate, Fate, Ruling, Value, rule, summary_label
from chromtui.messages import Msg, Pattern, UserError
from chromtui.units import find_unit, split_quantity

_NO_HEADINGS = Msg(
    "no headings were found: above the numbers there must be a line such as “Time (min); Height (mV); Area (mV·s)”"
)
_NO_FIGURES = Msg("it has no figures")
_FAILED = Msg("it looks like an injection, but {fault}")
_OTHER_HEADINGS = Msg("another table begins here, with other headings: keep one table in the file")
_HEADINGS = Msg("it repeats the headings")
_SECOND_TABLE = Msg("it stands below the summary or under new headings, and may belong to another series")
_ANSWERED = Msg("the verifier said so")
_ASK = Msg("it is unclear whether this row is an injection, since {why}: write it like the others, or remove it")


@dataclass(frozen=True)
class Row:
    """`figures` are text such as `51.882 mV.s`, under `retention`, `height`, `area` and `width`."""

    # Its line in the file or the sheet, from 1, by which it is answered for; `place` says that in words.
    line: int
    place: Msg
    # Its cells as they were written.
    cells: tuple[str, ...]
    figures: dict[str, str]
    fate: Fate
    # A clause that follows "since"; None for a row that is plainly an injection.
    why: Msg | None = None
    # Of an unclear row: it is more likely an injection than not.
    likely: bool = True
    # Why it could not be taken, were it an injection.
    fault: Msg | None = None


@dataclass(frozen=True)
class InjectionTable:
    """Every row beneath the headings that is not empty."""

    rows: tuple[Row, ...]

    @property
    def taken(self) -> list[Row]:
        return [row for row in self.rows if row.fate == "taken"]

    @property
    def left_out(self) -> list[Row]:
        return [row for row in self.rows if row.fate == "left out"]

    @property
    def unclear(self) -> list[Row]:
        return [row for row in self.rows if row.fate == "unclear"]

    def answered(self, answers: Mapping[int, bool]) -> "InjectionTable":
        """With the verifier's word, by line, on whether a row is an injection. It overrules ours on any row."""
        for line in set(answers) - {row.line for row in self.rows}:
            raise UserError(Msg("the table has no row in line {n}", n=line))
        fates: dict[int, Fate] = {line: "taken" if take else "left out" for line, take in answers.items()}
        rows = (replace(row, fate=fates[row.line], why=_ANSWERED) if row.line in fates else row for row in self.rows)
        return InjectionTable(tuple(rows))

    def injections(self) -> list[Row]:
        """The rows taken. Refuses while one is unclear, or cannot be read."""
        for row in self.rows:
            if row.fate == "unclear":
                raise UserError(_ASK(why=row.why), row.place)
            if row.fate == "taken" and (row.fault or not row.figures):
                raise UserError(row.fault or _NO_FIGURES, row.place)
        if not self.taken:
            raise UserError(Msg("there are no injections under the headings"))
        return self.taken


def table_in_text(text: str) -> InjectionTable:
    return table_in_grid(split_pasted(text))


def table_in_grid(grid: Grid) -> InjectionTable:
    _check_grid(grid)
    mark = _mark(grid)
    read = [_row(grid, line, mark) for line in grid.rows]
    with_figures = {row.line: candidate for row, candidate in read if candidate.values}
    rulings = dict(zip(with_figures, rule(list(with_figures.values())), strict=True))
    last_with_figures = max(with_figures, default=0)
    rows = []
    for row, candidate in read:
        if row.line in rulings:
            ruling = rulings[row.line]
        else:
            ruling = _without_figures(grid, row, candidate, figures_follow=row.line < last_with_figures)
        rows.append(replace(row, fate=ruling.fate, why=ruling.why, likely=ruling.likely))
    return InjectionTable(tuple(_doubt_second_table(rows)))


def _check_grid(grid: Grid) -> None:
    if not grid.columns:
        raise UserError(_NO_HEADINGS)
    if len(grid.rows) > MOST_ROWS:
        raise UserError(TOO_MANY)
    figures = [column.figure for column in grid.columns]
    for column in grid.columns:
        if column.figure and figures.count(column.figure) > 1:
            text = Msg("two columns could be “{name}”: leave one")
            raise UserError(text(name=column.title))


def _doubt_second_table(rows: list[Row]) -> Iterator[Row]:
    """A summary or repeated headings end a table. An injection below them is unclear unless the numbering goes on."""
    last_taken: Row | None = None
    ended = False
    for row in rows:
        if row.fate == "taken":
            if last_taken and ended and not _follows(last_taken, row):
                row = replace(row, fate="unclear", why=_SECOND_TABLE)
            else:
                last_taken, ended = row, False
        elif row.fate == "left out" and (row.figures or row.why is _HEADINGS):
            ended = True
        yield row


def _mark(grid: Grid) -> str:
    places = [at for at, column in enumerate(grid.columns) if column.figure]
    # A summary may be written to other rules, so it is heard last.
    rows = sorted(grid.rows.values(), key=lambda cells: not is_number(cells[0]) and bool(summary_label(cells[0])))
    cells = (re.split(r"\s(?=[^\d\s])", row[at])[0].strip() for row in rows for at in places if at < len(row))
    return decimal_mark(cells, grid.usual_mark)


def _row(grid: Grid, line: int, mark: str) -> tuple[Row, Candidate]:
    cells, fault = grid.rows[line], None
    # Words beside the table are a remark, but a number there has been pushed out of its column.
    pushed = any(grid.separator == "," or is_number(cell) for cell in cells[len(grid.columns) :])
    if pushed or (grid.separator is None and len(cells) != len(grid.columns)):
        fault = Msg("{found} cells stand under {width} headings: check the separator and the decimal mark")(
            found=len(cells), width=len(grid.columns)
        )
    figures: dict[str, str] = {}
    values: dict[Quantity, Value] = {}
    words, others = list(cells[len(grid.columns) :]), []
    for column, cell in zip(grid.columns, cells + [""] * len(grid.columns), strict=False):
        if not column.figure:
            others.append(cell)
            words += [] if is_number(cell) or (column.names_signal and not summary_label(cell)) else [cell]
        elif cell not in ("", "-", "—", "–"):
            try:
                number, unit = _figure(cell, mark)
            except UserError as error:
                fault = fault or Pattern("{error}", error=error.message)
                words += [] if re.search(r"\d", cell) else [cell]
                continue
            figures[column.figure] = f"{number} {unit or column.unit}".rstrip()
            values[column.figure] = _value(number)
    label = " ".join(filter(None, words))[:200]
    return Row(line, grid.place(line), tuple(cells), figures, "taken", fault=fault), Candidate(label, others, values)


def _figure(cell: str, mark: str) -> tuple[str, str]:
    """A cell's number as Python writes it, and its own unit if it has one."""
    unit = "" if is_number(cell) else split_quantity(cell)[1]
    unit = unit if find_unit(unit) else ""
    number = plain_number(cell.removesuffix(unit).strip(), mark)
    split_quantity(number)
    return number, unit


def _value(number: str) -> Value:
    return Value(float(number), 10.0 ** max(-40, min(40, int(Decimal(number).as_tuple().exponent))))


def _without_figures(grid: Grid, row: Row, candidate: Candidate, figures_follow: bool) -> Ruling:
    """A row with no figures is a line of headings, an injection that failed, or a remark."""
    if headings := _headings_in(grid, row):
        if figures_follow and not _same_headings(grid, headings):
            raise UserError(_OTHER_HEADINGS, row.place)
        return Ruling("left out", _HEADINGS)
    if _looks_like_injection(row, figures_follow) and not summary_label(candidate.label):
        return Ruling("unclear", _FAILED(fault=row.fault or _NO_FIGURES), likely=False)
    return Ruling("left out", _NO_FIGURES)


def _headings_in(grid: Grid, row: Row) -> dict[int, Column]:
    """The figures that a row names, by their places. Empty unless it is a line of headings."""
    if any(map(is_number, row.cells)) or len(row.cells) < min(2, len(grid.columns)):
        return {}
    return {at: column for at, column in enumerate(columns_of(list(row.cells))) if column.figure}


def _same_headings(grid: Grid, headings: dict[int, Column]) -> bool:
    """Repeated headings may leave their units out."""
    for at, repeated in headings.items():
        if at >= len(grid.columns):
            return False
        first = grid.columns[at]
        if repeated.figure != first.figure or repeated.unit not in ("", first.unit):
            return False
    return True


def _looks_like_injection(row: Row, figures_follow: bool) -> bool:
    """Whether a row with no figures was meant to have some."""
    text = " ".join(row.cells)
    numbered = bool(re.fullmatch(r"\D{0,20}\d{1,3}\.?", row.cells[0]))
    # Words such as "not found" stand where the figures should be.
    unreadable = row.fault is not None and len(row.cells) > 1 and any(map(str.isalnum, text))
    if unreadable and (numbered or figures_follow):
        return True
    # The row was given its number and then left empty.
    if numbered and figures_follow and len(row.cells[0]) < 5:
        return True
    # The row uses another separator, so its figures have run together.
    decimals = re.findall(r"(?<![\d.])\d+\.\d+(?![.\d])|(?<![\d,.])\d+,\d+(?![.,\d])", text)
    return len(decimals) > 1


def _follows(before: Row, row: Row) -> bool:
    """Whether the numbering goes on from one row to the other."""
    one, other = (re.search(r"(?<![\d.,])\d{1,9}$", each.cells[0][-20:]) for each in (before, row))
    return bool(one and other and 0 < int(other[0]) - int(one[0]) < 3)
