"""Opens a chromatogram and brings its channel into the detector's unit."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from chromtui.formats.small_files import read_small
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, freeze, join
from chromtui.units import UnitName
from procedures.definition.context import Signal
from procedures.definition.fields import Readings
from procedures.definition.source import Details
from procedures.steps.base import Opened

if TYPE_CHECKING:
    from chromtui.formats import Channel


class File(NamedTuple):
    path: Path

    def channel(self, signal: Signal, options: Readings) -> Opened:
        return open_channel(self.path, signal, options)

    def text(self) -> str:
        return decode(read_small(self.path))


def open_channel(path: Path, signal: Signal, options: Readings) -> Opened:
    from chromtui import formats

    chromatogram = formats.read(path, options.get("unit"), options.get("time_unit"))
    factors = {unit: means.factor for unit, means in signal.equivalents.items()} | {signal.unit: 1.0}
    if "scale" in options:
        factors[options["scale"][0]] = options["scale"][1].factor
    if key := options.get("channel"):
        channel = chromatogram.channel(int(key) if key.isdecimal() else key)
    else:
        fitting = [each for each in chromatogram.channels if each.unit in factors] or list(chromatogram.channels)
        if len(fitting) > 1:
            names = join(", ", (f"{n} {each.name}" for n, each in enumerate(chromatogram.channels, 1)))
            raise UserError(
                Msg(
                    "the file has several; choose one: {names}", "в файле их несколько, выберите: {names}", names=names
                ),
                "channel",
            )
        channel = fitting[0]
    if channel.unit is None:
        raise UserError(
            Msg("the file states no unit, so give it here", "в файле нет единицы сигнала, укажите её"), "unit"
        )
    if channel.unit not in factors:
        text = Msg(
            "the signal is in {got}, not {wanted}; choose another channel or give the scale",
            "сигнал выражен в {got}, а не в {wanted}; выберите другой канал или укажите масштаб",
        )
        raise UserError(text(got=channel.unit, wanted=UnitName(signal.unit)), "channel")
    identity = Details(
        fingerprint=channel.fingerprint(),
        format=chromatogram.format,
        acquired=chromatogram.acquired,
        channel=channel.name,
    )
    stated = {
        "times": [when.isoformat() for when in chromatogram.times],
        "sample": chromatogram.sample,
        "instrument": chromatogram.instrument,
        "detector": channel.detector,
        "volume": chromatogram.volume,
        "caveat": channel.caveat and freeze(channel.caveat),
    }
    identity |= cast(Details, {key: value for key, value in stated.items() if value})
    return Opened(_scaled(channel, factors[channel.unit], signal.unit), identity)


def _scaled(channel: "Channel", factor: float, unit: str) -> "Channel":
    if factor == 1 and channel.unit == unit:
        return channel
    trace = channel.trace and replace(channel.trace, signal=channel.trace.signal * factor, unit=unit)
    peaks = tuple(
        replace(p, height=p.height and p.height * factor, area=p.area and p.area * factor) for p in channel.peaks
    )
    return replace(channel, unit=unit, trace=trace, peaks=peaks)
