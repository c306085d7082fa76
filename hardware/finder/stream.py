"""What a converter's lines may mean: which field is the time, in what unit, and what a comma is."""

import math
from collections.abc import Iterator
from itertools import pairwise

from chromtui.messages import Msg, join
from hardware.device import Device
from hardware.drivers.fields import SECONDS, TWO_WAYS, split
from hardware.drivers.lines import Lines
from hardware.finder.guess import Guess, printable

# Lines with the moments at which they came.
Heard = list[tuple[float, str]]
_CHANNELS = 4
_USUAL_HZ = (0.5, 1, 2, 2.5, 4, 5, 8, 10, 12.5, 15, 16, 20, 25, 30, 40, 50, 60, 80, 100, 200, 250, 500, 1000)


def _rows(heard: Heard, comma: str) -> list[tuple[float, list[str]]]:
    rows = [(at, fields) for at, line in heard if (fields := split(line, comma))]
    rows = [row for row in rows if len(row[1]) == len(rows[-1][1])]
    # At a wrong baud rate a stray byte may look like a digit.
    return rows if len(rows) >= max(3, len(heard) / 2) and rows[-1][0] > rows[0][0] else []


def _time_unit(stamps: list[float], took: float) -> str | None:
    """The unit in which this field keeps time with the clock, if it does."""
    if all(a <= b for a, b in pairwise(stamps)):
        return next((unit for unit, s in SECONDS.items() if 0.5 < (stamps[-1] - stamps[0]) * s / took < 2), None)
    return None


def _rate(measured: float) -> str:
    usual = min(_USUAL_HZ, key=lambda rate: abs(math.log(rate / measured)))
    return f"{usual if abs(usual / measured - 1) < 0.03 else measured:.3g}"


def _meanings(heard: Heard, comma: str) -> Iterator[tuple[dict[str, str], Msg]]:
    if not (rows := _rows(heard, comma)):
        return
    took, last = rows[-1][0] - rows[0][0], rows[-1][1]
    units = [_time_unit([float(fields[n]) for _, fields in rows], took) for n in range(len(last))]
    if units[0] and len(last) > 1:
        paired = len(last) > 2 and len(last) % 2 == 0 and all(units[::2])
        settings = {"layout": "pairs" if paired else "time-channels", "time_unit": units[0]}
        values = last[1::2] if paired else last[1:]
        timing = Msg("time {time} {unit}", time=last[0], unit=units[0])
    else:
        # The lines of the first read were sent before it, so they do not count.
        rate = _rate(sum(at > rows[0][0] for at, _ in rows) / took)
        settings, values = {"layout": "channels", "rate": rate}, last
        timing = Msg("about {rate} a second", rate=rate)
    for channel, value in enumerate(values[:_CHANNELS], 1):
        reading = Msg("reading {value}", "of a stream", value=value)
        which = [Msg("channel {n}", n=channel)] if len(values) > 1 else []
        yield settings | {"channel": str(channel), "comma": comma}, join(", ", [reading, *which, timing])


def guess_stream(port: str, line: dict[str, str], heard: Heard) -> list[Guess]:
    texts = [text for _, text in heard if split(text)]
    commas = ("separator", "decimal") if texts and all(map(TWO_WAYS.fullmatch, texts)) else ("auto",)
    raw = printable(text for _, text in heard)
    return [
        Guess(
            Device("lines", port, settings | line),
            Lines.title,
            raw,
            reading,
            ("unit", "rate") if "rate" in settings else ("unit",),
        )
        for comma in commas
        for settings, reading in _meanings(heard, comma)
    ]
