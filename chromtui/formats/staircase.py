"""A table of a converter's staircase: a row for each level, with the voltmeter's reading and the converter's."""

import re
from collections import Counter
from itertools import chain

from chromtui.formats.cells import (
    SEPARATORS,
    decimal_mark,
    heading,
    is_number,
    line_number,
    plain_number,
    split,
    split_lines,
)
from chromtui.formats.grid import Rows
from chromtui.messages import Msg, UserError, inside
from chromtui.units import parse_quantity

_VOLTMETER = re.compile(r"(?i)ref|voltmeter|dmm|вольтметр|образц|эталон")
_CONVERTER = re.compile(r"(?i)convert|adc|reading|ацп|преобраз")
_NO_PAIRS = Msg("the file holds no pairs of numbers")
_TWO_NUMBERS = Msg("two numbers are expected")


def read_staircase(text: str, unit: str) -> list[tuple[float, float]]:
    """Each level in volts. Unless the headings say otherwise, the voltmeter's comes first and both are in `unit`."""
    lines = text.splitlines()
    separator = max(SEPARATORS, key=lambda mark: sum(_fit(split(line, mark)) for line in lines))
    rows = split_lines(lines, separator)
    head, body = _head_and_body(rows)
    titles = _titles(head, body)
    columns = _columns(titles, _filled_columns(body, len(titles)))
    factors = [parse_quantity(f"1 {heading(titles[n])[1] or unit}", "V") for n in columns]
    mark = decimal_mark(chain.from_iterable(rows.values()), "," if separator == ";" else ".")
    pairs = []
    for number, cells in body.items():
        if _is_ruled_line(cells):
            continue
        with inside(line_number(number)):
            if not max(columns) < len(cells) <= len(titles):
                raise UserError(_TWO_NUMBERS)
            reference, reading = (
                float(plain_number(cells[n], mark)) * factor for n, factor in zip(columns, factors, strict=True)
            )
        pairs.append((reference, reading))
    return pairs


def _head_and_body(rows: Rows) -> tuple[list[list[str]], Rows]:
    """The body begins at the first line with any number, so that a spoilt first level cannot pass for a heading."""
    top = next((number for number, cells in rows.items() if any(map(is_number, cells))), None)
    if top is None:
        raise UserError(_NO_PAIRS)
    head = [cells for number, cells in rows.items() if number < top]
    body = {number: cells for number, cells in rows.items() if number >= top}
    return head, body


def _titles(head: list[list[str]], body: Rows) -> list[str]:
    """A title for each column, joined from the lines that are as wide as the table. Without any, they are empty."""
    last = head[-1] if head else []
    if len(last) > 2 and any(map(_VOLTMETER.search, last)):
        width = len(last)
    else:
        usual_width = Counter(map(len, body.values())).most_common()[0][0]
        width = max(usual_width, 2)
    headings = [cells for cells in head if len(cells) == width]
    if not headings:
        return [""] * width
    return [" ".join(column) for column in zip(*headings, strict=True)]


def _filled_columns(body: Rows, width: int) -> list[int]:
    """The columns that hold anything. If fewer than two do, the first two, so that a line is named in the refusal."""
    filled = {n for cells in body.values() for n, cell in enumerate(cells[:width]) if cell}
    return sorted(filled) if len(filled) >= 2 else [0, 1]


def _is_ruled_line(cells: list[str]) -> bool:
    return not any(cell.strip("-=_` ") for cell in cells)


def _columns(titles: list[str], filled: list[int]) -> list[int]:
    """The voltmeter's and the converter's."""
    references = [n for n in filled if _VOLTMETER.search(titles[n])]
    if len(filled) == 2:
        return filled[::-1] if references == filled[1:] else filled
    readings = [n for n in filled if _CONVERTER.search(titles[n]) and n not in references]
    if len(references) != 1 or len(readings) != 1:
        text = Msg("the table has more than two columns, so head one “Voltmeter” and one “Converter”")
        raise UserError(text)
    return references + readings


def _fit(cells: list[str]) -> int:
    """How well a separator suits a line: best where it leaves just two numbers."""
    return (sum(map(is_number, cells)) >= 2) * (2 if len(cells) == 2 else 1)
