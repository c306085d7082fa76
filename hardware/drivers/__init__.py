"""The drivers, one file a device family."""

from chromtui.messages import Msg, UserError
from hardware.device import Device
from hardware.drivers.base import ONE_OF, Driver
from hardware.drivers.ivtm import Ivtm
from hardware.drivers.lines import Lines
from hardware.drivers.mt_sics import MtSics
from hardware.drivers.sbi import Sbi
from hardware.drivers.scpi_dmm import ScpiDmm
from hardware.drivers.scpi_source import ScpiSource

__all__ = ["DRIVERS", "Driver", "check", "driver_for"]

DRIVERS: dict[str, type[Driver]] = {
    "lines": Lines,
    "scpi-dmm": ScpiDmm,
    "scpi-source": ScpiSource,
    "mt-sics": MtSics,
    "sbi": Sbi,
    "ivtm": Ivtm,
}


def driver_for(device: Device, role: str = "") -> Driver:
    """The device's driver, with its port not yet open."""
    fitting = [name for name, driver in DRIVERS.items() if not role or role in driver.roles]
    if device.driver not in fitting:
        raise UserError(ONE_OF(choices=", ".join(fitting)), "driver")
    if not device.port.strip() or not device.port.isprintable():
        raise UserError(Msg("must be given, such as /dev/ttyUSB0"), "port")
    return DRIVERS[device.driver](device)


def check(device: Device, role: str = "") -> None:
    """Raises a UserError whose `where` is an option's key, "driver" or "port". Opens nothing."""
    driver_for(device, role)
