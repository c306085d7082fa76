"""Which columns of a table hold a peak's figures, by their headings."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from chromtui.formats.cells import heading, one_unit
from chromtui.units import find_unit

Quantity = Literal["retention", "height", "area", "width"]

# For each figure its names, and the symbols and loose words that may also stand for something else.
_NAMES: dict[Quantity, tuple[str, str]] = {
    "width": (
        r"w ?0[.,]?5|w ?50|w ?1/2|fwhm|(half |peak )?width( at half height)?|(полу)?ширина( пика)?( на .*)?",
        "w",
    ),
    "retention": (
        r"[tт] ?(r|ᵣ|уд) ?i?|rt|(r|ret|reten|retention) ?time|retention|вр(емя)? (уд\w*|выхода)( .*)?",
        "t ?i?|time|время",
    ),
    "height": (r"(peak )?height|высота( пика( .*)?)?|h пика", "[hн] ?i?"),
    "area": (r"(peak )?area|площадь( пика( .*)?)?|s пика", "s ?i?"),
}
_SIGNAL = re.compile(r"(?i)signal( name)?|channel|detector|(имя|название) сигнала|канал|детектор")


@dataclass(frozen=True)
class Column:
    """`figure` is None for a column of anything else, and `unit` is as written, or empty."""

    title: str
    figure: Quantity | None = None
    unit: str = ""
    # Its name can mean nothing but this figure.
    sure: bool = False

    @property
    def names_signal(self) -> bool:
        return bool(_SIGNAL.fullmatch(self.title))


def columns_of(titles: list[str], units: list[str] | None = None) -> list[Column]:
    """`units` is the row beneath the headings, where the units stand there."""
    below = [unit.strip("[]() ") for unit in units or []] + [""] * len(titles)
    columns = [_column(title, unit) for title, unit in zip(titles, below, strict=False)]
    # Beside "Ret. time", a column "Time" is the hour of the injection.
    taken = {column.figure for column in columns if column.sure}
    return [column if column.sure or column.figure not in taken else Column(column.title) for column in columns]


@lru_cache(maxsize=512)
def _column(title: str, below: str) -> Column:
    if not any(map(str.isalpha, title + below)):
        return Column(title)
    name, unit = heading(title) if len(title) > 1 and title not in ("H", "Si") else (title, "")
    unit = one_unit(unit, below)
    # Shares such as `Area [%]` are not figures.
    if "%" in title + unit:
        return Column(title)
    name = re.sub(r"[\s._]+", " ", name.lower()).strip()
    of_area = bool((known := find_unit(unit)) and known.base.endswith("·s"))
    # "Площадь пика S" has both a name and a symbol.
    for spelling in (name, re.sub(r",? (s|h|t ?r?|w)$", "", name)):
        for figure, (names, symbols) in _NAMES.items():
            if re.fullmatch(names, spelling):
                return Column(title, figure, unit, sure=True)
            if re.fullmatch(symbols, spelling):
                return Column(title, figure, unit, sure=figure == "area" and of_area)
    return Column(title, "area", unit, sure=True) if of_area and name in ("a", "а", "") else Column(title)


def are_of_peaks(columns: list[Column]) -> bool:
    """Whether these head the figures of peaks. `t, s; S, mV` may as well head a signal against time."""
    sizes = [column for column in columns if column.figure in ("area", "height")]
    numbered = any(column.title.lower().startswith(("№", "no", "inj", "ввод")) for column in columns)
    heights = numbered and any(column.figure == "height" for column in sizes)
    return len(sizes) > 1 or heights or (bool(sizes) and any(column.sure for column in columns))
