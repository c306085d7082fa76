from dataclasses import replace

import numpy as np
import pytest

from chromtui.analysis.drift import measure_drift
from chromtui.analysis.noise import measure_noise
from chromtui.messages import UserError
from chromtui.trace import Trace

TIME = np.arange(6000) / 10
WHITE = np.random.default_rng(0).normal(size=len(TIME))


def wave(period):
    return Trace(TIME, np.sin(2 * np.pi * TIME / period + 1) + 0.3 * TIME)


@pytest.mark.parametrize("period", [1, 5, 13, 20])
def test_a_fast_wave_counts_in_full_whatever_the_drift(period):
    assert measure_noise(wave(period), "peak-to-peak").value == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(("period", "share"), [(60, 0.3), (120, 0.1)])
def test_slow_wander_hardly_counts(period, share):
    assert measure_noise(wave(period), "peak-to-peak").value <= 2 * share


def test_the_band_holds_its_window():
    noise = measure_noise(trace := Trace(TIME, WHITE + TIME), "peak-to-peak")
    part = trace.between(*noise.band[:2])
    above = part.signal - np.interp(part.time, noise.band[:2], noise.band[2:])
    assert (above.min(), above.max()) == pytest.approx((0, noise.value), abs=1e-6)


@pytest.mark.parametrize("length", [0.1, 2, 8])
def test_single_pulses_are_set_aside_and_repeating_ones_are_noise(length):
    def pulsed(*times):
        return Trace(TIME, WHITE + sum(50 * (abs(TIME - time - length / 2 + 0.05) < length / 2) for time in times))

    single = measure_noise(pulsed(100, 250, 400), "peak-to-peak")
    assert single.value == pytest.approx(measure_noise(Trace(TIME, WHITE), "peak-to-peak").value, rel=0.05)
    assert [pulse.length for pulse in single.pulses] == pytest.approx([length] * 3, abs=0.15)
    assert measure_noise(pulsed(100), "peak-to-peak", count_pulses=True).value > 45
    repeating = measure_noise(pulsed(100, 250, 400, 500), "peak-to-peak")
    assert repeating.value > 45 and not repeating.pulses


def test_a_step_is_no_pulse():
    noise = measure_noise(Trace(TIME, WHITE + 50 * (TIME > 301)), "peak-to-peak")
    assert noise.value > 40 and not noise.pulses


def test_astm_and_sigma():
    assert measure_noise(wave(2), "astm").value == pytest.approx(2, rel=0.04)
    assert measure_noise(Trace(TIME, WHITE), "sigma", 10).value == pytest.approx(1.96, rel=0.03)
    assert measure_noise(Trace(TIME[:50], WHITE[:50]), "sigma", 5).value == pytest.approx(1.96 * WHITE[:50].std(ddof=1))


@pytest.mark.parametrize(("method", "share"), [("slope", 1), ("end-to-end", 1), ("largest-shift", 59 / 60)])
def test_drift_of_an_hour_at_the_lowest_rate(method, share):
    time = np.arange(1440) * 2.5
    assert measure_drift(Trace(time, 7 - 3 * time / 3600), method) == pytest.approx(-3 * share)


@pytest.mark.parametrize(
    ("trace", "word"),
    [
        (Trace(TIME[:100], WHITE[:100]), "short"),
        (Trace(TIME[:0], WHITE[:0]), "short"),
        (Trace(TIME, np.ones(len(TIME))), "constant"),
        (Trace(TIME, WHITE * (TIME < 400)), "stands still"),
        (replace(Trace(TIME, WHITE), gaps=((5, 6),)), "gap"),
        (Trace(TIME + 9 * (TIME > 50), WHITE), "gap"),
    ],
)
def test_a_bad_record_gives_no_figure(trace, word):
    for measure, method in ((measure_noise, "peak-to-peak"), (measure_noise, "astm"), (measure_drift, "slope")):
        with pytest.raises(UserError, match=word):
            measure(trace, method)


def test_a_ruled_line_has_no_noise_figure():
    with pytest.raises(UserError, match="constant"):
        measure_noise(Trace(TIME, 0.1 * TIME), "peak-to-peak")


@pytest.mark.parametrize("minutes", [2, 2.5, 10, 30, 45])
def test_a_steady_drift_counts_in_full_over_a_period_shorter_than_an_hour(minutes):
    time = np.arange(0, 60 * minutes + 0.1, 0.2)
    found = measure_drift(Trace(time, -1.1 * time / 3600 + 1e-5 * np.sin(time * 7)), "largest-shift", 60 * minutes)
    assert found == pytest.approx(-1.1, rel=2e-3)
