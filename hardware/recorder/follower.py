"""Reading a record while it grows."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from chromtui.trace import Array

_BLOCK = 1 << 20
_HEADER = b"time (s),signal ("


class Follower:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.unit: str | None = None
        # Whether the last `read` left rows for the next one.
        self.behind = False
        self._offset = 0

    def read(self) -> tuple["Array", "Array"]:
        """Times and values of the whole rows that are new, from at most a megabyte of the file."""
        import numpy as np

        data = b""
        with contextlib.suppress(FileNotFoundError), self.path.open("rb") as file:
            file.seek(self._offset)
            data = file.read(_BLOCK)
        self.behind = len(data) == _BLOCK
        whole = data.rfind(b"\n") + 1
        self._offset += whole or (_BLOCK if self.behind else 0)
        rows = []
        for line in data[:whole].splitlines():
            time, _, value = line.partition(b",")
            try:
                rows.append((float(time), float(value)))
            except ValueError:
                if line.startswith(_HEADER):
                    self.unit = line[len(_HEADER) : -1].decode(errors="replace")
        table = np.array(rows, dtype=np.float64).reshape(-1, 2)
        return table[:, 0], table[:, 1]
