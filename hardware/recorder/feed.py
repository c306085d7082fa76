"""The signal as one stream, through silence and unplugging."""

from typing import Self

from chromtui.messages import Wording
from chromtui.store.clock import uptime
from hardware.device import Device
from hardware.drivers import driver_for
from hardware.drivers.base import Sample, SignalDriver, Text
from hardware.link import LinkError
from hardware.ports import terminal_birth
from hardware.recorder.timeline import Point, Timeline

_RETRY_S, _SILENCE_S = 0.3, 1.5
# A board that resets when its port is opened takes this long to speak.
_BOOT_S = 4.0
_LONGEST_BOOT_S = 12.0


class Feed:
    def __init__(self, device: Device, real: bool) -> None:
        driver = driver_for(device)
        assert isinstance(driver, SignalDriver)
        self.driver, self.real = driver, real
        self.timeline = Timeline(driver.period, 0.25 if driver.streams else 1.0, real)
        self._birth = terminal_birth(device.port)
        self.connected = False
        # Why there is no signal now.
        self.trouble: Wording | None = None
        self._heard = self._tried = 0.0
        self._boot = _BOOT_S
        # The latest read's samples all came after this moment.
        self.since = self._read_at = 0.0

    @property
    def patience(self) -> float:
        """Seconds without a sample that mean silence."""
        return max(_SILENCE_S, 3 * self.timeline.period, 2 * self.driver.lag)

    def __enter__(self) -> Self:
        self.driver.__enter__()
        self._read_at = uptime()
        self.connected, self._heard = True, uptime() + self._boot
        return self

    def __exit__(self, *_: object) -> None:
        if self.connected:
            self.connected = False
            self.driver.__exit__()

    def read(self) -> list[Point | Text]:
        asked = uptime()
        try:
            if not self.connected:
                # A closed pseudo-terminal's name passes to the next login, whose keys we must not read.
                if asked - self._tried < _RETRY_S or terminal_birth(self.driver.port) != self._birth:
                    return []
                self._tried = asked
                self.__enter__()
                asked = uptime()
            self.since, self._read_at = self._read_at, asked
            events = self.driver.poll()
        except LinkError as error:
            if not self.real:
                raise
            self.__exit__()  # First: an adapter comes back under its old name only if that name is free.
            self._lose(error)
            return []
        now = uptime()
        if any(isinstance(event, Sample) for event in events):
            self._heard, self.trouble, self._boot = now, None, _BOOT_S
            self.driver.link.heard = False  # Only bytes after the last sample tell nonsense from silence.
        elif self.real and asked - self._heard > self.patience:
            self._lose(self.driver.link.silent())
            # Not at once: opening resets a board, and drops what a port server is only late in sending.
            if asked - self._heard > 2 * self.patience:
                self.__exit__()
                self._boot = min(self._boot + _BOOT_S, _LONGEST_BOOT_S)  # It may just be slow.
        return self.timeline.place(events, now)

    def _lose(self, error: LinkError) -> None:
        self.trouble = error
        self.timeline.interrupt(error.message)
