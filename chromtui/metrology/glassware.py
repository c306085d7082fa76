"""Volumetric flasks and pipettes, by designation or by certificate."""

import re
from typing import NamedTuple

from chromtui.messages import Msg, UserError
from chromtui.units import parse_quantity, split_quantity

# ГОСТ 1770: volume → ± cm³ for classes 1 and 2.
_FLASKS = {
    5: (0.025, 0.05),
    10: (0.025, 0.05),
    25: (0.04, 0.08),
    50: (0.06, 0.12),
    100: (0.10, 0.20),
    200: (0.15, 0.30),
    250: (0.15, 0.30),
    500: (0.25, 0.50),
    1000: (0.40, 0.80),
}
# ГОСТ 29227 class 2: 1 % of the capacity, as СТБ 1287-2001 Б.4.10 states.
_PIPETTES = (1, 2, 5, 10)
_NO_TOLERANCE = Msg("no tolerance is known for “{name}”; give it from the certificate, like 20 cm3 ± 0.08 cm3")


class Glass(NamedTuple):
    name: str
    volume: float
    tolerance: float


def _certified(text: str) -> Glass:
    parts = re.split(r"±|\+/?-", text)
    if len(parts) != 2:
        raise UserError(_NO_TOLERANCE(name=text))
    # In "20 ± 0.08 cm3" and "20 cm3 ± 0.08" one unit serves both.
    unit = split_quantity(parts[0])[1] or split_quantity(parts[1])[1]
    volume, tolerance = (parse_quantity(p if split_quantity(p)[1] else f"{p} {unit}", "cm3") for p in parts)
    if not 0 < tolerance < volume:
        raise UserError(Msg("the tolerance must lie between 0 and the volume"))
    return Glass(text, volume, tolerance)


def flask(text: str) -> Glass:
    """`2-100-2` (design, volume, class) or `20 cm3 ± 0.08 cm3`."""
    found = re.fullmatch(r"\d[аa]?[-–]([0-9]{1,4})[-–]([12])", text)
    if found and int(found[1]) in _FLASKS:
        return Glass(text, int(found[1]), _FLASKS[int(found[1])][int(found[2]) - 1])
    return _certified(text)


def pipette(text: str) -> Glass:
    """`1-2-2-5` (type, design, class, volume) or `1 cm3 ± 0.006 cm3`."""
    found = re.fullmatch(r"\d[-–]\d[аa]?[-–]2[-–]([0-9]{1,2})", text)
    if found and int(found[1]) in _PIPETTES:
        return Glass(text, int(found[1]), int(found[1]) / 100)
    return _certified(text)
