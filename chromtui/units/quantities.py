"""A number with its unit, in the unit that the caller works in."""

import re
from collections.abc import Mapping

from chromtui.messages import Msg, UserError
from chromtui.units.numbers import split_number, split_quantity
from chromtui.units.spelling import any_unit, find_unit, typed_carelessly
from chromtui.units.table import SIGNALS, Unit, UnitName


def signal_unit(text: str) -> Unit:
    """A file's signal unit, which may carry a factor (`25 µV`, `×10⁻³ V`). Any other passes through as written."""
    text = text.strip()
    bare = text.lstrip("×xх* ")
    factor, rest = split_quantity(bare) if split_number(bare)[0] else (1.0, text)
    unit = find_unit(rest.lstrip("·×* "))
    if unit and factor > 0 and unit.base in SIGNALS:
        return Unit(unit.base, unit.factor * factor)
    return Unit(text, 1.0)


def convert(value: float, unit: str, target: str, equivalents: Mapping[str, Unit] | None = None) -> float:
    """`value` in `unit`, expressed in `target`.

    `equivalents` says what one base unit stands for, as where a displayed volt means an absorbance unit.
    A unit that we do not know is allowed only where `target` or `equivalents` names it.
    """
    given, wanted = find_unit(unit), any_unit(target)
    if given is None and re.split("[·/]", any_unit(unit).base)[0] in (
        re.split("[·/]", wanted.base)[0],
        *(equivalents or ()),
    ):
        given = any_unit(unit)
    expected = UnitName(target)
    if not unit:
        raise UserError(Msg("the unit is missing, such as {unit}", unit=expected))
    if given is None:
        text = Msg("unknown unit “{got}”; expected a unit like {unit}")
        raise UserError(text(got=unit[:40], unit=expected))
    if given.base != wanted.base and (meant := typed_carelessly(unit)) and meant.base == wanted.base:
        given = meant
    head, *tail = re.split("([·/])", given.base, maxsplit=1)
    if given.base != wanted.base and equivalents and head in equivalents:
        given = Unit(equivalents[head].base + "".join(tail), given.factor * equivalents[head].factor)
    if given.base != wanted.base:
        text = Msg("“{got}” is the wrong kind of unit; expected one like {unit}")
        raise UserError(text(got=unit, unit=expected))
    return value * (given.factor / wanted.factor)


def parse_quantity(text: str, target: str, equivalents: Mapping[str, Unit] | None = None) -> float:
    """`"0,03 пА"` as a float in `target`."""
    return convert(*split_quantity(text), target, equivalents)


def parse_duration(text: str) -> float:
    """Seconds in `90s`, `10 min` or `1h30min`."""
    parts = re.findall(r"[\d.,]+\s*(?![eE])[^\d\s.,]+", text)
    if len(parts) > 1 and re.sub(r"\s", "", text) == re.sub(r"\s", "", "".join(parts)):
        return sum(parse_quantity(part, "s") for part in parts)
    return parse_quantity(text, "s")


def parse_rate(text: str) -> float:
    """Hertz in `50`, `50Hz` or `50 Гц`."""
    value, unit = split_quantity(text)
    return convert(value, unit or "Hz", "Hz")
