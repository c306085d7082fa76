"""Copies what arrives in a watched folder into the session's own, before the exporter can overwrite it."""

import contextlib
import hashlib
import shutil
import time
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from chromtui.formats.recognition import companions
from chromtui.formats.watch import Arrival, Mark, Watcher, survey
from chromtui.messages import Msg, UserError, say
from chromtui.store.clock import Stamp
from chromtui.store.files import read_cache, sha256, sync_folder, write_atomic, write_json
from procedures.definition.entries.unattended import Watching
from procedures.intake import tables

# So much of what a folder already holds is read, the latest first. The rest is known by name, size and time alone.
_READ_BYTES = 200_000_000
# So many of the latest are tried as tables of injections, to which an exporter may go on adding.
_TRIED = 30
_NAME, _BEFORE = ".name", "before.json"
_UNMOUNTED = Msg("the share is not mounted")


class Waiting(NamedTuple):
    name: str
    copy: Path
    # In nanoseconds: the file's own time, and when it came into the folder.
    modified: int
    came: int
    witnessed: bool


def note_contents(folder: Path, pattern: str, place: Path, refused: Collection[str]) -> None:
    """Write down what the folder holds now, none of which is to be taken but for chromatograms that were `refused`."""
    files, budget, digests = survey(folder, pattern)[0], _READ_BYTES, {}
    old = (name for name in files if say(name) not in refused or tables.row_marks(folder / name))
    latest = sorted(old, key=lambda name: -max(files[name][1:]))
    for name in latest:
        if (budget := budget - files[name].size) >= 0:
            with contextlib.suppress(OSError):
                digests[name] = sha256(folder / name)
    rows = [[name.encode(errors="surrogateescape").hex(), *files[name], digests.get(name, "")] for name in latest]
    marks = {say(name): found for name in latest[:_TRIED] if (found := tables.row_marks(folder / name))}
    before = {"files": rows, "tried": _TRIED, "tables": marks, "mounted": folder.is_mount()}
    write_json(place / _BEFORE, before, indent=None)


class Inbox:
    def __init__(self, session_folder: Path, watching: Watching) -> None:
        self.watching, self.folder = watching, Path(watching.folder)
        self._place = session_folder / (watching.place or f"watch/{watching.number}")
        before = read_cache(self._place / _BEFORE)
        rows, self._mounted = before.get("files", []), before.get("mounted")
        self._before = {bytes.fromhex(row[0]).decode(errors="surrogateescape"): row[1:] for row in rows}
        self.old_names = self._before.keys()
        # The rows of the tables that were there, and the files that may be such tables for all we know.
        self.old_tables: dict[str, list[str]] = before.get("tables", {})
        self.untried = set(list(self._before)[before.get("tried", 0) :])
        self._digests = {row[-1] for row in rows}
        with contextlib.suppress(OSError):
            self._digests |= {sha256(each.copy) for each in map(self._read, self._items()) if each}
        known = {name: Mark(*row[:3]) for name, row in self._before.items()}
        self._watcher = Watcher(self.folder, watching.pattern, known)
        self._unsaved: list[Arrival] = []

    def look(self) -> bool:
        """Returns whether anything came. What cannot be saved, on a full disk say, is tried again at the next look."""
        if self._mounted and not self.folder.is_mount():  # it would pass for an empty folder
            raise UserError(_UNMOUNTED, self.folder)
        self._unsaved += self._watcher.poll()
        came = bool(self._unsaved)
        while self._unsaved:
            if self._is_new(self._unsaved[0]):
                self._save(self._unsaved[0])
            self._unsaved.pop(0)
        return came

    def _is_new(self, arrival: Arrival) -> bool:
        size, modified, changed = arrival.mark
        if not self.watching.place:
            # Release 1.0.0 noted only the newest file's time.
            there_before = changed / 1e9 <= self.watching.stamp.at.timestamp()
            return not (there_before and modified <= self.watching.after)
        before = self._before.get(arrival.name)
        if before and not before[-1] and before[:2] == [size, modified]:
            return False
        try:
            data = arrival.data
            digest = sha256(self.folder / arrival.name) if data is None else hashlib.sha256(data).hexdigest()
        except OSError:
            return True
        return digest not in self._digests

    def _save(self, arrival: Arrival) -> None:
        original, staging = self.folder / arrival.name, self._place / ".staging"
        shutil.rmtree(staging, ignore_errors=True)
        # A share's clock may be wrong, so it is asked only of what we did not see come.
        came = int(Stamp.now().at.timestamp() * 1e9) if arrival.witnessed else arrival.mark.changed
        times = f"{arrival.mark.modified},{came},{arrival.witnessed:d}"
        write_atomic(staging / _NAME, f"{times} {arrival.name}".encode(errors="surrogateescape"))
        if arrival.data is not None:
            write_atomic(staging / original.name, arrival.data)
            with contextlib.suppress(FileNotFoundError):
                for other in companions(original):
                    shutil.copyfile(other, staging / other.name)
        staging.rename(self._place / f"{time.time_ns():020}")
        sync_folder(self._place)

    def _items(self) -> list[Path]:
        return sorted(self._place.glob("[0-9]*"))

    def _read(self, item: Path) -> Waiting | None:
        try:
            times, _, name = (item / _NAME).read_bytes().decode(errors="surrogateescape").partition(" ")
        except FileNotFoundError:
            return None
        # Release 1.1.0 did not keep when it came; the item is named by when it was saved.
        modified, came, witnessed = map(int, [*times.split(","), item.name, "0"][:3])
        copy = item / Path(name).name
        return Waiting(name, copy if copy.exists() else self.folder / name, modified, came, bool(witnessed))

    def waiting(self) -> Iterator[Waiting]:
        """In the order of arrival. Each goes once the next one is asked for."""
        for item in self._items():
            yield from filter(None, [self._read(item)])
            (item / _NAME).unlink(missing_ok=True)
            shutil.rmtree(item)
