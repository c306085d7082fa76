"""The reader and the integrator, on signals whose figures follow from their equations."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np

from chromtui import formats
from chromtui.analysis.drift import DriftMethod, measure_drift
from chromtui.analysis.noise import NoiseMethod, measure_noise
from chromtui.analysis.peak import Peak
from chromtui.analysis.peaks import find_peaks
from chromtui.messages import Msg, Wording, join
from chromtui.trace import Array, Trace
from procedures.definition.characteristics import LABELS
from procedures.selftest.trial import Section, Trial, figure

_HALF = math.sqrt(2 * math.log(2))
# Retention in s, height in pA, and the standard deviations before and after the top, in s.
_GAUSSIAN, _TAILING = (100.0, 500.0, 2.0, 2.0), (160.0, 200.0, 2.0, 4.0)
_RIPPLE_PA, _PERIOD_S = 0.02, 4.0


def _ripple(time: Array) -> Array:
    return _RIPPLE_PA * np.cos(2 * np.pi * time / _PERIOD_S)


def _through_a_file(path: Path, time: Array, signal: Array) -> Trace:
    """Minutes, picoamperes and decimal commas, as a laboratory's export has them."""
    rows = "".join(f"{t / 60:.7f};{y:.6f}\n" for t, y in zip(time, signal, strict=True))
    path.write_text("time (min);signal (pA)\n" + rows.replace(".", ","), encoding="utf-8")
    trace = formats.read(path).channel(None).trace
    assert trace
    return trace


def _peak_trials(folder: Path) -> Iterator[Trial]:
    @cache
    def peaks() -> list[Peak]:
        time = np.arange(0, 300, 0.1)
        signal = 15 + 0.01 * time + _ripple(time) + np.random.RandomState(1).normal(0, 0.001, len(time))
        for at, height, front, back in (_GAUSSIAN, _TAILING):
            signal += height * np.exp(-(((time - at) / np.where(time < at, front, back)) ** 2) / 2)
        return find_peaks(_through_a_file(folder / "peaks.csv", time, signal))

    def found(index: int, name: str, scale: float) -> float | None:
        value: float | None = getattr(peaks()[index], name)
        return value and value * scale

    yield figure(Msg("Peaks found"), lambda: len(peaks()), 2)
    kinds = Msg("Gaussian peak"), Msg("Tailing peak")
    for index, (at, height, front, back) in enumerate((_GAUSSIAN, _TAILING)):
        width, area = _HALF * (front + back), height * (front + back) * math.sqrt(math.pi / 2)
        figures = [
            (Msg("retention, s"), "retention", 1.0, at, 0.2),
            (Msg("height, pA"), "height", 1e12, height, 0.2),
            (Msg("area, pA·s"), "area", 1e12, area, 0.2),
            (Msg("width, s"), "width", 1.0, width, 0.3),
            (Msg("symmetry"), "symmetry", 1.0, (front + back) / (2 * front), 3),
            (Msg("plates"), "plates", 1.0, 5.54 * (at / width) ** 2, 1),
            (Msg("signal to noise"), "signal_to_noise", 1.0, height / _RIPPLE_PA, 20),
        ]
        if index:
            apart = 1.18 * (at - _GAUSSIAN[0]) / (width + 2 * _HALF * _GAUSSIAN[2])
            figures.append((Msg("resolution"), "resolution", 1.0, apart, 1))
        for label, name, scale, expected, percent in figures:
            yield figure(join(": ", [kinds[index], label]), partial(found, index, name, scale), expected, percent)


def _baseline_trials(folder: Path) -> Iterator[Trial]:
    @cache
    def hour() -> Trace:
        time = np.arange(0, 3600.1, 0.25)
        return _through_a_file(folder / "baseline.csv", time, 15 - 1.5 * time / 3600 + _ripple(time))

    def noise(method: NoiseMethod) -> float:
        window = 2 * _PERIOD_S if method == "sigma" else None
        return 1e12 * measure_noise(hour().between(0, 600), method, window).value

    def drift(method: DriftMethod) -> float:
        return 1e12 * measure_drift(hour(), method)

    trials: list[tuple[Wording, str, Callable[[], float], float, float]] = [
        (LABELS["noise"], "peak-to-peak", partial(noise, "peak-to-peak"), 2 * _RIPPLE_PA, 1),
        (LABELS["noise"], "astm", partial(noise, "astm"), 2 * _RIPPLE_PA, 2),
        # A window holds 32 samples.
        (LABELS["noise"], "sigma", partial(noise, "sigma"), 1.96 * _RIPPLE_PA * math.sqrt(32 / 31 / 2), 1),
        (LABELS["drift"], "slope", partial(drift, "slope"), -1.5, 0.1),
        (LABELS["drift"], "end-to-end", partial(drift, "end-to-end"), -1.5, 0.1),
        # The first minute's mean and the last's are 59 minutes apart.
        (LABELS["drift"], "largest-shift", partial(drift, "largest-shift"), -1.5 * 59 / 60, 0.1),
    ]
    for label, method, compute, expected, percent in trials:
        yield figure(join(", ", [label, method]), compute, expected, percent)


def section(folder: Path) -> Section:
    title = Msg("Reading files and integrating")
    return Section(title, [*_peak_trials(folder), *_baseline_trials(folder)])
