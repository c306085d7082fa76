"""The far end of a serial cable, and the ways in which it goes wrong."""

import contextlib
import fcntl
import os
import re
import select
import struct
import termios
import threading
import tty
from pathlib import Path
from typing import ClassVar, Literal, Self

from hardware.device import Device

Fault = Literal["", "silence", "junk", "half", "overload"]


class Emulator:
    """A device on a pseudo-terminal. Inside `with` a thread serves it; otherwise its owner calls `serve`.

    `link` is a symbolic link that follows the port through unplugging, as /dev/serial/by-id does.
    """

    driver: ClassVar[str]
    # Where set, the only baud rate at which the two ends understand each other.
    baud = 0

    def __init__(self, link: Path | None = None) -> None:
        self.link = link
        self.fault: Fault = ""
        # The latest commands, for tests to look at.
        self.received: list[str] = []
        self.master = self._slave = -1
        self._rest = ""
        self._lock = threading.RLock()
        self._done = threading.Event()
        self.plug()

    def device(self, **settings: str) -> Device:
        return Device(self.driver, self.port, settings)

    def plug(self) -> None:
        with self._lock:
            self.master, self._slave = os.openpty()
            tty.setraw(self._slave)
            # In this mode the master is told when the port is flushed, which is how it is opened.
            fcntl.ioctl(self.master, termios.TIOCPKT, struct.pack("i", 1))
            os.set_blocking(self.master, False)
            self.port = str(self.link or os.ttyname(self._slave))
            if self.link:
                self.link.symlink_to(os.ttyname(self._slave))

    def unplug(self) -> None:
        with self._lock:
            if self.link:
                self.link.unlink(missing_ok=True)
            if self.master >= 0:
                os.close(self.master)
                os.close(self._slave)
            self.master = -1

    def send(self, text: str, patient: bool = False) -> None:
        """What nobody reads is lost, as on a wire, unless the sender is `patient`."""
        spoiled = {"silence": "", "junk": "\xfe\x80x\xf8\r\n" if text else "", "half": text[: len(text) // 2]}
        with self._lock:
            data = spoiled.get(self.fault if self._in_tune() else "junk", text).encode("latin-1")
            while data and self.master >= 0:
                try:
                    data = data[os.write(self.master, data) :]
                except BlockingIOError:
                    if not patient:
                        return
                    select.select([], [self.master], [])

    def serve(self) -> None:
        """Answer the commands that have come."""
        with self._lock:
            if self.master < 0:
                return
            with contextlib.suppress(BlockingIOError):
                while block := os.read(self.master, 65536):  # One read may miss the latest write.
                    if block[0] & termios.TIOCPKT_FLUSHREAD:
                        self.opened()
                    if self._in_tune() and not self.deaf():
                        self._rest += block[1:].decode("latin-1")
            *commands, self._rest = re.split("[\r\n]+", self._rest)
            for command in filter(None, commands):
                self.received.append(command)
                self.send(self.answer(command))
            del self.received[:-1000]

    def _in_tune(self) -> bool:
        return (
            not self.baud or self.master < 0 or termios.tcgetattr(self._slave)[4] == getattr(termios, f"B{self.baud}")
        )

    def opened(self) -> None:
        """What the device does when its port is opened."""

    def deaf(self) -> bool:
        return False

    def answer(self, command: str) -> str:
        return ""

    def tick(self) -> None:
        """What the device does unasked."""

    def __enter__(self) -> Self:
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self.unplug()

    def _run(self) -> None:
        while not self._done.is_set():
            with contextlib.suppress(OSError, ValueError):  # It may be unplugged at any moment.
                select.select([self.master] if self.master >= 0 else [], [], [], 0.005)
            self.serve()
            self.tick()
