"""What every driver shares: its settings and its port."""

import contextlib
import math
import re
import time
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple, Self

from chromtui.figures import Figure
from chromtui.messages import Msg, UserError, inside
from chromtui.units import parse_number, parse_rate, signal_unit
from hardware.device import Device, Option
from hardware.link import Link, LinkError
from hardware.transcript import Transcript

FRAMINGS = ("8N1", "8N2", "8E1", "8O1", "7E1", "7O1", "7E2", "7O2", "7N2", "7M1", "7S1")
ENDINGS = {"LF": "\n", "CR": "\r", "CRLF": "\r\n"}
# SCPI's way to say "overload"; no real reading is near it.
OVERLOAD = 9e37
# An entry of a SCPI error queue; its code is 0 where the queue is empty.
SCPI_ERROR = re.compile(r"\s*([-+]?\d+)\s*,.*", re.ASCII)
NEEDED = Msg("must be given")
ONE_OF = Msg("must be one of: {choices}")
FROM_TO = Msg("must be from {least} to {most}")


def line_options(baud: str = "9600", framing: str = "8N1") -> tuple[Option, Option]:
    """A blank default leaves the choice to the model."""
    same = Msg("As set on the device.")
    usual = Msg("As set on the device; blank takes the model's own.")
    return (
        Option("baud", Msg("Baud rate"), baud, help=same if baud else usual),
        Option(
            "framing",
            Msg("Data bits, parity, stop bits"),
            framing,
            FRAMINGS if framing else ("", *FRAMINGS),
            same if framing else usual,
        ),
    )


class Driver(ABC):
    """Making one checks the settings; `with` opens the port."""

    title: ClassVar[Msg]
    roles: ClassVar[tuple[str, ...]]
    options: ClassVar[tuple[Option, ...]]
    # Whether several sessions take turns on one such device.
    shared: ClassVar[bool] = False
    link: Link
    transcript: Transcript | None = None

    def __init__(self, device: Device) -> None:
        self.port = device.port
        # What the operator should check, though it stops nothing.
        self.notes: list[Msg] = []
        self.settings = {o.key: device.settings.get(o.key, "").strip() or o.default for o in self.options}
        for key in device.settings.keys() - self.settings.keys():
            text = Msg("this driver has no such setting; it has {keys}")
            raise UserError(text(keys=", ".join(self.settings)), key)
        for option in self.options:
            value = self.settings[option.key]
            if option.required and not value:
                raise UserError(NEEDED, option.key)
            if option.choices and value not in option.choices:
                raise UserError(ONE_OF(choices=", ".join(filter(None, option.choices))), option.key)
        self.baud = self.whole("baud", 50, 4_000_000) or 9600
        self.framing = self.settings["framing"] or "8N1"

    def number(self, key: str, least: float, most: float) -> float:
        """A numeric setting, or 0 where it is blank."""
        if not self.settings[key]:
            return 0.0
        with inside(key):
            value = (parse_rate if key == "rate" else parse_number)(self.settings[key])
        if not least <= value <= most:
            raise UserError(FROM_TO(least=least, most=most), key)
        return value

    def whole(self, key: str, least: int, most: int) -> int:
        if (value := self.number(key, least, most)) % 1:
            raise UserError(Msg("must be a whole number"), key)
        return int(value)

    def __enter__(self) -> Self:
        self.link = Link(self.port, self.baud, self.framing, self.transcript)
        try:
            self.begin()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.closing(self.link), contextlib.suppress(LinkError):
            self.end()

    def begin(self) -> None:  # noqa: B027
        """Set the device up."""

    def end(self) -> None:  # noqa: B027
        """Leave the device safe and usable by hand."""

    @abstractmethod
    def reading(self) -> dict[str, str]:
        """What the device shows now, as quantities with units."""


class Sample(NamedTuple):
    """`time` is in seconds from any origin, or None where only the rate tells. An overload has an infinite value."""

    time: float | None
    value: float


class Text(NamedTuple):
    """A line that is no sample. `junk` may have been one before it was garbled."""

    line: str
    junk: bool


class SignalDriver(Driver):
    # Seconds between samples that carry no time of their own.
    period = 0.0
    # Whether the device sends by itself, by its own clock.
    streams: ClassVar[bool]

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        with inside("unit"):
            self.unit, self.factor = signal_unit(self.settings["unit"])
        if not self.unit.isprintable() or self.unit[0] in "+-.0123456789" or set(self.unit) & set(",()"):
            raise UserError(Msg("expected a unit like mV, pA or 100 pA"), "unit")

    @property
    def lag(self) -> float:
        """Seconds for which the driver may keep a sample back."""
        return 0.0

    @abstractmethod
    def poll(self) -> list[Sample | Text]:
        """What has come since the last call, in `unit`."""

    def reading(self) -> dict[str, str]:
        deadline = time.monotonic() + 6 + 7 * self.period
        while not (samples := [event for event in self.poll() if isinstance(event, Sample)]):
            if time.monotonic() > deadline:
                raise self.link.silent()
            self.link.wait(0.1)
        value = samples[-1].value
        if math.isinf(value):
            raise UserError(Msg("overload: choose a wider range"), self.port)
        return {"signal": Figure(value, self.unit, 6, trim=True).scaled().text("en")}
