"""A programmable voltage source, for testing a converter."""

import contextlib
import time
from typing import NamedTuple

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import ENDINGS, SCPI_ERROR, Driver, line_options
from hardware.link import Silent

# A board resets when its port is opened, and hears nothing for up to two seconds.
_BOOT_S, _PATIENCE_S = 2.5, 3.0
_REFUSED = Msg("the source refused a command ({reply}): check the model and the range")
_USB = Msg("{trouble}; a DC205's USB port works only at 115200")
_UNCONFIRMED = Msg("with no “reply” set, only a voltmeter can tell that this source obeys")


class _Commands(NamedTuple):
    setup: tuple[str, ...]
    set: str
    on: str
    off: str
    # Queries that are answered with 0 where no command has been refused since they were last asked.
    errors: tuple[str, ...] = ()


def _template(key: str, label: Msg, example: str) -> Option:
    about = Msg("For the model “template”, such as {example}")
    return Option(key, label, help=about(example=example))


class ScpiSource(Driver):
    title = Msg("Voltage source (DAC)")
    roles = ("source",)
    options = (
        Option(
            "model",
            Msg("Model"),
            "Keithley-2400",
            ("Keithley-2400", "DC205", "template"),
            Msg("A DC205's USB port needs 115200 baud. “template” sends the commands given below."),
        ),
        Option(
            "range",
            Msg("Range, V"),
            help=Msg("Nothing larger is sent. Blank: 2 V on a Keithley, else 1 V."),
        ),
        _template("set", Msg("Command to set a voltage"), "V {volts}"),
        _template("on", Msg("Command for output on"), "OUT 1"),
        _template("off", Msg("Command for output off"), "OUT 0"),
        _template("reply", Msg("Its answer to every command"), "OK"),
        Option(
            "ending",
            Msg("End of a command"),
            "LF",
            tuple(ENDINGS),
            Msg("As set on the device."),
        ),
        *line_options(),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        model = self.settings["model"]
        self._ending = ENDINGS[self.settings["ending"]]
        self._reply = self.settings["reply"] if model == "template" else ""
        self.range = self.number("range", 0.001, 100) or (2.0 if model == "Keithley-2400" else 1.0)
        if model == "Keithley-2400":
            setup = (":SOUR:FUNC VOLT", f":SOUR:VOLT:RANG {self.range:g}", ":SENS:CURR:PROT 0.001")
            self._commands = _Commands(setup, ":SOUR:VOLT {volts}", ":OUTP ON", ":OUTP OFF", (":SYST:ERR?",))
        elif model == "DC205":
            span = next(volts for volts in (1, 10, 100) if volts >= self.range)
            self._commands = _Commands(
                (f"RNGE RANGE{span}",), "VOLT {volts}", "SOUT ON", "SOUT OFF", ("LCME?", "LEXE?")
            )
        elif "{volts}" in self.settings["set"]:
            self._commands = _Commands((), self.settings["set"], self.settings["on"], self.settings["off"])
            self.notes += [] if self._reply else [_UNCONFIRMED]
        else:
            raise UserError(Msg("the command must hold {volts}"), "set")

    def begin(self) -> None:
        model = self.settings["model"]
        if model == "template":
            self._await_board()
        # The empty line ends whatever half of a command a killed program left behind.
        self.link.send("" if self._reply else self._ending)
        self._send(self._commands.off)
        # Errors from before our time are not ours.
        if model == "Keithley-2400":
            self._send("*CLS")
        else:
            for query in self._commands.errors:
                self._code(query)
        self._send(*self._commands.setup)
        self.set(0)
        self.confirm()

    def _await_board(self) -> None:
        if not self._reply:
            time.sleep(_BOOT_S)
            return
        deadline = time.monotonic() + 2 * _BOOT_S
        while not any(self._reply in line for line in self.link.ask(self._level(0) + self._ending, 0.5)):
            if time.monotonic() > deadline:
                raise self.link.silent()

    def switch_on(self) -> None:
        self._send(self._commands.on)
        self.confirm()

    def set(self, volts: float) -> None:
        self._send(self._level(volts))

    def wait(self) -> None:
        """Until the source has dealt with what it was told. Quicker than `confirm`, but blind to a refusal."""
        if self.settings["model"] == "Keithley-2400":
            self._code("*OPC?")
        elif self._commands.errors:
            self._check(self._commands.errors[0])
        else:
            self.link.drain()

    def confirm(self) -> None:
        """Wait until the source has dealt with what it was told, and raise if it has refused any of it."""
        self.link.drain()
        for query in self._commands.errors:
            self._check(query)

    def end(self) -> None:
        for command in (self._level(0), self._commands.off):
            with contextlib.suppress(UserError):  # Whatever becomes of the one, the other must go out.
                self._send(command)
        self.link.drain()

    def reading(self) -> dict[str, str]:
        self.confirm()
        return {"output": "0 V"}

    def _level(self, volts: float) -> str:
        return self._commands.set.replace("{volts}", f"{volts:.8f}")

    def _check(self, query: str) -> None:
        code, line = self._code(query)
        if code:
            raise UserError(_REFUSED(reply=f"{query} {line.strip()}"), self.port)

    def _code(self, query: str) -> tuple[int, str]:
        for line in self.link.ask(query + self._ending, _PATIENCE_S):
            if found := SCPI_ERROR.fullmatch(line if query.endswith("ERR?") else line + ","):
                return int(found[1]), line
        error = self.link.silent()
        if self.settings["model"] == "DC205" and self.baud != 115200:
            raise Silent(_USB(trouble=error.message), self.port)
        raise error

    def _send(self, *commands: str) -> None:
        for command in filter(None, commands):
            if not self._reply:
                self.link.send(command + self._ending)
                continue
            other = ""
            for other in self.link.ask(command + self._ending, _PATIENCE_S):
                if self._reply in other:
                    break
            else:
                raise UserError(_REFUSED(reply=other), self.port) if other else self.link.silent()
