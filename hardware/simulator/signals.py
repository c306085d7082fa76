"""What the simulated detector and converter put out."""

import math
import random

from hardware.job import Simulation

# A Gaussian's area is this times its height and its width at half height.
_SHAPE = math.sqrt(math.pi / math.log(16))
_SOLVENT_HEIGHT, _SOLVENT_TIME, _BAD_SHARE = 5.0, 0.25, 0.6


def _tailing(offset: float, width: float, tail: float) -> float:
    half = width * (tail if offset > 0 else 1 - tail)
    return math.exp(-math.log(2) * (offset / half) ** 2)


class Detector:
    """The signal depends on the seed and on the order of calls, never on the clock."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self._noise = random.Random(f"noise {simulation.seed}")
        self._doses = random.Random(f"doses {simulation.seed}")
        # The widest band that white noise fills in a 20 s window, in standard deviations.
        self._sigma = simulation.noise / (2 * math.sqrt(2 * math.log(max(20 * simulation.rate, 2))))
        self._injections = 0
        self._peaks: list[tuple[float, float, float]] = []

    def inject(self, t: float) -> None:
        s = self.simulation
        self._injections += 1
        if not s.area:
            return
        height = s.area / (_SHAPE * s.width)
        dose = self._doses.gauss(1, s.area_rsd / 100) * (_BAD_SHARE if self._injections == s.bad_injection else 1)
        retention = s.retention * self._doses.gauss(1, s.retention_rsd / 100)
        solvent = (t + _SOLVENT_TIME * retention, _SOLVENT_HEIGHT * height * dose, min(s.width, retention / 20))
        self._peaks = [solvent, (t + retention, height * dose, s.width)]

    def __call__(self, t: float) -> float:
        s = self.simulation
        peaks = sum(height * _tailing(t - apex, width, s.tail) for apex, height, width in self._peaks)
        return s.level + s.drift * t / 3600 + self._noise.gauss(0, self._sigma) + peaks


def bowed(volts: float, bow: float, span: float) -> float:
    """`volts` with an error of `bow` times the span at mid-scale, and none at either end."""
    return volts + 4 * bow * volts * (1 - volts / span)
