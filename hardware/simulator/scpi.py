"""Emulators of a voltmeter and a source."""

import time
from collections.abc import Callable
from pathlib import Path

from hardware.simulator.terminal import Emulator


class Voltmeter(Emulator):
    """A 34401A."""

    driver = "scpi-dmm"
    identity, ending = "HEWLETT-PACKARD,34401A,SIMULATED,0", "\r\n"
    _SETTINGS: tuple[str, ...] = ("CONF:VOLT", "VOLT:DC:NPLC", "ZERO:AUTO", "INP:IMP", "TRIG:SOUR")
    _QUERIES: tuple[str, ...] = ("READ?",)
    remote = False

    def __init__(self, volts: Callable[[], float] = lambda: 0.0, link: Path | None = None) -> None:
        super().__init__(link)
        self.volts = volts
        self.errors: list[str] = []

    def measure(self) -> str:
        return f"{9.9e37 if self.fault == 'overload' else self.volts():+.8E}"

    def answer(self, command: str) -> str:
        command = command.rpartition("\x03")[2].lstrip(":")
        if command in ("SYST:REM", "SYST:LOC"):
            self.remote = command == "SYST:REM" or type(self).remote
        elif command == "*CLS":
            self.errors.clear()
        elif command == "*IDN?":
            return self.identity + self.ending
        elif command == "SYST:ERR?":
            return (self.errors.pop(0) if self.errors else '+0,"No error"') + self.ending
        elif command in self._QUERIES and self.remote:
            return self.measure() + self.ending
        elif command in self._QUERIES:
            self.errors.append('+550,"Command not allowed in local"')
        elif not command.startswith(self._SETTINGS):
            self.errors.append('-113,"Undefined header"')
        return ""


class Source(Emulator):
    """A Keithley 2400 with XON/XOFF on. It is as slow as a line of `pace` baud, where that is not 0."""

    driver = "scpi-source"
    on, level = False, 0.0
    pace = 9600
    # It refuses a level above this.
    most = 2.1
    _error = 0

    @property
    def volts(self) -> float:
        # An overloaded source is held down by its current limit.
        return self.level if self.on and self.fault != "overload" else 0.0

    def answer(self, command: str) -> str:
        self._carry(command + "\n")
        name, _, value = command.partition(" ")
        reply = self.obey(name, value)
        self._carry(reply)
        return reply

    def _carry(self, text: str) -> None:
        if self.pace and text:
            time.sleep(10 * len(text) / self.pace)

    def _set(self, value: str) -> bool:
        if fits := abs(float(value)) <= self.most:
            self.level = float(value)
        return fits

    def obey(self, name: str, value: str) -> str:
        reply = {"*OPC?": "1", "*IDN?": "KEITHLEY INSTRUMENTS INC.,MODEL 2400,SIMULATED,0"}.get(name, "")
        if name == ":SOUR:VOLT":
            self._error = self._error if self._set(value) else -222
        elif name == ":OUTP":
            self.on = value == "ON"
        elif name in ("*CLS", ":SYST:ERR?"):
            reply = "" if name == "*CLS" else f'{self._error},"{"Refused" if self._error else "No error"}"'
            self._error = 0
        elif not reply and name not in (":SOUR:FUNC", ":SOUR:VOLT:RANG", ":SENS:CURR:PROT"):
            self._error = -113
        return reply and f"\x13{reply}\x11\r"
