"""An open serial port that hands over whole lines only."""

import contextlib
import os
import re
import select
import termios
import time
from collections.abc import Callable, Iterator

import serial

from chromtui.messages import Msg, UserError
from hardware.ports import is_busy, why_closed
from hardware.transcript import Transcript, Way

# A lost port raises any of these; SerialException is an OSError.
_LOST = (OSError, termios.error)
_LINE_END = re.compile("[\r\n]+")
_LONGEST_LINE, _BLOCK = 4096, 65536
# A Keithley with flow control on wraps its replies in these.
_XON_XOFF = b"\x11\x13"
NO_MODEM_LINES = Msg("socket:// carries no modem lines: use rfc2217:// or another trigger")


class LinkError(UserError):
    """The port is gone or the device does not answer. Opening it again may help."""


class PortBusy(LinkError):
    pass


class Silent(LinkError):
    """The port is there, but no answer that makes sense has come."""


def is_socket(port: str) -> bool:
    """Whether this is a bare TCP stream, whose line settings and modem lines are dummies."""
    return port.lower().startswith("socket://")


class Link:
    def __init__(self, port: str, baud: int, framing: str, transcript: Transcript | None = None) -> None:
        self.port, self._transcript = port, transcript
        self.heard = False
        # Is given each whole line.
        self.listener: Callable[[str], None] | None = None
        try:
            self.serial = serial.serial_for_url(
                port,
                do_not_open=True,
                timeout=0,
                write_timeout=None if port.lower().startswith("rfc2217:") else 3,
                exclusive=True,
            )
            self.tune(baud, framing)
            self.serial.open()
        except (*_LOST, ValueError) as error:
            raise (PortBusy if is_busy(error) else LinkError)(why_closed(port, error), port) from None

    def tune(self, baud: int, framing: str) -> None:
        """Change the line's settings. Unlike opening the port anew, this resets no board."""
        self.baud, self.framing, self.unended = baud, framing, ""
        self._note("line", f"{baud} {framing}".encode())
        if os.path.realpath(self.port).startswith("/dev/pts/"):
            framing = "8N1"  # A pseudo-terminal has no framing, and refuses 7 bits.
        bits, parity, stop = framing[0], framing[1], framing[2]
        try:
            self.serial.apply_settings(
                {"baudrate": baud, "bytesize": int(bits), "parity": parity, "stopbits": int(stop)}
            )
        except (*_LOST, ValueError) as error:
            raise LinkError(why_closed(self.port, error), self.port) from None

    def _note(self, way: Way, data: bytes) -> None:
        if self._transcript and data:
            self._transcript.add(way, data)

    def close(self) -> None:
        with contextlib.suppress(*_LOST):
            self.serial.close()

    def send(self, text: str) -> None:
        self._note("sent", text.encode())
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

    def lines(self, way: Way = "heard") -> list[str]:
        """The whole lines that have come, ended by CR and LF in any order. Does not wait."""
        data = bytearray()
        try:
            while len(data) < _BLOCK and (block := self.serial.read(_BLOCK)):
                data += block
        except _LOST:
            if not data:  # Otherwise the next call reports it.
                raise self._lost() from None
        self._note(way, bytes(data))
        data = data.translate(None, _XON_XOFF)
        self.heard |= bool(data)
        *lines, self.unended = _LINE_END.split(self.unended + data.decode("latin-1"))
        if len(self.unended) > _LONGEST_LINE:
            self.unended = "\ufffd"  # Whatever ends this line must not pass for a number.
        lines = [line for line in lines if line]
        if self.listener:
            for line in lines:
                self.listener(line)
        return lines

    def drop(self, seconds: float) -> None:
        """Ignore all that comes for so long."""
        time.sleep(seconds)
        self.lines("dropped")

    def wait(self, seconds: float) -> None:
        """Until something comes, or for at most so long."""
        try:
            select.select([self.serial], [], [], seconds)
        except (*_LOST, ValueError):  # Some port servers have no descriptor.
            time.sleep(min(seconds, 0.005))

    def ask(self, query: str, patience: float) -> Iterator[str]:
        """The lines that follow `query`, until the caller has its answer or patience runs out."""
        self.lines()
        self.unended, self.heard = "", False
        self.send(query)
        deadline = time.monotonic() + patience
        while (left := deadline - time.monotonic()) > 0:
            self.wait(left)
            yield from self.lines()

    def modem(self, line: str) -> bool:
        try:
            return bool(getattr(self.serial, line))
        except _LOST:
            text = Msg("the {line} line cannot be read on this port: check the adapter or choose another trigger")
            raise LinkError(text(line=line.upper()), self.port) from None

    def silent(self) -> Silent:
        if self.heard:
            text = Msg("what the device sends makes no sense: check the baud rate ({line}) and the driver")
        else:
            text = Msg(
                "the device is silent: check its power, the cable (straight or null-modem) and the baud rate ({line})"
            )
        return Silent(text(line=f"{self.baud} {self.framing}"), self.port)

    def _lost(self) -> LinkError:
        text = Msg("the port was lost: check the cable and the adapter")
        return LinkError(text, self.port)
