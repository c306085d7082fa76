"""The slip that most likely explains a figure, to be offered as its correction."""

import math
from dataclasses import replace

from chromtui.figures import exact
from chromtui.messages import Msg, UserError, join
from chromtui.metrology.statistics import within
from chromtui.units import corrections, split_quantity
from chromtui.units.spelling import parts_of
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Range, items


def likely(field: Field, text: str, near: Range) -> str:
    """The text that one slip would have turned into this one, if there is one within `near`."""
    if not field.base or field.many:
        return ""
    number, unit = split_quantity(text)
    if unit == "%" and within(100 * number, near):
        return f"{100 * number:.10g} %"
    # Nobody reads a flow by the hour; and of equal units, the one that certificates and forms use is meant.
    found = [each for each in corrections(text, field.base, *near, field.equivalents) if not each.endswith("3/h")]
    equal = (each for each in found if math.isclose(field.parse(each), field.parse(found[0])))
    usual = (unit, field.unit, "mg/cm3")
    return min(equal, key=lambda each: split_quantity(each)[1] not in usual, default="")


def likely_in_list(field: Field, text: str, row: int, near: Range) -> str:
    """A list's text with one row's decimal point or unit put right, if that brings it `near`."""
    cells = items(text)
    number, unit = split_quantity(cells[row])
    # The unit that the form shows is the likeliest to have been meant.
    in_shown_unit = f"{number:.10g} {field.unit}"
    shifted = [f"{number * 10**power:.10g} {unit}" for power in (-1, 1, -2, 2)]
    for cell in (in_shown_unit, *shifted, *corrections(cells[row], field.base, *near, field.equivalents)):
        if within(field.parse(cell), near):
            return "; ".join([*cells[:row], cell, *cells[row + 1 :]])
    return ""


def near_limit(limit: float) -> Range:
    """Where a sound instrument's figure lies, or a failing one's."""
    return limit / 30, limit * 3


def spelt(text: str) -> object:
    """A quantity in the reader's language; other text as it is."""
    try:
        number, unit = split_quantity(text)
    except UserError:
        return text
    return exact(number, str(parts_of(unit) or unit), 12)


def asking(doubt: Doubt, correction: str) -> Doubt:
    if not correction:
        return doubt
    question = Msg("Did you mean {x}?", x=spelt(correction))
    return replace(doubt, text=join(" ", [doubt.text, question]), correction=correction)
