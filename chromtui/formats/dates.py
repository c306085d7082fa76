"""The time of injection, as the vendors write it."""

import re
from datetime import datetime

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(r"\s*(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)", re.ASCII)
_WRITTEN = re.compile(
    r"\s*(\d{1,4})([-./ ])(\d\d?|[a-z]{3})[-./ ](\d{1,4})[.,t\s]+(\d\d?):(\d\d)(?::(\d\d))?\s*([ap]m)?", re.ASCII
)


def iso_time(text: str, american: bool = False) -> str | None:
    """Local time in ISO form, or None where it is unreadable or day and month cannot be told apart."""
    try:
        if stamp := _STAMP.match(text):
            return datetime.strptime(stamp[0].strip(), "%Y%m%d%H%M%S").isoformat()
        if not (found := _WRITTEN.match(text.lower())):
            return None
        first, mark, middle, last, hour, minute, second, half = found.groups()
        day, month, year = int(first), _MONTHS.index(middle) + 1 if middle.isalpha() else int(middle), int(last)
        if len(first) == 4:
            day, year = year, day
        elif mark != "." and not middle.isalpha():
            if month > 12 or (american and half and day <= 12):
                day, month = month, day
            elif day <= 12 and day != month:
                return None
        year += 0 if year > 99 else 2000 if year < 80 else 1900
        hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
        return datetime(year, month, day, hours, int(minute), int(second or 0)).isoformat()
    except ValueError:
        return None
