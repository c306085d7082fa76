"""What a search tells the operator."""

from collections.abc import Iterable
from dataclasses import dataclass

from chromtui.messages import Msg, Wording
from hardware.device import Device
from hardware.drivers import DRIVERS

COMPARE = Msg("Compare this with the device's own display. Do they agree?")
_LINES, _WIDTH = 4, 70


@dataclass(frozen=True)
class Attempt:
    number: int
    total: int
    # Such as "9600 8N1".
    line: str
    # What was heard at the settings before.
    raw: tuple[str, ...] = ()


@dataclass(frozen=True)
class Guess:
    device: Device
    name: Wording
    raw: tuple[str, ...]
    # What the raw lines mean if this guess is right.
    reading: Wording
    # Settings that only the operator can give or confirm.
    missing: tuple[str, ...] = ()
    # False where `reading` only says why there is none.
    was_read: bool = True

    @property
    def roles(self) -> tuple[str, ...]:
        return DRIVERS[self.device.driver].roles


def printable(lines: Iterable[str]) -> tuple[str, ...]:
    """The last few, with every byte visible."""
    return tuple(line.encode("unicode_escape").decode()[:_WIDTH] for line in lines)[-_LINES:]
