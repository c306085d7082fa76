"""The signal while no run is open: what the operator looks at before injecting. It is no part of any record."""

import contextlib
import math
from collections import deque
from dataclasses import dataclass
from pathlib import Path

from chromtui.store.clock import uptime
from hardware.recorder.board import Board, read_board
from hardware.recorder.control import is_alive

PREVIEW = "preview"
PREVIEW_S = 120.0
_BIN_S, _BIN_BYTES = 0.5, 64
_BINS = round(PREVIEW_S / _BIN_S)


@dataclass(frozen=True)
class Preview:
    unit: str
    # The newest sample, infinite in an overload, and how many seconds ago it came.
    value: float
    age: float
    # The lowest and the highest value of each half second. Times are seconds before the newest sample, so negative.
    times: list[float]
    values: list[float]


def blank_preview() -> bytes:
    return b" " * 2 * (1024 + _BINS * _BIN_BYTES)


class PreviewWriter:
    """One thread adds, another publishes."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / PREVIEW
        self._board: Board | None = None
        self._bins: deque[tuple[int, float, float]] = deque(maxlen=_BINS)
        self._newest: tuple[str, float, float, float] | None = None
        self._published: object = None

    def add(self, unit: str, t: float, value: float) -> None:
        if math.isfinite(value):
            number = int(t / _BIN_S)
            if self._bins and self._bins[-1][0] == number:
                _, low, high = self._bins[-1]
                self._bins[-1] = number, min(low, value), max(high, value)
            else:
                self._bins.append((number, value, value))
        self._newest = unit, t, value, uptime()

    def clear(self) -> None:
        self._bins.clear()
        self._newest = None

    def publish(self) -> None:
        if (newest := self._newest) is not self._published:
            with contextlib.suppress(OSError):
                self._board = self._board or Board(self._path)
                self._board.post(*((*newest, list(self._bins)) if newest else ()), sync=False)
                self._published = newest


def read_preview(folder: Path) -> Preview | None:
    """None unless a recorder is waiting for a trigger and has had a sample since its last run."""
    if not is_alive(folder) or not (posted := read_board(folder / PREVIEW)):
        return None
    unit, newest, value, arrived, bins = posted
    rows = [(min(number * _BIN_S - newest, 0), each) for number, *both in bins for each in both]
    rows = [row for row in rows if row[0] >= -PREVIEW_S]
    return Preview(unit, value, uptime() - arrived, [t for t, _ in rows], [each for _, each in rows])
