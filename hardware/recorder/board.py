"""A small file that one process rewrites and others read.

It has two halves, written in turn and in place, each with a checksum: a full disk can still be reported, and a reader
or a power cut always finds one half whole.
"""

import json
import os
import zlib
from pathlib import Path
from typing import Any


class Board:
    def __init__(self, path: Path) -> None:
        """The file is there already, at its full size."""
        self._descriptor = os.open(path, os.O_WRONLY)
        self._half = os.fstat(self._descriptor).st_size // 2
        self._serial = 0

    def post(self, *values: object, sync: bool) -> None:
        data = json.dumps([self._serial, *values]).encode()
        os.pwrite(self._descriptor, b"%08x%s\n" % (zlib.crc32(data), data), self._serial % 2 * self._half)
        if sync:
            os.fsync(self._descriptor)
        self._serial += 1


def read_board(path: Path) -> list[Any]:
    """The values posted last, or none."""
    try:
        data = path.read_bytes()
    except OSError:
        return []
    lines = [half.partition(b"\n")[0] for half in (data[: len(data) // 2], data[len(data) // 2 :])]
    whole = [json.loads(line[8:]) for line in lines if line[:8] == b"%08x" % zlib.crc32(line[8:]) and line[8:]]
    latest: list[Any] = max(whole, key=lambda half: half[0], default=[])
    return latest[1:]
