"""A bench voltmeter: on a detector's analog output, or as the reference."""

import math
import re
import time
from typing import NamedTuple

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import ENDINGS, OVERLOAD, Sample, SignalDriver, Text, line_options
from hardware.uptime import uptime

_READING = re.compile(r"\s*[-+]?\d+\.\d+(?:[eE][-+]?\d{1,3})?\s*", re.ASCII)
_ERROR = re.compile(r"\s*([-+]?\d+)\s*,.*", re.ASCII)
# The caller has triggers to watch, so a wait for the next reading is taken in pieces.
_NAP_S = 0.02


class _Model(NamedTuple):
    baud: int
    framing: str
    ending: str
    setup: tuple[str, ...]
    query: str
    errors: str = ""
    leave: str = "SYST:LOC"


_MODELS = {
    "34401A": _Model(
        9600,
        "8N2",
        "LF",
        (
            "\x03SYST:REM",
            "*CLS",
            "CONF:VOLT:DC {range}",
            "VOLT:DC:NPLC {nplc}",
            "ZERO:AUTO OFF",
            "INP:IMP:AUTO ON",
            "TRIG:SOUR IMM",
        ),
        "READ?",
        "SYST:ERR?",
    ),
    "Keithley-2000": _Model(
        4800,
        "8N1",
        "CR",
        ("*CLS", ":INIT:CONT OFF", ":CONF:VOLT:DC", ":SENS:VOLT:RANG {range}", ":SENS:VOLT:NPLC {nplc}"),
        ":READ?",
        ":SYST:ERR?",
        ":SYST:LOC",
    ),
    "GDM-8255A": _Model(9600, "8N1", "LF", ("SYST:REM", "CONF:VOLT:DC {range}"), "VAL1?"),
}


class ScpiDmm(SignalDriver):
    title = Msg("SCPI voltmeter", "Вольтметр SCPI")
    roles = ("signal", "voltmeter")
    streams = False
    options = (
        Option("model", Msg("Model", "Модель"), "34401A", tuple(_MODELS), Msg("Or one like it.", "Или совместимая.")),
        Option(
            "unit",
            Msg("One volt stands for", "Один вольт означает"),
            "V",
            help=Msg("The output's scale, such as 1 AU or 100 pA.", "Масштаб выхода, например 1 AU или 100 пА."),
        ),
        Option("range", Msg("Range, V", "Предел, В"), "1", help=Msg("Above the tallest peak.", "Выше всех пиков.")),
        Option(
            "nplc",
            Msg("Mains cycles a reading", "Периодов сети на отсчёт"),
            "1",
            ("0.02", "0.2", "1", "10", "100"),
            Msg("1 gives 12–20 readings a second, 10 at most 5.", "1 даёт 12–20 отсчётов в секунду, 10 — до 5."),
        ),
        Option(
            "rate",
            Msg("Readings a second, at most", "Отсчётов в секунду, не более"),
            help=Msg("Blank: as fast as it answers.", "Пусто: так часто, как отвечает прибор."),
        ),
        Option(
            "ending",
            Msg("End of a command", "Конец команды"),
            choices=("", *ENDINGS),
            help=Msg("Blank takes the model's own.", "Пусто — обычный для модели."),
        ),
        *line_options("", ""),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._model = _MODELS[self.settings["model"]]
        self._range = self.number("range", 0.001, 1000)
        self._ending = ENDINGS[self.settings["ending"] or self._model.ending]
        self._patience = 3 + float(self.settings["nplc"]) / 25
        self._interval = 1 / (self.number("rate", 1, 1000) or math.inf)
        self._due = 0.0
        self.baud = self.baud if self.settings["baud"] else self._model.baud
        self.framing = self.settings["framing"] or self._model.framing

    def begin(self) -> None:
        for command in self._model.setup:
            self.link.send(command.format(range=f"{self._range:g}", nplc=self.settings["nplc"]) + self._ending)
        if not self._model.errors:
            self.poll()
            return
        for line in self.link.ask(self._model.errors + self._ending, self._patience):
            if found := _ERROR.fullmatch(line):
                if int(found[1]):
                    text = Msg(
                        "the voltmeter refused its set-up ({reply}): check the model and the range",
                        "вольтметр не принял настройку ({reply}): проверьте модель и предел",
                    )
                    raise UserError(text(reply=line), self.port)
                return
        raise self.link.silent()

    def end(self) -> None:
        self.link.send(self._model.leave + self._ending)

    def poll(self) -> list[Sample | Text]:
        if (early := self._due - uptime()) > 0:
            time.sleep(min(early, _NAP_S))
            if early > _NAP_S:
                return []
        asked = uptime()
        self._due = asked + self._interval
        for line in self.link.ask(self._model.query + self._ending, self._patience):
            if not _READING.fullmatch(line):
                return [Text(line, junk=True)]
            volts = float(line)
            return [Sample((asked + uptime()) / 2, volts * self.factor if abs(volts) < OVERLOAD else math.inf)]
        raise self.link.silent()
