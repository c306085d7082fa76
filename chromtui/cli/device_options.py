"""The options that describe a device on the command line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from chromtui.cli.common import option
from chromtui.messages import Msg, UserError
from hardware.device import Device
from hardware.drivers import DRIVERS, check
from hardware.transcript import Transcript, save_transcripts

EXISTS = Msg("the file exists; choose another name or remove it")
_NAMED = {
    "unit": Msg("What one unit of a reading stands for: mV, pA, '1 AU'."),
    "rate": Msg("Samples a second, where the lines carry no time."),
    "baud": Msg("Baud rate."),
    "framing": Msg("Data bits, parity and stop bits, such as 8N1."),
    "layout": Msg("Fields of a line: channels, time-channels or pairs."),
    "channel": Msg("Channel, counted from 1."),
    "time_unit": Msg("Unit of the time field: s, ms, us or min."),
}
_WHOSE = Msg("The instrument whose bench is meant; else the lab's.")
_KEEP = Msg("Save the bytes exchanged to a new file.")

instrument_option = option("--instrument", default="", metavar="SERIAL", about=_WHOSE)
transcript_option = option("--transcript", metavar="FILE", about=_KEEP)


def _flag(key: str) -> str:
    """How a setting, the driver or the port is given on the command line."""
    if key in (*_NAMED, "driver"):
        return "--" + key.replace("_", "-")
    return "PORT" if key == "port" else f"--set {key}"


def device_options(function: Callable[..., Any]) -> Any:
    """`--driver` and its settings, for `given_device`."""
    about = Msg("Any other setting; see `chromtui devices show`.")
    function = option("--set", "others", multiple=True, metavar="KEY=VALUE", about=about)(function)
    for key, about in reversed(_NAMED.items()):
        function = option(_flag(key), key, about=about)(function)
    about = Msg("The device's driver.")
    return option("--driver", type=click.Choice(list(DRIVERS)), about=about)(function)


def given_device(port: str, role: str, driver: str | None, others: tuple[str, ...], **named: str | None) -> Device:
    settings = {key: value for key, value in named.items() if value is not None}
    for pair in others:
        key, equals, value = pair.partition("=")
        if not equals:
            raise UserError(Msg("expected KEY=VALUE", "devices"), f"--set {pair}")
        settings[key] = value
    device = Device(driver or "", port, settings)
    try:
        check(device, role)
    except UserError as error:
        raise UserError(error.message, _flag(str(error.where))) from None
    return device


@contextmanager
def transcribed(name: str | None) -> Iterator[list[Transcript]]:
    """Saves the exchanges that are put in the list, failed ones too: they are the ones worth sending."""
    if name and Path(name).exists():
        raise UserError(EXISTS, name)
    transcripts: list[Transcript] = []
    try:
        yield transcripts
    finally:
        if name and transcripts:
            save_transcripts(Path(name), transcripts)
