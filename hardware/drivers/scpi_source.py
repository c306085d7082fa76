"""A programmable voltage source, for testing a converter."""

from typing import NamedTuple

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import ENDINGS, Driver, line_options


class _Commands(NamedTuple):
    setup: tuple[str, ...]
    set: str
    on: str
    off: str
    # A query that is answered once a command is done, and its good answer.
    done: tuple[str, str] | None = None


def _template(key: str, label: Msg, example: str) -> Option:
    about = Msg("For the model “template”, such as {example}", "Для модели «template», например {example}")
    return Option(key, label, help=about(example=example))


class ScpiSource(Driver):
    title = Msg("Voltage source (DAC)", "Источник напряжения (ЦАП)")
    roles = ("source",)
    options = (
        Option(
            "model",
            Msg("Model", "Модель"),
            "Keithley-2400",
            ("Keithley-2400", "DC205", "template"),
            Msg("“template” sends the commands given below.", "«template» посылает команды, заданные ниже."),
        ),
        Option(
            "range",
            Msg("Range, V", "Предел, В"),
            help=Msg(
                "Nothing larger is sent. Blank: 2 V on a Keithley, else 1 V.", "Пусто: 2 В у Keithley, иначе 1 В."
            ),
        ),
        _template("set", Msg("Command to set a voltage", "Команда установки напряжения"), "V {volts}"),
        _template("on", Msg("Command for output on", "Команда включения выхода"), "OUT 1"),
        _template("off", Msg("Command for output off", "Команда выключения выхода"), "OUT 0"),
        Option(
            "ending",
            Msg("End of a command", "Конец команды"),
            "LF",
            tuple(ENDINGS),
            Msg("As set on the device.", "Как установлено в приборе."),
        ),
        *line_options(),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        model = self.settings["model"]
        self.range = self.number("range", 0.001, 100) or (2.0 if model == "Keithley-2400" else 1.0)
        if model == "Keithley-2400":
            setup = (":SOUR:FUNC VOLT", f":SOUR:VOLT:RANG {self.range:g}", ":SENS:CURR:PROT 0.001")
            self._commands = _Commands(setup, ":SOUR:VOLT {volts}", ":OUTP ON", ":OUTP OFF", ("*OPC?", "1"))
        elif model == "DC205":
            span = next(volts for volts in (1, 10, 100) if volts >= self.range)
            self._commands = _Commands((f"RNGE RANGE{span}",), "VOLT {volts}", "SOUT ON", "SOUT OFF", ("LCME?", "0"))
        elif "{volts}" in self.settings["set"]:
            self._commands = _Commands((), self.settings["set"], self.settings["on"], self.settings["off"])
        else:
            raise UserError(Msg("the command must hold {volts}", "в команде должно быть {volts}"), "set")

    def begin(self) -> None:
        # The empty line ends whatever half of a command a killed program left behind.
        self.link.send(ENDINGS[self.settings["ending"]])
        self._send(self._commands.off, *self._commands.setup)
        self.set(0)
        self.confirm()

    def switch_on(self) -> None:
        self._send(self._commands.on)
        self.confirm()

    def set(self, volts: float) -> None:
        self._send(self._commands.set.replace("{volts}", f"{volts:.8f}"))

    def confirm(self) -> None:
        """Wait until the source has done what it was told."""
        if not self._commands.done:
            self.link.drain()
            return
        query, good = self._commands.done
        for line in self.link.ask(query + ENDINGS[self.settings["ending"]], 3):
            if line.strip() == good:
                return
            if line.strip().isdigit():
                text = Msg(
                    "the source refused a command (code {code}): check the model and the range",
                    "источник не принял команду (код {code}): проверьте модель и предел",
                )
                raise UserError(text(code=line), self.port)
        raise self.link.silent()

    def end(self) -> None:
        self.set(0)
        self._send(self._commands.off)
        self.link.drain()

    def reading(self) -> dict[str, str]:
        self.confirm()
        return {"output": "0 V"}

    def _send(self, *commands: str) -> None:
        self.link.send("".join(command + ENDINGS[self.settings["ending"]] for command in commands if command))
