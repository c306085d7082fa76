"""What the plots of a session show."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from chromtui.figures import Figure
from chromtui.messages import say
from chromtui.trace import Trace
from screens.widgets.plot import Chart, Span


def peak_span(baseline: Sequence[float], trace: Trace) -> Span:
    """The peak, with its own length of signal on each side."""
    start, _, end, _ = baseline
    return max(2 * start - end, float(trace.time[0])), min(2 * end - start, float(trace.time[-1]))


def peak_chart(trace: Trace, baseline: Sequence[float] | None, figures: Mapping[str, float]) -> Chart:
    """A chromatogram, with the control peak's baseline, bounds and time."""
    if not baseline:
        return Chart([trace])
    start, low, end, later_low = baseline
    labels = []
    if time := figures.get("retention"):
        labels = [(time, (low + later_low) / 2 + figures.get("height", 0), say(Figure(time / 60, "min", 4)))]
    return Chart([trace], peak_span(baseline, trace), [(start, low, end, later_low)], [start, end], labels)


def overlay_chart(peaks: Sequence[tuple[Trace, Sequence[float]]]) -> Chart:
    """Each from its own baseline."""
    traces = [replace(trace, signal=trace.signal - baseline[1]) for trace, baseline in peaks]
    return Chart(traces, peak_span(peaks[0][1], peaks[0][0]))


def baseline_chart(trace: Trace, details: Mapping[str, Any]) -> Chart:
    """The whole record, with the edges of the stretches used and the pulses set aside."""
    first = float(trace.time[0])
    edges = [first + edge for name in ("noise", "drift") for edge in details.get(name) or ()]
    pulses = [
        (time, float(trace.between(time, trace.time[-1]).signal[0]), "x") for time, _, _ in details.get("pulses", ())
    ]
    return Chart([trace], marks=[edge for edge in edges if first + 1 < edge < trace.time[-1] - 1], labels=pulses)


def band_chart(trace: Trace, band: Sequence[float], noise: float) -> Chart:
    """The window that decided the noise, close up, between the two lines that bound it."""
    start, end, low, later_low = band
    lines = [(start, low + lift, end, later_low + lift) for lift in (0, noise)]
    return Chart([trace], (start - (end - start) / 2, end + (end - start) / 2), lines, [start, end])
