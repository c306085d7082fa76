"""The top and the width of one peak, from its samples above the baseline."""

import numpy as np

from chromtui.analysis.detection import smoothed
from chromtui.trace import Array


def crossings(time: Array, above: Array, top: int, level: float) -> tuple[float, float] | None:
    """When the peak passes `level` on its way up and down, if it does both."""
    before, after = np.flatnonzero(above[:top] < level), np.flatnonzero(above[top:] < level)
    if not len(before) or not len(after) or above[top] < level:
        return None
    up, down = [before[-1], before[-1] + 1], [top + after[0], top + after[0] - 1]
    return float(np.interp(level, above[up], time[up])), float(np.interp(level, above[down], time[down]))


def calmed(above: Array) -> Array:
    """The peak averaged over a tenth of its width, which calms the noise and hardly changes the shape."""
    return smoothed(above, 0, len(above), int((above > above.max() / 2).sum()) // 20)


def area_under(time: Array, above: Array) -> float:
    """Trapezoids, less the error that they make on a curve. With even steps those errors cancel by themselves."""
    steps = np.diff(time)
    area = float((steps * (above[1:] + above[:-1])).sum() / 2)
    if not 1.01 < steps.max() / steps.min() < 20:
        return area
    curvature = np.pad(2 * np.diff(np.diff(above) / steps) / (steps[1:] + steps[:-1]), 1)
    return area - float((steps**3 * (curvature[1:] + curvature[:-1])).sum() / 24)


def apex(time: Array, above: Array, calm: Array, top: int, sigma: float) -> tuple[float, float]:
    """Time and height of the top, between samples: a polynomial through the logarithm of the highest ones.

    The logarithm of a Gaussian is a parabola, so three samples are enough. A noisier peak lends more of itself.
    """
    rough = float(calm[top])
    lower = np.flatnonzero(calm < rough * (1 - min(max(40 * sigma / rough, 0.1), 0.55)))
    at = int(np.searchsorted(lower, top))
    first, last = lower[at - 1] + 1 if at else 0, lower[at] - 1 if at < len(lower) else len(above) - 1
    for reach in (2, 1):
        part = slice(max(min(first, top - reach), 0), max(last, top + reach) + 1)
        if above[part].min() > 0.02 * rough and len(above[part]) > 2:
            x = (time[part] - time[top]) / np.ptp(time[part])
            degree = min(len(x) - 1, 4 if rough > 100 * sigma else 3)
            weights = calm[part] / rough
            terms = np.vander(x, degree + 1) * weights[:, None]
            fit = np.linalg.lstsq(terms, np.log(above[part] / rough) * weights)[0]
            fine = np.linspace(x[0], x[-1], 801)
            curve = np.polyval(fit, fine)
            if 0 < (best := curve.argmax()) < 800 and abs(curve[best]) < 0.3:
                return float(time[top] + fine[best] * np.ptp(time[part])), rough * float(np.exp(curve[best]))
    return float(time[top]), rough


def is_clipped(time: Array, signal: Array, height: float, width: float, sigma: float, step: float) -> bool:
    """Whether the top is flatter than a peak of this width can be, given the noise and the converter's `step`."""
    highest = np.flatnonzero(signal == signal.max())
    flat = float(time[highest[-1]] - time[highest[0]])
    # A Gaussian falls by ln 2·(flat/width)² of its height over a stretch `flat` around its top.
    level = len(highest) > 2 and len(highest) == highest[-1] - highest[0] + 1
    if level and 0.69 * height * (flat / width) ** 2 > 2.5 * max(step, sigma):
        return True
    # An amplifier that saturates ahead of the converter leaves noise on the flat.
    margin = max(0.01 * height, 5 * sigma, 1.5 * step)
    near = time[signal >= signal.max() - margin]
    return (
        margin < 0.1 * height and len(near) > 3 and near[-1] - near[0] > (0.17 + 1.8 * (margin / height) ** 0.5) * width
    )
