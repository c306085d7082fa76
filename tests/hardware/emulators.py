"""Models and boards that the simulated bench never plays. None shares code with a driver."""

import math
import time

from hardware.simulator.devices import Converter
from hardware.simulator.scpi import Source, Voltmeter


class Board(Converter):
    """An Arduino that prints `milliseconds,counts` once it has heard `start`, where there is one to hear."""

    start, boot = "", 1.5
    _awake_at, _running = math.inf, False

    def opened(self) -> None:
        self.send("99800,1\r\n99900,1\r\n100000,1\r\n")  # Left in its USB bridge.
        self.reset()

    def reset(self) -> None:
        self._awake_at, self._running = time.monotonic() + self.boot, False

    def deaf(self) -> bool:
        return time.monotonic() < self._awake_at

    def answer(self, command: str) -> str:
        if command == self.start:
            self.count, self._began, self._running = 0, time.monotonic(), True
        return ""

    def next_line(self) -> str:
        t = self.count / self.rate
        self.count += 1
        return f"{t * 1000:.0f},{self.signal(t):.0f}\r\n"

    def tick(self) -> None:
        if not self._running and not self.deaf():
            self.answer("")
        if self._running:
            super().tick()


class Keithley2000(Voltmeter):
    """With XON/XOFF on."""

    identity, ending = "KEITHLEY INSTRUMENTS INC.,MODEL 2000,SIMULATED,0", "\x11\r"
    _SETTINGS, _QUERIES = ("CONF:VOLT", "INIT:CONT", "SENS:VOLT"), ("READ?", "FETC?")
    remote = True

    def answer(self, command: str) -> str:
        reply = super().answer(command)
        return reply and "\x13" + reply


class Gdm8255a(Voltmeter):
    """On its 1 V range. It gives what its display holds, which stops at full scale."""

    identity, ending = "GW,GDM8255A,SIMULATED", "\n\r"
    _SETTINGS, _QUERIES = ("CONF:VOLT", "SENS:DET:RATE"), ("VAL1?",)
    # Of the display, a second.
    updates = 10.0
    _update, _shown = 0, 0.0

    def tick(self) -> None:
        if (update := int(time.monotonic() * self.updates)) != self._update:
            self._update, self._shown = update, 5.0 if self.fault == "overload" else self.volts()

    def measure(self) -> str:
        return f"{max(-1.99999, min(self._shown, 1.99999)):+.5E}"


class Dc205(Source):
    """It tells a command that it does not know from one that it cannot carry out."""

    most, _unknown = 1.01, 0

    def obey(self, name: str, value: str) -> str:
        reply = {"*IDN?": "Stanford_Research_Systems,DC205,SIMULATED,0"}.get(name, "")
        if name == "VOLT":
            self._error = self._error if self._set(value) else 1
        elif name == "SOUT":
            self.on = value == "ON"
        elif name == "LEXE?":
            reply, self._error = str(self._error), 0
        elif name == "LCME?":
            reply, self._unknown = str(self._unknown), 0
        elif not reply and name != "RNGE":
            self._unknown = 2
        return reply and reply + "\r\n"


class BoardDac(Source):
    """An Arduino that takes `V volts` and `OUT 0|1`."""

    boot, _awake_at = 1.5, 0.0

    def opened(self) -> None:
        self.on, self.level, self._awake_at = False, 0.0, time.monotonic() + self.boot

    def deaf(self) -> bool:
        return time.monotonic() < self._awake_at

    def obey(self, name: str, value: str) -> str:
        if name == "OUT":
            self.on = value == "1"
        return "OK\r\n" if name == "OUT" or (name == "V" and self._set(value)) else "ERR\r\n"
