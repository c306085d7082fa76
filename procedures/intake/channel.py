"""Opens a chromatogram and brings its channel into the detector's unit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from chromtui.formats.small_files import read_small
from chromtui.formats.text import decode
from chromtui.messages import Counted, Msg, UserError, freeze, join
from chromtui.store.journal import file_version
from chromtui.units import UnitName, convert
from procedures.definition.context import Signal
from procedures.definition.fields import Readings
from procedures.definition.source import Details
from procedures.steps.reading.measurement import OpenedChannel

if TYPE_CHECKING:
    from chromtui.formats import Channel, Chromatogram

_CACHED_BYTES = 5_000_000
_SAME_DETECTOR = {"pda": "uv", "crd": "ecd", "ird": "ecd"}
_SEVERAL = Msg("the file has several; choose one: {names}")


class File(NamedTuple):
    path: Path
    detector: str = ""

    def channel(self, signal: Signal, options: Readings) -> OpenedChannel:
        return open_channel(self.path, signal, options, self.detector)

    def text(self) -> str:
        return decode(read_small(self.path))


@lru_cache(maxsize=32)
def _read(path: Path, unit: str | None, time_unit: str | None, _version: str) -> Sequence["Chromatogram"]:
    from chromtui import formats

    return formats.read_all(path, unit, time_unit)


def runs_in(path: Path, options: Readings) -> Sequence["Chromatogram"]:
    """A series is read again with each new injection, so small files are remembered."""
    small = path.is_file() and path.stat().st_size <= _CACHED_BYTES
    read = _read if small else _read.__wrapped__
    return read(path, options.get("unit"), options.get("time_unit"), file_version(path))


def factor(unit: str | None, signal: Signal, options: Readings) -> float | None:
    """What one of a file's units is in the detector's, if anything."""
    factors = {name: means.factor for name, means in signal.equivalents.items()} | {signal.unit: 1.0}
    if "scale" in options:
        factors[options["scale"][0]] = options["scale"][1].factor
    try:
        return factors.get(unit) or convert(1, unit, signal.unit) if unit else None
    except UserError:
        return None


def of_detector(channel: "Channel", detector: str) -> bool:
    return _SAME_DETECTOR.get(channel.detector or "", channel.detector) == _SAME_DETECTOR.get(detector, detector)


def choose_channel(run: "Chromatogram", signal: Signal, options: Readings, detector: str) -> "Channel":
    """The one that is named; else the only one in the detector's unit, or the only such that is this detector's."""
    if key := options.get("channel"):
        try:
            return run.channel(key)
        except UserError as error:
            raise UserError(error.message, "channel", code="no-such-channel") from None
    fitting = [each for each in run.channels if factor(each.unit, signal, options)] or list(run.channels)
    fitting = [each for each in fitting if of_detector(each, detector)] or fitting
    if len(fitting) > 1:
        raise UserError(
            _SEVERAL(names=join(", ", (f"{n} {c.name}" for n, c in enumerate(run.channels, 1)))),
            "channel",
            code="which-channel",
        )
    return fitting[0]


def open_channel(path: Path, signal: Signal, options: Readings, detector: str = "") -> OpenedChannel:
    from chromtui import formats

    runs = runs_in(path, options)
    if len(runs) > 1 and not options.keys() & {"injection", "channel"}:
        several = Counted(
            "the file holds {n} injection; give the number of one",
            "the file holds {n} injections; give the number of one",
        )
        raise UserError(several(n=len(runs)), "injection", code="which-injection")
    number, key = formats.choose(runs, options.get("injection"), options.get("channel"))
    run = runs[number - 1]
    channel = choose_channel(run, signal, {**options, "channel": key}, detector)
    # A run in which nothing was found states no unit, and needs none.
    scale = factor(channel.unit, signal, options) if channel.unit or channel.trace or channel.peaks else 1.0
    if not scale and channel.unit is None:
        raise UserError(Msg("the file states no unit, so give it here"), "unit", code="no-unit")
    if not scale:
        text = Msg("the signal is in {got}, not {wanted}; choose another channel or give the scale")
        raise UserError(text(got=channel.unit, wanted=UnitName(signal.unit)), "channel", code="other-unit")
    return OpenedChannel(_scaled(channel, scale, signal.unit), _identity(run, channel))


def _identity(run: "Chromatogram", channel: "Channel") -> Details:
    stated = {
        "times": [when.isoformat() for when in run.times],
        "sample": run.sample,
        "instrument": run.instrument,
        "detector": channel.detector,
        "volume": run.volume,
        "sampling": channel.trace and channel.trace.duration / max(len(channel.trace.time) - 1, 1),
        "caveat": channel.caveat and freeze(channel.caveat),
    }
    always = Details(fingerprint=channel.fingerprint(), format=run.format, acquired=run.acquired, channel=channel.name)
    return always | cast(Details, {key: value for key, value in stated.items() if value})


def _scaled(channel: "Channel", factor: float, unit: str) -> "Channel":
    if factor == 1 and channel.unit == unit:
        return channel
    trace = channel.trace and replace(channel.trace, signal=channel.trace.signal * factor, unit=unit)
    peaks = tuple(
        replace(p, height=p.height and p.height * factor, area=p.area and p.area * factor) for p in channel.peaks
    )
    return replace(channel, unit=unit, trace=trace, peaks=peaks)


def file_in_folder(folder: Path, signal: Signal, options: Readings, detector: str) -> tuple[Path, str]:
    """Of an Agilent `.D` folder, the file with this detector's figures, and its channel's name where it has several."""
    from chromtui import formats

    files = formats.files_in(folder)
    reports = [path for path in folder.iterdir() if path.name.lower() == "report.txt"]
    if reports and (options.get("figures") == "vendor" or files == reports):
        return reports[0], options.get("channel", "")
    (run,) = runs_in(folder, options)
    return files[run.channels.index(choose_channel(run, signal, options, detector))], ""
