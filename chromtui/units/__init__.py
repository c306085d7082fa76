"""Numbers and units as people type them, in Latin or Cyrillic."""

from chromtui.units.numbers import last_digit, other_reading, parse_number, split_quantity, unit_of
from chromtui.units.quantities import convert, parse_duration, parse_quantity, parse_rate, signal_unit
from chromtui.units.slips import corrections, meant_instead, units_like
from chromtui.units.spelling import any_unit, find_unit
from chromtui.units.table import Unit, UnitName

__all__ = [
    "Unit",
    "UnitName",
    "any_unit",
    "convert",
    "corrections",
    "find_unit",
    "last_digit",
    "meant_instead",
    "other_reading",
    "parse_duration",
    "parse_number",
    "parse_quantity",
    "parse_rate",
    "signal_unit",
    "split_quantity",
    "unit_of",
    "units_like",
]
