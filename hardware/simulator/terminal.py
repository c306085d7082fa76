"""The far end of a serial cable, and the ways in which it goes wrong."""

import contextlib
import os
import re
import select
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
        data = spoiled.get(self.fault, text).encode("latin-1")
        with self._lock:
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
                    self._rest += block.decode("latin-1")
            *commands, self._rest = re.split("[\r\n]+", self._rest)
            for command in filter(None, commands):
                self.received.append(command)
                self.send(self.answer(command))
            del self.received[:-1000]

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
        while not self._done.wait(0.005):
            self.serve()
            self.tick()
