"""Takes a peak's figures from a file: ours from the trace, or the vendor's from its table."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from chromtui.messages import Msg, freeze
from procedures.definition.context import Signal
from procedures.definition.fields import Field, Readings, choice, quantity, stored, yes_no
from procedures.definition.source import Details
from procedures.steps.base import Measurement, Opened, Unusable
from procedures.steps.channel import file_fields

if TYPE_CHECKING:
    from chromtui.analysis.peaks import Peak
    from chromtui.formats import Channel, VendorPeak

WHOSE = {
    "ours": Msg("chromtui's integration", "разметка chromtui"),
    "vendor": Msg("the vendor's table", "таблица пиков из файла"),
}
_SPOILT = {
    "clipped": Msg("the peak's top is clipped, so it cannot be used", "вершина пика срезана, использовать его нельзя"),
    "truncated": Msg("the record ends inside the peak", "запись обрывается внутри пика"),
    "gap": Msg("the record has a gap inside the peak", "внутри пика есть разрыв записи"),
}
UNPICKED = Msg("the control peak is not picked yet", "контрольный пик ещё не выбран")


def figures_option() -> Field:
    about = Msg(
        "Matters only for a file that holds both a signal and a table of peaks.",
        "Важно только для файла, где есть и сигнал, и таблица пиков.",
    )
    return choice(
        "figures", Msg("Figures to use", "Чьи значения брать"), WHOSE, optional=True, default="ours", help=about
    )


def peak_options(signal: Signal) -> list[Field]:
    """How the injections of a series are read."""
    about = Msg(
        "About when the control peak comes out. Leave it empty to pick the peak on the first chromatogram.",
        "Примерное время выхода контрольного пика. Оставьте пустым, чтобы выбрать пик на первой хроматограмме.",
    )
    return [
        quantity(
            "peak",
            Msg("Control peak expected at", "Ожидаемое время пика"),
            "s",
            "min",
            optional=True,
            example="2.8",
            help=about,
        ),
        figures_option(),
        yes_no("negative", Msg("The peak points down", "Пик отрицательный"), optional=True, default="no"),
        *file_fields(signal),
    ]


def choice_options() -> list[Field]:
    """What the operator may decide for one injection: the very peak, or its bounds."""
    labels = {"picked": Msg("Peak picked", "Выбран пик"), "start": Msg("Start", "Начало"), "end": Msg("End", "Конец")}
    return [quantity(key, label, "s", sign="any", optional=True) for key, label in labels.items()]


def figures_of(peak: "Peak | VendorPeak") -> dict[str, float]:
    found = {"retention": peak.retention, "height": peak.height, "area": peak.area, "width": peak.width}
    return {name: abs(float(value)) for name, value in found.items() if value}


def our_peaks(opened: Opened, options: Readings) -> list["Peak"]:
    from chromtui.analysis.peaks import find_peaks

    negative = options.get("negative", False)
    return [peak for peak in find_peaks(opened.whole_trace(), negative) if ("negative" in peak.flags) == negative]


def uses_vendors(channel: "Channel", options: Readings) -> bool:
    if channel.trace is not None and options.get("figures") != "vendor":
        return False
    if not channel.peaks:
        raise Unusable(channel.note or Msg("the file has no peaks in its table", "в таблице файла нет пиков"))
    return True


def is_spoilt(fault: Mapping[str, str]) -> bool:
    """Whether the peak was found but cannot be used, so that picking it again will not help."""
    return any(fault == freeze(each) for each in _SPOILT.values())


def refuse_spoilt(flags: Iterable[str]) -> None:
    for flag in sorted(_SPOILT.keys() & flags):
        raise Unusable(_SPOILT[flag])


def control_peak(opened: Opened, signal: Signal, options: Readings) -> Measurement:
    """The control peak's figures. Raises Unusable where it is missing, doubtful or spoilt."""
    from chromtui.analysis.peaks import integrate

    channel, vendors = opened.channel, uses_vendors(opened.channel, options)
    ours = None
    if "start" in options:
        ours = integrate(opened.whole_trace(), options["start"], options["end"], options.get("negative", False))
    theirs = _select(channel.peaks, options) if vendors else None
    if channel.trace is not None and not ours:
        peaks = our_peaks(opened, options)
        ours = same_peak(peaks, theirs.retention) if theirs else _select(peaks, options)
    if ours and not theirs:
        theirs = same_peak(channel.peaks, ours.retention)
    # Bounds set by hand answer for a tail that the record cuts short.
    refuse_spoilt(set(ours.flags if ours else ()) - ({"truncated"} if "start" in options else set()))

    used = theirs if vendors and "start" not in options else ours
    assert used
    details: Details = {"figures": "ours" if used is ours else "vendor", "manual": "start" in options}
    if ours:
        baseline = [float(x) for x in (ours.start, ours.base_start, ours.end, ours.base_end)]
        details |= {"ours": figures_of(ours), "baseline": baseline, "flags": list(ours.flags)}
        shape = {name: getattr(ours, name) for name in ("symmetry", "plates", "resolution", "signal_to_noise")}
        details["shape"] = {name: float(x) for name, x in shape.items() if x is not None and math.isfinite(x)}
        details["uncertainty"] = float(ours.uncertainty)
    if theirs:
        details["vendor"] = figures_of(theirs)
    units = {"retention": "s", "height": signal.unit, "area": f"{signal.unit}·s", "width": "s"}
    return Measurement({name: stored(value, units[name]) for name, value in figures_of(used).items()}, details)


def _select(peaks: Sequence[Any], options: Readings) -> Any:
    from chromtui.analysis.control import Doubt, follow

    if "picked" in options and peaks:
        return min(peaks, key=lambda peak: abs(peak.retention - options["picked"]))
    if "peak" not in options:
        if len(peaks) == 1:
            return peaks[0]
        raise Unusable(UNPICKED if peaks else Msg("no peak was found", "не найдено ни одного пика"))
    try:
        return follow(peaks, options["peak"])
    except Doubt as doubt:
        raise Unusable(doubt) from None


def same_peak(peaks: Sequence[Any], retention: float) -> Any:
    """The same peak in the other table, if it is there."""
    nearest = min(peaks, key=lambda peak: abs(peak.retention - retention), default=None)
    return (
        nearest if nearest and abs(nearest.retention - retention) <= max(nearest.width or 0, 0.01 * retention) else None
    )
