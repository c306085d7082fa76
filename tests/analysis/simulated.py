"""Simulated chromatograms whose peaks are known exactly. The tests and the benchmarks share them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from chromtui.trace import Trace

RATES = (0.4, 1, 2.5, 10, 25, 100)
KINDS = ("flat", "drift", "solvent", "quantised", "uneven", "filtered")


@dataclass(frozen=True)
class Truth:
    retention: float
    height: float
    area: float
    width: float


def shape(time, centre, sigma, tail=0.0):
    """A Gaussian of area 1, drawn out by an exponential of `tail` sigmas."""
    x = (time - centre) / sigma
    if not tail:
        return np.exp(-(x**2) / 2) / (sigma * np.sqrt(2 * np.pi))
    return np.exp(0.5 / tail**2 - x / tail + log_ndtr(x - 1 / tail)) / (tail * sigma)


def peak(time, centre, sigma, height, tail=0.0):
    """A peak's signal and its true figures."""
    fine = centre + sigma * np.linspace(-4, 12, 16001)
    curve = shape(fine, centre, sigma, tail)
    area = height / curve.max()
    width = np.ptp(fine[curve >= curve.max() / 2])
    return area * shape(time, centre, sigma, tail), Truth(fine[curve.argmax()], height, area, width)


def noise(random, count, kind="white", length=8):
    """Noise of deviation 1: white, smoothed over `length` samples, or wandering."""
    white = random.normal(size=count + 8 * length)
    if kind == "filtered":
        white = np.convolve(white, np.hanning(length + 2), "same")
    elif kind == "lagged":
        white = np.convolve(white, np.exp(-np.arange(8 * length) / length), "same")
    elif kind == "wandering":
        white += np.cumsum(random.normal(size=len(white))) / length
    elif kind == "pink":
        spectrum = np.fft.rfft(white)
        white = np.fft.irfft(spectrum / np.sqrt(np.arange(len(spectrum)) + 1), len(white))
    white = white[4 * length : 4 * length + count]
    return white / white.std()


def chromatogram(seed, rate, kind):
    """Three peaks of random shape, 25 to 100,000 times the noise; their truths; and the noise, peak to peak."""
    random = np.random.default_rng([seed, round(rate * 10), KINDS.index(kind)])
    sigma = max(random.uniform(1, 5), random.uniform(1.5, 3) / rate)
    time = np.arange(int(260 * sigma * rate)) / rate
    if kind == "uneven":
        time += random.uniform(-0.3, 0.3, len(time)) / rate
    deviation = 10 ** random.uniform(-15, 2)
    swing = 6 * deviation
    signal = deviation * (noise(random, len(time), "filtered" if kind == "filtered" else "white", 4) + 1000)
    ratio = 25 * 10 ** random.choice([0, random.uniform(0, 3.3)])
    truths = []
    for centre in (70, 130, 190):
        tail = random.choice([0, random.uniform(0.3, 3), 3])
        height = ratio * swing * random.uniform(1, 2)
        curve, truth = peak(time, (centre + random.uniform(-3, 3)) * sigma, sigma, height, tail)
        signal += curve
        truths.append(truth)
    if kind == "drift":
        signal += random.uniform(-2, 2) * ratio * swing * time / time[-1]
    if kind == "solvent":
        curve, truth = peak(time, 15 * sigma, sigma, ratio * swing * random.uniform(20, 200), random.uniform(8, 40))
        signal += curve
        truths.insert(0, truth)
    if kind == "quantised":
        signal = np.round(signal / (3 * deviation)) * 3 * deviation
    return Trace(time, signal, "V"), truths, swing


def shares(found, truth, swing, rate, kind):
    """The errors of height, area and retention time, each as a share of its limit."""
    limit = (0.2 + 200 * swing / truth.height + (kind == "solvent")) / 100
    return (
        abs(found.height / truth.height - 1) / limit,
        abs(found.area / truth.area - 1) / limit,
        abs(found.retention - truth.retention) / (0.2 / rate + 0.1 * truth.width),
    )
