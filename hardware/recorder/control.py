"""The control file. Its lock says that the recorder lives; its bytes carry "stop" and the key.

It is written in place, so both work on a full disk.
"""

import contextlib
import os
import struct
from pathlib import Path

from chromtui.messages import Msg, UserError
from chromtui.store.clock import uptime
from chromtui.store.locks import is_held, take

CONTROL = "control"
# The stop flag, and the uptime of the latest press.
_LAYOUT = struct.Struct("<qd")


def claim(folder: Path) -> int:
    """The locked control file's descriptor."""
    # `is_alive` takes the lock for an instant, hence the patience.
    if (descriptor := take(folder / CONTROL, 0.5)) is None:
        raise UserError(Msg("a recording is already going on here"), folder)
    return descriptor


def is_alive(folder: Path) -> bool:
    return is_held(folder / CONTROL)


def reset(descriptor: int) -> None:
    os.pwrite(descriptor, bytes(_LAYOUT.size), 0)


def orders(descriptor: int) -> tuple[bool, float]:
    stopped, pressed = _LAYOUT.unpack(os.pread(descriptor, _LAYOUT.size, 0))
    return bool(stopped), pressed


def stop(folder: Path) -> None:
    _put(folder, 0, b"\1")


def press(folder: Path) -> None:
    _put(folder, 8, struct.pack("<d", uptime()))


def _put(folder: Path, offset: int, data: bytes) -> None:
    with contextlib.suppress(FileNotFoundError), (folder / CONTROL).open("r+b", buffering=0) as file:
        os.pwrite(file.fileno(), data, offset)
