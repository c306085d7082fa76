"""Protocol numbers: the next in order, and a ledger of those taken, which outlives a deleted session."""

import contextlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from tinydb.table import Table

from chromtui.messages import Msg, UserError, explained
from chromtui.store.clock import Stamp
from chromtui.store.files import home
from chromtui.store.journal import JOURNAL
from chromtui.store.storage import transaction
from procedures.session.summary import sessions_folder

_IN_JOURNAL = re.compile(rb'"protocol_number": ("(?:[^"\\]|\\.)*")')
TAKEN = Msg("session {id} has this number already")


@contextmanager
def _ledger() -> Iterator[Table]:
    """A row for each number taken. Sessions that it has not met, such as older or copied ones, are entered first."""
    path = home() / "numbers.json"
    with explained(path), transaction(path) as database:
        table = database.table("numbers")
        met = {row["session"] for row in table}
        names = sorted(each.name for each in sessions_folder().glob("[!.]*") if each.name not in met)
        if names:
            table.insert_multiple({"session": name, "number": _stated(name)} for name in names)
        yield table


def _stated(session: str) -> str:
    with contextlib.suppress(OSError, ValueError, IndexError):
        return str(json.loads(_IN_JOURNAL.findall((sessions_folder() / session / JOURNAL).read_bytes())[-1]))
    return ""


def _key(number: str) -> str:
    """`№ 017/2026` and `17/2026` are one number."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[\s№]", "", number.casefold()))


def _holder(table: Table, number: str, session: str) -> str | None:
    holders = [row["session"] for row in table if _key(row["number"]) == _key(number)]
    return holders[0] if holders and holders[0] != session else None


def holder(number: str, session: str) -> str | None:
    """The other session that had this number first."""
    with _ledger() as table:
        return _holder(table, number, session)


def take(number: str, session: str) -> None:
    with _ledger() as table:
        if other := _holder(table, number, session):
            raise UserError(TAKEN(id=other), "protocol_number")
        if not any(row["session"] == session and row["number"] == number for row in table):
            table.insert({"session": session, "number": number})


def proposed() -> str:
    year = Stamp.now().at.year
    with _ledger() as table:
        taken = [row["number"] for row in table if re.search("[0-9]", row["number"])]
    keys = set(map(_key, taken))
    number = following(taken[-1], year) if taken else f"1/{year}"
    while _key(number) in keys:
        number = following(number, year)
    return number


def following(number: str, year: int) -> str:
    """The next number in the same style. One that holds a past year starts again from 1 in this one."""
    parts = re.split("([0-9]+)", number)
    places = list(range(1, len(parts), 2))
    in_full = [n for n in places if len(parts[n]) == 4 and year - 10 <= int(parts[n]) <= year]
    short = [n for last in (year, year - 1) for n in places[::-1] if parts[n] == f"{last % 100:02}"]
    dated = next(iter(in_full[::-1] + short), None) if places[1:] else None
    counter = max(n for n in places if n != dated)
    count = int(parts[counter]) + 1
    if dated is not None and not str(year).endswith(parts[dated]):
        parts[dated], count = str(year)[-len(parts[dated]) :], 1
    parts[counter] = str(count).zfill(len(parts[counter]) if parts[counter].startswith("0") else 1)
    return "".join(parts)
