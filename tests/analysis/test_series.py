from dataclasses import replace

import numpy as np
import pytest

from chromtui.analysis.control import Doubt, find_control, integrate_series
from chromtui.trace import Trace
from tests.analysis import simulated, traps


@pytest.mark.parametrize("fault", traps.FAULTS)
def test_the_rsd_is_the_true_one(fault):
    traces, truths = traps.replicates(fault, 1)
    peaks = integrate_series(traces, [truth.retention for truth in truths])
    assert traps.rsd(peaks) == pytest.approx(traps.rsd(truths), abs=0.1)
    assert [peak.retention for peak in peaks] == pytest.approx([truth.retention for truth in truths], abs=0.05)


def test_all_injections_get_the_same_bounds_in_any_order_and_either_sign():
    traces, _ = traps.replicates("wander", 2)
    peaks = integrate_series(traces, [80] * len(traces))
    step = traces[0].time[1]
    assert (
        np.ptp([(peak.start - peak.retention, peak.end - peak.retention) for peak in peaks], axis=0).max() < 1.5 * step
    )
    turned = integrate_series([replace(t, signal=-t.signal) for t in traces[::-1]], [80] * len(traces), negative=True)
    assert [peak.area for peak in turned[::-1]] == pytest.approx([peak.area for peak in peaks])
    assert {peak.flags for peak in turned} == {("negative",)}


def test_a_spoilt_or_unlike_injection_keeps_its_own_figures_and_a_lost_one_is_not_made_up():
    traces, truths = traps.replicates("none", 2)
    time, noise = traces[0].time, 1e-4 * simulated.noise(np.random.default_rng(0), len(traces[0].time))
    odd = [Trace(time, np.minimum(traces[0].signal, 0.7)), Trace(time, noise + simulated.peak(time, 80, 4, 1)[0])]
    *sound, clipped, wide = integrate_series([*traces, *odd], [80] * (len(traces) + 2))
    assert [clipped, wide] == [find_control(trace, 80) for trace in odd] and "clipped" in clipped.flags
    assert traps.rsd(sound) == pytest.approx(traps.rsd(truths), abs=0.1)
    with pytest.raises(Doubt):
        integrate_series([*traces, Trace(time, noise)], [80] * (len(traces) + 1))
