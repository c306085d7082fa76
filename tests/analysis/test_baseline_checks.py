import numpy as np
import pytest

from chromtui.analysis.baseline_checks import hump, noise_outside, pulse_pattern, working_noise
from chromtui.analysis.noise import measure_noise
from chromtui.analysis.pulses import Pulse
from chromtui.trace import Trace
from tests.analysis import simulated

TIME = np.arange(9000) / 5
NOISE = simulated.noise(np.random.default_rng(0), len(TIME))
QUIET = measure_noise(Trace(TIME, NOISE), "peak-to-peak").value


@pytest.mark.parametrize("louder", [1, 10])
def test_the_noise_outside_the_stretch_that_was_used(louder):
    trace = Trace(TIME, NOISE * np.where(TIME < 1200, louder, 1))
    assert noise_outside(trace, 1200, 1800, "peak-to-peak") == pytest.approx(louder * QUIET, rel=0.15)
    assert noise_outside(trace, 10, 1800, "peak-to-peak") is None


def test_a_chromatograms_noise_is_taken_between_its_peaks():
    peaks = simulated.peak(TIME, 30, 1, 1e6, 10)[0] + simulated.peak(TIME, 300, 3, 1e4)[0]
    trace = Trace(TIME, NOISE + peaks).between(0, 500)
    assert 0.55 * QUIET < working_noise(trace, "peak-to-peak") < QUIET
    assert working_noise(trace.between(275, 325), "peak-to-peak") is None
    assert working_noise(trace, "sigma") is None


@pytest.mark.parametrize(
    ("times", "pattern"),
    [
        ([], None),
        ([100, 300], None),
        ([100, 500, 1500], None),
        ([100, 150, 600], "frequent"),
        ([100, 500, 902, 1300], "regular"),
    ],
)
def test_pulses_that_are_hardly_single(times, pattern):
    assert pulse_pattern([Pulse(time, 1, 1, time - 1, time + 1) for time in times]) == pattern


def test_a_hump_shows_and_a_drift_does_not():
    assert abs(hump(Trace(TIME, NOISE + TIME))) < 0.3
    assert hump(Trace(TIME, NOISE - 90 * (abs(TIME - 900) < 60))) == pytest.approx(-84, abs=1)
    assert hump(Trace(TIME[:900], NOISE[:900])) is None
