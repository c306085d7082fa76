"""Any converter that prints numbers, one sample a line."""

import math

from chromtui.messages import Counted, Msg, UserError
from chromtui.store.clock import uptime
from hardware.device import Device, Option
from hardware.drivers.base import OVERLOAD, Sample, SignalDriver, Text, line_options
from hardware.drivers.fields import SECONDS, TWO_WAYS, Stamps, rises, split

# A USB bridge hands over the lines that were left in it as soon as the port is opened.
STALE_S = 0.25
_REPEAT_S = 1.0
# So many lines in which a field only rises make it a clock.
_RISING = 5
_ASK = Msg(
    "“{line}” is either one number, or the time {time} and the value {value}: "
    "set comma to decimal, or to separator with the layout time-channels"
)
_DECIMAL = Msg(
    "“{line}” is read as one number with a decimal comma; to say so, or that these are two, use the setting “comma”"
)
_NEEDS_RATE = Msg("the lines carry no time, so the number of samples a second must be given")
_CLOCK = Msg(
    "the first field is read as the signal, but it only rises; if it is the time, set the layout to time-channels"
)


class Lines(SignalDriver):
    title = Msg("Converter that prints numbers")
    roles = ("signal",)
    streams = True
    options = (
        Option(
            "unit",
            Msg("One unit of a reading is"),
            help=Msg("Such as mV, pA or 100 pA."),
            required=True,
        ),
        Option(
            "rate",
            Msg("Samples a second"),
            help=Msg("Needed where the lines carry no time."),
        ),
        Option(
            "layout",
            Msg("Fields of a line"),
            "auto",
            ("auto", "channels", "time-channels", "pairs"),
            Msg(
                "auto: channels where a rate is given, else a time and then channels. pairs: time, value, time, value."
            ),
        ),
        Option("channel", Msg("Channel"), "1", help=Msg("Counted from 1.")),
        Option(
            "time_unit",
            Msg("Unit of the time field"),
            "s",
            tuple(SECONDS),
            Msg("Where the lines carry a time."),
        ),
        Option(
            "comma",
            Msg("A comma is"),
            "auto",
            ("auto", "decimal", "separator"),
            Msg("decimal: 100,513 is one number. separator: it is two."),
        ),
        Option(
            "limit",
            Msg("Reading at full scale"),
            help=Msg("A reading this large is an overload."),
        ),
        Option(
            "start",
            Msg("Command to start sending"),
            help=Msg("Blank if the converter sends by itself."),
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
                raise UserError(_NEEDS_RATE, "rate")
            self._time_field, self._field, self.period = None, channel - 1, 1 / rate
        elif layout == "pairs":
            self._time_field, self._field = 2 * channel - 2, 2 * channel - 1
        else:
            self._time_field, self._field = 0, channel
        self._limit = self.number("limit", 1e-30, 1e30) or OVERLOAD
        self._comma = self.settings["comma"]
        # The first values, where a time field may have been taken for the signal.
        self._opening: list[float] = []

    @property
    def lag(self) -> float:
        return self._stamps.tick

    @property
    def _may_be_clock(self) -> bool:
        guessed = self.settings["layout"] == "auto" and not self._field
        return guessed and len(self._opening) < 2 * _RISING and rises(self._opening)

    def reading(self) -> dict[str, str]:
        reading = super().reading()
        while self._opening and self._may_be_clock:
            reading = super().reading()
        return reading

    def begin(self) -> None:
        self.link.drop(STALE_S)
        self._first, self._width = True, 0
        self._held: list[str] = []
        self._stamps = Stamps(SECONDS[self.settings["time_unit"]])
        self._start_at, self._starts = 0.0, 0
        self._start()

    def _start(self) -> None:
        """Opening the port resets a board, which is then deaf for a second or two, so ask until numbers come."""
        if self.settings["start"] and uptime() >= self._start_at:
            self.link.send(self.settings["start"] + "\r\n")
            self._starts += 1
            # The pause grows, lest a slow converter be started anew just before each first sample.
            self._start_at = uptime() + max(_REPEAT_S * (1 if self._starts < 4 else 4), 2 * self.period)

    def poll(self) -> list[Sample | Text]:
        events: list[Sample | Text] = []
        for line in self.link.lines():
            fields = split(line, self._comma)
            if fields:
                self._start_at = math.inf
            if self._first:  # The port may have opened in mid-line.
                fields = []
            if fields and len(fields) == self._width:
                events += self._sample(fields)
            elif fields and not self._width:
                events += self._learn(line)
            else:
                text = line.encode("latin-1", "replace").decode(errors="replace").strip()
                events += self._stamps.text(
                    Text(text, junk=bool(text) and not self._first and not text.startswith("#"))
                )
                self._held = []
            self._first = False
        self._start()
        return events

    def _learn(self, line: str) -> list[Sample | Text]:
        """Two lines that agree fix the number of fields; from then on any other line is junk."""
        if self._held and len(split(self._held[-1], self._comma)) != len(split(line, self._comma)):
            self._held = []
        self._held.append(line)
        if len(self._held) < 2 or (self._comma == "auto" and not self._settle_comma()):
            return []
        rows = [split(each, self._comma) for each in self._held]
        if len(rows[-1]) == 1 and not self.period:
            raise UserError(_NEEDS_RATE, "rate")
        if len(rows[-1]) <= self._field:
            text = Counted("no such channel: a line has {n} field", "no such channel: a line has {n} fields")
            raise UserError(text(n=len(rows[-1])), "channel")
        self._width = len(rows[-1])
        return [event for fields in rows if len(fields) == self._width for event in self._sample(fields)]

    def _settle_comma(self) -> bool:
        """Whether the held lines are enough to tell what a comma means. Raises where only the operator can."""
        line = self._held[-1].strip()
        if not all(map(TWO_WAYS.fullmatch, self._held)):
            if "," in line and split(line) == split(line, "separator"):
                self._comma = "separator"
            return True
        clock = rises([float(each.partition(",")[0]) for each in self._held])
        if self.settings["layout"] in ("time-channels", "pairs") or (self.period and self._field):
            self._comma = "separator"  # The settings need two fields.
        elif clock and len(self._held) < _RISING:
            return False
        elif clock and self.period:
            first, _, second = line.partition(",")
            raise UserError(_ASK(line=line, time=first, value=second), "comma")
        elif clock:
            self._comma = "separator"  # With no rate given, a line must hold a time.
        else:
            self._comma = "decimal"
            self.notes.append(_DECIMAL(line=line))
        return True

    def _sample(self, fields: list[str]) -> list[Sample | Text]:
        value = float(fields[self._field])
        if self._may_be_clock and len(fields) > 1:
            self._opening.append(value)
            if len(self._opening) == 2 * _RISING and rises(self._opening):
                self.notes.append(_CLOCK)
        value = value * self.factor if abs(value) < self._limit else math.inf
        if self._time_field is None:
            return [Sample(None, value)]
        return self._stamps.sample(fields[self._time_field], value)
