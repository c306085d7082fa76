"""An open serial port that hands over whole lines only."""

import contextlib
import os
import re
import select
import termios
import time
from collections.abc import Iterator

import serial

from chromtui.messages import Msg, UserError
from hardware.ports import is_busy, why_closed

# A lost port raises any of these; SerialException is an OSError.
_LOST = (OSError, termios.error)
_LINE_END = re.compile("[\r\n]+")
_LONGEST_LINE, _BLOCK = 4096, 65536


class LinkError(UserError):
    """The port is gone or the device does not answer. Opening it again may help."""


class PortBusy(LinkError):
    pass


class Link:
    def __init__(self, port: str, baud: int, framing: str) -> None:
        self.port, self.baud, self.framing = port, baud, framing
        self.heard = False
        self._rest = ""
        if os.path.realpath(port).startswith("/dev/pts/"):
            framing = "8N1"  # A pseudo-terminal has no framing, and refuses to be reopened with 7 bits.
        try:
            self.serial = serial.serial_for_url(
                port,
                baudrate=baud,
                bytesize=int(framing[0]),
                parity=framing[1],
                stopbits=int(framing[2]),
                timeout=0,
                write_timeout=None if port.startswith("rfc2217:") else 3,
                exclusive=True,
            )
        except (*_LOST, ValueError) as error:
            raise (PortBusy if is_busy(error) else LinkError)(why_closed(port, error), port) from None

    def close(self) -> None:
        with contextlib.suppress(*_LOST):
            self.serial.close()

    def send(self, text: str) -> None:
        try:
            self.serial.write(text.encode())
        except _LOST:
            raise self._lost() from None

    def drain(self) -> None:
        """Wait until all that was sent has left the port."""
        try:
            self.serial.flush()
        except _LOST:
            raise self._lost() from None

    def lines(self) -> list[str]:
        """The whole lines that have come, ended by CR and LF in any order. Does not wait."""
        data = bytearray()
        try:
            while len(data) < _BLOCK and (block := self.serial.read(_BLOCK)):
                data += block
        except _LOST:
            if not data:  # Otherwise the next call reports it.
                raise self._lost() from None
        self.heard |= bool(data)
        *lines, self._rest = _LINE_END.split(self._rest + data.decode("latin-1"))
        if len(self._rest) > _LONGEST_LINE:
            self._rest = "\ufffd"  # Whatever ends this line must not pass for a number.
        return [line for line in lines if line]

    def wait(self, seconds: float) -> None:
        """Until something comes, or for at most so long."""
        try:
            select.select([self.serial], [], [], seconds)
        except (*_LOST, ValueError):  # Some port servers have no descriptor.
            time.sleep(min(seconds, 0.005))

    def ask(self, query: str, patience: float) -> Iterator[str]:
        """The lines that follow `query`, until the caller has its answer or patience runs out."""
        self.lines()
        self._rest, self.heard = "", False
        self.send(query)
        deadline = time.monotonic() + patience
        while (left := deadline - time.monotonic()) > 0:
            self.wait(left)
            yield from self.lines()

    def modem(self, line: str) -> bool:
        try:
            return bool(getattr(self.serial, line))
        except _LOST:
            text = Msg(
                "the {line} line cannot be read on this port: check the adapter or choose another trigger",
                "линия {line} на этом порту не читается: проверьте адаптер или выберите другой запуск",
            )
            raise LinkError(text(line=line.upper()), self.port) from None

    def silent(self) -> LinkError:
        if self.heard:
            text = Msg(
                "what the device sends makes no sense: check the baud rate ({line}) and the driver",
                "данные от прибора не распознаны: проверьте скорость ({line}) и драйвер",
            )
        else:
            text = Msg(
                "the device is silent: check its power, the cable (straight or null-modem) and the baud rate ({line})",
                "прибор молчит: проверьте питание, кабель (прямой или нуль-модемный) и скорость ({line})",
            )
        return LinkError(text(line=f"{self.baud} {self.framing}"), self.port)

    def _lost(self) -> LinkError:
        text = Msg("the port was lost: check the cable and the adapter", "порт пропал: проверьте кабель и адаптер")
        return LinkError(text, self.port)
