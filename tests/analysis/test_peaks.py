from dataclasses import replace

import numpy as np
import pytest

from chromtui.analysis.control import Doubt, follow, suggest
from chromtui.analysis.peaks import find_peaks, integrate
from chromtui.formats import VendorPeak
from chromtui.messages import UserError
from chromtui.trace import Trace
from tests.analysis import simulated

TIME = np.arange(3000) / 10


def trace_of(*peaks):
    """Peaks given as centre, sigma and height, on a noise of 1."""
    signal = simulated.noise(np.random.default_rng(1), len(TIME))
    return Trace(TIME, signal + sum(simulated.peak(TIME, *peak)[0] for peak in peaks), "V")


@pytest.mark.parametrize("kind", simulated.KINDS)
@pytest.mark.parametrize("rate", simulated.RATES)
def test_known_peaks_are_within_the_limits(rate, kind):
    for seed in range(8 if rate < 25 else 2):
        trace, truths, swing = simulated.chromatogram(seed, rate, kind)
        peaks = find_peaks(trace)
        assert len(peaks) == len(truths)
        for peak, truth in zip(peaks[-3:], truths[-3:], strict=True):
            assert max(simulated.shares(peak, truth, swing, rate, kind)) <= 1
            assert peak.width == pytest.approx(truth.width, rel=0.1)
            assert not peak.flags


@pytest.mark.parametrize("kind", ["white", "filtered", "lagged", "wandering", "pink"])
def test_noise_has_no_peaks(kind):
    for seed in range(40):
        random = np.random.default_rng(seed)
        signal = simulated.noise(random, int(10 ** random.uniform(1.7, 4.3)), kind, int(random.integers(3, 60)))
        assert find_peaks(Trace(np.arange(len(signal)) / 10, np.round(signal) if seed % 3 == 0 else signal)) == []


@pytest.mark.parametrize("level", [0.05, 0.5, 0.95])
@pytest.mark.parametrize("noisy", [False, True])
def test_a_clipped_peak_is_one_peak_and_flagged(level, noisy):
    top = level * 1e4 + (trace_of().signal if noisy and level < 0.9 else 0)
    trace = Trace(TIME, np.minimum(trace_of((150, 3, 1e4, 1)).signal, top))
    assert ["clipped" in peak.flags for peak in find_peaks(trace)] == [True]
    assert "clipped" in integrate(trace, 130, 190).flags


def test_fused_neighbours_share_the_area_and_are_flagged():
    peaks = find_peaks(trace_of((140, 3, 1000), (151, 3, 800)))
    assert [peak.flags for peak in peaks] == [("fused",)] * 2
    assert sum(peak.area for peak in peaks) == pytest.approx(1800 * 3 * np.sqrt(2 * np.pi), rel=0.005)


def test_a_shoulder_is_flagged():
    assert {peak.flags for peak in find_peaks(trace_of((140, 3, 1e4), (148.5, 3, 3e3)))} == {("fused",)}


@pytest.mark.parametrize("end", [154, 156])
def test_a_peak_cut_by_the_end_of_the_record_is_flagged(end):
    (peak,) = find_peaks(trace_of((150, 3, 1000)).between(0, end))
    assert "truncated" in peak.flags


def test_a_gap_declared_or_not_is_flagged():
    trace, kept = trace_of((150, 3, 1000)), (TIME < 153) | (TIME > 156)
    for broken in (replace(trace, gaps=((151, 152),)), Trace(TIME[kept], trace.signal[kept])):
        assert "gap" in suggest(find_peaks(broken)).flags


def test_negative_peaks_are_found_only_on_request():
    trace = Trace(TIME, trace_of((100, 2, 1000)).signal - simulated.peak(TIME, 200, 2, 500)[0])
    (up,), (down,) = find_peaks(trace), find_peaks(trace, negative=True)
    assert (up.retention, down.retention, down.height) == pytest.approx((100, 200, 500), rel=0.005)
    assert down.flags == ("negative",)


def test_manual_bounds():
    trace = trace_of((150, 3, 1000))
    assert integrate(trace, 135, 165).area == pytest.approx(3000 * np.sqrt(2 * np.pi), rel=0.005)
    with pytest.raises(UserError):
        integrate(trace, 150, 150.1)


def test_the_control_peak_is_followed_past_a_speck_and_through_a_shift():
    control = VendorPeak(210, 100, 500, 5)
    assert follow([VendorPeak(60, 9e3, 9e4, 8), VendorPeak(200, 0.01, 0.05, 5), control], 200) is control


@pytest.mark.parametrize("rows", [[], [(100, 500)], [(195, 500), (206, 400)], [(200, 5), (212, 500)]])
def test_a_missing_or_doubtful_control_peak_is_not_guessed(rows):
    with pytest.raises(Doubt):
        follow([VendorPeak(time, None, area, 5) for time, area in rows], 200)


def test_the_solvent_is_not_suggested():
    peaks = [VendorPeak(60, 9e3, 9e4, 8), VendorPeak(150, 1, 5, 5), VendorPeak(210, 100, 500, 5)]
    assert suggest(peaks) is peaks[2]


def test_a_gradients_hump_is_not_suggested():
    peaks = [VendorPeak(1280, 0.03, 0.14, 4.3), VendorPeak(1500, 0.4, 250, 700)]
    assert suggest(peaks) is peaks[0]


def test_the_pharmacopoeias_figures():
    first, second = find_peaks(trace_of((100, 2, 1e4), (200, 2, 1e4, 2)))
    # A Gaussian has (t/σ)² plates, and the range of some 240 normal deviates is near 5.6.
    assert (first.symmetry, first.plates) == pytest.approx((1, 2500), rel=0.01) and first.resolution is None
    assert first.signal_to_noise == pytest.approx(2e4 / 5.6, rel=0.25)
    curve, truth = simulated.peak(fine := np.arange(150, 250, 0.001), 200, 2, 1, 2)
    front, back = fine[curve > 0.05][[0, -1]]
    assert second.symmetry == pytest.approx((back - front) / 2 / (truth.retention - front), rel=0.01)
    assert second.resolution == pytest.approx(1.18 * (truth.retention - 100) / (4.71 + truth.width), rel=0.01)


def test_an_area_is_uncertain_where_the_baseline_is():
    clean = trace_of((150, 3, 1000))
    (sure,) = find_peaks(clean)
    assert abs(sure.area - 3000 * np.sqrt(2 * np.pi)) < sure.uncertainty < 0.005 * sure.area
    dip = 800 * np.exp(-(((TIME - 158) / 2) ** 2) / 2)
    hump = 250 * np.exp(-(((TIME - 150) / 14) ** 2) / 2)
    for ground in (-dip, hump):
        peak = max(find_peaks(Trace(TIME, clean.signal + ground)), key=lambda peak: peak.height)
        assert peak.flags and peak.uncertainty > 0.05 * peak.area


def test_a_curved_baseline_can_be_drawn():
    tail = 1e5 * np.exp(-TIME / 40)
    (peak,) = find_peaks(Trace(TIME, trace_of((150, 2, 1000)).signal + tail))
    inside = (peak.start <= TIME) & (peak.end >= TIME)
    assert peak.baseline(TIME[inside]) == pytest.approx(tail[inside], abs=2)


@pytest.mark.filterwarnings("error")
def test_any_signal_gives_sound_peaks_or_none():
    for seed in range(100):
        random = np.random.default_rng(seed)
        time = np.cumsum(random.choice([1, 1, 1, 1 + 40 * (seed % 4 == 0)], int(10 ** random.uniform(0.3, 3))) / 10)
        signal = random.normal(size=len(time)) * (seed % 3)
        for _ in range(random.integers(6)):
            x = (time - random.choice(time)) / 10 ** random.uniform(-1.5, 2)
            form = [np.exp(-(x**2)), x > 0, abs(x) < 1, np.sin(x)][random.integers(4)]
            signal += form * 10 ** random.uniform(0, 5) * random.choice([1, 1, -1])
        for peak in find_peaks(Trace(time, signal)):
            assert peak.start <= peak.retention <= peak.end and peak.area > 0 and peak.height > 0
            assert all(np.isfinite(value) for value in vars(peak).values() if isinstance(value, float))
