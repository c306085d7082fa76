"""A file that is only appended to, and that outlasts a full disk."""

import os
import threading
from pathlib import Path

from chromtui.store.files import sync_folder


class Spool:
    """One thread appends, another flushes. Bytes stay in memory until they are known to be on the disk."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._pending = bytearray()
        self._lock = threading.Lock()
        # Where the pending bytes begin in the file, and how many of them are written but not synced.
        self._offset: int | None = None
        self._written = 0

    @property
    def backlog(self) -> int:
        return len(self._pending)

    def append(self, text: str) -> None:
        with self._lock:
            self._pending += text.encode()

    def flush(self, sync: bool) -> None:
        if not self._pending:
            return
        descriptor = os.open(self.path, os.O_WRONLY | os.O_CREAT, 0o666)
        try:
            if self._offset is None:
                sync_folder(self.path.parent)
                self._offset = os.fstat(descriptor).st_size
            with self._lock:
                data = self._pending[self._written :]
            while data:
                taken = os.pwrite(descriptor, data, self._offset + self._written)
                self._written += taken
                del data[:taken]
            if sync:
                # A failed sync may drop the pages, so they are then written again.
                written, self._written = self._written, 0
                os.fsync(descriptor)
                self._offset += written
                with self._lock:
                    del self._pending[:written]
        finally:
            os.close(descriptor)
