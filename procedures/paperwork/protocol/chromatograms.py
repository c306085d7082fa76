"""The baseline, and each series overlaid, drawn in text and as an outline for vectors."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from chromtui.figures import exact, handy_unit
from chromtui.messages import Msg, UserError, Wording, join, thaw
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
    """With a control peak, the view closes in on it."""
    import numpy as np

    from chromtui.plot import Envelope, draw, multiples, round_step

    trace, bases = curves[0].trace, [curve.base for curve in curves if curve.base]
    start, end = min(float(c.trace.time[0]) for c in curves), max(float(c.trace.time[-1]) for c in curves)
    scaled = trace.signal
    if bases:
        first, last = min(base[0] for base in bases), max(base[2] for base in bases)
        start, end = max(start, first - (last - first) / 2), min(end, last + (last - first) / 2)
        scaled = np.concatenate([np.r_[t.between(b[0], b[2]).signal, b[1], b[3]] for t, b, _ in curves if b])
    low, high = float(scaled.min()), float(scaled.max())
    pad = 0.08 * (high - low) or 0.01 * abs(high) or 1.0
    low, high = low - pad, high + pad

    # The integration's bounds are those of the first curve.
    base = curves[0].base
    envelopes = [Envelope.of(curve.trace, start, end) for curve in curves]
    more: dict[str, Any] = {"lines": [tuple(base)], "marks": base[::2]} if base else {}
    en, ru = (
        draw(envelopes, _WIDTH, _HEIGHT, unit=trace.unit, lang="ru" if russian else "en", y_range=(low, high), **more)
        for russian in (False, True)
    )

    def across(time: float) -> int:
        return round(_SCALE * (time - start) / (end - start))

    def up(level: float) -> int:
        return round(_SCALE * min(max((level - low) / (high - low), 0), 1))

    def ticks(first: float, last: float, most: int, place: Callable[[float], int]) -> list[list[object]]:
        return [[place(x), exact(x, digits=9)] for x in multiples(first, last, round_step((last - first) / most))]

    def levels(curve: Curve) -> list[int | None]:
        times = start + (np.arange(_POINTS) + 0.5) * (end - start) / _POINTS
        read = np.interp(times, curve.trace.time, curve.trace.signal, left=math.nan, right=math.nan)
        return [None if math.isnan(level) else up(level) for level in read.tolist()]

    outline = Envelope(start, end, _COLUMNS)
    outline.add(trace.time, trace.signal)
    unit = handy_unit(max(abs(low), abs(high)), trace.unit or "")
    size = convert(1, unit, trace.unit) if trace.unit and unit != trace.unit else 1
    clock, seconds = ("min", 60) if end > 150 else ("s", 1)
    drawing = {
        # The lowest and highest level in each column; none in a gap.
        "columns": [
            [] if math.isnan(a) else [up(a), up(b)]
            for a, b in zip(outline.low.tolist(), outline.high.tolist(), strict=True)
            if not curves[1:]
        ],
        "curves": [{"levels": levels(curve), "excluded": curve.excluded} for curve in curves if curves[1:]],
        "base": [[across(base[n]), up(base[n + 1])] for n in (0, 2)] if base else [],
        "x": ticks(start / seconds, end / seconds, 10, lambda x: across(x * seconds)),
        "y": ticks(low / size, high / size, 6, lambda y: up(y * size)),
        "units": [join("", [UnitName(clock)]), join("", [UnitName(unit)])],
    }
    return Block("plot", rows=[[thaw({"en": a, "ru": b})] for a, b in zip(en, ru, strict=True)], drawing=drawing)
