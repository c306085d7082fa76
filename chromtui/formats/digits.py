"""Rows of plain decimal numbers, several times faster than `numpy.loadtxt`, for records of millions of samples.

A program prints its rows in a few patterns, such as `000.00,-0.0000`. The rows of one pattern are a matrix of
digits, and each number is a weighted sum of its columns.
"""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chromtui.trace import Array

_NUMBER = rb"(-?)([0-9]+)(?:%b([0-9]+))?(?:[eE]([-+]?)([0-9]{1,2}))?"
_MOST_PATTERNS, _MOST_DIGITS = 80, 18
_TENS = 10.0 ** np.arange(120)
_Bytes = NDArray[np.uint8]


def plain_rows(data: bytes, separator: str, mark: str, width: int) -> Array | None:
    """None unless every line of `data` is `width` numbers like `-12.5` or `1.25e-07`, in a few patterns."""
    if not data.endswith(b"\n"):
        return None
    number = re.compile(_NUMBER % re.escape(mark).encode())
    text = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(text == 10)
    lengths = np.diff(ends, prepend=-1) - 1
    table, patterns = np.empty((width, len(ends))), 0
    for length in np.flatnonzero(np.bincount(lengths)).tolist():
        left = np.flatnonzero(lengths == length)
        if not length:
            return None
        # Lines are picked out three times faster as single items than as rows of bytes.
        lines = sliding_window_view(text, length).view(f"V{length}")[:, 0][ends[left] - length]
        # One row here for each place in the line.
        places = np.ascontiguousarray(lines.view(np.uint8).reshape(-1, length).T)
        while len(left):
            first = places[:, :1]
            cells = [number.fullmatch(cell) for cell in first.tobytes().split(separator.encode())]
            if (patterns := patterns + 1) > _MOST_PATTERNS or len(cells) != width:
                return None
            is_digit = first - np.uint8(48) < 10
            digits = places - np.where(is_digit, np.uint8(48), first)
            alike = (digits <= is_digit * np.uint8(9)).all(axis=0)
            digits = digits if alike.all() else digits.compress(alike, axis=1)
            rows = slice(None) if digits.shape[1] == len(ends) else left[alike]
            for column, cell in zip(table, cells, strict=True):
                if not cell or len(cell[2] + (cell[3] or b"")) > _MOST_DIGITS:
                    return None
                column[rows] = _numbers(cell, digits)
                digits = digits[cell.end() + 1 :]
            left, places = left[~alike], places.compress(~alike, axis=1)
    return table.T


def _numbers(cell: re.Match[bytes], digits: _Bytes) -> Array:
    """The numbers that are laid out as `cell` is, from the top of `digits`."""
    whole = _whole(digits, [*range(*cell.span(2)), *range(*cell.span(3))]) * (-1 if cell[1] else 1)
    decimals = len(cell[3] or b"")
    if not cell[5]:
        return whole / 10.0**decimals
    power = _whole(digits, list(range(*cell.span(5)))) * (-1 if cell[4] == b"-" else 1) - decimals
    # A division by an exact power of ten rounds as reading the text would.
    numbers: Array = whole * _TENS[np.maximum(power, 0)] / _TENS[np.maximum(-power, 0)]
    return numbers


def _whole(digits: _Bytes, places: list[int]) -> NDArray[np.int64]:
    total: NDArray[np.int64] = digits[places[0]].astype(np.int64) * (len(places) % 2)
    for at in range(len(places) % 2, len(places), 2):
        total *= 100
        total += digits[places[at]] * np.uint8(10) + digits[places[at + 1]]
    return total
