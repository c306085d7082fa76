"""Classic netCDF, just enough for AIA files. SciPy's reader costs three imports of numpy and trusts the header."""

from dataclasses import dataclass
from math import prod

import numpy as np

from chromtui.formats.source import TRUNCATED
from chromtui.formats.text import decode
from chromtui.messages import UserError
from chromtui.trace import Array

_TYPES = {1: "i1", 2: "S1", 3: ">i2", 4: ">i4", 5: ">f4", 6: ">f8"}
_STREAMING = 0xFFFFFFFF


@dataclass(frozen=True)
class _Variable:
    shape: list[int]
    kind: str
    begin: int
    attributes: dict[str, str]

    @property
    def size(self) -> int:
        """Bytes in all of it, or in one record if its first dimension is the unlimited one."""
        return prod(length or 1 for length in self.shape) * np.dtype(self.kind).itemsize


class NetCdf:
    """`attributes` are the file's text attributes."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 4
        try:
            self._records = self._integer()
            lengths = [(self._name(), self._integer())[1] for _ in self._list()]
            self.attributes = self._attributes()
            self.variables = {self._name(): self._variable(lengths) for _ in self._list()}
        except (KeyError, IndexError):
            raise UserError(TRUNCATED) from None

    def numbers(self, name: str) -> Array:
        """A numeric variable of one dimension or none; empty if it is absent."""
        variable = self.variables.get(name)
        if not variable or variable.kind == "S1" or len(variable.shape) > 1:
            return np.empty(0)
        count, stride = prod(variable.shape), np.dtype(variable.kind).itemsize
        if not count:
            sizes = [other.size for other in self.variables.values() if other.shape[:1] == [0]]
            stride = sum(size + -size % 4 for size in sizes) if len(sizes) > 1 else stride
            count = (len(self._data) - variable.begin) // stride if self._records == _STREAMING else self._records
        try:
            if not count:
                return np.empty(0)
            return np.ndarray((count,), variable.kind, self._data, variable.begin, (stride,)).astype(float)
        except (ValueError, TypeError, OverflowError):
            raise UserError(TRUNCATED) from None

    def _take(self, size: int) -> bytes:
        start, self._at = self._at, self._at + size + -size % 4
        if self._at > len(self._data):
            raise UserError(TRUNCATED)
        return self._data[start : start + size]

    def _integer(self, size: int = 4) -> int:
        return int.from_bytes(self._take(size))

    def _name(self) -> str:
        return self._take(self._integer()).decode("latin-1").strip("\0")

    def _list(self) -> range:
        self._integer()
        return range(self._integer())

    def _attributes(self) -> dict[str, str]:
        found = {}
        for _ in self._list():
            name, kind = self._name(), _TYPES[self._integer()]
            value = self._take(self._integer() * np.dtype(kind).itemsize)
            if kind == "S1":
                found[name] = decode(value.partition(b"\0")[0]).strip()
        return found

    def _variable(self, lengths: list[int]) -> _Variable:
        shape = [lengths[self._integer()] for _ in range(min(self._integer(), 64))]
        attributes, kind = self._attributes(), _TYPES[self._integer()]
        self._integer()
        return _Variable(shape, kind, self._integer(4 * self._data[3]), attributes)
