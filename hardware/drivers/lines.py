"""Any converter that prints numbers, one sample a line."""

import math
import re

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import OVERLOAD, Sample, SignalDriver, Text, line_options

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?|inf)", re.ASCII | re.IGNORECASE)
_SECONDS = {"s": 1.0, "ms": 1e-3, "min": 60.0}


def numbers(line: str) -> list[float]:
    """The line's fields, or nothing unless all are numbers. A comma is decimal, except beside a point or a space."""
    fields = line.replace(",", " " if "." in line or ", " in line else ".").replace(";", " ").split()
    return [float(field) for field in fields] if all(map(_NUMBER.fullmatch, fields)) else []


class Lines(SignalDriver):
    title = Msg("Converter that prints numbers", "АЦП, выдающий строки чисел")
    roles = ("signal",)
    streams = True
    options = (
        Option(
            "unit",
            Msg("One unit of a reading is", "Единица отсчёта"),
            help=Msg("Such as mV, pA or 100 pA.", "Например мВ, пА или 100 пА."),
            required=True,
        ),
        Option(
            "rate",
            Msg("Samples a second", "Отсчётов в секунду"),
            help=Msg("Needed where the lines carry no time.", "Нужно, если в строках нет времени."),
        ),
        Option(
            "layout",
            Msg("Fields of a line", "Поля строки"),
            "auto",
            ("auto", "channels", "time-channels", "pairs"),
            Msg(
                "auto: channels where a rate is given, else a time and then channels. pairs: time, value, time, value.",
                "auto: каналы, если задана частота, иначе время и каналы. pairs: время, значение, время, значение.",
            ),
        ),
        Option("channel", Msg("Channel", "Канал"), "1", help=Msg("Counted from 1.", "Считая с 1.")),
        Option(
            "time_unit",
            Msg("Unit of the time field", "Единица поля времени"),
            "s",
            tuple(_SECONDS),
            Msg("Where the lines carry a time.", "Если в строках есть время."),
        ),
        Option(
            "limit",
            Msg("Reading at full scale", "Отсчёт на пределе шкалы"),
            help=Msg("A reading this large is an overload.", "Такой или больший отсчёт — перегрузка."),
        ),
        Option(
            "start",
            Msg("Command to start sending", "Команда начала передачи"),
            help=Msg("Blank if the converter sends by itself.", "Пусто, если АЦП передаёт сам."),
        ),
        *line_options(),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        rate, layout = self.number("rate", 0.01, 10_000), self.settings["layout"]
        channel = self.whole("channel", 1, 64)
        self._time_field: int | None
        if layout == "channels" or (layout == "auto" and rate):
            if not rate:
                raise self._needs_rate()
            self._time_field, self._field, self.period = None, channel - 1, 1 / rate
        elif layout == "pairs":
            self._time_field, self._field = 2 * channel - 2, 2 * channel - 1
        else:
            self._time_field, self._field = 0, channel
        self._limit = self.number("limit", 1e-30, 1e30) or OVERLOAD
        self._seconds = _SECONDS[self.settings["time_unit"]]

    def begin(self) -> None:
        self.link.lines()
        self._first, self._width = True, 0
        self._held: list[float] = []
        if self.settings["start"]:
            self.link.send(self.settings["start"] + "\r\n")

    def poll(self) -> list[Sample | Text]:
        events: list[Sample | Text] = []
        for line in self.link.lines():
            fields = [] if self._first else numbers(line)  # The port may have opened in mid-line.
            if fields and len(fields) == self._width:
                events.append(self._sample(fields))
            elif fields and not self._width:
                events += self._learn(fields)
            else:
                text = line.encode("latin-1", "replace").decode(errors="replace").strip()
                events.append(Text(text, junk=bool(text) and not self._first and not text.startswith("#")))
                self._held = []
            self._first = False
        return events

    def _learn(self, fields: list[float]) -> list[Sample]:
        """Two lines that agree fix the number of fields; from then on any other line is junk."""
        held, self._held = self._held, fields
        if len(held) != len(fields):
            return []
        if len(fields) == 1 and not self.period:
            raise self._needs_rate()
        if len(fields) <= self._field:
            text = Msg("no such channel: a line has {n} field(s)", "такого канала нет: полей в строке — {n}")
            raise UserError(text(n=len(fields)), "channel")
        self._width = len(fields)
        return [self._sample(held), self._sample(fields)]

    def _sample(self, fields: list[float]) -> Sample:
        value = fields[self._field]
        time = None if self._time_field is None else fields[self._time_field] * self._seconds
        return Sample(time, value * self.factor if abs(value) < self._limit else math.inf)

    @staticmethod
    def _needs_rate() -> UserError:
        text = Msg(
            "the lines carry no time, so the number of samples a second must be given",
            "в строках нет времени, поэтому нужно указать число отсчётов в секунду",
        )
        return UserError(text, "rate")
