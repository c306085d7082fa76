"""A table of a converter's staircase: a row for each level, with the voltmeter's reading and the converter's."""

import re
from collections import Counter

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
from chromtui.messages import Msg, UserError, inside
from chromtui.units import parse_quantity

_VOLTMETER = re.compile(r"(?i)ref|voltmeter|dmm|вольтметр|образц|эталон")
_CONVERTER = re.compile(r"(?i)convert|adc|reading|ацп|преобраз")


def read_staircase(text: str, unit: str) -> list[tuple[float, float]]:
    """In volts. Unless the headings say otherwise, the voltmeter's column is the first, and both are in `unit`."""
    lines = text.splitlines()
    separator = max(SEPARATORS, key=lambda mark: sum(_fit(split(line, mark)) for line in lines))
    rows = split_lines(lines, separator)
    # Only a line with no number in any cell can be a title or a heading: a spoilt first level must not pass for one.
    top = next((number for number, cells in rows.items() if any(map(is_number, cells))), None)
    if top is None:
        raise UserError(Msg("the file holds no pairs of numbers"))
    head = [cells for number, cells in rows.items() if number < top]
    body = {number: cells for number, cells in rows.items() if number >= top}
    last = head[-1] if head else []
    headed = len(last) > 2 and any(map(_VOLTMETER.search, last))
    usual = Counter(map(len, body.values())).most_common()[0][0]
    width = len(last) if headed else max(usual, 2)
    above = [cells for cells in head if len(cells) == width]
    titles = [" ".join(column) for column in zip(*above, strict=True)] or [""] * width
    filled = {n for cells in body.values() for n, cell in enumerate(cells[:width]) if cell}
    columns = _columns(titles, [0, 1] if len(filled) < 2 else sorted(filled))
    factors = [parse_quantity(f"1 {heading(titles[n])[1] or unit}", "V") for n in columns]
    mark = decimal_mark((cell for cells in rows.values() for cell in cells), "," if separator == ";" else ".")
    pairs = []
    for number, cells in body.items():
        if not any(cell.strip("-=_` ") for cell in cells):
            continue
        with inside(line_number(number)):
            if not max(columns) < len(cells) <= width:
                raise UserError(Msg("two numbers are expected"))
            reference, reading = (
                float(plain_number(cells[n], mark)) * factor for n, factor in zip(columns, factors, strict=True)
            )
        pairs.append((reference, reading))
    return pairs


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
