"""How a procedure states the noise and the drift: by which method, and on which stretch of the record."""

from typing import TYPE_CHECKING, Literal

from chromtui.figures import Figure
from chromtui.messages import Msg, join
from procedures.definition.context import Context
from procedures.definition.model import Model, Offset, Seconds
from procedures.definition.outcome import Table
from procedures.definition.result import Working

if TYPE_CHECKING:
    from chromtui.trace import Trace

METHODS = {
    "peak-to-peak": Msg("largest swing with a period up to 20 s"),
    "astm": Msg("ASTM: the mean swing of one-minute cycles"),
    "sigma": Msg("1.96·s in a window of the peak's width"),
    "slope": Msg("least-squares slope"),
    "largest-shift": Msg("largest shift of one-minute means in an hour"),
    "end-to-end": Msg("from the first minute's mean to the last's"),
}
SCALED_SHIFT = Msg("largest shift of one-minute means, scaled to an hour")
# СТБ 1287-2001 5.3.1.2
LEAST_WIDTHS = 30
LEAST_LENGTH_S = {"peak-to-peak": 20, "astm": 60, "sigma": 1, "slope": 60, "largest-shift": 120, "end-to-end": 120}


class Stretch(Model):
    """A part of the record. With no start, the last `length`; with no length, all of it."""

    start: Offset | None = None
    length: Seconds | None = None

    def of(self, trace: "Trace") -> tuple[float, float]:
        first, last = float(trace.time[0]), float(trace.time[-1])
        if self.length is None:
            return first + (self.start or 0), last
        return (
            (last - self.length, last) if self.start is None else (first + self.start, first + self.start + self.length)
        )


class NoiseRule(Stretch):
    method: Literal["peak-to-peak", "astm", "sigma"]
    # Whether the document holds it against a limit, or only uses it for the detection limit.
    judged: bool = True


class DriftRule(Stretch):
    method: Literal["slope", "largest-shift", "end-to-end"]


def working(method: str, stretch: list[float] | None, scaled: bool = False) -> Working | None:
    if not stretch:
        return None
    start, end = (Figure(round(edge / 60, 1), trim=True) for edge in stretch)
    return Working(join(", ", [SCALED_SHIFT if scaled else METHODS[method], Msg("minutes {a}–{b}", a=start, b=end)]))


def pulses_table(pulses: list[list[float]], context: Context) -> Table:
    rows = [
        [Figure(time / 60, "min"), Figure(length, "s", 2), Figure(height, context.signal.unit).scaled()]
        for time, length, height in pulses
    ]
    heading = [Msg("At"), Msg("Length"), Msg("Height")]
    return Table(Msg("Single pulses set aside"), heading, rows)
