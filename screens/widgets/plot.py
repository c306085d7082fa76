"""A signal against time, with zoom in both directions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rich.text import Text
from textual import events

from chromtui.messages import Msg, language
from chromtui.plot import Envelope, draw
from chromtui.trace import Trace
from screens.shell.keys import bind
from screens.shell.readout import Readout
from screens.text import FAINT, Lines, ascii_only, line

Span = tuple[float, float]
_LEAST_SPAN_S, _MOST_GAIN = 0.5, 2**20
HOW = Msg(
    "Tab or a click goes to the plot. There + and − zoom in time, ↑↓ in the signal, ←→ move along, and Home shows "
    "all. The wheel zooms too."
)


@dataclass(frozen=True)
class Chart:
    traces: Sequence[Trace]
    # What is shown before any zooming; by default all.
    span: Span | None = None
    lines: Sequence[tuple[float, float, float, float]] = ()
    marks: Sequence[float] = ()
    labels: Sequence[tuple[float, float, str]] = ()
    # The first trace only ever grows, under this name, so what is drawn of it can be kept.
    growing: object = None

    @property
    def extent(self) -> Span:
        ends = [float(trace.time[n]) for trace in self.traces for n in (0, -1) if len(trace.time)]
        ends += self.span or ()
        return (min(ends), max(ends)) if ends else (0.0, 60.0)


class Plot(Readout, can_focus=True):
    DEFAULT_CLASSES = "stop by-tab"
    BINDINGS = [
        bind("plus,equals_sign", "zoom(2)", Msg("time"), "+-"),
        bind("minus", "zoom(0.5)"),
        bind("up", "gain(2)", Msg("signal"), "↑↓"),
        bind("down", "gain(0.5)"),
        bind("left", "pan(-1)"),
        bind("right", "pan(1)"),
        bind("home", "reset", Msg("all")),
    ]

    def __init__(self, chart: Chart | None = None, name: str | None = None) -> None:
        super().__init__(self._plotted, id=name)
        self.chart = chart
        self._zoomed: Span | None = None
        self._gain = 1.0
        self._curves: list[Envelope] = []
        self._enveloped: tuple[object, Span, int] | None = None

    @property
    def span(self) -> Span:
        return self._zoomed or (self.chart.span or self.chart.extent if self.chart else (0.0, 60.0))

    def show(self, chart: Chart | None, keep_zoom: bool = False) -> None:
        if chart is self.chart:
            return
        if not keep_zoom and not (chart and self.chart and chart.growing and chart.growing == self.chart.growing):
            self._zoomed, self._gain = None, 1
        self.chart = chart
        self.redraw()

    def help(self) -> list[object]:
        return [HOW]

    def _envelopes(self, chart: Chart) -> list[Envelope]:
        """For a growing trace the cost is that of the new samples alone, however long the record."""
        name, first = chart.growing or chart.traces, chart.traces[0]
        if self._enveloped and self._enveloped[:2] == (name, self.span):
            self._curves[0].add(first.time[self._enveloped[2] :], first.signal[self._enveloped[2] :])
        else:
            self._curves = [Envelope.of(trace, *self.span) for trace in chart.traces]
        self._enveloped = name, self.span, len(first.time)
        return self._curves

    def _levels(self, curves: list[Envelope]) -> Span | None:
        """Zooming keeps the baseline in view, since that is where a peak's bounds are."""
        low, high = (np.concatenate([getattr(curve, side) for curve in curves]) for side in ("low", "high"))
        if self._gain == 1 or not np.isfinite(low).any():
            return None
        least, most = float(np.nanmin(low)), float(np.nanmax(high))
        level, reach = float(np.nanmedian(low + high)) / 2, (most - least) / self._gain
        below = min(max((level - least) / (most - least or 1), 0.2), 0.8)
        return level - below * reach, level + (1 - below) * reach

    def _plotted(self, width: int) -> Lines:
        chart, height = self.chart, self.size.height
        if not chart or not chart.traces or height < 4:
            return []
        curves = self._envelopes(chart)
        *rows, axis, legend = draw(
            curves,
            width,
            height,
            unit=chart.traces[0].unit,
            lang=language(),
            ascii_only=ascii_only(),
            y_range=self._levels(curves),
            lines=chart.lines,
            marks=chart.marks,
            labels=chart.labels,
            minutes=True,
        )
        margin = len(axis) - len(axis.lstrip()) + 1
        drawn = [line(Text(row[:margin], FAINT), Text(row[margin:].rstrip(), "cyan")) for row in rows]
        return [*drawn, Text(axis, FAINT), Text(legend, FAINT)]

    def on_resize(self) -> None:
        self.redraw()

    def look_at(self, middle: float, length: float) -> None:
        if self.chart:
            first, last = self.chart.extent
            length = min(max(length, _LEAST_SPAN_S), last - first)
            start = min(max(middle - length / 2, first), last - length)
            whole = (start, start + length) == (self.chart.span or self.chart.extent)
            self._zoomed = None if whole else (start, start + length)
            self.redraw()

    def action_zoom(self, factor: float, middle: float | None = None) -> None:
        start, end = self.span
        if middle is None and self.chart and self.chart.growing and not self._zoomed and len(self.chart.traces[0].time):
            middle = float(self.chart.traces[0].time[-1])
        self.look_at((start + end) / 2 if middle is None else middle, (end - start) / factor)

    def action_gain(self, factor: float) -> None:
        self._gain = min(max(self._gain * factor, 1), _MOST_GAIN)
        self.redraw()

    def action_pan(self, by: int) -> None:
        start, end = self.span
        self.look_at((start + end) / 2 + by * (end - start) / 4, end - start)

    def action_reset(self) -> None:
        self._gain = 1
        if self.chart:
            self.look_at(0, np.inf)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        start, end = self.span
        self.action_gain(2) if event.ctrl else self.action_zoom(2, start + (end - start) * event.x / self.size.width)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.action_gain(0.5) if event.ctrl else self.action_zoom(0.5)
