"""Time that a stepped clock cannot fool."""

import time
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path

# Less than this is ordinary clock discipline, not a step.
STEP_TOLERANCE_S = 60.0
# The two clocks are not read at quite the same instant.
_READING_S = 1.0
_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)


def uptime() -> float:
    """Nobody can step it, and unlike `time.monotonic` it runs while the machine sleeps, so a sleep shows as a loss."""
    return time.clock_gettime(_CLOCK)


@cache
def _boot_id() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""


@dataclass(frozen=True)
class Stamp:
    """A moment by the wall clock and, where known, by the kernel's count of seconds since boot."""

    at: datetime
    boot: str = ""
    uptime: float = 0.0

    @staticmethod
    def now() -> "Stamp":
        return Stamp(datetime.now().astimezone(), _boot_id(), round(uptime(), 3))

    @staticmethod
    def parse(text: str) -> "Stamp":
        at, *counted = text.split(" ")
        return Stamp(datetime.fromisoformat(at), *((counted[0], float(counted[1])) if counted else ()))

    def __str__(self) -> str:
        at = self.at.isoformat(timespec="milliseconds")
        return f"{at} {self.boot} {self.uptime}" if self.boot else at

    def shifted(self, seconds: float) -> "Stamp":
        return Stamp(self.at + timedelta(seconds=seconds), self.boot, self.uptime + seconds)

    def stated(self, at: datetime) -> "Stamp":
        """A moment that was named at this one, tied to the kernel's count so that no later clock step moves it."""
        return Stamp(at, self.boot, self.uptime + (at - self.at).total_seconds())

    def same_boot(self, other: "Stamp") -> bool:
        return bool(self.boot) and self.boot == other.boot

    def since(self, earlier: "Stamp") -> float:
        """Seconds passed: counted by the kernel within one boot, else read off the wall clock."""
        wall, counted = (self.at - earlier.at).total_seconds(), self.uptime - earlier.uptime
        # Where the two agree, the wall clock is exact for stated times: 12:00 to 20:00 must not lack a millisecond.
        return counted if self.same_boot(earlier) and abs(wall - counted) > _READING_S else wall

    def clock_step(self, earlier: "Stamp") -> float:
        """How far the wall clock was set forward (or back, if negative) since `earlier`; 0 if it was not."""
        step = (self.at - earlier.at).total_seconds() - self.since(earlier)
        return step if abs(step) > STEP_TOLERANCE_S else 0.0


def today() -> date:
    return Stamp.now().at.date()
