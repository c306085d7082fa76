"""A table of a converter's staircase: a row for each level, with the voltmeter's reading and the converter's."""

import re

from chromtui.formats.cells import SEPARATORS, decimal_mark, heading, is_number, plain_number, split
from chromtui.messages import Msg, UserError
from chromtui.units import parse_quantity

_VOLTMETER = re.compile(r"(?i)ref|voltmeter|dmm|вольтметр|образц|эталон")


def read_staircase(text: str, unit: str) -> list[tuple[float, float]]:
    """In volts. Unless the headings say otherwise, the voltmeter's column is the first, and both are in `unit`."""
    lines = dict(enumerate(text.splitlines(), 1))
    separator = max(SEPARATORS, key=lambda mark: sum(_fit(split(line, mark)) for line in lines.values()))
    rows = {number: cells for number, line in lines.items() if (cells := split(line, separator))}
    # Only a line with no number in any cell can be a title or a heading: a spoilt first level must not pass for one.
    top = next((number for number, cells in rows.items() if any(map(is_number, cells))), None)
    if top is None:
        raise UserError(Msg("the file holds no pairs of numbers", "в файле нет пар чисел"))
    above = [cells for number, cells in rows.items() if number < top and len(cells) == 2]
    titles = [" ".join(column) for column in zip(*above, strict=True)] or ["", ""]
    factors = [parse_quantity(f"1 {heading(title)[1] or unit}", "V") for title in titles]
    mark = decimal_mark((cell for cells in rows.values() for cell in cells), "," if separator == ";" else ".")
    pairs = []
    for number, cells in rows.items():
        if number < top or not any(cell.strip("-=_ ") for cell in cells):
            continue
        try:
            if len(cells) != 2:
                raise UserError(Msg("two numbers are expected", "ожидаются два числа"))
            first, second = (
                float(plain_number(cell, mark)) * factor for cell, factor in zip(cells, factors, strict=True)
            )
        except UserError as error:
            raise error.inside(Msg("line {n}", "строка {n}", n=number)) from None
        pairs.append((second, first) if _VOLTMETER.search(titles[1]) else (first, second))
    return pairs


def _fit(cells: list[str]) -> int:
    """How well a separator suits a line: best where it leaves just two numbers."""
    return (sum(map(is_number, cells)) >= 2) * (2 if len(cells) == 2 else 1)
