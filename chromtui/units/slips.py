"""What one may have meant in place of the unit that was typed."""

from collections.abc import Mapping
from contextlib import suppress
from math import log10

from chromtui.messages import UserError
from chromtui.units.numbers import other_reading, split_number
from chromtui.units.quantities import parse_quantity
from chromtui.units.spelling import Parts, any_unit, parts_of
from chromtui.units.table import UNITS, Unit

# Nobody types a verification's figure in these by mistake for another, or means them.
_RARE = {"µs", "ms", "d", "nL", "m3", "mm3", "nV", "pV", "fV", "fg", "atm", "kHz", "ppb", "S/m", "mS/m", "S/cm"}


def meant_instead(unit: str) -> list[str]:
    """Units of the same kind that differ from `unit` in one part, the nearest in size first, in our own spelling."""
    if not (parts := parts_of(unit) or parts_of(unit, foreign=True)):
        return []
    own, names, top = any_unit(unit), [*parts.above, *parts.below], len(parts.above)
    found = []
    for at, name in enumerate(names):
        for other, size in UNITS.items():
            # No area is counted in hours.
            odd = other in _RARE or (other == "h" and 0 < at < top)
            if name in UNITS and size.base == UNITS[name].base and size != UNITS[name] and not odd:
                changed = [*names[:at], other, *names[at + 1 :]]
                found.append(str(Parts(tuple(changed[:top]), tuple(changed[top:]))))
    return sorted(found, key=lambda other: round(abs(log10(any_unit(other).factor / own.factor)), 6))


def units_like(unit: str) -> list[str]:
    """For a menu: `unit` in our own spelling, then the others of its kind."""
    return [str(parts_of(unit) or unit), *meant_instead(unit)]


def corrections(
    text: str, target: str, low: float, high: float, equivalents: Mapping[str, Unit] | None = None
) -> list[str]:
    """What `text` would be after mending one slip, wherever that brings it between `low` and `high` in `target`.

    The slip is a thousands separator or the unit. The likeliest comes first; a sign is not judged.
    """
    number, unit = split_number(text)
    found = []
    for other in filter(None, [other_reading(text), *(f"{number} {name}" for name in meant_instead(unit))]):
        with suppress(UserError):
            if low <= abs(parse_quantity(other, target, equivalents)) <= high:
                found.append(other)
    return found
