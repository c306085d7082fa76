"""The saved set-up of the bench: which device plays which role."""

import json
from dataclasses import asdict

from chromtui.messages import Msg, UserError, explain
from chromtui.store.files import home, write_json
from chromtui.store.storage import NEWER
from hardware.device import ROLES, Device
from hardware.ports import Port, list_ports

__all__ = ["ROLES", "Port", "list_ports", "load_bench", "save_bench"]

_FILE, _FORMAT = "bench.json", 1


def load_bench() -> dict[str, Device]:
    path = home() / _FILE
    try:
        saved = json.loads(path.read_bytes())
        if saved["format"] > _FORMAT:
            raise UserError(NEWER, path)
        return {role: Device.from_json(saved["devices"][role]) for role in ROLES if role in saved["devices"]}
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise explain(error, path) from None
    except (ValueError, LookupError, TypeError, AttributeError):
        text = Msg(
            "the file is damaged; remove it and set the bench up again",
            "файл повреждён; удалите его и настройте стенд заново",
        )
        raise UserError(text, path) from None


def save_bench(devices: dict[str, Device]) -> None:
    load_bench()  # A file that we cannot read is not ours to overwrite.
    try:
        write_json(home() / _FILE, {"format": _FORMAT, "devices": {role: asdict(d) for role, d in devices.items()}})
    except OSError as error:
        raise explain(error, home() / _FILE) from None
