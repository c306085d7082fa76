"""What the simulated bench is to play, as plain data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Simulation:
    """The simulated instrument. Signals are in `unit` (V, A, AU, RIU or a procedure's own) and times in seconds."""

    speed: float = 1.0
    seed: int = 0
    unit: str = "V"
    rate: float = 10.0
    level: float = 0.0
    # About what the peak-to-peak method finds.
    noise: float = 0.0
    # Per hour.
    drift: float = 0.0
    retention: float = 0.0
    # At half height.
    width: float = 0.0
    # 0 gives a bare baseline.
    area: float = 0.0
    # Both in %.
    area_rsd: float = 0.0
    retention_rsd: float = 0.0
    # This run, counted from 1, gets 60 % of its area.
    bad_injection: int = 0
    # The converter under test: its error at full scale, and its sag at mid-scale, as fractions of `range`.
    gain_error: float = 0.0
    bow: float = 0.0
    range: float = 1.0
    # The share of a peak's width that lies behind its apex.
    tail: float = 0.58
