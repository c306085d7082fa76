"""Units as powers of their kinds, so that a formula's unit can be worked out and checked."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from chromtui.messages import Msg, Wording
from chromtui.units import UnitName, find_unit
from chromtui.units.table import UNITS

Powers = frozenset[tuple[str, Fraction]]
PLAIN: Powers = frozenset()
TEMPERATURE: Powers = frozenset([("K", Fraction(1))])
ZERO_CELSIUS = 273.15

_KELVIN = ("K", "К")
# A name with its power, as in cm2, s^-1 and s⁻¹, and perhaps a number before it, as in "30 min".
_FACTOR = re.compile(r"(?P<times>\d+(?:[.,]\d+)?)?\s*(?P<name>[^\d\s^].*?)??\^?(?P<power>(?<=[^\d\s.,])-?\d)?")
_LEVELLED = str.maketrans("⁻¹²³⋅∙•×*", "-123·····")


class Measure(NamedTuple):
    powers: Powers
    # One of the unit is so many of the coherent unit that formulas work in.
    factor: float = 1


def multiplied(a: Powers, b: Powers, power: Fraction | int = 1) -> Powers:
    """`a` times `b` to the `power`."""
    powers = dict(a)
    for kind, exponent in b:
        powers[kind] = powers.get(kind, Fraction(0)) + exponent * power
    return frozenset((kind, exponent) for kind, exponent in powers.items() if exponent)


def _of_kind(kind: str, power: int = 1, factor: float = 1) -> Measure:
    return Measure(frozenset([(kind, Fraction(power))]), factor)


# The base units of our table that are not kinds of their own.
_DERIVED = {
    "%": Measure(PLAIN, 0.01),
    "cm3": _of_kind("mm", 3, 1000),
    "Hz": _of_kind("s", -1),
    "°C": Measure(TEMPERATURE),
}


def _product(factors: Iterable[tuple[Measure, int]]) -> Measure:
    powers, factor = PLAIN, 1.0
    for measure, power in factors:
        powers, factor = multiplied(powers, measure.powers, power), factor * measure.factor**power
    return Measure(powers, factor)


@lru_cache(maxsize=512)
def measure_of(unit: str) -> Measure:
    """A unit that we do not know, such as `u`, is a kind of its own."""
    if not unit:
        return Measure(PLAIN)
    if unit in _KELVIN:
        return Measure(TEMPERATURE)
    if known := find_unit(unit):
        bases = _product((_DERIVED.get(name) or _of_kind(name), power) for name, power in _factors(known.base))
        return Measure(bases.powers, bases.factor * known.factor)
    factors = list(_factors(unit.translate(_LEVELLED)))
    if len(factors) > 1:
        return _product((measure_of(name), power) for name, power in factors)
    return _simple(factors[0][0])


def _factors(unit: str) -> Iterator[tuple[str, int]]:
    """Of a product or a quotient: each part outside brackets, with 1 above the line and −1 below it."""
    depth, start, power = 0, 0, 1
    for at, sign in enumerate(unit):
        depth += {"(": 1, ")": -1}.get(sign, 0)
        if sign in "·/" and not depth:
            yield unit[start:at].strip(), power
            start, power = at + 1, -1 if sign == "/" else power
    yield unit[start:].strip(), power


def _simple(text: str) -> Measure:
    if text.startswith("(") and text.endswith(")"):
        return measure_of(text[1:-1].strip())
    found = _FACTOR.fullmatch(text)
    if not found or not (found["times"] or found["power"]):
        return _of_kind(text)
    times = float((found["times"] or "1").replace(",", ".")) or 1
    return _product([(Measure(PLAIN, times), 1), (measure_of(found["name"] or ""), int(found["power"] or 1))])


def is_celsius(unit: str) -> bool:
    return find_unit(unit) == UNITS["°C"]


def is_a_time(unit: str) -> bool:
    return measure_of(unit).powers == measure_of("s").powers


def is_an_amount(unit: str) -> bool:
    """A mass, a volume, or a concentration or a flow of one."""
    powers = dict(measure_of(unit).powers)
    return powers.keys() <= {"g", "mol", "mm", "s"} and (bool(powers.keys() & {"g", "mol"}) or powers.get("mm") == 3)


def coherent(value: float, unit: str, is_difference: bool = False) -> float:
    """A figure as a formula takes it. A temperature is in kelvins."""
    return value + ZERO_CELSIUS if is_celsius(unit) and not is_difference else value * measure_of(unit).factor


def in_unit(value: float, unit: str, is_difference: bool) -> float:
    return value - ZERO_CELSIUS if is_celsius(unit) and not is_difference else value / measure_of(unit).factor


def in_words(powers: Powers) -> Wording:
    """For a message: a unit of this kind."""
    if not powers:
        return Msg("a plain number")
    named = [("cm3", power / 3) if kind == "mm" and power % 3 == 0 else (kind, power) for kind, power in sorted(powers)]
    above, below = (
        [kind if abs(power) == 1 else f"{kind}^{abs(power)}" for kind, power in named if power * side > 0]
        for side in (1, -1)
    )
    return UnitName("/".join(["·".join(above) or "1", *below]))
