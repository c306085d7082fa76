"""The numbers in a converter's line, and what their commas and time stamps mean."""

import re
from decimal import Decimal
from itertools import pairwise

from hardware.drivers.base import Sample, Text

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?|inf)", re.ASCII | re.IGNORECASE)
# One number with a decimal comma, or two whole ones.
TWO_WAYS = re.compile(r"\s*[-+]?\d+,\d+\s*", re.ASCII)
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0}
# A clock that is printed with more digits than it has ticks at least this often.
_COARSEST_S = 0.25


def split(line: str, comma: str = "auto") -> list[str]:
    """The line's fields, or nothing unless all are numbers. Left to itself, a comma is decimal wherever it can be."""
    if comma == "auto":
        decimal = "." not in line and ", " not in line
        return (split(line, "decimal") if decimal else []) or split(line, "separator")
    fields = line.replace(",", "." if comma == "decimal" else " ").replace(";", " ").split()
    return fields if all(map(_NUMBER.fullmatch, fields)) else []


def rises(values: list[float]) -> bool:
    return all(a < b for a, b in pairwise(values))


class Stamps:
    """Samples that share a time stamp, for want of digits, wait for the next stamp and are spread evenly up to it."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        # One unit of the last digit of a stamp that has repeated, in seconds.
        self.tick = 0.0
        self._stamp: float | None = None
        self._held: list[Sample | Text] = []

    def text(self, text: Text) -> list[Sample | Text]:
        """A marker must keep its place among the samples."""
        if not self._held:
            return [text]
        self._held.append(text)
        return []

    def sample(self, stamp: str, value: float) -> list[Sample | Text]:
        time = float(stamp) * self._seconds
        earlier, self._stamp = self._stamp, time
        if time == earlier and isinstance(digit := Decimal(stamp).as_tuple().exponent, int):
            self.tick = 10.0 ** min(digit, 3) * self._seconds
            self._held.append(Sample(time, value))
            return []
        events, self._held = self._held, []
        if events and earlier is not None:
            # Spreading them over a longer stretch would hide a loss.
            span = time - earlier if 0 < time - earlier <= max(1.5 * self.tick, _COARSEST_S) else self.tick
            held = [(index, event) for index, event in enumerate(events) if isinstance(event, Sample)]
            for number, (index, event) in enumerate(held, 1):
                events[index] = Sample(earlier + span * number / (len(held) + 1), event.value)
        return [*events, Sample(time, value)]
