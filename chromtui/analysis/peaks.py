"""Peaks: found without any setting, or integrated between bounds that the operator gives."""

from dataclasses import replace

import numpy as np

from chromtui.analysis.bounds import outline_between
from chromtui.analysis.integration import Integrator
from chromtui.analysis.peak import FLAG_NAMES, Peak
from chromtui.messages import Msg, UserError
from chromtui.trace import Trace

__all__ = ["FLAG_NAMES", "Peak", "find_peaks", "integrate"]

# A longer record is searched in overlapping parts, which bounds the memory needed.
_PART, _OVERLAP = 1 << 20, 1 << 16


def find_peaks(trace: Trace, negative: bool = False) -> list[Peak]:
    """The peaks in order of time; with `negative`, those that point down instead."""
    peaks: list[Peak] = []
    for at in range(0, len(trace.time), _PART):
        part = slice(max(at - _OVERLAP, 0), at + _PART + _OVERLAP)
        own = trace.time[at : at + _PART + 1]
        piece = replace(trace, time=trace.time[part], signal=-trace.signal[part] if negative else trace.signal[part])
        peaks += [peak for peak in _search(piece) if own[0] <= peak.retention < own[-1]]
    return sorted(map(Peak.turned, peaks) if negative else peaks, key=lambda peak: peak.retention)


def _search(trace: Trace) -> list[Peak]:
    if len(trace.time) < 9 or not np.ptp(trace.signal):
        return []
    integrator = Integrator(trace)
    outlines = integrator.outline()
    return [peak for peak in integrator.measure(outlines, integrator.grid) if peak] if outlines else []


def integrate(trace: Trace, start: float, end: float, negative: bool = False) -> Peak:
    """The peak above the straight line that joins the signal at `start` and at `end`."""
    part = trace.between(start, end)
    if len(part.time) < 3:
        raise UserError(Msg("the bounds hold fewer than three samples"))
    around = trace.between(start - part.duration, end + part.duration)
    around = replace(around, signal=-around.signal if negative else around.signal)
    first = int(np.searchsorted(around.time, part.time[0]))
    integrator = Integrator(around)
    # What the operator sees is what is integrated: no spike is mended.
    integrator.signal = around.signal
    (peak,) = integrator.measure(outline_between(around.signal, first, first + len(part.time) - 1), around.time)
    if peak is None:
        raise UserError(Msg("there is no peak between these bounds"))
    # The bounds are the operator's to answer for, and what lies beyond them is not known to be noise.
    flags = tuple(flag for flag in peak.flags if flag in ("clipped", "gap"))
    peak = replace(peak, flags=flags, signal_to_noise=None)
    return peak.turned() if negative else peak
