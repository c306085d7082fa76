"""A device on the bench, as plain data."""

from dataclasses import dataclass, field
from typing import Any

from chromtui.messages import Msg, join

ROLES = {
    "signal": Msg("Detector signal"),
    "voltmeter": Msg("Reference voltmeter"),
    "source": Msg("Voltage source"),
    "balance": Msg("Balance"),
    "room": Msg("Thermohygrometer"),
}


@dataclass(frozen=True)
class Device:
    driver: str
    port: str
    settings: dict[str, str] = field(default_factory=dict)

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Device":
        settings = {key: str(value) for key, value in data["settings"].items()}
        return Device(str(data["driver"]), str(data["port"]), settings)


@dataclass(frozen=True)
class Option:
    """One setting of a driver. A blank value means the default."""

    key: str
    label: Msg
    default: str = ""
    choices: tuple[str, ...] = ()
    help: Msg = field(default_factory=lambda: join("", []))
    required: bool = False
