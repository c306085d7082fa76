"""A folder into which the vendor's software exports."""

import os
import re
import time
from collections.abc import Callable
from pathlib import Path

from chromtui.messages import explain

# An untouched file is ready after SETTLE seconds of watching, or at once if its times are OLD.
SETTLE, OLD = 3.0, 60.0
_DEPTH = 2
_SKIPPED = re.compile(
    r"(?i)[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|swp|lck|lock|bak))|thumbs\.db|desktop\.ini"
)


class Watcher:
    """Poll `ready` about once a second."""

    def __init__(self, folder: Path, clock: Callable[[], float] = time.time) -> None:
        self.folder, self._clock = folder, clock
        self._seen: dict[Path, tuple[tuple[int, int], float]] = {}

    def ready(self) -> list[Path]:
        """The fully written files, oldest first, up to the first that is still being written."""
        now = self._clock()
        try:
            files = dict(_files(self.folder, _DEPTH))
        except OSError as error:
            raise explain(error, self.folder) from error
        seen = {}
        for path, status in files.items():
            state = status.st_size, status.st_mtime_ns
            # A copy keeps its source's modification time, so the change time counts too.
            old = path not in self._seen and now - max(status.st_mtime, status.st_ctime) > OLD
            earlier, since = self._seen.get(path, (state, now - OLD if old else now))
            seen[path] = state, since if state == earlier else now
        self._seen = seen
        ready = []
        for path in sorted(files, key=lambda path: (files[path].st_mtime_ns, _natural(path))):
            # An exporter may create its file well before it writes; an empty one holds the queue for a while only.
            if now - seen[path][1] < (SETTLE if files[path].st_size else OLD):
                break
            if files[path].st_size:
                ready.append(path)
        return ready


def _files(folder: Path, depth: int) -> list[tuple[Path, os.stat_result]]:
    """Files of the folder, of Agilent `.D` folders in it, and of `.D` folders in a sequence's folder."""
    found = []
    run = folder.suffix.lower() == ".d"
    for path in folder.iterdir():
        try:
            if _SKIPPED.fullmatch(path.name):
                continue
            if path.is_file() and (run or depth == _DEPTH):
                found.append((path, path.stat()))
            elif depth and not run and path.is_dir():
                found += _files(path, depth - 1)
        except (FileNotFoundError, PermissionError):
            continue
    return found


def _natural(path: Path) -> str:
    """A key that puts run2 before run10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(path))
