"""A plot that is drawn again only when its size or the language changes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich.text import Text

from chromtui.figures import Figure
from chromtui.messages import language, say
from screens.text import Lines, ascii_only

if TYPE_CHECKING:
    from chromtui.plot import Envelope
    from chromtui.trace import Trace


class Chart:
    def __init__(self, curves: Sequence["Envelope"], unit: str | None, **extras: Any) -> None:
        self.curves, self._unit, self._extras = curves, unit, extras
        self._drawn: tuple[object, Lines] = None, []

    def lines(self, width: int, height: int) -> Lines:
        from chromtui.plot import draw

        if height < 4:
            return []
        if self._drawn[0] != (width, height, language()):
            text = draw(
                self.curves, width, height, unit=self._unit, lang=language(), ascii_only=ascii_only(), **self._extras
            )
            self._drawn = (width, height, language()), [Text(each, end="") for each in text]
        return self._drawn[1]


def peak_view(baseline: Sequence[float], trace: "Trace", zoom: float = 1) -> tuple[float, float]:
    """The peak, with its own length of signal on each side."""
    start, _, end, _ = baseline
    middle, half = (start + end) / 2, 1.5 * (end - start) / zoom
    return max(middle - half, float(trace.time[0])), min(middle + half, float(trace.time[-1]))


def peak_chart(
    trace: "Trace",
    baseline: Sequence[float] | None,
    figures: Mapping[str, float],
    view: tuple[float, float] | None = None,
) -> Chart:
    """A chromatogram, with the control peak's baseline, bounds and time."""
    from chromtui.plot import Envelope

    if not baseline:
        return Chart([Envelope.of(trace, *(view or ()))], trace.unit)
    envelope = Envelope.of(trace, *(view or peak_view(baseline, trace)))
    label = (
        figures["retention"],
        (baseline[1] + baseline[3]) / 2 + figures.get("height", 0),
        say(Figure(figures["retention"] / 60, "min", 4)),
    )
    return Chart([envelope], trace.unit, lines=[tuple(baseline)], marks=baseline[::2], labels=[label])


def baseline_chart(trace: "Trace", details: Mapping[str, Any], drift_limit: float | None) -> Chart:
    """A baseline, with the edges of the stretches used, the pulses set aside and the slopes that the drift may have."""
    from chromtui.plot import Envelope

    first = float(trace.time[0])
    edges = [first + edge for name in ("noise", "drift") for edge in details.get(name, ())]
    labels = [
        (time, float(trace.between(time, trace.time[-1]).signal[0]), "x") for time, _, _ in details.get("pulses", ())
    ]
    marks = [edge for edge in edges if first + 1 < edge < trace.time[-1] - 1]
    lines = []
    if drift_limit and "drift" in details:
        start, end = (first + edge for edge in details["drift"])
        level, rise = float(trace.between(start, start + 20).signal.mean()), drift_limit * (end - start) / 3600
        lines = [(start, level, end, level + sign * rise) for sign in (1, -1)]
    return Chart([Envelope.of(trace)], trace.unit, lines=lines, marks=marks, labels=labels)


def band_chart(trace: "Trace", band: Sequence[float], noise: float) -> Chart:
    """The window that decided the noise, close up."""
    from chromtui.plot import Envelope

    start, end, low, later_low = band
    lines = [(start, low + lift, end, later_low + lift) for lift in (0, noise)]
    return Chart(
        [Envelope.of(trace, start - (end - start) / 2, end + (end - start) / 2)],
        trace.unit,
        lines=lines,
        marks=[start, end],
    )
