"""Rows of numbers, time first: fast where they are clean, and with the line named where they are not."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

import numpy as np

from chromtui.formats.cells import line_number, plain_number, split
from chromtui.formats.digits import plain_rows
from chromtui.formats.source import BACKWARDS
from chromtui.messages import Msg, UserError
from chromtui.trace import Array

# Rows are parsed in pieces of so many characters, so many pieces at a time.
_PIECE, _BATCH = 1 << 20, 8
_OTHER_WIDTH = Msg("{found} cells, where the other rows have {width}: check the separator and the decimal mark")


class Rows:
    """Collects the cells `wanted` from rows of `width` cells. The first one wanted is the time, if `timed`."""

    def __init__(
        self,
        separator: str | None,
        mark: str,
        width: int,
        wanted: Sequence[int],
        *,
        grouped: bool = False,
        timed: bool = True,
        ragged: bool = False,
    ) -> None:
        self.separator, self.mark, self.width, self.wanted = separator, mark, width, wanted
        self.grouped, self.timed, self.ragged = grouped, timed, ragged
        # These grow in place, so a long record is never held twice.
        self._columns = [array("d") for _ in wanted]
        self._first_repeat: UserError | None = None
        # The line after the last one fed.
        self.line = 1
        # Once glibc has freed a block this large, it reuses smaller ones instead of asking for new pages each time.
        np.empty(16 * _PIECE, np.uint8)

    def feed(self, text: str, line: int) -> "Rows":
        """Take whole lines, the first of which is number `line` in the file."""
        self.line, pieces = line, _pieces(text)
        while batch := list(islice(pieces, _BATCH)):
            for piece, table in zip(batch, self._plain_tables(batch), strict=True):
                if table is not None and self._take(table):
                    self.line += len(table)
                    continue
                if piece.strip() and ((table := self._loaded(piece)) is None or not self._take(table)):
                    self._slow(piece, self.line)
                self.line += piece.count("\n")
        return self

    def columns(self) -> list[Array]:
        columns = [np.frombuffer(column) for column in self._columns]
        if self.timed and not _unround(columns[0]) and self._first_repeat:
            raise self._first_repeat
        return columns

    def _last_time(self) -> float:
        return self._columns[0][-1] if self._columns[0] else -inf

    def _plain_tables(self, pieces: list[str]) -> Iterator[Array | None]:
        """In order, and several on two cores: numpy lets another thread run while it works."""
        if len(pieces) == 1:
            yield self._plain(pieces[0])
            return
        from concurrent.futures import ThreadPoolExecutor  # it would slow the start for a short record

        with ThreadPoolExecutor(2) as pool:
            yield from pool.map(self._plain, pieces)

    def _plain(self, text: str) -> Array | None:
        if len(text) < _PIECE // 16 or self.separator == self.mark:
            return None
        table = plain_rows(text.encode(errors="replace"), self.separator or " ", self.mark, self.width)
        return table if table is None or list(self.wanted) == list(range(self.width)) else table[:, self.wanted]

    def _loaded(self, text: str) -> Array | None:
        if self.mark == ",":
            if "." in text or self.separator == ",":
                return None
            text = text.replace(",", ".")
        if self.separator:
            text = text.replace(self.separator + "\n", "\n")
        everything = len(self.wanted) == self.width or not self.separator
        try:
            table = np.loadtxt(
                text.split("\n"),
                delimiter=self.separator,
                comments=None,
                usecols=None if everything else self.wanted,
                ndmin=2,
            )
        except ValueError:
            return None
        if everything:
            return table[:, self.wanted] if table.shape[1] == self.width else None
        return None if '"' in text or text.count(self.separator or "") != len(table) * (self.width - 1) else table

    def _take(self, table: Array) -> bool:
        """Keep these rows, unless one has a fault whose line must be found."""
        if not np.isfinite(table).all():
            return False
        steps = np.diff(table[:, 0], prepend=self._last_time())
        if self.timed and (steps.min() < 0 or (steps.min() == 0 and not self._first_repeat)):
            return False
        for column, values in zip(self._columns, table.T, strict=True):
            column.frombytes(values.tobytes())
        return True

    def _slow(self, text: str, first: int) -> None:
        for number, line in enumerate(text.split("\n"), first):
            cells = split(line, self.separator)
            if not cells or re.match(r"\s*#(?![A-ZА-Я/0]+[!?]?(\s*[;,\t]|$))", line):
                continue
            try:
                if len(cells) > self.width or (max(self.wanted) < len(cells) < self.width and not self.ragged):
                    raise UserError(_OTHER_WIDTH(found=len(cells), width=self.width))
                cells += [""] * (self.width - len(cells))
                values = [float(plain_number(cells[at], self.mark, self.grouped)) for at in self.wanted]
                if self.timed and values[0] <= self._last_time():
                    error = UserError(BACKWARDS(earlier=f"{self._last_time():.10g}", later=cells[self.wanted[0]]))
                    if values[0] < self._last_time():
                        raise error
                    self._first_repeat = self._first_repeat or error.inside(line_number(number))
            except UserError as error:
                raise error.inside(line_number(number)) from None
            for column, value in zip(self._columns, values, strict=True):
                column.append(value)


def _pieces(text: str) -> Iterator[str]:
    at = 0
    while at < len(text):
        end = text.find("\n", at + _PIECE) + 1 or len(text)
        yield text[at:end]
        at = end


def _unround(time: Array) -> bool:
    """Restore, in place, even times that were printed with too few digits. Says whether they were such."""
    if not 20 < len(time) < 1 << 22:
        return False
    steps = np.diff(time)
    short, digit = steps.min(), np.ptp(steps)
    # Rounding gives steps of two sizes, both common, one last digit apart. A lost or doubled row does not.
    if not 0 < digit < inf or not 0.01 < (steps < short + digit / 2).mean() < 0.99:
        return False
    if (np.minimum(steps - short, short + digit - steps) > digit / 100).any():
        return False
    if abs(np.log10(digit) - np.round(np.log10(digit))) > 0.01:
        return False
    even = np.linspace(time[0], time[-1], len(time))
    if np.abs(time - even).max() > 1.001 * digit:
        return False
    time[:] = even
    return True
