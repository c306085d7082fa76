"""Dates and times, as the vendors write them and as people type them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from chromtui.messages import Msg, UserError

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
    if not (found := _WRITTEN.match(" ".join(text.lower().split()))):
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


_DAYS_AGO = {"сегодня": 0, "today": 0, "вчера": 1, "yesterday": 1, "позавчера": 2}
_DAY = (
    r"(?P<word>[a-zа-я]+)"
    r"|(?P<first>[0-9]{1,2}|[0-9]{4})(?P<mark>[-./, ]) ?(?P<month>[0-9]{1,2}|[a-zа-я]{3,9})[-./, ] ?"
    r"(?P<last>[0-9]{4}|[0-9]{1,2})(?![0-9])(?: ?(?:года|г)\.?|\.)?"
)
_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?P<colon>[-:., ]| ?ч\.? ?)(?P<minute>[0-9]{2})(?:(?P=colon)(?P<second>[0-9]{2}))?"
    r"(?: ?мин\.?)? ?(?P<half>[ap]m)? ?(?P<zone>[-+][0-9]{2}:?[0-9]{2}|z)?"
)
_NO_DAY = Msg("expected a date like 2027-03-31")
_NO_MOMENT = Msg("expected a time like 2027-03-31 14:05, yesterday 14:05 or 14:05")


def typed_day(text: str, now: datetime | None = None) -> date:
    """`14.04.2027 г.`, `14/04/2027`, `14 апреля 2027`, ISO; with `now`, also `today` and `вчера`."""
    with suppress(ValueError):
        return date.fromisoformat(text.strip())
    if not (found := re.fullmatch(_DAY, _tidy(text))):
        raise UserError(_NO_DAY)
    return _day(found, now, _NO_DAY)


def typed_moment(text: str, now: datetime | None = None) -> datetime:
    """A day as `typed_day` takes it, and a time. With no offset it is in this computer's zone, or that of `now`.

    A time alone is today's, and is refused where it is still to come, since yesterday's may be meant. What is stored
    must be the result, not the text: read with no `now`, a text that depends on it is refused.
    """
    when = None
    with suppress(ValueError):
        when = datetime.fromisoformat(text.strip()) if ":" in text else None
    if now and _tidy(text) in ("now", "сейчас"):
        return _zoned(now, now)
    when = when or _written_moment(_tidy(text), now)
    if not 1970 < when.year < 3000:
        raise UserError(_NO_MOMENT)
    return _zoned(when, now)


def _tidy(text: str) -> str:
    return " ".join(text[:100].lower().split())


def _zoned(when: datetime, now: datetime | None) -> datetime:
    if when.tzinfo:
        return when
    # This computer's own zone knows its summer time, which a bare offset does not.
    if now and now.tzinfo and now.utcoffset() != now.astimezone().utcoffset():
        return when.replace(tzinfo=now.tzinfo)
    return when.astimezone()


def _written_moment(text: str, now: datetime | None) -> datetime:
    found = re.fullmatch(rf"(?:(?:{_DAY})(?:,? (?:в |at )?|,|t))?{_CLOCK}", text)
    if not found:
        raise UserError(_NO_MOMENT)
    dated = found["word"] or found["first"]
    # 11.08 and 11.08.26 alone may as well be dates.
    if not dated and found["colon"] in "-., " and (found["second"] or 1 <= int(found["minute"]) <= 12):
        raise UserError(_NO_MOMENT)
    day = _day(found, now, _NO_MOMENT) if dated else now and now.date()
    hour = int(found["hour"])
    if found["half"] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    try:
        zone = (found["zone"] or "").upper()
        when = datetime.fromisoformat(f"{day}T{hour:02}:{found['minute']}:{found['second'] or '00'}{zone}")
    except ValueError:
        raise UserError(_NO_MOMENT) from None
    if now and not dated and _zoned(when, now) > _zoned(now, now) + timedelta(minutes=1):
        text_ = Msg("{clock} is still to come today: type “yesterday {clock}”, or the date")
        raise UserError(text_(clock=f"{when:%H:%M}"))
    return when


def _day(found: re.Match[str], now: datetime | None, complaint: Msg) -> date:
    if found["word"]:
        if not now or found["word"] not in _DAYS_AGO:
            raise UserError(complaint)
        return now.date() - timedelta(days=_DAYS_AGO[found["word"]])
    day, month, year = found["first"], month_number(found["month"]), found["last"]
    orders = [(int(day), month)]
    if len(day) == 4:
        year, orders = day, [(int(year), month)]
    elif found["mark"] in "-/" and found["month"].isdigit():
        # With two digits for the year, 27-04-14 may also begin with it.
        if len(year) != 4:
            raise UserError(complaint)
        orders.append((month, int(day)))
    days = set()
    for number, month in orders if len(year) > 1 else ():
        with suppress(ValueError):
            days.add(date(int(year) + 2000 * (len(year) == 2), month, number))
    if len(days) > 1:
        text = Msg("this may be {one} or {other}: type the one you mean in that form")
        raise UserError(text(one=f"{min(days):%d.%m.%Y}", other=f"{max(days):%d.%m.%Y}"))
    if not days:
        raise UserError(Msg("there is no such date; {hint}", hint=complaint))
    return days.pop()
