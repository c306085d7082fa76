"""How our own processes are started."""

import contextlib
import sys
from pathlib import Path

# The child must find this very copy of the code, whatever the working directory holds.
_START = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); from {} import main; main(*sys.argv[2:])"
)


def command(module: str, *arguments: object) -> list[str]:
    """Runs `module.main(*arguments)`."""
    root = Path(__file__).resolve().parent.parent
    return [sys.executable, "-P", "-c", _START.format(module), str(root), *map(str, arguments)]


def call_me(name: str) -> None:
    """The name that `ps` shows, and that "the port is held by…" gives."""
    with contextlib.suppress(OSError):
        Path("/proc/self/comm").write_text(name)
