"""Live readings from one device, outside any recording."""

import time
from collections.abc import Generator
from contextlib import nullcontext
from threading import Event

from chromtui.messages import Msg, UserError, say
from hardware.device import Device
from hardware.drivers import Driver, driver_for
from hardware.link import PortBusy
from hardware.transcript import Transcript

_PAUSE_S, _TURN_S = 0.25, 5.0


def read_once(device: Device) -> dict[str, str]:
    """One reading, as quantities with units. It opens the port and frees it again."""
    return _read(driver_for(device))


def try_device(transcript: Transcript) -> list[Msg]:
    """Fills the transcript of its device with one reading, or raises. Returns what the operator should check."""
    driver = driver_for(transcript.device)
    driver.transcript = transcript
    try:
        transcript.reading = _read(driver)
    except UserError as error:
        transcript.error = say(error.message, "en")
        raise
    return driver.notes


def _read(driver: Driver) -> dict[str, str]:
    deadline = time.monotonic() + (_TURN_S if driver.shared else 0)
    while True:
        try:
            with driver:
                return driver.reading()
        except PortBusy:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.05)


def readings(device: Device, stop: Event | None = None) -> Generator[dict[str, str], None, None]:
    """A few readings a second. Closing the generator, or setting `stop` from another thread, frees the port."""
    driver, stop = driver_for(device), stop or Event()
    with nullcontext() if driver.shared else driver:
        while not stop.is_set():
            yield read_once(device) if driver.shared else driver.reading()
            stop.wait(_PAUSE_S)
