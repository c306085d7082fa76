"""The control peak: suggested once, then followed through a series."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from chromtui.analysis.peak import SPOILT
from chromtui.analysis.peaks import Peak, find_peaks
from chromtui.analysis.sampling import in_minutes
from chromtui.analysis.series import by_one_rule
from chromtui.messages import Msg, UserError, join
from chromtui.trace import Trace


class AnyPeak(Protocol):
    @property
    def retention(self) -> float: ...
    @property
    def height(self) -> float | None: ...
    @property
    def area(self) -> float | None: ...
    @property
    def width(self) -> float | None: ...


P = TypeVar("P", bound=AnyPeak)
# Wide enough that a drifting retention time is measured and fails its limit, instead of going missing.
_REACH = 0.10
_SLIGHT = 0.05


class Doubt(UserError):
    """The control peak is missing, or more than one peak could be it. The operator must choose."""


class NoPeak(Doubt):
    """Nothing stands where the control peak is expected."""


def find_control(trace: Trace, expected: float, negative: bool = False) -> Peak:
    """The control peak of one injection, which is expected at `expected` seconds. Raises Doubt."""
    return follow(peaks_about(trace, expected, _REACH * expected, negative), expected)


def integrate_series(traces: Sequence[Trace], retentions: Sequence[float], negative: bool = False) -> list[Peak]:
    """The peak at each trace's own retention time, all integrated by one rule. Raises Doubt where there is none."""
    peaks = [_peak_at(trace, at, negative) for trace, at in zip(traces, retentions, strict=True)]
    return by_one_rule(traces, peaks, negative)


def peaks_about(trace: Trace, time: float, reach: float, negative: bool) -> list[Peak]:
    """The record's peaks or, where none is within `reach` of `time`, those of that part alone: it may be quieter."""
    peaks = find_peaks(trace, negative)
    if any(abs(peak.retention - time) <= max(reach, peak.width or 0) for peak in peaks):
        return peaks
    near = find_peaks(trace.between(time - 3 * reach, time + 3 * reach), negative)
    return peaks + [peak for peak in near if abs(peak.retention - time) <= reach and "truncated" not in peak.flags]


def _peak_at(trace: Trace, time: float, negative: bool) -> Peak:
    peaks = peaks_about(trace, time, _REACH * time, negative)
    on_time = [peak for peak in peaks if abs(peak.retention - time) <= (peak.width or peak.end - peak.start) / 4]
    return min(on_time, key=lambda peak: abs(peak.retention - time)) if on_time else follow(peaks, time)


def follow(peaks: Sequence[P], expected: float) -> P:
    """The control peak, which is expected at `expected` seconds."""

    def off(peak: P) -> float:
        return abs(peak.retention - expected)

    def reach(peak: P) -> float:
        return max(_REACH * expected, min(peak.width or 0, 2 * _REACH * expected), 2.0)

    near = sorted((peak for peak in peaks if off(peak) <= reach(peak)), key=off)
    if not near:
        raise NoPeak(Msg("there is no peak near {time}", time=in_minutes(expected)))
    if off(near[0]) < 0.003 * expected:
        # A peak right on time is not put in doubt by one at the edge of the reach.
        near = [peak for peak in near if off(peak) <= 0.8 * reach(peak)]
    largest = max(near, key=_size)
    nearest = next(peak for peak in near if _size(peak) >= _SLIGHT * _size(largest))
    slack = max(0.5 * (nearest.width or 0), 0.01 * expected)
    rivals = [peak for peak in near if peak is not nearest and _rivals(peak, nearest, off(peak), off(nearest), slack)]
    # A speck that is not right on time, in a run with far larger peaks, may be all that a lost injection left.
    if off(nearest) > slack:
        rivals += [
            peak
            for peak in peaks
            if reach(peak) < off(peak) <= 3 * reach(peak) and _SLIGHT * _size(peak) > _size(nearest)
        ]
    if rivals:
        times = join("; ", map(in_minutes, sorted(peak.retention for peak in [nearest, *rivals[:3]])))
        text = Msg("more than one peak could be the control peak expected at {time}: {times}")
        raise Doubt(text(time=in_minutes(expected), times=times))
    return nearest


def _rivals(other: AnyPeak, chosen: AnyPeak, other_off: float, chosen_off: float, slack: float) -> bool:
    if _size(other) < _SLIGHT * _size(chosen):
        # A speck matters only where it is on time and the large peak is well off: it may be the one that was meant.
        return other_off < slack / 2 and chosen_off > 2 * slack and _size(other) > 0.002 * _size(chosen)
    if _size(other) > 3 * _size(chosen) and chosen_off > slack / 2:
        return True
    return other_off < 3 * chosen_off


def suggest(peaks: Sequence[P]) -> P | None:
    """A first guess: the largest usable peak that is not the solvent's."""
    usable = [peak for peak in peaks if not SPOILT & set(getattr(peak, "flags", ()))]
    # A gradient's hump is larger than any peak on it.
    usable = [peak for peak in usable if not any(_is_hump(peak, other) for other in usable)]
    if not usable:
        return max(peaks, key=_size, default=None)
    largest = max(usable, key=_size)
    later = max((peak for peak in usable if peak.retention > largest.retention), key=_size, default=None)
    if later and _is_solvent(largest, later, usable, peaks):
        return later
    return largest


def _is_solvent(largest: AnyPeak, later: AnyPeak, usable: Sequence[AnyPeak], peaks: Sequence[AnyPeak]) -> bool:
    """The solvent comes early and dwarfs the rest. `later` is the largest usable peak that follows `largest`."""
    # A still larger peak before it was the solvent, and was set aside because it went off the scale.
    if any(peak.retention < largest.retention and _size(peak) > _size(largest) for peak in peaks):
        return False
    comes_early = all(_size(peak) < _size(later) for peak in usable if peak.retention < largest.retention)
    is_wider = (largest.width or 0) > (later.width or 0)
    times_larger = 3 if is_wider else 10
    return comes_early and _size(largest) > times_larger * _size(later)


def _is_hump(peak: AnyPeak, other: AnyPeak) -> bool:
    width = peak.width or 0
    narrow = 0 < 20 * (other.width or 0) < width
    return narrow and abs(other.retention - peak.retention) < width and 50 * (other.height or 0) > (peak.height or 0)


def _size(peak: AnyPeak) -> float:
    return abs(peak.area or peak.height or 0.0)
