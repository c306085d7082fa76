"""The control file. Its lock says that the recorder lives; its bytes carry "stop" and the key.

It is written in place, so both work on a full disk.
"""

import contextlib
import fcntl
import os
import struct
import time
from pathlib import Path

from chromtui.messages import Msg, UserError
from hardware.uptime import uptime

CONTROL = "control"
# The stop flag, and the uptime of the latest press.
_LAYOUT = struct.Struct("<qd")


def claim(folder: Path) -> int:
    """The locked control file's descriptor."""
    descriptor = os.open(folder / CONTROL, os.O_RDWR | os.O_CREAT, 0o666)
    for _ in range(25):  # `is_alive` holds the lock for an instant.
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return descriptor
        time.sleep(0.02)
    os.close(descriptor)
    raise UserError(Msg("a recording is already going on here", "здесь уже идёт запись"), folder)


def is_alive(folder: Path) -> bool:
    try:
        with (folder / CONTROL).open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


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
