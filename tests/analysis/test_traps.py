import numpy as np
import pytest

from chromtui.analysis.peaks import find_peaks
from tests.analysis import real, traps
from tests.support import needs_shared


@pytest.mark.parametrize("trap", traps.TRAPS)
def test_each_simulated_peak_comes_out_once_within_its_tolerance(trap):
    for seed in range(10):
        case = traps.trapped(trap, seed)
        assert traps.worst(find_peaks(case.trace), case) <= case.tolerance, seed


@needs_shared
def test_the_made_records():
    for case in real.cases("made"):
        assert traps.worst(find_peaks(case.trace), case) <= case.tolerance


@needs_shared
def test_plain_real_peaks_agree_with_the_vendors():
    errors = []
    for case in (*real.cases("plain"), *real.cases("set aside")):
        peaks = find_peaks(case.trace)
        for truth in case.truths:
            (peak,) = (peak for peak in peaks if abs(peak.retention - truth.retention) < truth.width / 2)
            errors.append(abs(peak.area / truth.area - 1))
    assert max(errors) < 0.1
    assert np.mean(np.array(errors) < 0.03) >= 0.9
