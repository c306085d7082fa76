"""The saved set-up of the bench: which device plays which role, for the lab and for each instrument."""

import hashlib
from dataclasses import asdict
from pathlib import Path

from chromtui.messages import Msg, explained
from chromtui.store.files import home, write_json
from chromtui.store.storage import saved_json
from hardware.device import ROLES, Device

_FORMAT = 1
_DAMAGED = Msg("the file is damaged; remove it and set the bench up again")


def _path(instrument: str) -> Path:
    """Case and spaces do not tell instruments apart, and a user's text never becomes a file's name."""
    key = "".join(instrument.split()).casefold().encode(errors="replace")
    return home() / (f"benches/{hashlib.sha256(key).hexdigest()[:16]}.json" if key else "bench.json")


def _read(path: Path) -> tuple[str, dict[str, Device | None]]:
    with saved_json(path, _FORMAT, _DAMAGED) as saved:
        devices = {role: saved["devices"][role] for role in ROLES if saved and role in saved["devices"]}
        return str(saved.get("instrument", "")), {
            role: None if device is None else Device.from_json(device) for role, device in devices.items()
        }


def own_devices(instrument: str = "") -> dict[str, Device | None]:
    """What was saved for this very instrument. None stands for a role that it does without."""
    return _read(_path(instrument))[1]


def load_bench(instrument: str = "") -> dict[str, Device]:
    """The devices of the instrument with this serial number; in other roles, and with no number, the lab's."""
    devices = own_devices() | own_devices(instrument)
    return {role: device for role in ROLES if (device := devices.get(role))}


def instruments() -> list[str]:
    """Those with a bench of their own."""
    return sorted(name for name, devices in map(_read, home().glob("benches/*.json")) if any(devices.values()))


def save_device(role: str, device: Device | None, instrument: str = "") -> None:
    """None takes the role off this bench, whatever the lab's holds."""
    _write(own_devices(instrument) | {role: device}, instrument)


def inherit_device(role: str, instrument: str) -> None:
    """Lets the lab's device serve this instrument in this role again."""
    _write({name: device for name, device in own_devices(instrument).items() if name != role}, instrument)


def _write(devices: dict[str, Device | None], instrument: str) -> None:
    name = instrument.strip()
    kept = {role: device and asdict(device) for role, device in devices.items() if device or name}
    with explained(path := _path(name)):
        write_json(path, {"format": _FORMAT, "devices": kept} | ({"instrument": name} if name else {}))
