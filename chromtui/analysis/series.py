"""One rule for a series: the outline is drawn once, on the mean of the injections, and laid over each of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chromtui.analysis.integration import UNCERTAIN, Integrator
from chromtui.analysis.peak import SPOILT, Peak
from chromtui.trace import Trace

# How much of each record is looked at, in widths to each side of the top.
_AROUND = 60
_UNLIKE = 1.3


def by_one_rule(traces: Sequence[Trace], peaks: Sequence[Peak], negative: bool) -> list[Peak]:
    """Each trace's peak, integrated anew. One that is spoilt, or of another width than the rest, stays as it is."""
    result = list(peaks)
    widths = {at: peak.width for at, peak in enumerate(peaks) if peak.width and not SPOILT & set(peak.flags)}
    if len(widths) < 2:
        return result
    usual = float(np.median(list(widths.values())))
    runs = {
        at: _aligned(traces[at], peaks[at].retention, _AROUND * usual, negative)
        for at, width in widths.items()
        if usual / _UNLIKE < width < usual * _UNLIKE
    }
    if len(runs) < 2:
        return result
    mean = _mean(list(runs.values()))
    # Grounds that curve in different ways may average out to a straight one.
    bent = 3 * sum(peaks[at].bend != 0 for at in runs) >= len(runs)
    if not (outlines := mean.outline(len(runs), bent)):
        return result
    areas = [
        peak.area if peak and abs(peak.retention) < usual / 2 and usual / 2 < (peak.width or 0) < 2 * usual else 0
        for peak in mean.measure(outlines, mean.grid)
    ]
    for at, run in runs.items():
        if any(areas) and (peak := run.measure(outlines, mean.grid)[int(np.argmax(areas))]):
            result[at] = _restored(peak.turned() if negative else peak, peaks[at])
    return result


def _aligned(trace: Trace, top: float, reach: float, negative: bool) -> Integrator:
    """The record about the top, with time counted from it, its spikes mended and its dips filled."""
    part = trace.between(top - reach, top + reach)
    run = Integrator(Trace(part.time - top, -part.signal if negative else part.signal))
    run.level()
    return run


def _mean(runs: list[Integrator]) -> Integrator:
    interval = max(run.interval for run in runs)
    first, last = max(run.time[0] for run in runs), min(run.time[-1] for run in runs)
    time = np.arange(np.ceil(first / interval), np.floor(last / interval) + 1) * interval
    signal = np.mean([np.interp(time, run.time, run.signal) for run in runs], axis=0)
    return Integrator(Trace(time, signal), max(run.step for run in runs) / len(runs) ** 0.5)


def _restored(peak: Peak, own: Peak) -> Peak:
    """Back in its record's time. The bounds that the record alone suggested were reasonable too."""
    uncertainty = max(peak.uncertainty, abs(peak.area - own.area))
    peak = replace(
        peak,
        retention=peak.retention + own.retention,
        start=peak.start + own.retention,
        end=peak.end + own.retention,
        flags=tuple(flag for flag in peak.flags if flag not in SPOILT),
        uncertainty=uncertainty,
        plates=own.plates,
        resolution=own.resolution,
        signal_to_noise=own.signal_to_noise,
    )
    return peak.flagged("uncertain") if uncertainty > UNCERTAIN * peak.area and "fused" not in peak.flags else peak
