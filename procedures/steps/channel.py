"""Opens a chromatogram and brings its channel into the detector's unit."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from chromtui.messages import Msg, UserError, join
from chromtui.units import UnitName
from procedures.definition.context import Signal
from procedures.definition.fields import Field, choice, words
from procedures.definition.model import parse_scale
from procedures.steps.base import Unusable

if TYPE_CHECKING:
    from chromtui.formats import Channel
    from chromtui.trace import Trace


class Opened(NamedTuple):
    # In the detector's unit.
    channel: "Channel"
    # What tells this injection from any other.
    identity: dict[str, Any]

    def whole_trace(self) -> "Trace":
        trace = self.channel.trace
        if trace is None:
            raise UserError(Msg("this file is a report and holds no signal", "этот файл — отчёт, в нём нет сигнала"))
        if trace.interrupted:
            raise Unusable(Msg("The recording was interrupted. Repeat it.", "Запись была прервана. Повторите её."))
        return trace


def file_fields(signal: Signal) -> list[Field]:
    only = Msg("Only for a file that does not state it.", "Только если в файле она не указана.")
    time_units = {
        "": Msg("as the file states", "как в файле"),
        "s": Msg("seconds", "секунды"),
        "min": Msg("minutes", "минуты"),
    }
    return [
        words(
            "channel",
            Msg("Channel", "Канал"),
            optional=True,
            example="1",
            help=Msg(
                "A number from 1, or a name. Only for a file with several.",
                "Номер, начиная с 1, или имя. Только если каналов несколько.",
            ),
        ),
        words("unit", Msg("Signal's unit", "Единица сигнала"), optional=True, example=signal.shown, help=only),
        choice("time_unit", Msg("Time's unit", "Единица времени"), time_units, optional=True, help=only),
        Field(
            "scale",
            Msg("Scale of an analog output", "Масштаб аналогового выхода"),
            lambda text: parse_scale(text, signal.unit),
            optional=True,
            example=f"1 mV = 10 {signal.shown}",
            help=Msg(
                "Only where the file is in another unit than the detector's.",
                "Только если файл записан не в единицах детектора.",
            ),
        ),
    ]


def open_channel(path: Path, signal: Signal, options: dict[str, Any]) -> Opened:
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
    identity = {"fingerprint": channel.fingerprint(), "format": chromatogram.format, "acquired": chromatogram.acquired}
    return Opened(_scaled(channel, factors[channel.unit], signal.unit), identity | {"channel": channel.name})


def _scaled(channel: "Channel", factor: float, unit: str) -> "Channel":
    if factor == 1 and channel.unit == unit:
        return channel
    trace = channel.trace and replace(channel.trace, signal=channel.trace.signal * factor, unit=unit)
    peaks = tuple(
        replace(p, height=p.height and p.height * factor, area=p.area and p.area * factor) for p in channel.peaks
    )
    return replace(channel, unit=unit, trace=trace, peaks=peaks)
