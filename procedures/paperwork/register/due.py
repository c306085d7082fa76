"""What falls due: instruments' verifications, and the lab's own standards."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from chromtui.messages import Msg, Wording
from procedures.paperwork.register.rows import Row
from procedures.session.standards import registered


class Due(NamedTuple):
    """`day` is the last of validity. A standard has no `row`."""

    day: date
    name: str
    serial: str
    row: Row | None = None

    def left(self, today: date) -> Wording:
        days = (self.day - today).days
        if days < 0:
            return Msg("lapsed {n} d ago", n=-days)
        return Msg("{n} d left", n=days) if days else Msg("last day")


def falling_due(rows: Iterable[Row], standards: Iterable[Due], today: date, days: int) -> list[Due]:
    """The soonest first, with those already past. A detector's later verification replaces its earlier one."""
    latest = {(*row.session.identity, row.session.detector): row for row in rows if row.session.is_legal}
    terms = [
        Due(date.fromisoformat(row.valid_until), row.session.model, row.session.serial, row)
        for row in latest.values()
        if row.valid_until
    ]
    return sorted((each for each in (*terms, *standards) if each.day <= today + timedelta(days)), key=lambda d: d[:3])


def standards_due() -> list[Due]:
    return [Due(until, each.name, each.serial) for each in registered() if (until := each.valid_until)]
