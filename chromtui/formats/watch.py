"""A folder into which the vendor's software exports. It is polled, since a network share gives no notice of changes."""

import contextlib
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from heapq import nlargest
from pathlib import Path
from typing import NamedTuple

from chromtui.messages import explained

# An untouched file is whole after SETTLE seconds of watching, or at once if its times are OLD.
SETTLE, OLD = 3.0, 60.0
_DEPTH = 2
# Between sweeps of the whole folder, only so many of the latest files and folders are looked at.
_LATEST = 8
# Sweeps take one part in so many of a core.
_SWEEP_SHARE = 400
_SNAPSHOT_BYTES = 32_000_000
# A chmod or a backup touches every old file. Only so many such are read at a look, so that new ones are not missed.
_MOST_TOUCHED = 20
_SKIPPED = re.compile(
    r"(?i)[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|swp|lck|lock|bak))|thumbs\.db|desktop\.ini"
)
_IN_A_RUN = re.compile(r"(?i).*\.ch|report\.txt")


class Mark(NamedTuple):
    """A copy keeps its source's modification time, so the time of the last change counts too."""

    size: int
    modified: int
    changed: int


class Arrival(NamedTuple):
    # Inside the folder.
    name: str
    mark: Mark
    # None for a file too large to hold, which is read where it lies.
    data: bytes | None
    # It came while we were looking, and not at some time since the last look.
    witnessed: bool


@dataclass
class _Pending:
    arrival: Arrival
    since: float


def _mark(status: os.stat_result) -> Mark:
    return Mark(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def extends(old: bytes, new: bytes) -> bool:
    """Whether `new` is `old` written further. A writer may set the length first, or go back to a binary header."""
    body = old.rstrip(b"\0")
    binary = b"\0" in body[:512] and not body.startswith((b"\xff\xfe", b"\xfe\xff"))
    header = min(len(body) // 2, 8192) if binary else 0
    return len(new) >= len(old) and new[header : len(body)] == body[header:]


def is_continued(old: Path, new: Path) -> bool:
    return new.stat().st_size >= old.stat().st_size and extends(old.read_bytes(), new.read_bytes())


def survey(folder: Path, pattern: str) -> tuple[dict[str, Mark], dict[str, Mark]]:
    """The files of the folder, of Agilent `.D` folders in it and of those in a sequence's folder; and the folders."""
    files, folders, root = {}, {}, len(str(folder)) + 1

    def look(path: str, depth: int) -> None:
        run = path.lower().endswith(".d")
        folders[path[root:]] = _mark(os.stat(path))  # noqa: PTH116 (pathlib would triple a sweep's cost)
        for each in list(os.scandir(path)):
            try:
                if _SKIPPED.fullmatch(each.name):
                    continue
                if each.is_dir():
                    if depth and not run:
                        look(each.path, depth - 1)
                elif (run or depth == _DEPTH) and each.is_file() and _wanted(each.name, pattern, run):
                    files[each.path[root:]] = _mark(each.stat())
            except (FileNotFoundError, PermissionError):
                continue

    with explained(folder):
        look(str(folder), _DEPTH)
    return files, folders


def _wanted(name: str, pattern: str, in_a_run: bool) -> bool:
    if pattern == "*":
        return not in_a_run or bool(_IN_A_RUN.fullmatch(name))
    return fnmatch(name.lower(), pattern.lower())


class Watcher:
    """Poll it several times a second. It gives each file once for everything that the file has held."""

    def __init__(
        self, folder: Path, pattern: str, known: Mapping[str, Mark], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.folder, self._pattern, self._clock = folder, pattern, clock
        self._known = dict(known)
        self._pending: dict[str, _Pending] = {}
        self._files: list[str] = []
        self._folders: dict[str, Mark] = {}
        self._sweep_at = self._polled_at = -1.0

    def poll(self) -> list[Arrival]:
        now, overwritten = self._clock(), []
        # By the wall clock, which goes on while the machine sleeps.
        witnessed = abs(time.time() - self._polled_at) < SETTLE + 1
        marks = self._look(now, sweep=not witnessed)
        room = _SNAPSHOT_BYTES - sum(len(each.arrival.data or b"") for each in self._pending.values())
        for name in self._changed(marks):
            mark, earlier = marks[name], self._pending.get(name)
            held = earlier and earlier.arrival.data
            try:
                data = self._snapshot(name, mark) if mark.size <= room + len(held or b"") else None
            except OSError:  # it is changing, or its writer has locked it
                if earlier:
                    earlier.since = now
                continue
            room -= len(data or b"") - len(held or b"")
            # An exporter that reuses one name may do so sooner than a file settles.
            if earlier and held and data is not None and not extends(held, data):
                overwritten.append(earlier.arrival)
            old = not (earlier or self._known.get(name)) and time.time() - max(mark[1:]) / 1e9 > OLD
            self._pending[name] = _Pending(Arrival(name, mark, data, witnessed), now - SETTLE if old else now)
        self._polled_at = time.time()
        return [*overwritten, *self._settled(marks, now)]

    def _is_touched(self, name: str, mark: Mark) -> bool:
        """It has its old size and time, and so most likely its old contents."""
        return name in self._known and self._known[name][:2] == mark[:2]

    def _changed(self, marks: Mapping[str, Mark]) -> list[str]:
        pending = {name: each.arrival.mark for name, each in self._pending.items()}
        changed = [name for name, mark in marks.items() if mark != pending.get(name, self._known.get(name))]
        touched = {name: marks[name].changed for name in changed if self._is_touched(name, marks[name])}
        return [
            *(name for name in changed if name not in touched),
            *nlargest(_MOST_TOUCHED, touched, touched.__getitem__),
        ]

    def _settled(self, marks: Mapping[str, Mark], now: float) -> Iterator[Arrival]:
        waiting = [each.arrival for each in self._pending.values()]
        for each in sorted(waiting, key=lambda each: (each.mark.modified, _natural(each.name))):
            name, mark, data, _ = each
            if now - self._pending[name].since < SETTLE or marks.get(name, mark) != mark:
                continue
            del self._pending[name]
            if name in marks:
                if not self._is_touched(name, mark):
                    self._files = [name, *(other for other in self._files if other != name)][: 2 * _LATEST]
                self._known[name] = mark
                yield from [each] * bool(mark.size)
            # An archiver has moved it away, unless it was only a first name for another file here.
            elif data and not any(one.data is None or extends(data, one.data) for one in waiting if one.name in marks):
                yield each

    def _snapshot(self, name: str, mark: Mark) -> bytes | None:
        try:
            data = (self.folder / name).read_bytes()
        except PermissionError:  # whoever reads it next says so
            return None
        if self._marks([name]).get(name) != mark:
            raise BlockingIOError
        return data

    def _look(self, now: float, sweep: bool) -> dict[str, Mark]:
        if not sweep and now < self._sweep_at and self._marks(list(self._folders)) == self._folders:
            return self._marks([*self._files, *self._pending])
        began = time.thread_time()
        files, folders = survey(self.folder, self._pattern)
        self._files = _latest(files)
        self._folders = {name: folders[name] for name in ("", *_latest(folders))}
        fresh = {name: mark for name, mark in files.items() if mark != self._known.get(name) or name in self._pending}
        self._sweep_at = now + max(1, _SWEEP_SHARE * (time.thread_time() - began))
        return fresh

    def _marks(self, names: list[str]) -> dict[str, Mark]:
        marks = {}
        for name in names:
            with contextlib.suppress(OSError):
                marks[name] = _mark(os.stat(f"{self.folder}/{name}"))  # noqa: PTH116
        return marks


def _latest(marks: Mapping[str, Mark]) -> list[str]:
    written = nlargest(_LATEST, marks, lambda name: marks[name].modified)
    return list(dict.fromkeys([*written, *nlargest(_LATEST, marks, lambda name: marks[name].changed)]))


def _natural(name: str) -> str:
    """A key that puts run2 before run10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
