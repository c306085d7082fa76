"""Numbers for people to read: rounded half up, with the language's decimal mark and unit names."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from chromtui.messages import ByLanguage, Lang, Msg, join
from chromtui.units import UnitName, convert

_RAISED, _LEVEL = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-"
_SIGNAL_PREFIXES = {"V": ("", "m", "µ"), "A": ("", "m", "µ", "n", "p"), "AU": ("", "m"), "RIU": ("", "µ")}


def rounded(value: float, digits: int) -> Decimal:
    """`value` to so many significant digits, half up. Whole digits below a million are all kept."""
    # Twelve digits first, so that a half which a float holds as 0.4999… still goes up.
    exact = Decimal(f"{value:.{max(12, digits)}g}")
    if not exact:
        return Decimal(0)
    place = exact.adjusted() - digits + 1
    return exact.quantize(Decimal(1).scaleb(min(place, 0) if exact.adjusted() < 6 else place), ROUND_HALF_UP)


@dataclass(frozen=True)
class Figure:
    """A value in `unit`. `trim` drops trailing zeros, for limits and typed values."""

    value: float
    unit: str = ""
    digits: int = 3
    trim: bool = False

    def number(self, lang: Lang) -> str:
        if not math.isfinite(self.value):
            return "—"
        number = rounded(self.value, self.digits)
        number = number.normalize() if self.trim else number
        power = number.adjusted()
        if not number or (-6 if self.unit == "%" else -3) <= power < 6:
            text = f"{number:f}"
        else:
            text = f"{number.scaleb(-power):f}·10{str(power).translate(str.maketrans(_LEVEL, _RAISED))}"
        return text.replace(".", ",") if lang == "ru" else text

    def text(self, lang: Lang) -> str:
        return f"{self.number(lang)} {UnitName(self.unit).text(lang)}".rstrip()

    def to(self, unit: str) -> "Figure":
        if unit == self.unit:
            return self
        return Figure(convert(self.value, self.unit, unit), unit, self.digits, self.trim)

    def scaled(self) -> "Figure":
        """The same figure with the prefix that suits it: 3·10⁻¹⁴ A as 0.03 pA."""
        return self.to(handy_unit(self.value, self.unit))


def exact(value: float, unit: str = "", digits: int = 6) -> Figure:
    """A figure that was given, not measured: a limit, a nominal volume, a typed reading."""
    return Figure(value, unit, digits, trim=True)


def handy_unit(value: float, unit: str) -> str:
    """`unit` (V, A, AU or RIU, alone or in `A·s`, `A/h`) with the prefix that suits `value`."""
    prefixes = _SIGNAL_PREFIXES.get(re.split("[·/]", unit)[0])
    if not prefixes or not value:
        return unit
    # Vendors print areas in thousands of a small unit, and ours should be easy to hold against theirs.
    least = 100 if unit.endswith("·s") else 1
    return next((p for p in prefixes if abs(convert(value, unit, p + unit)) >= least), prefixes[-1]) + unit


def span(seconds: float) -> Msg:
    """A length of time, rounded down so that a short wait never reads as a full one."""
    hours, rest = divmod(int(max(seconds, 0) + 1e-6), 3600)
    minutes, rest = divmod(rest, 60)
    parts = [exact(n, unit) for n, unit in ((hours, "h"), (minutes, "min"), (0 if hours else rest, "s")) if n]
    return join(" ", parts or [exact(0, "s")])


def from_to(bounds: Sequence[float], unit: str) -> Msg:
    if bounds[0] == bounds[1]:
        return join("", [exact(bounds[0], unit)])
    return Msg("{a} to {b}", a=exact(bounds[0]), b=exact(bounds[1], unit))


def headed(label: object, unit: str) -> Msg:
    """A column's heading."""
    return join(", ", [label, UnitName(unit)] if unit else [label])


@dataclass(frozen=True)
class _Moment:
    when: date

    def text(self, lang: Lang) -> str:
        clock = self.when.strftime(" %H:%M %z") if isinstance(self.when, datetime) else ""
        clock = re.sub(r"(\d\d)(\d\d)$", r"\1:\2", clock).rstrip()
        return self.when.strftime("%d.%m.%Y" if lang == "ru" else "%Y-%m-%d") + clock


def moment(when: date | str) -> Msg:
    """A day, which may be in ISO form, or a day and a time with its offset from UTC."""
    return join("", [_Moment(date.fromisoformat(when) if isinstance(when, str) else when)])


def arithmetic(text: str) -> Msg:
    """A formula whose every point is a decimal mark."""
    return ByLanguage(lambda lang: text.replace(".", ",") if lang == "ru" else text)


def level_powers(text: str) -> str:
    """`6·10⁻¹³` as `6e-13`, for terminals without superscripts."""
    return re.sub(f"·10([{_RAISED}]+)", lambda found: "e" + found[1].translate(str.maketrans(_RAISED, _LEVEL)), text)
