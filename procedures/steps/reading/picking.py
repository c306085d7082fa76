"""Takes a peak's figures from a file: ours from the trace, or the vendor's from its table."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from chromtui.messages import Msg
from procedures.definition import faults
from procedures.definition.context import Signal
from procedures.definition.fields import Field, Readings, Values, choice, quantity, stored, words, yes_no
from procedures.definition.provenance import WHOSE
from procedures.definition.source import Details
from procedures.steps.reading.file_options import file_fields
from procedures.steps.reading.measurement import Measurement, OpenedChannel, Unusable

if TYPE_CHECKING:
    from chromtui.analysis.peak import Peak
    from chromtui.formats import Channel, VendorPeak

P = TypeVar("P", "Peak", "VendorPeak")
_SPOILT = {
    "clipped": Msg("the peak's top is clipped, so it cannot be used"),
    "truncated": Msg("the record ends inside the peak"),
    "gap": Msg("the record has a gap inside the peak"),
}
_UNPICKED = Msg("the control peak is not picked yet")


class Missing(Unusable):
    """There is no peak where the control peak should be."""


def figures_option() -> Field:
    about = Msg("Matters only for a file that holds both a signal and a table of peaks.")
    return choice("figures", Msg("Figures to use"), WHOSE, optional=True, default="ours", help=about)


def peak_options(signal: Signal) -> list[Field]:
    """How the injections of a series are read."""
    about = Msg("About when the control peak comes out. Leave it empty to pick the peak on the first chromatogram.")
    label = Msg("Control peak expected at")
    return [
        quantity("peak", label, "s", "min", optional=True, example="2.8", help=about),
        figures_option(),
        yes_no("negative", Msg("The peak points down"), optional=True, default="no"),
        *file_fields(signal),
    ]


def choice_options() -> list[Field]:
    """What the operator may decide for one injection: the very peak, or its bounds; and a workbook's sheet."""
    labels = {"picked": Msg("Peak picked"), "start": Msg("Start"), "end": Msg("End")}
    times = [quantity(key, label, "s", sign="any", optional=True) for key, label in labels.items()]
    return [*times, words("sheet", Msg("Sheet"), optional=True)]


def figures_of(peak: "Peak | VendorPeak") -> dict[str, float]:
    found = {"retention": peak.retention, "height": peak.height, "area": peak.area, "width": peak.width}
    return {name: abs(float(value)) for name, value in found.items() if value}


def our_peaks(opened: OpenedChannel, options: Readings) -> list["Peak"]:
    from chromtui.analysis.peaks import find_peaks

    negative = options.get("negative", False)
    return [peak for peak in find_peaks(opened.whole_trace(), negative) if ("negative" in peak.flags) == negative]


def candidates(opened: OpenedChannel, options: Readings) -> list["Peak"]:
    """Those to pick from, with a control peak that shows only when its own part of the record is searched."""
    from chromtui.analysis.control import peaks_about

    if not (time := options.get("picked") or options.get("peak")):
        return our_peaks(opened, options)
    peaks = peaks_about(opened.whole_trace(), time, 0.1 * time, options.get("negative", False))
    return sorted(peaks, key=lambda peak: peak.retention)


def uses_vendors(channel: "Channel", options: Readings) -> bool:
    if channel.trace is not None and options.get("figures") != "vendor":
        return False
    if not channel.peaks:
        empty = Missing(Msg("the file has no peaks in its table"))
        raise Unusable(channel.note) if channel.note else empty
    return True


def spoiling(flags: Iterable[str]) -> list[str]:
    """Those of a peak's flags that make it useless."""
    return sorted(set(faults.SPOILT).intersection(flags))


def refuse_spoilt(flags: Iterable[str]) -> None:
    for flag in spoiling(flags):
        raise Unusable(_SPOILT[flag], code=flag)


def values_of(peak: "Peak | VendorPeak", signal: Signal) -> Values:
    return {name: stored(value, signal.units(name)[0]) for name, value in figures_of(peak).items()}


def details_of(peak: "Peak") -> Details:
    shape = {name: getattr(peak, name) for name in ("symmetry", "plates", "resolution", "signal_to_noise")}
    return Details(
        ours=figures_of(peak),
        baseline=[float(x) for x in (peak.start, peak.base_start, peak.end, peak.base_end)],
        flags=list(peak.flags),
        uncertainty=float(peak.uncertainty),
        shape={name: float(x) for name, x in shape.items() if x is not None and math.isfinite(x)},
    )


def control_peak(opened: OpenedChannel, signal: Signal, options: Readings) -> Measurement:
    """The control peak's figures. Raises Unusable where it is missing, doubtful or spoilt."""
    from chromtui.analysis.peaks import integrate

    channel, vendors = opened.channel, uses_vendors(opened.channel, options)
    ours = None
    if "start" in options:
        ours = integrate(opened.whole_trace(), options["start"], options["end"], options.get("negative", False))
    theirs = _select(channel.peaks, options) if vendors else None
    if channel.trace is not None and not ours:
        ours = same_peak(our_peaks(opened, options), theirs.retention) if theirs else _ours(opened, options)
    if ours and not theirs:
        theirs = same_peak(channel.peaks, ours.retention)
    # Bounds set by hand answer for a tail that the record cuts short.
    refuse_spoilt(set(ours.flags if ours else ()) - ({"truncated"} if "start" in options else set()))

    used = theirs if vendors and "start" not in options else ours
    assert used
    details: Details = {"figures": "ours" if used is ours else "vendor", "manual": "start" in options}
    if ours:
        details |= details_of(ours)
    if theirs:
        details["vendor"] = figures_of(theirs)
    return Measurement(values_of(used, signal), details)


def _ours(opened: OpenedChannel, options: Readings) -> "Peak":
    from chromtui.analysis.control import find_control

    if "picked" in options or "peak" not in options:
        return _select(candidates(opened, options), options)
    with _as_unusable():
        return find_control(opened.whole_trace(), options["peak"], options.get("negative", False))


def _select(peaks: Sequence[P], options: Readings) -> P:
    from chromtui.analysis.control import follow

    if "picked" in options and peaks:
        return min(peaks, key=lambda peak: abs(peak.retention - options["picked"]))
    if "peak" not in options:
        if len(peaks) == 1:
            return peaks[0]
        raise Unusable(_UNPICKED, code=faults.UNPICKED) if peaks else Missing(Msg("no peak was found"))
    with _as_unusable():
        return follow(peaks, options["peak"])


@contextmanager
def _as_unusable() -> Iterator[None]:
    from chromtui.analysis.control import Doubt, NoPeak

    try:
        yield
    except Doubt as doubt:
        raise (Missing if isinstance(doubt, NoPeak) else Unusable)(doubt) from None


def same_peak(peaks: Sequence[P], retention: float) -> P | None:
    """The same peak in the other table, if it is there."""
    nearest = min(peaks, key=lambda peak: abs(peak.retention - retention), default=None)
    return (
        nearest if nearest and abs(nearest.retention - retention) <= max(nearest.width or 0, 0.01 * retention) else None
    )
