"""Copies what arrives in a watched folder into the session's own, before the exporter can overwrite it."""

import contextlib
import hashlib
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from chromtui.formats.recognition import companions
from chromtui.formats.watch import Arrival, Mark, Watcher, survey
from chromtui.store.files import read_cache, sha256, sync_folder, write_atomic, write_json
from procedures.definition.entries.unattended import Watching

# So much of what a folder already holds is read, the latest first. The rest is known by name, size and time alone.
_READ_BYTES = 200_000_000
_NAME, _BEFORE = ".name", "before.json"


def note_contents(folder: Path, pattern: str, place: Path) -> None:
    """Write down what the folder holds now, none of which is to be taken."""
    files, budget, digests = survey(folder, pattern)[0], _READ_BYTES, {}
    for name, mark in sorted(files.items(), key=lambda pair: -pair[1].changed):
        if (budget := budget - mark.size) >= 0:
            with contextlib.suppress(OSError):
                digests[name] = sha256(folder / name)
    rows = [[name.encode(errors="surrogateescape").hex(), *mark, digests.get(name, "")] for name, mark in files.items()]
    write_json(place / _BEFORE, {"files": rows}, indent=None)


class Inbox:
    def __init__(self, session_folder: Path, watching: Watching) -> None:
        self.watching, self.folder = watching, Path(watching.folder)
        self._place = session_folder / (watching.place or f"watch/{watching.number}")
        rows = read_cache(self._place / _BEFORE).get("files", [])
        self._before = {bytes.fromhex(row[0]).decode(errors="surrogateescape"): row[1:] for row in rows}
        self._digests = {row[-1] for row in rows}
        known = {name: Mark(*row[:3]) for name, row in self._before.items()}
        self._watcher = Watcher(self.folder, watching.pattern, known)
        self._unsaved: list[Arrival] = []

    def look(self) -> bool:
        """Returns whether anything came. What cannot be saved, on a full disk say, is tried again at the next look."""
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
        write_atomic(staging / _NAME, f"{arrival.mark.modified} {arrival.name}".encode(errors="surrogateescape"))
        if arrival.data is not None:
            write_atomic(staging / original.name, arrival.data)
            with contextlib.suppress(FileNotFoundError):
                for other in companions(original):
                    shutil.copyfile(other, staging / other.name)
        staging.rename(self._place / f"{time.time_ns():020}")
        sync_folder(self._place)

    def waiting(self) -> Iterator[tuple[str, int, Path]]:
        """Each file's name, time and copy, in the order of arrival. It goes once the next one is asked for."""
        for item in sorted(self._place.glob("[0-9]*")):
            with contextlib.suppress(FileNotFoundError):
                modified, _, name = (item / _NAME).read_bytes().decode(errors="surrogateescape").partition(" ")
                copy = item / Path(name).name
                yield name, int(modified), copy if copy.exists() else self.folder / name
            (item / _NAME).unlink(missing_ok=True)
            shutil.rmtree(item)
