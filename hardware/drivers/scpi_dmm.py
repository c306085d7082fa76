"""A bench voltmeter: on a detector's analog output, or as the reference."""

import math
import re
import time
from typing import NamedTuple

from chromtui.messages import Msg, UserError
from chromtui.store.clock import uptime
from hardware.device import Device, Option
from hardware.drivers.base import ENDINGS, OVERLOAD, SCPI_ERROR, Sample, SignalDriver, Text, line_options
from hardware.drivers.display import HELD_S, Display
from hardware.link import Silent

READING = re.compile(r"\s*[-+]?\d+\.\d+(?:[eE][-+]?\d{1,3})?\s*", re.ASCII)
# The caller has triggers to watch, so a wait for the next reading is taken in pieces.
_NAP_S = 0.02
# About as often as 9600 baud allows a display to be looked at.
_GLANCE_S = 0.025
_PARITY = Msg(
    "the voltmeter is silent at {baud} baud, with parity (7E2) and without (8N2): "
    "check its power, the null-modem cable, and the RS-232 interface and baud rate in its I/O menu"
)


class _Model(NamedTuple):
    baud: int
    framing: str
    ending: str
    setup: tuple[str, ...]
    query: str
    errors: str = ""
    leave: str = "SYST:LOC"
    # Whether the query gives what the display holds, which is full scale in an overload, and starts no measurement.
    displays: bool = False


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
    "GDM-8255A": _Model(
        9600, "8N1", "LF", ("SYST:REM", "CONF:VOLT:DC {range}", "SENS:DET:RATE {speed}"), "VAL1?", displays=True
    ),
}


class ScpiDmm(SignalDriver):
    title = Msg("SCPI voltmeter")
    roles = ("signal", "voltmeter")
    streams = False
    options = (
        Option("model", Msg("Model"), "34401A", tuple(_MODELS), Msg("Or one like it.")),
        Option(
            "unit",
            Msg("One volt stands for"),
            "V",
            help=Msg("The output's scale, such as 1 AU or 100 pA."),
        ),
        Option("range", Msg("Range, V"), "1", help=Msg("Above the tallest peak.")),
        Option(
            "nplc",
            Msg("Mains cycles a reading"),
            "1",
            ("0.02", "0.2", "1", "10", "100"),
            Msg("1 gives 12–20 readings a second, 10 at most 5."),
        ),
        Option(
            "speed",
            Msg("Speed of a GDM-8255A"),
            "slow",
            ("slow", "mid", "fast"),
            Msg("In place of mains cycles. Only slow has all its digits."),
        ),
        Option(
            "rate",
            Msg("Readings a second, at most"),
            help=Msg("Blank: as fast as it answers."),
        ),
        Option(
            "ending",
            Msg("End of a command"),
            choices=("", *ENDINGS),
            help=Msg("Blank takes the model's own."),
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
        self._due, self._full_scale = 0.0, OVERLOAD
        self._display = Display()
        if self._model.displays:
            self._range = next(volts for volts in (0.1, 1, 10, 100, 1000) if volts >= self._range)
            self._full_scale = 1.999 * self._range
            self._interval = max(self._interval, _GLANCE_S)
        self.baud = self.baud if self.settings["baud"] else self._model.baud
        self.framing = self.settings["framing"] or self._model.framing

    def begin(self) -> None:
        try:
            self._set_up()
        except Silent:
            if self.settings["model"] != "34401A" or self.settings["framing"]:
                raise
            # Sources differ on which of the two it ships with.
            self.framing = "7E2" if self.framing == "8N2" else "8N2"
            self.link.tune(self.baud, self.framing)
            try:
                self._set_up()
            except Silent:
                raise Silent(_PARITY(baud=self.baud), self.port) from None

    def _set_up(self) -> None:
        values = {
            "range": f"{self._range:g}",
            "nplc": self.settings["nplc"],
            "speed": self.settings["speed"][0].upper(),
        }
        for command in self._model.setup:
            self.link.send(command.format_map(values) + self._ending)
        if self._model.displays:
            time.sleep(HELD_S)  # Until then the display may hold a reading of the earlier range or function.
            self.poll()
            self._display = Display()
            return
        for line in self.link.ask(self._model.errors + self._ending, self._patience):
            if found := SCPI_ERROR.fullmatch(line):
                if int(found[1]):
                    text = Msg("the voltmeter refused its set-up ({reply}): check the model and the range")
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
            if not READING.fullmatch(line):
                return [Text(line, junk=True)]
            at, volts = (asked + uptime()) / 2, float(line)
            if (taken := self._display.renewed(line, at) if self._model.displays else at) is None:
                return []
            return [Sample(taken, volts * self.factor if abs(volts) < self._full_scale else math.inf)]
        raise self.link.silent()
