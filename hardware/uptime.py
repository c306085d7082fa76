"""The clock that samples are held against."""

import time

_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)


def uptime() -> float:
    """Nobody can step it, and unlike `time.monotonic` it runs while the machine sleeps, so a sleep shows as a loss."""
    return time.clock_gettime(_CLOCK)
