"""Numbers and units as people type them, in Latin or Cyrillic."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from chromtui.messages import Lang, Msg, UserError


class Unit(NamedTuple):
    """`factor` of the `base` unit. Units with the same base measure the same kind of thing."""

    base: str
    factor: float


_PREFIXES = [
    ("", "", 1.0),
    ("m", "м", 1e-3),
    ("µ", "мк", 1e-6),
    ("n", "н", 1e-9),
    ("p", "п", 1e-12),
    ("f", "ф", 1e-15),
]
# Our name, the Russian name, the base, the factor, other spellings.
_TABLE: list[tuple[str, str, str, float, str]] = [
    *((p + "V", r + "В", "V", f, "") for p, r, f in _PREFIXES),
    *((p + "A", r + "А", "A", f, "") for p, r, f in _PREFIXES),
    *((p + "g", r + "г", "g", f, "") for p, r, f in _PREFIXES),
    *((p + "AU", r + "Б", "AU", f, f"{p}A.U. {r}е.о.п. {r}ед.опт.пл.") for p, r, f in _PREFIXES[:3]),
    *((p + "RIU", r + "ед.рефр.", "RIU", f, "") for p, r, f in _PREFIXES[:4]),
    ("a.u.", "отн.ед.", "a.u.", 1.0, "у.е. усл.ед."),
    ("g", "г", "g", 1.0, "гР гP gP гS gS"),
    ("kg", "кг", "g", 1e3, ""),
    ("ms", "мс", "s", 1e-3, "msec"),
    ("s", "с", "s", 1.0, "sec second seconds сек"),
    ("min", "мин", "s", 60.0, "minute minutes"),
    ("h", "ч", "s", 3600.0, "hr hour hours час"),
    ("d", "сут", "s", 86400.0, "day days"),
    ("cm3", "см³", "cm3", 1.0, "mL мл"),
    ("mm3", "мм³", "cm3", 1e-3, ""),
    ("µL", "мкл", "cm3", 1e-3, ""),
    ("dm3", "дм³", "cm3", 1e3, "L л"),
    ("m3", "м³", "cm3", 1e6, ""),
    ("mm", "мм", "mm", 1.0, ""),
    ("cm", "см", "mm", 10.0, ""),
    ("%", "%", "%", 1.0, "%об. об.% %масс. масс.% %vol vol%"),
    ("°C", "°С", "°C", 1.0, "C ℃ degC ºC"),
    ("Pa", "Па", "kPa", 1e-3, ""),
    ("hPa", "гПа", "kPa", 0.1, "mbar мбар"),
    ("kPa", "кПа", "kPa", 1.0, ""),
    ("MPa", "МПа", "kPa", 1e3, ""),
    ("bar", "бар", "kPa", 100.0, ""),
    ("mmHg", "мм рт.ст.", "kPa", 0.133322387415, "ммртст"),
    ("kgf/cm2", "кгс/см2", "kPa", 98.0665, "кгс/см² kgf/cm²"),
    ("Hz", "Гц", "Hz", 1.0, ""),
    ("lm", "лм", "lm", 1.0, ""),
]
_RUSSIAN = {name: russian for name, russian, *_ in _TABLE}
_LATIN, _CYRILLIC = "ABCMaceop", "АВСМасеор"
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
_NUMBER = re.compile(
    r"\s*(?P<mantissa>[-+−–]?(?:\d{1,3}(?:[ \u00a0\u202f]\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d*)?|[.,]\d+))"
    r"(?:[eEеЕ](?P<e>[-+−]?\d+)|\s*[·×*xх]\s*10(?:(?:\^|(?=[-−]))(?P<caret>[-+−]?\d+)|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?",
    re.ASCII,
)
# Far past anything measured here, and small enough that no formula overflows.
_LARGEST, _SMALLEST = 1e30, 1e-30


def _tidy(name: str) -> str:
    name = re.sub(r"\s+|\^", "", name).replace("³", "3").replace("μ", "µ")
    name = re.sub(r"(?i)volts?$", "V", re.sub(r"(?i)^milli", "m", re.sub(r"(?i)^micro", "µ", name)))
    return re.sub(r"^u(?=.)", "µ", name).rstrip(".")


_ATOMS = {
    _tidy(spelling): Unit(base, factor)
    for name, russian, base, factor, others in _TABLE
    for spelling in (name, russian, *others.split())
}


def _atom(name: str) -> Unit | None:
    name = _tidy(name)
    mixed = (name.translate(str.maketrans(a, b)) for a, b in ((_CYRILLIC, _LATIN), (_LATIN, _CYRILLIC)))
    for spelling in (name, *mixed):
        if spelling in _ATOMS:
            return _ATOMS[spelling]
    # Case may be sloppy only where it decides nothing: "PA" could be pA or Pa.
    alike = {unit for spelling, unit in _ATOMS.items() if spelling.lower() == name.lower()}
    return alike.pop() if len(alike) == 1 else None


def _product(text: str) -> Unit | None:
    text = text.strip("() ")
    if unit := _atom(text):
        return unit
    for mark in re.finditer(r"[·⋅∙•*×. ]", text):
        left, right = _atom(text[: mark.start()]), _atom(text[mark.end() :])
        if left and right:
            return Unit(f"{left.base}·{right.base}", left.factor * right.factor)
    return None


@lru_cache(maxsize=512)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, such as `мкВ·с` or `mg/dm3`, or None."""
    if len(text) > 40:
        return None
    if whole := _atom(text):
        return whole
    above, slash, below = text.partition("/")
    top = _product(above)
    if not slash or top is None:
        return top
    bottom = _atom(below)
    return bottom and Unit(f"{top.base}/{bottom.base}", top.factor / bottom.factor)


def signal_unit(text: str) -> Unit:
    """A file's signal unit, which may carry a factor (`25 µV`). An unknown one passes through as written."""
    text = text.strip()
    factor, rest = split_quantity(text) if _NUMBER.match(text) else (1.0, text)
    unit = find_unit(rest)
    if unit and factor > 0 and unit.base in ("V", "A", "AU", "RIU"):
        return Unit(unit.base, unit.factor * factor)
    return Unit(text, 1.0)


def split_quantity(text: str) -> tuple[float, str]:
    """The number at the start of `text`, and the rest."""
    found = _NUMBER.match(text)
    rest = text[found.end() :].strip() if found else ""
    if not found or re.match(r"[\d.,]", rest):
        raise UserError(Msg("“{text}” is not a number", "«{text}» — не число", text=text[:60]))
    mantissa = re.sub(r"\s", "", found["mantissa"]).replace(",", ".")
    exponent = found["e"] or found["caret"] or found["raised"] or "0"
    value = float(f"{mantissa}e{exponent}".translate(_SUPERSCRIPTS))
    if not math.isfinite(value) or abs(value) > _LARGEST or 0 < abs(value) < _SMALLEST:
        raise UserError(Msg("“{text}” is out of any real range", "«{text}» вне разумных пределов", text=text[:60]))
    return value, rest


def parse_number(text: str) -> float:
    value, rest = split_quantity(text)
    if rest:
        raise UserError(Msg("“{text}” must be a plain number", "«{text}»: нужно число без единицы", text=text[:60]))
    return value


def convert(value: float, unit: str, target: str, equivalents: Mapping[str, Unit] | None = None) -> float:
    """`value` in `unit`, expressed in `target`.

    `equivalents` says what one base unit stands for, as where a displayed volt means an absorbance unit.
    """
    given, wanted = find_unit(unit), find_unit(target)
    assert wanted, target
    expected = UnitName(target)
    if not unit:
        raise UserError(
            Msg("the unit is missing, such as {unit}", "не указана единица, например {unit}", unit=expected)
        )
    if given is None:
        text = Msg(
            "unknown unit “{got}”; expected a unit like {unit}",
            "неизвестная единица «{got}»; укажите, например, в {unit}",
        )
        raise UserError(text(got=unit[:40], unit=expected))
    head, *tail = re.split("([·/])", given.base, maxsplit=1)
    if given.base != wanted.base and equivalents and head in equivalents:
        given = Unit(equivalents[head].base + "".join(tail), given.factor * equivalents[head].factor)
    if given.base != wanted.base:
        text = Msg(
            "“{got}” is the wrong kind of unit; expected one like {unit}",
            "«{got}» — не та единица; укажите, например, в {unit}",
        )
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


class UnitName(NamedTuple):
    """One of our own unit spellings, shown with the documents' names in Russian."""

    name: str

    def text(self, lang: Lang) -> str:
        if lang == "ru":
            return "".join(_RUSSIAN.get(part, part) for part in re.split("([·/])", self.name))
        return self.name.replace("m3", "m³")
