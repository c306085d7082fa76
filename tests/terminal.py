"""A real pseudo-terminal with the real program in it, and a picture of its screen."""

import contextlib
import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import termios
import time

import pyte

from tests.support import CHROMTUI

KEYS = {
    "Enter": "\r",
    "Esc": "\x1b",
    "Tab": "\t",
    "Up": "\x1b[A",
    "Down": "\x1b[B",
    "Right": "\x1b[C",
    "Left": "\x1b[D",
    "PgDn": "\x1b[6~",
    "F1": "\x1bOP",
    "F2": "\x1bOQ",
    "F3": "\x1bOR",
    "F4": "\x1bOS",
    "Quit": "\x11",
}
# The same keys as Textual names them.
KEY_NAMES = {name.lower(): name for name in KEYS} | {"pagedown": "PgDn", "escape": "Esc"}


class Terminal:
    def __init__(self, *arguments, size=(80, 24), env=None, command=(CHROMTUI,), controlling=True):
        self.master, slave = pty.openpty()
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self.received = bytearray()
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={key: value for key, value in os.environ.items() if key not in ("COLUMNS", "LINES")}
            | {"TERM": "xterm", **(env or {})},
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.hang_up()

    def read(self, seconds=0.05):
        deadline = time.monotonic() + seconds
        while select.select([self.master], [], [], max(deadline - time.monotonic(), 0))[0]:
            try:
                data = os.read(self.master, 65536)
            except OSError:
                time.sleep(max(deadline - time.monotonic(), 0))
                break
            self.received += data
            # pyte does not know the keyboard protocol's two sequences.
            self._stream.feed(data.replace(b"\x1b[>25u", b"").replace(b"\x1b[<u", b""))
        return self.text

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def send(self, *keys):
        os.write(self.master, b"".join(key if isinstance(key, bytes) else KEYS.get(key, key).encode() for key in keys))

    def expect(self, wanted, pressing=None, patience=120):
        """Wait for a text or a condition, perhaps pressing a key meanwhile. The patience only stops a hang."""
        deadline = time.monotonic() + patience
        while True:
            self.read(0.4 if pressing else 0.05)
            if wanted() if callable(wanted) else wanted in self.text:
                return self.text
            assert time.monotonic() < deadline and self.process.poll() is None, f"no “{wanted}” in:\n{self.text}"
            if pressing:
                self.send(pressing)

    def resize(self, width, height):
        self.screen.resize(height, width)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def kill(self):
        """The terminal's whole process group, as when the SSH client is killed."""
        if self.process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
