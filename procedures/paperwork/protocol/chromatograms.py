"""The baseline, and each series overlaid, drawn in text and as an outline for vectors."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from chromtui.figures import exact, handy_unit
from chromtui.messages import Lang, Msg, UserError, Wording, join, thaw
from chromtui.units import UnitName, convert
from procedures.definition.blocks import Block
from procedures.definition.context import Signal
from procedures.definition.fields import parse
from procedures.definition.source import Source
from procedures.intake.channel import open_channel
from procedures.paperwork.protocol.sources import checksums, intact
from procedures.session.session import Session
from procedures.steps.reading import file_options as intake

if TYPE_CHECKING:
    from chromtui.trace import Trace

_WIDTH, _HEIGHT = 78, 12
# An outline has this many columns, and whole coordinates from 0 to _SCALE.
_COLUMNS, _SCALE = 400, 1000
# Overlaid curves are kept in the journal, so there are only so many, of so many points.
_MOST_CURVES, _POINTS = 50, 160


class Curve(NamedTuple):
    trace: "Trace"
    # The control peak's baseline, as two points: time, level, time, level.
    base: Sequence[float] | None = None
    excluded: bool = False


class _View(NamedTuple):
    """The times and levels that a plot shows. Its methods give coordinates from 0 to _SCALE."""

    start: float
    end: float
    low: float
    high: float

    def across(self, time: float) -> int:
        return round(_SCALE * (time - self.start) / (self.end - self.start))

    def up(self, level: float) -> int:
        return round(_SCALE * min(max((level - self.low) / (self.high - self.low), 0), 1))


def compose(session: Session) -> list[Block]:
    blocks, digests = [], checksums(session)
    for outcome in session.assessment.outcomes:
        step, source = outcome.step, outcome.facts.source
        title: Wording = step.title
        curves = []
        if series := step.as_series:
            signal = series.signal(session.context)
            drawn = [row for row in outcome.rows if "baseline" in row.injection.source.details]
            for row in sorted(drawn, key=lambda row: not row.retained)[:_MOST_CURVES]:
                if trace := _trace(session, row.injection.source, signal, digests):
                    curves.append(Curve(trace, row.injection.source.details["baseline"], not row.retained))
            title = Msg("{title}: chromatograms overlaid, {n}")(title=title, n=len(curves))
        elif (
            step.as_measured
            and step.as_measured.has_signal
            and (trace := _trace(session, source, session.context.signal, digests))
        ):
            curves.append(Curve(trace, source.details.get("baseline")))
        if curves:
            blocks += [Block("subheading", title), _plot(curves)]
        if any(curve.excluded for curve in curves):
            text = Msg("Excluded injections are drawn too; in print, dashed.")
            blocks.append(Block("small", text))
    return blocks


def _trace(session: Session, source: Source, signal: Signal, digests: Mapping[str, str]) -> "Trace | None":
    path = session.folder / source.file
    if not intact(path, digests.get(source.file, "")):
        return None
    try:
        trace = open_channel(path, signal, parse(intake.file_fields(signal), source.options).values).channel.trace
    except UserError:  # the step already says why it gave no figures
        return None
    return trace if trace is not None and trace.duration > 0 else None


def _plot(curves: Sequence[Curve]) -> Block:
    view = _view(curves)
    english, russian = _in_text(curves, view, "en"), _in_text(curves, view, "ru")
    rows = [[thaw({"en": en, "ru": ru})] for en, ru in zip(english, russian, strict=True)]
    return Block("plot", rows=rows, drawing=_drawing(curves, view))


def _view(curves: Sequence[Curve]) -> _View:
    """The whole record or, where there is a control peak, that peak with half its width on either side."""
    import numpy as np

    start = min(float(curve.trace.time[0]) for curve in curves)
    end = max(float(curve.trace.time[-1]) for curve in curves)
    peaks = [(curve.trace, curve.base) for curve in curves if curve.base]
    if peaks:
        first = min(base[0] for _, base in peaks)
        last = max(base[2] for _, base in peaks)
        margin = (last - first) / 2
        start, end = max(start, first - margin), min(end, last + margin)
        levels = np.concatenate([np.r_[trace.between(t0, t1).signal, y0, y1] for trace, (t0, y0, t1, y1) in peaks])
    else:
        levels = curves[0].trace.signal
    low, high = float(levels.min()), float(levels.max())
    # A flat signal has no range to take a share of, but still needs room.
    pad = 0.08 * (high - low) or 0.01 * abs(high) or 1.0
    return _View(start, end, low - pad, high + pad)


def _in_text(curves: Sequence[Curve], view: _View, lang: Lang) -> list[str]:
    """Only the first curve's baseline and bounds are drawn."""
    from chromtui.plot import Envelope, draw

    envelopes = [Envelope.of(curve.trace, view.start, view.end) for curve in curves]
    lines, marks = [], []
    if base := curves[0].base:
        t0, y0, t1, y1 = base
        lines, marks = [(t0, y0, t1, y1)], [t0, t1]
    unit, y_range = curves[0].trace.unit, (view.low, view.high)
    return draw(envelopes, _WIDTH, _HEIGHT, unit=unit, lang=lang, y_range=y_range, lines=lines, marks=marks)


def _drawing(curves: Sequence[Curve], view: _View) -> dict[str, Any]:
    """The plot for print. A single curve is drawn as an outline, and overlaid curves as lines."""
    trace, base = curves[0].trace, curves[0].base
    if len(curves) == 1:
        outline, overlaid = _outline(trace, view), []
    else:
        outline, overlaid = [], [{"levels": _levels(curve.trace, view), "excluded": curve.excluded} for curve in curves]
    unit = handy_unit(max(abs(view.low), abs(view.high)), trace.unit or "")
    unit_size = convert(1, unit, trace.unit) if trace.unit and unit != trace.unit else 1
    time_unit, seconds = ("min", 60) if view.end > 150 else ("s", 1)
    return {
        "columns": outline,
        "curves": overlaid,
        "base": [[view.across(base[n]), view.up(base[n + 1])] for n in (0, 2)] if base else [],
        "x": _ticks(view.start / seconds, view.end / seconds, 10, lambda x: view.across(x * seconds)),
        "y": _ticks(view.low / unit_size, view.high / unit_size, 6, lambda y: view.up(y * unit_size)),
        "units": [join("", [UnitName(time_unit)]), join("", [UnitName(unit)])],
    }


def _outline(trace: "Trace", view: _View) -> list[list[int]]:
    """The lowest and highest level in each column. A column in a gap of the record is empty."""
    from chromtui.plot import Envelope

    envelope = Envelope(view.start, view.end, _COLUMNS)
    envelope.add(trace.time, trace.signal)
    columns = zip(envelope.low.tolist(), envelope.high.tolist(), strict=True)
    return [[] if math.isnan(low) else [view.up(low), view.up(high)] for low, high in columns]


def _levels(trace: "Trace", view: _View) -> list[int | None]:
    """The level at evenly spaced times. It is None beyond the ends of the record."""
    import numpy as np

    times = view.start + (np.arange(_POINTS) + 0.5) * (view.end - view.start) / _POINTS
    levels = np.interp(times, trace.time, trace.signal, left=math.nan, right=math.nan)
    return [None if math.isnan(level) else view.up(level) for level in levels.tolist()]


def _ticks(first: float, last: float, most: int, place: Callable[[float], int]) -> list[list[object]]:
    """The coordinate and the label of each round value on an axis."""
    from chromtui.plot import multiples, round_step

    step = round_step((last - first) / most)
    return [[place(value), exact(value, digits=9)] for value in multiples(first, last, step)]
