"""Everything that `chromtui analyze` reports about one channel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chromtui.analysis.control import AnyPeak, suggest
from chromtui.analysis.drift import DriftMethod, measure_drift
from chromtui.analysis.noise import Noise, NoiseMethod, measure_noise
from chromtui.analysis.peaks import Peak, find_peaks
from chromtui.figures import Figure, exact
from chromtui.formats import Channel, Chromatogram, VendorPeak
from chromtui.messages import Counted, Msg, UserError
from chromtui.plot import Envelope
from chromtui.trace import Trace

NOISE, DRIFT = Msg("Noise", "analysis"), Msg("Drift", "analysis")
INTERRUPTED = Msg("The recording was cut off before its planned end.")
_NO_TRACE = Msg("a report holds no signal")
_WIDTHS = 30
# From so many samples on, a second core does all but the search for peaks.
_LONG = 1 << 21
_SUITABILITY = ("symmetry", "plates", "resolution", "signal_to_noise")


class Request(NamedTuple):
    part: tuple[float, float] | None = None
    noise: NoiseMethod = "peak-to-peak"
    window: float | None = None
    count_pulses: bool = False
    drift: DriftMethod = "slope"
    negative: bool = False
    plotted: bool = False


@dataclass(eq=False, repr=False)
class Summary:
    """A figure that cannot be had is the error that says why."""

    chromatogram: Chromatogram
    # Its number, and how many the file holds.
    injection: tuple[int, int]
    channel: Channel
    request: Request
    trace: Trace | None
    vendor: list[VendorPeak]
    peaks: list[Peak] = field(default_factory=list)
    noise: Noise | UserError = field(default_factory=lambda: UserError(_NO_TRACE))
    drift: float | UserError = field(default_factory=lambda: UserError(_NO_TRACE))
    envelope: Envelope | None = None

    def problems(self) -> list[object]:
        figures = ((NOISE, self.noise), (DRIFT, self.drift)) if self.trace else ()
        lost = [UserError(why, name) for name, why in figures if isinstance(why, UserError)]
        return [*self.warnings(), *lost]

    def warnings(self) -> list[object]:
        several = Msg("This is injection {number} of {count}; --injection chooses another.")
        number, count = self.injection
        notes = filter(None, [self.channel.note, self.channel.caveat])
        return [
            *[several(number=number, count=count)] * (count > 1),
            *[INTERRUPTED] * bool(self.trace and self.trace.interrupted),
            *(Msg("Note: {note}.", note=note) for note in notes),
        ]

    def as_json(self) -> dict[str, object]:
        trace, noise = self.trace, self.noise if isinstance(self.noise, Noise) else None
        peaks: Sequence[AnyPeak] = self.peaks if trace else self.vendor
        return {
            "format": self.chromatogram.format,
            "channels": [channel.name for channel in self.chromatogram.channels],
            "acquired": self.chromatogram.acquired,
            "sample": self.chromatogram.sample,
            "instrument": self.chromatogram.instrument,
            "volume_cm3": self.chromatogram.volume,
            "injection": self.injection[0],
            "injections": self.injection[1],
            "channel": self.channel.name,
            "detector": self.channel.detector,
            "unit": self.channel.unit,
            "points": len(trace.time) if trace else None,
            "duration_s": trace.duration if trace else None,
            "min": float(trace.signal.min()) if trace else None,
            "max": float(trace.signal.max()) if trace else None,
            "gaps": trace.gaps if trace else [],
            "interrupted": bool(trace and trace.interrupted),
            "noise": noise.value if noise else None,
            "pulses": [
                {"time_s": p.time, "length_s": p.length, "height": p.height} for p in (noise.pulses if noise else ())
            ],
            "drift_per_h": None if isinstance(self.drift, UserError) else self.drift,
            "peaks": [_peak(peak) for peak in peaks],
            "vendor_peaks": [_peak(peak) for peak in self.vendor],
        }


def _peak(peak: AnyPeak) -> dict[str, object]:
    figures = {"retention_s": peak.retention, "height": peak.height, "area": peak.area, "width_s": peak.width}
    if isinstance(peak, Peak):
        bounds = {"start_s": peak.start, "end_s": peak.end, "area_uncertainty": peak.uncertainty}
        return {**figures, **bounds, **{name: getattr(peak, name) for name in _SUITABILITY}, "flags": peak.flags}
    return {**figures, **dict.fromkeys(_SUITABILITY), "flags": []}


def summarise(runs: Sequence[Chromatogram], injection: int, key: str | None, request: Request) -> Summary:
    chromatogram = runs[injection - 1]
    channel = chromatogram.channel(key)
    start, end = request.part or (-1e30, 1e30)
    trace = channel.trace.between(start, end) if channel.trace and request.part else channel.trace
    vendor = [peak for peak in channel.peaks if start <= peak.retention <= end]
    summary = Summary(chromatogram, (injection, len(runs)), channel, request, trace, vendor)
    if not trace or not channel.trace:
        return summary
    if len(trace.time) < 2:
        text = Msg("the range holds no samples: the record runs from {start} to {end}")
        first, last = (exact(float(time) / 60, "min", 4) for time in channel.trace.time[[0, -1]])
        raise UserError(text(start=first, end=last), "--range")
    # The sigma method may search for peaks too, and two searches at once take too much memory.
    if len(trace.time) < _LONG or request.noise == "sigma":
        _all_but_peaks(summary, channel.trace, trace)
        summary.peaks = find_peaks(trace, request.negative)
        return summary
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        rest = pool.submit(_all_but_peaks, summary, channel.trace, trace)
        summary.peaks = find_peaks(trace, request.negative)
        rest.result()
    return summary


def _all_but_peaks(summary: Summary, whole: Trace, trace: Trace) -> None:
    request = summary.request
    try:
        window = _sigma_window(whole, trace, request) if request.noise == "sigma" else request.window
        summary.noise = measure_noise(trace, request.noise, window, request.count_pulses)
    except UserError as error:
        summary.noise = error
    try:
        summary.drift = measure_drift(trace, request.drift)
    except UserError as error:
        summary.drift = error
    if request.plotted:
        summary.envelope = Envelope.of(trace)


def _sigma_window(whole: Trace, part: Trace, request: Request) -> float:
    peak = None if request.window else suggest(find_peaks(whole, request.negative))
    window = request.window or (peak.width if peak else None)
    if not window:
        text = Msg("there is no peak to take the window from: give the control peak's width with --window")
        raise UserError(text)
    if part.duration * (1 + 2 / len(part.time)) < _WIDTHS * window:
        text = Counted(
            "the record is too short: it must hold {n} window of {window}",
            "the record is too short: it must hold {n} windows of {window}",
        )
        raise UserError(text(n=_WIDTHS, window=Figure(window, "s")))
    return window
