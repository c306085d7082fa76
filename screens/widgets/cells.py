"""The text of cells: a quantity in a column that has a unit, and a pasted block."""

import re
from contextlib import suppress

from chromtui.messages import UserError, say
from chromtui.units import convert, split_quantity, unit_of
from screens.widgets.answers import as_typed


def is_figure(text: str) -> bool:
    return unit_of(text) is not None


def with_unit(text: str, unit: str) -> str:
    """What was typed, with the column's unit if it has none of its own."""
    text = text.strip()
    return f"{text} {unit}" if unit and unit_of(text) == "" else text


def in_column(text: str, unit: str, form: str = ".7g") -> str:
    """A stored quantity as the column shows it. One that does not convert stays as it is."""
    with suppress(UserError):
        value, own = split_quantity(text)
        if unit and own and (own != unit or len(text) > len(unit) + 13):
            text = format(convert(value, own, unit), form).rstrip(".")
    return as_typed(text, unit)


def relabelled(text: str, old: str, new: str) -> str:
    return with_unit(in_column(text, old, ".12g"), new)


def pasted_cells(text: str) -> list[list[str]]:
    """Rows and columns of what a spreadsheet, or a column of plain text, puts on the clipboard."""
    lines = [each for each in re.split(r"\r\n|\r|\n", text) if each.strip()]
    # A single space also groups thousands, so it parts columns only after a figure's decimals.
    spaced = all(re.fullmatch(r"\s*(-?\d+[.,]\d+\s+)+-?[\d.,]+\s*", each) for each in lines)
    separator = next((mark for mark in "\t;" if mark in text), r"\s+" if spaced else r"\s{2,}")
    rows = [re.split(separator, each if separator == "\t" else each.strip()) for each in lines]
    width = max((n + 1 for row in rows for n, cell in enumerate(row) if cell.strip()), default=0)
    return [[say(cell).strip() for cell in row[:width]] for row in rows]
