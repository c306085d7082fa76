"""“Find my device”: what is on one port, and at which line settings."""

from hardware.finder.guess import COMPARE, Attempt, Guess
from hardware.finder.search import find_device

__all__ = ["COMPARE", "Attempt", "Guess", "find_device"]
