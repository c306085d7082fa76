"""Simulated records with the traps of real ones, at varied rates, widths, noise, converter steps and tails."""

from dataclasses import dataclass

import numpy as np

from chromtui.trace import Trace
from tests.analysis.simulated import Truth, noise, peak, shape


@dataclass(frozen=True)
class Case:
    trace: Trace
    truths: list[Truth]
    tolerance: float


def spread(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


class Sketch:
    """A record in the making, whose peaks have a sigma near 1 s and a height near 1."""

    def __init__(self, random, length, samples=(4, 60), tails=1.5):
        self.random, self.truths = random, []
        self.time = np.arange(0, length, 1 / spread(random, *samples))
        self.signal = np.zeros(len(self.time))
        self.tail = random.choice([0, random.uniform(0.2, 1) * tails])

    def add(self, centre, sigma=1.0, height=1.0):
        curve, truth = peak(self.time, centre + self.random.uniform(-0.1, 0.1), sigma, height, self.tail)
        self.signal += curve
        self.truths.append(truth)
        return curve

    def noisy(self, low, high):
        deviation = spread(self.random, low, high)
        kind = self.random.choice(["white", "white", "filtered"])
        self.signal += deviation * noise(self.random, len(self.time), kind, 4)
        if self.random.random() < 0.3:
            step = deviation * self.random.uniform(0.5, 3)
            self.signal = np.round(self.signal / step) * step

    def case(self, tolerance):
        return Case(Trace(self.time, self.signal, "V"), self.truths, tolerance)


def repeated_sample(random):
    sketch = Sketch(random, 70, (8, 60))
    sketch.add(30)
    sketch.noisy(1e-5, 2e-3)
    at = np.searchsorted(sketch.time, 30 + random.uniform(-2.5, 2.5))
    sketch.signal[at : at + random.integers(1, 3)] = sketch.signal[at - 1]
    return sketch.case(0.01)


def ragged_top(random):
    sketch = Sketch(random, 150, (10, 100))
    curve = sketch.add(80)
    where = (curve > random.uniform(0.5, 0.9)) if random.random() < 0.5 else curve ** random.choice([1, 2, 4])
    rags = noise(random, len(curve), random.choice(["white", "filtered"]), 4)
    sketch.signal += spread(random, 0.003, 0.025) * where * rags
    sketch.noisy(1e-6, 1e-3)
    return sketch.case(0.01)


def crowded(random):
    count, growth, gap = random.integers(8, 40), random.uniform(1, 1.08), random.uniform(7.3, 9)
    sigmas = np.minimum(growth ** np.arange(count), 5)
    centres = np.cumsum(sigmas * (gap + random.uniform(0, 1, count)))
    sketch = Sketch(random, centres[-1] + 7 * sigmas[-1], (3, 25), 0.4)
    for centre, sigma in zip(centres, sigmas, strict=True):
        sketch.add(centre, sigma, spread(random, 1, 15))
    sketch.noisy(1e-4, 4e-3)
    return sketch.case(0.03)


def little_baseline(random):
    count = random.integers(1, 4)
    centres = random.uniform(5, 7) + random.uniform(8, 10) * np.arange(count)
    sketch = Sketch(random, centres[-1] + random.uniform(6, 8), tails=0.6)
    for centre in centres:
        sketch.add(centre, random.uniform(0.9, 1.15), random.uniform(0.5, 1.5))
    sketch.noisy(1e-5, 2e-3)
    return sketch.case(0.02)


def after_a_dip(random):
    sketch = Sketch(random, random.uniform(90, 300), tails=1)
    sketch.add(50)
    width = random.uniform(0.5, 1.8)
    centre = 50 + random.choice([-1, -1, 1]) * random.uniform(3.3, 5) * (1 + width)
    centre += 4 * sketch.tail * (centre > 50)
    sketch.signal -= spread(random, 0.05, 3) * np.exp(-(((sketch.time - centre) / width) ** 2) / 2)
    sketch.signal += random.choice([0, random.uniform(-0.003, 0.003)]) * sketch.time
    sketch.noisy(1e-5, 2e-3)
    return sketch.case(0.02)


def huge_solvent(random):
    sketch = Sketch(random, 400, (4, 25), 1)
    sketch.add(40, 0.7, spread(random, 1e4, 3e6))
    sketch.add(random.uniform(80, 350))
    sketch.noisy(2e-3, 2.5e-2)
    return sketch.case(0.05)


def gradient(random):
    sketch = Sketch(random, 1000, (2.5, 10), 0.8)
    sketch.add(random.uniform(400, 800))
    sketch.signal += spread(random, 5, 40) / (1 + np.exp(-(sketch.time - 620) / random.uniform(60, 120)))
    sketch.signal += spread(random, 1e-3, 1e-2) * np.sin(
        sketch.time * 2 * np.pi / random.uniform(4, 25) + random.normal()
    )
    sketch.noisy(1e-4, 2e-3)
    return sketch.case(0.04)


TRAPS = (repeated_sample, ragged_top, crowded, little_baseline, after_a_dip, huge_solvent, gradient)


def trapped(trap, seed):
    return trap(np.random.default_rng([seed, TRAPS.index(trap)]))


def error(peaks, truth):
    """Of the area; infinite unless the peak came out exactly once."""
    near = [each for each in peaks if abs(each.retention - truth.retention) < truth.width]
    return near[0].area / truth.area - 1 if len(near) == 1 else np.inf


def worst(peaks, case):
    return max(abs(error(peaks, truth)) for truth in case.truths)


FAULTS = ("none", "drift", "ripple", "wander", "spikes", "repeats", "dropouts", "dip", "impurity", "solvent", "coarse")


def replicates(fault, seed):
    """Injections whose area, time and width scatter, each with the fault in its own way; their times; their areas."""
    random = np.random.default_rng([seed, FAULTS.index(fault)])
    rate, tail, deviation = (
        spread(random, 4, 40),
        random.choice([0, random.uniform(0.3, 2)]),
        spread(random, 2e-5, 1e-3),
    )
    scatter, size, offset, period = spread(random, 0.002, 0.02), random.uniform(0.2, 1), *random.uniform(0, 1, 2)
    traces, truths = [], []
    for _ in range(random.integers(5, 11)):
        time, centre = np.arange(0, 160, 1 / rate), 80 + random.normal(0, 0.4)
        signal, truth = peak(time, centre, random.normal(1, 0.015), random.normal(1, scatter), tail)
        signal += deviation * noise(random, len(time), "filtered" if seed % 3 == 0 else "white", 4)
        near = np.searchsorted(time, centre + random.uniform(-5, 7, 2))
        if fault == "drift":
            signal += size * (random.normal(0, 0.01) * time + random.normal(0, 2e-5) * time**2)
        elif fault == "ripple":
            signal += 2e-3 * size * np.sin(time * 2 * np.pi / (1 + 8 * period) + random.uniform(0, 7))
        elif fault == "wander":
            signal += 1e-3 * size * noise(random, len(time), "filtered", int(30 * rate))
        elif fault == "spikes":
            signal[near] += random.normal(0, 0.3 * size, 2)
        elif fault == "repeats":
            signal[near] = signal[near - 1]
        elif fault == "dropouts":
            time, signal = np.delete(time, near), np.delete(signal, near)
        elif fault == "dip":
            signal -= size * random.uniform(0, 1) * shape(time, centre - 8 - 3 * offset + random.normal(0, 0.2), 1)
        elif fault == "impurity":
            signal += 0.1 * size * random.normal(1, 0.2) * shape(time, centre + 6 + 2 * tail + 4 * offset, 1)
        elif fault == "solvent":
            signal += 2000 * size * random.normal(1, 0.05) * shape(time, 20, 1, 8 + 10 * offset)
        elif fault == "coarse":
            signal = np.round(signal / (2e-3 * size) + random.uniform()) * 2e-3 * size
        traces.append(Trace(time, signal, "V"))
        truths.append(truth)
    return traces, truths


def rsd(peaks):
    areas = [each.area for each in peaks]
    return 100 * np.std(areas, ddof=1) / np.mean(areas)
