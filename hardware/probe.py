"""Live readings from one device, outside any recording."""

import time
from collections.abc import Generator

from hardware.device import Device
from hardware.drivers import driver_for
from hardware.link import PortBusy

_PAUSE_S, _TURN_S = 0.25, 5.0


def read_once(device: Device) -> dict[str, str]:
    driver = driver_for(device)
    deadline = time.monotonic() + (_TURN_S if driver.shared else 0)
    while True:
        try:
            with driver:
                return driver.reading()
        except PortBusy:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.05)


def readings(device: Device) -> Generator[dict[str, str], None, None]:
    """A few readings a second. Closing the generator frees the port."""
    driver = driver_for(device)
    while driver.shared:
        yield read_once(device)
        time.sleep(_PAUSE_S)
    with driver:
        while True:
            yield driver.reading()
            time.sleep(_PAUSE_S)
