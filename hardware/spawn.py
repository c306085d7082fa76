"""How our own processes are started."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

from chromtui.store.files import home

READY = "ready"
# The child must find this very copy of the code, whatever the working directory holds.
_START = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); from {} import main; main(*sys.argv[2:])"
)


def command(module: str, *arguments: object) -> list[str]:
    """Runs `module.main(*arguments)`."""
    root = Path(__file__).resolve().parent.parent
    return [sys.executable, "-P", "-c", _START.format(module), str(root), *map(str, arguments)]


def start(module: str, folder: Path, lock: int, *more: object) -> subprocess.CompletedProcess[bytes]:
    """Runs `module.main(folder, lock, *more)`, which calls `detach`, and returns once that has called `answer`.

    The child inherits the lock, so there is no moment at which its work looks dead.
    """
    return subprocess.run(
        command(module, folder.absolute(), lock, *more),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "CHROMTUI_HOME": str(home())},
        cwd="/",
        pass_fds=[lock],
        start_new_session=True,
        check=False,
    )


def detach(name: str) -> None:
    """A second fork: the launcher has no child left to reap, and no port can become our terminal."""
    if os.fork():
        os._exit(0)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    call_me(name)


def call_me(name: str) -> None:
    """The name that `ps` shows, and that "the port is held by…" gives."""
    with contextlib.suppress(OSError):
        Path("/proc/self/comm").write_text(name)


def answer(text: str = READY) -> None:
    """Closes the pipes on which the launcher waits, so it hears only the first answer."""
    with contextlib.suppress(OSError):  # The launcher may be dead already.
        os.write(1, text.encode())
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    os.close(nowhere)
