"""Locks that the kernel frees when their holder dies, and that another user's file serves for as well as one's own."""

import contextlib
import fcntl
import os
import time
from pathlib import Path


def take(path: Path, patience: float) -> int | None:
    """A descriptor that holds the lock until its last copy is closed; None where another holds it."""
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:
        if not path.exists():
            raise
        descriptor = os.open(path, os.O_RDONLY)
    deadline = time.monotonic() + patience
    while True:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return descriptor
        except BlockingIOError:
            if time.monotonic() >= deadline:
                os.close(descriptor)
                return None
            time.sleep(0.01)


def sign(descriptor: int) -> None:
    """Write our process id into a lock that we hold, for whoever wonders who has it."""
    with contextlib.suppress(OSError):
        os.pwrite(descriptor, f"{os.getpid():<10}\n".encode(), 0)


def is_held(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
