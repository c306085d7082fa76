"""An emulator for each driver. They share no code with the drivers, so that each checks the other."""

import struct
import time
from collections.abc import Callable
from pathlib import Path

from hardware.simulator.terminal import Emulator


class Converter(Emulator):
    """Prints `signal(t)` at `rate`, by the clock, whether or not anyone listens."""

    driver = "lines"

    def __init__(
        self,
        signal: Callable[[float], float] = lambda t: 0.0,
        rate: float = 10,
        timed: bool = False,
        link: Path | None = None,
    ) -> None:
        super().__init__(link)
        self.signal, self.rate, self.timed = signal, rate, timed
        self.count, self._began = 0, time.monotonic()

    def next_line(self) -> str:
        t = self.count / self.rate
        self.count += 1
        value = "inf" if self.fault == "overload" else f"{self.signal(t):.10g}"
        return f"{t:.6f};{value}\r\n" if self.timed else f"{value}\r\n"

    def tick(self) -> None:
        while self.count < (time.monotonic() - self._began) * self.rate:
            self.send(self.next_line())


class Voltmeter(Emulator):
    """A 34401A that also takes the Keithley 2000's and the GDM-8255A's queries."""

    driver = "scpi-dmm"
    _SETTINGS = ("CONF:VOLT", "VOLT:DC:NPLC", "ZERO:AUTO", "INP:IMP", "TRIG:SOUR", "INIT:CONT", "SENS:VOLT")

    def __init__(self, volts: Callable[[], float] = lambda: 0.0, link: Path | None = None) -> None:
        super().__init__(link)
        self.volts, self.remote = volts, False
        self.errors: list[str] = []

    def answer(self, command: str) -> str:
        keithley, command = command.startswith(":"), command.lstrip("\x03:")
        if command in ("SYST:REM", "SYST:LOC"):
            self.remote = command == "SYST:REM"
        elif command == "*CLS":
            self.errors.clear()
        elif command == "*IDN?":
            return "SIMULATED,34401A,0,0\r\n"
        elif command == "SYST:ERR?":
            return (self.errors.pop(0) if self.errors else '+0,"No error"') + "\r\n"
        elif command in ("READ?", "VAL1?") and (self.remote or keithley):
            volts = 9.9e37 if self.fault == "overload" else self.volts()
            return f"{volts:+.8E}" + ("\n\r" if command == "VAL1?" else "\r\n")
        elif command in ("READ?", "VAL1?"):
            self.errors.append('+550,"Command not allowed in local"')
        elif not command.startswith(self._SETTINGS):
            self.errors.append('-113,"Undefined header"')
        return ""


class Source(Emulator):
    """A Keithley 2400 and an SRS DC205 in one."""

    driver = "scpi-source"
    on, level = False, 0.0

    @property
    def volts(self) -> float:
        # An overloaded source is held down by its current limit.
        return self.level if self.on and self.fault != "overload" else 0.0

    def answer(self, command: str) -> str:
        name, _, value = command.partition(" ")
        if name in (":SOUR:VOLT", "VOLT"):
            self.level = float(value)
        elif name in (":OUTP", "SOUT"):
            self.on = value == "ON"
        return {"*OPC?": "1\r\n", "LCME?": "0\r\n"}.get(name, "")


class MettlerBalance(Emulator):
    driver = "mt-sics"
    grams, stable = "0.0215", True

    def answer(self, command: str) -> str:
        if command != "S":
            return "ES\r\n"
        if self.fault == "overload":
            return "S +\r\n"
        return f"S S {self.grams:>10} g\r\n" if self.stable else "S I\r\n"


class SartoriusBalance(Emulator):
    driver = "sbi"
    grams, stable = "0.0215", True

    def answer(self, command: str) -> str:
        if command != "\x1bP":
            return ""
        if self.fault == "overload":
            return "Stat        High    \r\n"
        return f"+{self.grams:>9} {'g' if self.stable else '':<3}\r\n"


class Thermohygrometer(Emulator):
    driver = "ivtm"
    # °C, % and mmHg.
    values: tuple[float, ...] = (21.4, 45.0, 750.0)

    def answer(self, command: str) -> str:
        if not command.startswith("$0001RR") or command[-2:] != self._sum(command[:-2]):
            return ""
        offset, size = int(command[7:11], 16), int(command[11:13], 16)
        values = [float("inf") if self.fault == "overload" else value for value in self.values]
        data = struct.pack(f"<{len(values)}f", *values)[offset : offset + size]
        reply = f"!0001RR{data.hex().upper()}" if len(data) == size else "?0001RR"
        return f"{reply}{self._sum(reply)}\r"

    @staticmethod
    def _sum(text: str) -> str:
        return f"{sum(map(ord, text)) & 0xFF:02X}"
