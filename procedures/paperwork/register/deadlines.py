"""By when a result must reach the Fund. The rule changes, so the lab keeps its own."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta
from pathlib import Path

from chromtui.messages import Msg, explained
from chromtui.store.files import home, write_json
from chromtui.store.storage import saved_json

_FORMAT = 1
# Russia's public holidays, by article 112 of its Labour Code.
_HOLIDAYS = (*(f"01-0{n}" for n in range(1, 9)), "02-23", "03-08", "05-01", "05-09", "06-12", "11-04")
_DAMAGED = Msg("the file is damaged; remove it and set the deadlines again")


@dataclass(frozen=True)
class Deadlines:
    """A day is `2027-05-10`, or `05-09` for that day of every year."""

    # Zero where the lab sends nothing.
    working_days: int = 40
    days_off: tuple[str, ...] = ()
    # Saturdays and Sundays that are worked.
    days_on: tuple[str, ...] = ()
    # Earlier verifications were sent without this register.
    since: str = ""
    # How far ahead the screen looks for what falls due.
    notice_days: int = 60
    russian_holidays: bool = True

    def works(self, day: date) -> bool:
        names = {day.isoformat(), day.isoformat()[5:]}
        off = (*self.days_off, *(_HOLIDAYS if self.russian_holidays else ()))
        return not names.isdisjoint(self.days_on) or (day.weekday() < 5 and names.isdisjoint(off))

    def send_by(self, verified: date) -> date:
        """The count starts on the day after."""
        day, left = verified, self.working_days
        while left and day < date.max:
            day += timedelta(days=1)
            left -= self.works(day)
        return day


def _path() -> Path:
    return home() / "deadlines.json"


def load_deadlines() -> Deadlines:
    with saved_json(_path(), _FORMAT, _DAMAGED) as saved:
        if not saved:
            return Deadlines()
        days_off, days_on = (tuple(map(str, saved[key])) for key in ("days_off", "days_on"))
        if not 0 <= int(saved["working_days"]) <= 366:
            raise ValueError
        rest = str(saved["since"]), min(int(saved["notice_days"]), 36600), bool(saved["russian_holidays"])
        return Deadlines(int(saved["working_days"]), days_off, days_on, *rest)


def save_deadlines(deadlines: Deadlines) -> None:
    with explained(_path()):
        write_json(_path(), {"format": _FORMAT, **asdict(deadlines)})
