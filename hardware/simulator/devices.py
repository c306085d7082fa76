"""Emulators of a converter, the balances and the thermohygrometer.

No emulator shares code with a driver, so that each checks the other.
"""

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


class _Balance(Emulator):
    """It answers only once it has settled."""

    grams, stable = "0.0215", True
    _asked = False

    def weight(self) -> str:
        raise NotImplementedError

    def tick(self) -> None:
        if self._asked and self.stable:
            self._asked = False
            self.send(self.weight())


class MettlerBalance(_Balance):
    driver = "mt-sics"

    def answer(self, command: str) -> str:
        self._asked = command == "S"
        return {"S": "", "I4": 'I4 A "SIMULATED"\r\n'}.get(command, "ES\r\n")

    def weight(self) -> str:
        return "S +\r\n" if self.fault == "overload" else f"S S {self.grams:>10} g\r\n"


class SartoriusBalance(_Balance):
    driver = "sbi"

    def answer(self, command: str) -> str:
        self._asked |= command == "\x1bP"
        return ""

    def weight(self) -> str:
        return "Stat        High    \r\n" if self.fault == "overload" else f"+{self.grams:>9} g  \r\n"


class Thermohygrometer(Emulator):
    driver = "ivtm"
    # °C, % and mmHg. Without the last it has no barometer.
    values: tuple[float, ...] = (21.4, 45.0, 750.0)
    # The word that alone tells of a failed sensor.
    status = 0
    address, recovery = 1, 0.005
    _replied = 0.0

    def deaf(self) -> bool:
        return time.monotonic() < self._replied + self.recovery

    def answer(self, command: str) -> str:
        head = command[1:7]
        if (
            command[0] != "$"
            or head not in (f"{self.address:04X}RR", "FFFFRR")
            or command[-2:] != self._sum(command[:-2])
        ):
            return ""
        offset, size = int(command[7:11], 16), int(command[11:13], 16)
        values = [float("inf") if self.fault == "overload" else value for value in self.values]
        memory = struct.pack(f"<{len(values)}f", *values).ljust(0x1C, b"\0") + struct.pack("<I", self.status)
        data = memory[offset : offset + size]
        reply = f"!{head}{data.hex().upper()}" if len(data) == size else f"?{head}"
        self._replied = time.monotonic()
        return f"{reply}{self._sum(reply)}\r"

    @staticmethod
    def _sum(text: str) -> str:
        return f"{sum(map(ord, text)) & 0xFF:02X}"
