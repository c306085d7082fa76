"""The time of injection, as the vendors write it."""

import re
from contextlib import suppress
from datetime import datetime

_MONTHS = "jan|янв feb|фев mar|мар apr|апр may|ма[йя] jun|июн jul|июл aug|авг sep|сен oct|окт nov|ноя dec|дек"
_STAMP = re.compile(r"\s*(\d{14})", re.ASCII)
_WRITTEN = re.compile(
    r"\s*([0-9]{1,4})([-./ ])([0-9]{1,2}|[a-zа-я]{3,9})\.?[-./ ]([0-9]{1,4})[.,tг\s]+"
    r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?\s*([ap]m)?"
)


def month_number(word: str) -> int:
    """Of `4`, `Apr` or `апреля`; 0 if it is no month."""
    named = (number for number, names in enumerate(_MONTHS.split(), 1) if re.match(names, word))
    return int(word) if word.isdigit() else next(named, 0)


def day_comes_first(text: str) -> bool | None:
    """The order of day and month, where some date in `text` has a day past the twelfth."""
    pairs = [(int(a), int(b)) for a, b in re.findall(r"(?<![\d/-])(\d\d?)[-/](\d\d?)[-/]\d{4}\b", text, re.ASCII)]
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return orders.pop() if len(orders) == 1 else None


def stated_times(text: str, day_first: bool | None = None) -> tuple[datetime, ...]:
    """The local times that `text` can mean: none if it is unreadable, two if day and month cannot be told apart."""
    if stamp := _STAMP.match(text):
        with suppress(ValueError):
            return (datetime.strptime(stamp[1], "%Y%m%d%H%M%S"),)
    if not (found := _WRITTEN.match(text.lower())):
        return ()
    first, mark, middle, last, hour, minute, second, half = found.groups()
    day, month, year = int(first), month_number(middle), int(last)
    if len(first) == 4:
        day, year = year, day
    orders = [(day, month)]
    if len(first) < 4 and mark != "." and middle.isdigit():
        told = day_first is not None and max(day, month) <= 12
        orders = [(day, month) if day_first else (month, day)] if told else [(day, month), (month, day)]
    year += 0 if year > 99 else 2000 if year < 80 else 1900
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    times = set()
    for day, month in orders:
        with suppress(ValueError):
            times.add(datetime(year, month, day, hours, int(minute), int(second or 0)))
    return tuple(sorted(times))


def chemstation_times(text: str) -> tuple[datetime, ...]:
    """ChemStation writes a twelve-hour clock only after an American date."""
    return stated_times(text, False if re.search(r"\d *[AP]M", text) else None)
