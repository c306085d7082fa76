"""The baseline and a typical injection, drawn in text and as an outline for vectors."""

import math
from collections.abc import Sequence
from statistics import median
from typing import TYPE_CHECKING, Any

from chromtui.figures import Figure, handy_unit
from chromtui.messages import Msg, UserError, Wording, join
from chromtui.units import UnitName, convert
from procedures.definition.context import Signal
from procedures.definition.facts import Injection
from procedures.definition.fields import parse
from procedures.definition.source import Source
from procedures.intake.channel import open_channel
from procedures.paperwork.model import Block
from procedures.paperwork.sources import Files, checksums, intact
from procedures.session.session import Session
from procedures.steps import channel as intake
from procedures.steps.series import Series
from procedures.verdict.outcome import Outcome

if TYPE_CHECKING:
    from chromtui.trace import Trace

_WIDTH, _HEIGHT = 78, 12
# An outline has this many columns, and whole coordinates from 0 to _SCALE.
_COLUMNS, _SCALE = 400, 1000


def compose(session: Session, files: Files) -> list[Block]:
    blocks = []
    for outcome in session.assessment.outcomes:
        step, source, signal = outcome.step, outcome.facts.source, session.context.signal
        title: Wording = step.title
        if isinstance(step, Series) and (injection := _typical(outcome)):
            source, signal = injection.source, step.signal(session.context)
            title = Msg("{title}, injection {n}", "{title}, ввод {n}", title=title, n=injection.number)
        # A staircase's file holds pairs of readings and no signal.
        if source.file and step.kind != "linearity" and (trace := _trace(session, source, signal)):
            caption = Msg("{title} (file {n})", "{title} (файл {n})", title=title, n=files[source.file])
            blocks += [Block("subheading", caption), _plot(trace, source.details.get("baseline"))]
    return blocks


def _typical(outcome: Outcome) -> Injection | None:
    """The retained injection with a trace whose area is nearest the median."""
    rows = [row for row in outcome.rows if row.retained and "baseline" in row.injection.source.details]
    middle = median([row.figures.get("area", 0) for row in rows] or [0])
    # Rounded, since of an even number two are equally near and the last bit must not choose.
    rows.sort(key=lambda row: round(abs(row.figures.get("area", 0) / (middle or 1) - 1), 9))
    return rows[0].injection if rows else None


def _trace(session: Session, source: Source, signal: Signal) -> "Trace | None":
    path = session.folder / source.file
    if not intact(path, checksums(session).get(source.file, "")):
        return None
    try:
        trace = open_channel(path, signal, parse(intake.file_fields(signal), source.options).values).channel.trace
    except UserError:  # the step already says why it gave no figures
        return None
    return trace if trace is not None and trace.duration > 0 else None


def _plot(trace: "Trace", base: Sequence[float] | None) -> Block:
    """`base` is the control peak's baseline, as two points. With it, the view closes in on that peak."""
    import numpy as np

    from chromtui.plot import Envelope, draw

    start, end, scaled = float(trace.time[0]), float(trace.time[-1]), trace.signal
    if base:
        margin = 2 * (base[2] - base[0])
        start, end = max(start, base[0] - margin), min(end, base[2] + margin)
        scaled = np.r_[trace.between(base[0], base[2]).signal, base[1], base[3]]
    low, high = float(scaled.min()), float(scaled.max())
    pad = 0.08 * (high - low) or 0.01 * abs(high) or 1.0
    low, high = low - pad, high + pad

    curve = Envelope.of(trace, start, end)
    more: dict[str, Any] = {"lines": [tuple(base)], "marks": base[::2]} if base else {}
    en, ru = (
        draw([curve], _WIDTH, _HEIGHT, unit=trace.unit, lang="ru" if russian else "en", y_range=(low, high), **more)
        for russian in (False, True)
    )

    def across(time: float) -> int:
        return round(_SCALE * (time - start) / (end - start))

    def up(level: float) -> int:
        return round(_SCALE * min(max((level - low) / (high - low), 0), 1))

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
        ],
        "base": [[across(base[n]), up(base[n + 1])] for n in (0, 2)] if base else [],
        "x": [[across(x * seconds), _tick(x)] for x in _ticks(start / seconds, end / seconds, 10)],
        "y": [[up(y * size), _tick(y)] for y in _ticks(low / size, high / size, 6)],
        "units": [join("", [UnitName(clock)]), join("", [UnitName(unit)])],
    }
    return Block("plot", rows=[[Msg(*pair)] for pair in zip(en, ru, strict=True)], drawing=drawing)


def _tick(value: float) -> Figure:
    return Figure(value, digits=9, trim=True)


def _ticks(low: float, high: float, most: int) -> list[float]:
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
