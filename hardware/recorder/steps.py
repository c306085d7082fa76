"""A test chromatogram, and the steps in which a source on a serial line can play it."""

import math

from hardware.job import Peaks

# A command to the source, its confirmation and the answer.
_STEP_BITS = 350
# A converter's clock may be off by the first share. The second, in Hz, is about the band of a played peak.
_CLOCK_SHARE, _BAND_HZ = 0.005, 0.3
_REPAY_S = 0.5


def chromatogram(peaks: Peaks, t: float) -> float:
    return sum(height * math.exp(-math.log(16) * ((t - apex) / width) ** 2) for apex, height, width in peaks)


def area(peaks: Peaks, start: float, end: float) -> float:
    root = math.sqrt(math.log(16))
    return sum(
        height * width * math.sqrt(math.pi) / (2 * root)
        * (math.erf(root * (end - apex) / width) - math.erf(root * (start - apex) / width))
        for apex, height, width in peaks
    )  # fmt: skip


def near_top(peaks: Peaks, t: float, widths: float = 0.3) -> bool:
    """Whether a height is measured from this part of a peak."""
    return any(abs(t - apex) < widths * width for apex, _, width in peaks)


def repayment(peaks: Peaks, t: float, owed: float) -> float:
    """Volts to add, so that the area which late steps have cost is made up on the flanks. A top is left alone."""
    if near_top(peaks, t, 0.4):
        return 0.0
    most = 0.1 * chromatogram(peaks, t)
    return max(-most, min(owed / _REPAY_S, most))


def line_time(baud: int) -> float:
    """About the seconds that one step takes."""
    return _STEP_BITS / baud + 0.005


def choose_step(trip: float, period: float) -> float:
    """Seconds between voltages, for a source that needs `trip` and a converter that samples every `period`.

    Steps that nearly keep time with the samples beat against them: the converter then sees one flank early and the
    other late, and the area is off by up to a step times the height. So take the step whose slow beats are weakest.
    """

    def beat(step: float) -> float:
        for harmonic in range(1, 12):
            ratio = harmonic * period / step
            if round(ratio) and abs(ratio - round(ratio)) < _CLOCK_SHARE * ratio + _BAND_HZ * period:
                return step / harmonic
        return step / 12

    return min((trip * (1.15 + n / 100) for n in range(50)), key=beat)
