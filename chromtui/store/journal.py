"""A session's journal: entries that are only ever added, each carrying a hash of the one before."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from tinydb import TinyDB

from chromtui.messages import Msg, UserError, explain
from chromtui.store.clock import Stamp
from chromtui.store.storage import DAMAGED, Newer, locked, read_database

FORMAT = 3
JOURNAL = "journal.json"
# The login of the entries that the keeper writes.
KEEPER = "(keeper)"


@dataclass(frozen=True)
class Entry:
    kind: str
    step: str = ""
    data: Mapping[str, Any] = field(default_factory=dict)
    reason: str = ""
    # Paths inside the session's folder, each with its SHA-256.
    files: Mapping[str, str] = field(default_factory=dict)
    # The journal fills in the rest.
    number: int = 0
    when: str = ""
    who: str = ""
    login: str = ""
    previous: str = ""
    hash: str = ""

    @property
    def stamp(self) -> Stamp:
        return Stamp.parse(self.when)

    def digest(self) -> str:
        content = json.dumps(vars(self) | {"hash": ""}, sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(content.encode()).hexdigest()


class NotWritten(UserError):
    """The entry may be sound, but the journal could not take it now."""


class MovedOn(NotWritten):
    def __init__(self, by_keeper: bool = False) -> None:
        login = Msg("Another login has just changed this session. Look at it again, and repeat if still needed.")
        keeper = Msg("New figures have just come in. Look at them, and repeat if still needed.")
        super().__init__(keeper if by_keeper else login)


def _load(database: TinyDB, path: Path, sound: Sequence[Entry] = ()) -> tuple[list[Entry], list[Msg]]:
    """An entry that is just as it was in `sound` needs no hashing again."""
    try:
        head = database.table("head").all()[0]
        if head["format"] > FORMAT:
            raise Newer(path)
        entries = [Entry(**row) for row in database.table("journal")]
        return entries, _breaks(entries, head, sound)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise UserError(DAMAGED, path) from None


def _breaks(entries: Sequence[Entry], head: Mapping[str, Any], sound: Sequence[Entry]) -> list[Msg]:
    breaks, previous = [], Entry("")
    for entry, known in zip(entries, chain(sound, repeat(None)), strict=False):
        if entry != known and entry.digest() != entry.hash:
            breaks.append(Msg("entry {n} was edited", n=entry.number))
        if entry.previous != previous.hash or entry.number != previous.number + 1:
            text = Msg("entry {n} does not follow entry {m}: entries were removed, moved or rewritten")
            breaks.append(text(n=entry.number, m=previous.number))
        previous = entry
    if not entries or previous.hash != head["hash"]:
        breaks.append(Msg("the last entries were removed or replaced"))
    return breaks


def read_entries(folder: Path) -> tuple[list[Entry], list[Msg]]:
    """The entries as they stand, and every break in their chain."""
    return _load(read_database(folder / JOURNAL), folder / JOURNAL)


class Journal:
    def __init__(self, folder: Path, login: str = "") -> None:
        self.path, self._login = folder / JOURNAL, login or os.environ.get("USER", "")
        self.entries: Sequence[Entry] = ()
        # Of the file that `entries` were last read from.
        self.version = ""

    def refresh(self) -> bool:
        """Follow the file. Returns whether another login had added to it."""
        version = file_version(self.path)
        if version and version == self.version:
            return False
        entries = self._intact(read_database(self.path))
        grown = len(entries) != len(self.entries)
        self.entries, self.version = entries, version
        return grown

    def _intact(self, database: TinyDB) -> list[Entry]:
        entries, breaks = _load(database, self.path, self.entries)
        if breaks:
            text = Msg("{fault}; the file was left untouched, see `chromtui check`")
            raise UserError(text(fault=breaks[0]), self.path)
        return entries

    def following(self, drafts: Sequence[Entry], who: str) -> list[Entry]:
        """The drafts as the journal's next entries: numbered, timed and chained."""
        entries, last = [], self.entries[-1] if self.entries else Entry("")
        for draft in drafts:
            filled = replace(
                draft, number=last.number + 1, when=str(Stamp.now()), who=who, login=self._login, previous=last.hash
            )
            entries.append(last := replace(filled, hash=filled.digest()))
        return entries

    def append(self, new: Sequence[Entry]) -> None:
        """Add all that `following` gave, or none, provided that nobody has written since we last looked."""
        try:
            with locked(self.path):
                database = read_database(self.path)
                entries = self._intact(database) if self.entries or self.path.exists() else []
                if len(entries) != len(self.entries):
                    raise MovedOn
                database.table("journal").insert_multiple(map(_row, new))
                database.drop_table("head")
                database.table("head").insert({"format": FORMAT, "hash": new[-1].hash})
                database.close()
                version = file_version(self.path)
        except OSError as error:
            raise NotWritten(explain(error).message, self.path) from None
        except NotWritten:
            raise
        except UserError as error:
            raise NotWritten(error.message, error.where) from None
        self.entries, self.version = [*entries, *new], version


class Draft(Journal):
    """The journal of a session that is still being built. It is written once, when the session is whole."""

    def refresh(self) -> bool:
        return False

    def append(self, new: Sequence[Entry]) -> None:
        self.entries = [*self.entries, *new]


def _row(entry: Entry) -> dict[str, Any]:
    return vars(entry) | {"files": dict(entry.files)}


def file_version(path: Path | str) -> str:
    """Changes whenever the file is replaced. Empty where there is no file."""
    try:
        status = os.stat(path)  # noqa: PTH116 (ten thousand sessions are listed through it)
    except OSError:
        return ""
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns}"
