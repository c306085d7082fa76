"""A table with a row for each injection, and what became of every row of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from chromtui.formats.cells import decimal_mark, is_number, plain_number
from chromtui.formats.columns import Quantity, columns_of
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
    if not grid.columns:
        raise UserError(_NO_HEADINGS)
    if len(grid.rows) > MOST_ROWS:
        raise UserError(TOO_MANY)
    figures = [column.figure for column in grid.columns]
    for column in grid.columns:
        if column.figure and figures.count(column.figure) > 1:
            text = Msg("two columns could be “{name}”: leave one")
            raise UserError(text(name=column.title))
    mark = _mark(grid)
    read = [_row(grid, line, mark) for line in grid.rows]
    rulings = iter(rule([candidate for _, candidate in read if candidate.values]))
    last = max((row.line for row, candidate in read if candidate.values), default=0)
    rows: list[Row] = []
    ended = False
    for row, candidate in read:
        ruling = next(rulings) if candidate.values else _without_figures(grid, row, candidate, row.line < last)
        before = next((other for other in reversed(rows) if other.fate == "taken"), None)
        if ruling.fate == "taken" and ended and before:
            ended = not _follows(before, row)
            ruling = Ruling("unclear", _SECOND_TABLE) if ended else ruling
        ended = ended or bool(before and ruling.fate == "left out" and (candidate.values or ruling.why is _HEADINGS))
        rows.append(replace(row, fate=ruling.fate, why=ruling.why, likely=ruling.likely))
    return InjectionTable(tuple(rows))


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


def _without_figures(grid: Grid, row: Row, candidate: Candidate, among: bool) -> Ruling:
    """`among` says that rows with figures follow it."""
    again = {at: column for at, column in enumerate(columns_of(list(row.cells))) if column.figure}
    if again and not any(map(is_number, row.cells)) and len(row.cells) >= min(2, len(grid.columns)):
        own = dict(enumerate(grid.columns))
        if among and any(
            at not in own or (one.figure, one.unit or own[at].unit) != (own[at].figure, own[at].unit)
            for at, one in again.items()
        ):
            raise UserError(_OTHER_HEADINGS, row.place)
        return Ruling("left out", _HEADINGS)
    text = " ".join(row.cells)
    numbered = bool(re.fullmatch(r"\D{0,20}\d{1,3}\.?", row.cells[0]))
    # A peak that was not found, a row left empty, or figures that another separator has run together.
    spoilt = row.fault and len(row.cells) > 1 and (numbered or among) and any(map(str.isalnum, text))
    empty = among and numbered and len(row.cells[0]) < 5
    merged = len(re.findall(r"(?<![\d.])\d+\.\d+(?![.\d])|(?<![\d,.])\d+,\d+(?![.,\d])", text)) > 1
    if (spoilt or empty or merged) and not summary_label(candidate.label):
        return Ruling("unclear", _FAILED(fault=row.fault or _NO_FIGURES), likely=False)
    return Ruling("left out", _NO_FIGURES)


def _follows(before: Row, row: Row) -> bool:
    """Whether the numbering goes on from one row to the other."""
    one, other = (re.search(r"(?<![\d.,])\d{1,9}$", each.cells[0][-20:]) for each in (before, row))
    return bool(one and other and 0 < int(other[0]) - int(one[0]) < 3)
