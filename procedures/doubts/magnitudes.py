"""A figure against what is possible and what is usual, with the slip that most likely explains a miss."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chromtui.figures import exact
from chromtui.messages import Msg, UserError, Wording, capitalised, join
from chromtui.metrology.statistics import within
from chromtui.units import convert, corrections, split_quantity
from chromtui.units.spelling import parts_of
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Bounds, Field, Range, Readings, Values, items
from procedures.definition.outcome import Judgement

_IMPOSSIBLE = Msg("{what} cannot be {value}, only {range} ({why}).")
_UNUSUAL = Msg("{what} is {value}, but usually {range} ({why}).")


def from_to(bounds: Sequence[float], unit: str) -> Wording:
    if bounds[0] == bounds[1]:
        return exact(bounds[0], unit)
    return Msg("{a} to {b}", a=exact(bounds[0]), b=exact(bounds[1], unit))


def name_of(field: Field) -> Wording:
    return capitalised(field.label) if field.indented else field.label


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


def _spelt(text: str) -> object:
    """A quantity in the reader's language; other text as it is."""
    try:
        number, unit = split_quantity(text)
    except UserError:
        return text
    return exact(number, str(parts_of(unit) or unit), 12)


def asking(doubt: Doubt, correction: str) -> Doubt:
    if not correction:
        return doubt
    question = Msg("Did you mean {x}?", x=_spelt(correction))
    return replace(doubt, text=join(" ", [doubt.text, question]), correction=correction)


def weigh(out: Judgement, field: Field, value: float, typed: str = "", injection: int = 0) -> bool:
    """Add a problem or a doubt to `out` if the value is off its field's bounds. Returns whether it is."""
    bounds: Bounds | None = field.bounds
    # A drift has either sign, and none at all is no slip.
    if not bounds or (value == 0 and bounds.possible[0] >= 0):
        return False
    size = abs(value) if bounds.possible[0] >= 0 else value
    possible = within(size, bounds.possible)
    if possible and within(size, bounds.usual):
        return False
    missed = bounds.usual if possible else bounds.possible
    scale = _scale(field)
    text: Wording = (_UNUSUAL if possible else _IMPOSSIBLE)(
        what=name_of(field),
        value=_spelt(typed) if typed else exact(value * scale[0], scale[1], 4),
        range=from_to((missed[0] * scale[0], missed[1] * scale[0]), scale[1]),
        why=(possible and bounds.why_usual) or bounds.why,
    )
    if injection:
        text = Msg("Injection {n}: {text}", n=injection, text=text)
    doubt = Doubt("unusual" if possible else "impossible", text, field.key, injection)
    doubt = asking(doubt, _meant(field, typed, bounds) if typed else "")
    if possible:
        out.doubts.append(doubt)
    else:
        out.impossible.append(doubt)
        out.problems.append(doubt.text)
    return True


def _meant(field: Field, typed: str, bounds: Bounds) -> str:
    return (bounds.expected and likely(field, typed, bounds.expected)) or likely(field, typed, bounds.usual)


def near_limit(limit: float) -> Range:
    """Where a sound instrument's figure lies, or a failing one's."""
    return limit / 30, limit * 3


def _scale(field: Field) -> tuple[float, str]:
    """How a value in the base unit is shown. A displayed mV that stands for another unit is not used."""
    if field.base and field.unit != field.base and not field.equivalents:
        return convert(1, field.base, field.unit), field.unit
    return 1, field.base


def weigh_all(out: Judgement, fields: Iterable[Field], values: Readings, typed: Values, injection: int = 0) -> bool:
    """Every bounded field, and of a list its first value that is off. `typed` is empty for measured figures."""
    off = False
    for field in fields:
        if field.bounds and values.get(field.key) is not None:
            figures = values[field.key] if field.many else [values[field.key]]
            texts = items(typed[field.key]) if field.key in typed else [""] * len(figures)
            off |= any(weigh(out, field, *pair, injection) for pair in zip(figures, texts, strict=True))
    return off
