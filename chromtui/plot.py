"""Chromatograms as lines of text. plotext draws the axes; the curve is set dot by dot, which it does too slowly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from chromtui.analysis.sampling import BLOCK, quantile
from chromtui.figures import handy_unit
from chromtui.messages import Lang, say
from chromtui.trace import Array, Trace
from chromtui.units import UnitName, convert
from chromtui.units.table import SIGNALS

_BRAILLE = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
# Indexed by the dotted rows of a cell, the top one being bit 0.
_ASCII = " '-'-|+|_|||.|||"
_PLAIN = str.maketrans("│┤└─┬µ·³°╌┊", "|++-+u*3o=:")
_CLOCK_STEPS = (1, 2, 5, 10, 20, 30, 60)


class Envelope:
    """The lowest and highest signal in each of `columns` equal stretches of time."""

    def __init__(self, start: float, end: float, columns: int = 2048) -> None:
        self.start, self.end, self.columns = start, end if end > start else start + 1, columns
        self.low, self.high = np.full(columns, np.nan), np.full(columns, np.nan)
        self._last: tuple[float, float] | None = None
        self._step = math.inf

    @classmethod
    def of(cls, trace: Trace, start: float | None = None, end: float | None = None) -> "Envelope":
        first, last = (float(trace.time[0]), float(trace.time[-1])) if len(trace.time) else (0.0, 1.0)
        envelope = cls(first if start is None else start, last if end is None else end)
        begin, stop = np.searchsorted(trace.time, [envelope.start, envelope.end])
        part = slice(max(begin - 1, 0), stop + 1)
        envelope.add(trace.time[part], trace.signal[part])
        return envelope

    def add(self, time: Array | Sequence[float], signal: Array | Sequence[float]) -> None:
        """Take in samples that follow those already added."""
        for at in range(0, len(time), BLOCK):
            t, y = np.asarray(time[at : at + BLOCK], float), np.asarray(signal[at : at + BLOCK], float)
            if self._last:
                t, y = np.r_[self._last[0], t], np.r_[self._last[1], y]
            finite = np.isfinite(t) & np.isfinite(y)
            if finite.all():
                self._add(t, y)
            elif finite.any():
                self._add(t[finite], y[finite])

    def _add(self, time: Array, signal: Array) -> None:
        self._last = time[-1], signal[-1]
        place = (time - self.start) * (self.columns / (self.end - self.start))
        inside = slice(np.searchsorted(place, 0), np.searchsorted(place, self.columns + 1e-6, "right"))
        self._mark(np.minimum(place[inside].astype(int), self.columns - 1), signal[inside])
        if len(time) < 2:
            return
        steps = np.diff(time)
        self._step = quantile(steps) if len(steps) > 4 else min(self._step, float(steps.max()))
        # Where the curve crosses a column's edge it belongs to both sides, unless that is inside a hole.
        edges = np.arange(*np.clip([np.floor(place[0]) + 1, np.ceil(place[-1])], 0, self.columns + 1).astype(int))
        edges = edges[steps[np.clip(np.searchsorted(place, edges) - 1, 0, len(steps) - 1)] <= max(5 * self._step, 1)]
        level = np.interp(edges, place, signal)
        self._mark(np.maximum(edges - 1, 0), level)
        self._mark(np.minimum(edges, self.columns - 1), level)

    def _mark(self, column: NDArray[np.int_], level: Array) -> None:
        if len(column):
            firsts = np.flatnonzero(np.r_[True, column[1:] != column[:-1]])
            np.fmin.at(self.low, column[firsts], np.minimum.reduceat(level, firsts))
            np.fmax.at(self.high, column[firsts], np.maximum.reduceat(level, firsts))


@dataclass(frozen=True)
class _Frame:
    """The times and levels in view, and the cells that show them. A cell is two dots wide and four dots high."""

    start: float
    end: float
    low: float
    high: float
    rows: int
    columns: int

    def dots_across(self, time: Array | float) -> Array:
        return np.asarray(np.minimum((time - self.start) / (self.end - self.start), 2) * (2 * self.columns - 1e-6))

    def dots_down(self, level: Array | float) -> Array:
        return np.asarray(np.clip((self.high - level) / (self.high - self.low), -1, 2) * (4 * self.rows - 1) + 0.5)

    def column(self, time: float) -> int:
        return int(self.dots_across(time) // 2)

    def row(self, level: float) -> int:
        return int(self.dots_down(level) // 4)

    def shows(self, time: float) -> bool:
        return self.start <= time <= self.end


def draw(
    curves: Sequence[Envelope],
    width: int,
    height: int,
    *,
    unit: str | None,
    lang: Lang,
    ascii_only: bool = False,
    y_range: tuple[float, float] | None = None,
    lines: Sequence[tuple[float, float, float, float]] = (),
    marks: Sequence[float] = (),
    labels: Sequence[tuple[float, float, str]] = (),
    minutes: bool = False,
) -> list[str]:
    """Exactly `height` lines of `width` cells.

    The first curve sets the time axis. With `minutes`, even a short axis is marked in minutes.
    """
    rows = height - 2
    if rows < 2 or width < 24:
        return [" " * width] * height
    start, end = (curves[0].start, curves[0].end) if curves else (0.0, 60.0)
    low, high, levels = _levels(curves, y_range, rows)
    shown_unit, level_names = _level_names(levels, max(abs(low), abs(high)), unit, lang)
    margin = min(max(5, *map(len, level_names)), width - 16)
    frame = _Frame(start, end, low, high, rows, columns=width - margin - 1)

    cells = _cells(_curve_dots(frame, curves), ascii_only)
    for line in lines:
        _draw_line(cells, frame, line)
    for time in marks:
        _draw_mark(cells, frame, time)
    for label in labels:
        _draw_label(cells, frame, label)
    _write(cells[0], say(UnitName(shown_unit), lang), range(frame.columns))

    y_ticks = {frame.row(level): name[-margin:].rjust(margin) for level, name in zip(levels, level_names, strict=True)}
    time_unit, times = _times(start, end, frame.columns, lang, minutes)
    x_ticks = tuple((frame.column(time), name) for time, name in times)
    *sides, axis, legend = _axes(width, height, tuple(y_ticks.items()), x_ticks)
    legend = time_unit.rjust(margin - 1)[:margin] + legend[margin - 1 :]
    text_lines = [side[: margin + 1] + "".join(row) for side, row in zip(sides, cells, strict=True)] + [axis, legend]
    if ascii_only:
        text_lines = [_in_ascii(text) for text in text_lines]
    return [text[:width].ljust(width) for text in text_lines]


def _level_names(levels: list[float], largest: float, unit: str | None, lang: Lang) -> tuple[str, list[str]]:
    """The unit that suits levels up to `largest`, and the levels written in it."""
    if not unit or unit not in SIGNALS:
        return unit or "", _names(levels, lang)
    shown = handy_unit(largest, unit)
    if shown != unit:
        levels = [convert(level, unit, shown) for level in levels]
    return shown, _names(levels, lang)


def _curve_dots(frame: _Frame, curves: Sequence[Envelope]) -> NDArray[np.bool_]:
    """In each column of dots, those between a curve's highest and lowest level are set."""
    height, width = 4 * frame.rows, 2 * frame.columns
    dots = np.zeros((height, width), bool)
    y = np.arange(height)[:, None]
    for curve in curves:
        middles = np.linspace(curve.start, curve.end, 2 * curve.columns + 1)[1::2]
        x = np.floor(frame.dots_across(middles)).astype(int)
        seen = (x >= 0) & (x < width)
        top, bottom = np.full(width, np.nan), np.full(width, np.nan)
        np.fmin.at(top, x[seen], np.floor(frame.dots_down(curve.high[seen])))
        np.fmax.at(bottom, x[seen], np.floor(frame.dots_down(curve.low[seen])))
        dots |= (y >= top) & (y <= bottom)
    return dots


def _draw_line(cells: list[list[str]], frame: _Frame, line: tuple[float, float, float, float]) -> None:
    """A dashed line between two points, such as a peak's baseline."""
    if not np.isfinite(line).all():
        return
    t0, y0, t1, y1 = line
    for column in range(max(frame.column(t0), 0), min(frame.column(t1) + 1, frame.columns)):
        time = frame.start + (column + 0.5) / frame.columns * (frame.end - frame.start)
        row = frame.row(float(np.interp(time, [t0, t1], [y0, y1])))
        # Every other cell gives way to the curve, so that both can be followed.
        if 0 <= row < frame.rows and (cells[row][column] == " " or column % 2):
            cells[row][column] = "╌"


def _draw_mark(cells: list[list[str]], frame: _Frame, time: float) -> None:
    """An upright dotted line, which passes behind whatever is drawn already."""
    if frame.shows(time):
        column = frame.column(time)
        for row in cells:
            row[column] = row[column].replace(" ", "┊")


def _draw_label(cells: list[list[str]], frame: _Frame, label: tuple[float, float, str]) -> None:
    """Text in the row above a point: centred if there is room, or else to its right or left."""
    time, level, text = label
    if frame.shows(time) and math.isfinite(level):
        row = min(max(frame.row(level) - 1, 0), frame.rows - 1)
        column, text = frame.column(time), say(text)
        _write(cells[row], text, [column - len(text) // 2, column + 1, column - len(text)])


def _in_ascii(text: str) -> str:
    """Russian letters are kept, since the units are named in them."""
    return "".join(c if c.isascii() or "А" <= c <= "я" else "?" for c in text.translate(_PLAIN))


def _cells(dots: NDArray[np.bool_], ascii_only: bool) -> list[list[str]]:
    grid = dots.reshape(-1, 4, dots.shape[1] // 2, 2)
    if ascii_only:
        codes = (grid.any(axis=3) * np.array([1, 2, 4, 8])[:, None]).sum(axis=1)
        return [[_ASCII[code] for code in line] for line in codes.tolist()]
    codes = (grid * _BRAILLE[:, None, :]).sum(axis=(1, 3))
    return [[chr(0x2800 + code) if code else " " for code in line] for line in codes.tolist()]


def _write(line: list[str], text: str, places: Sequence[int]) -> None:
    """Put `text` at the first of `places` where it hides nothing; failing that, over the curve but no other text."""
    places = [at for at in places if 0 <= at <= len(line) - len(text)]
    places = [at for at in places if not any(cell.isalnum() for cell in line[max(at - 1, 0) : at + len(text) + 1])]
    clear = [at for at in places if set(line[at : at + len(text)]) <= {" ", "┊"}]
    for at in (clear or places)[:1]:
        line[at : at + len(text)] = text


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def multiples(low: float, high: float, step: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]


def _levels(
    curves: Sequence[Envelope], given: tuple[float, float] | None, rows: int
) -> tuple[float, float, list[float]]:
    """The y range and its ticks."""
    values = np.array(given) if given else np.concatenate([[], *(side for c in curves for side in (c.low, c.high))])
    values = np.clip(values[np.isfinite(values)], -1e100, 1e100)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= max(abs(high) * 1e-10, 1e-100):
        pad = abs(high) * 0.01 if abs(high) > 1e-90 else 1.0
        low, high = low - pad, high + pad
    step = round_step((high - low) / min(max(rows * 0.6, 2.5), 8))
    if not given:
        # A slight dip below a tick must not cost a whole step of a low plot.
        fine = step / 5 if low / step % 1 > 0.8 else step
        low, high = math.floor(low / fine + 1e-9) * fine, math.ceil(high / step - 1e-9) * step
    return low, high, multiples(low, high, step) or [low, high]


def _names(values: Sequence[float], lang: Lang) -> list[str]:
    """Tick values, with just the digits that tell them apart."""
    largest = max(map(abs, values), default=0) or 1.0
    place = math.floor(math.log10(abs(values[1] - values[0]) if len(values) > 1 else largest) + 1e-3)
    if 1e-4 <= largest < 1e7:
        names = [f"{value:.{max(-place, 0)}f}" for value in values]
    else:
        power = math.floor(math.log10(largest))
        names = [f"{value / 10.0**power:.{max(power - place, 0)}f}e{power}" if value else "0" for value in values]
    return [name.replace(".", ",") if lang == "ru" else name for name in names]


def _times(start: float, end: float, columns: int, lang: Lang, minutes: bool) -> tuple[str, list[tuple[float, str]]]:
    """The time unit's name, and ticks far enough apart for their labels."""
    minutes = minutes or end - start > 150 or end > 600
    unit, size = ("h", 3600) if end - start > 4 * 3600 else ("min", 60) if minutes else ("s", 1)
    for room in (7, 12, 24):
        least = (end - start) / size * room / columns
        step = next((s for s in _CLOCK_STEPS if s >= least > 1), 0) or round_step(least)
        ticks = multiples(start / size, end / size, step)
        names = _names(ticks, lang) if len(ticks) > 1 else _names([*ticks, *(t + step for t in ticks)], lang)
        if all(2 * len(name) < room for name in names):
            break
    return UnitName(unit).text(lang), [(min(max(t * size, start), end), n) for t, n in zip(ticks, names, strict=False)]


@lru_cache(maxsize=32)
def _axes(
    width: int, height: int, y_ticks: tuple[tuple[int, str], ...], x_ticks: tuple[tuple[int, str], ...]
) -> tuple[str, ...]:
    """An empty plot with ticks at the given cells."""
    import plotext

    rows, columns = height - 2, width - len(y_ticks[0][1]) - 1
    plotext.clear_figure()
    plotext.limit_size(False, False)
    plotext.plot_size(width, height)
    plotext.xaxes(True, False)
    plotext.yaxes(True, False)
    plotext.scatter([0], [0], marker=" ")
    plotext.xlim(0, columns - 1)
    plotext.ylim(0, rows - 1)
    plotext.xticks([column for column, _ in x_ticks], [name for _, name in x_ticks])
    plotext.yticks([rows - 1 - row for row, _ in y_ticks], [name for _, name in y_ticks])
    return tuple([*plotext.uncolorize(plotext.build()).splitlines(), "", ""][:height])
