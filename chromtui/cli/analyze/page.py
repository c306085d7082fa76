"""A summary as text, 80 columns wide."""

import textwrap
from collections.abc import Iterator

from chromtui.analysis.noise import Noise
from chromtui.analysis.peaks import FLAG_NAMES, Peak
from chromtui.cli.analyze.summary import DRIFT, NOISE, Summary
from chromtui.figures import Figure, exact, handy_unit, level_powers, span
from chromtui.formats import VendorPeak
from chromtui.messages import Counted, Lang, Msg, Pattern, UserError, join, say
from chromtui.plot import draw
from chromtui.units import UnitName
from chromtui.units.table import SIGNALS

_WIDTH, _HEIGHT = 80, 14
_PLAIN = str.maketrans({"µ": "u", "·": "*", "—": "-", "“": '"', "”": '"', "«": '"', "»": '"', "³": "3"})
METHOD_NAMES = {
    "peak-to-peak": Msg("peak to peak"),
    "astm": Msg("ASTM"),
    "sigma": Msg("1.96·s"),
    "slope": Msg("slope"),
    "largest-shift": Msg("largest shift in an hour"),
    "end-to-end": Msg("end to end"),
}
_HEADINGS = (
    Msg("Time"),
    Msg("Height"),
    Msg("Area"),
    Msg("Width"),
    Msg("Vendor's"),
)
_SUITABILITY = (
    Msg("Area ±, %"),
    Msg("Symmetry"),
    Msg("Plates"),
    Msg("Resolution", "analysis"),
    Msg("Signal/noise"),
)
_PARTICULARS = (
    Msg("sample: {value}"),
    Msg("instrument: {value}"),
    Msg("volume: {value}"),
)


def page(summary: Summary, name: str, lang: Lang, ascii_only: bool) -> Iterator[str]:
    def plain(text: str) -> str:
        return level_powers(text).translate(_PLAIN) if ascii_only else text

    def wrapped(*paragraphs: object) -> Iterator[str]:
        for paragraph in paragraphs:
            yield from textwrap.wrap(plain(say(paragraph, lang)), _WIDTH, subsequent_indent="  ")

    yield from wrapped(*_about(summary, name))
    if (trace := summary.trace) and summary.envelope:
        tallest = sorted(enumerate(summary.peaks, 1), key=lambda item: -item[1].height)[:30]
        sign = -1 if summary.request.negative else 1
        labels = [(p.retention, (p.base_start + p.base_end) / 2 + sign * p.height, str(n)) for n, p in tallest]
        plot = draw(
            [summary.envelope], _WIDTH, _HEIGHT, unit=trace.unit, lang=lang, ascii_only=ascii_only, labels=labels
        )
        yield from ("", *map(str.rstrip, plot))
    yield ""
    tables = [rows for rows in (_table(summary, lang), _suitability(summary.peaks, lang)) if rows]
    for rows in tables:
        yield from (*_aligned([[plain(cell) for cell in row] for row in rows]), "")
    if not tables:
        yield from (*wrapped(Msg("No peaks.")), "")
    yield from wrapped(*_figures(summary))


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    """Each row's last cell is its flags, which go on a line of their own where they do not fit."""
    widths = [max(len(row[at]) for row in rows) for at in range(len(rows[0]) - 1)]
    for *cells, flags in rows:
        line = "  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        fits = len(line) + len(flags) < _WIDTH - 1
        yield from [f"{line}  {flags}".rstrip()] if fits else [line, flags.rjust(_WIDTH)]


def _about(summary: Summary, name: str) -> Iterator[object]:
    run, channels, trace = summary.chromatogram, summary.chromatogram.channels, summary.trace
    yield join(", ", filter(None, [name, run.format, run.acquired]))
    volume = run.volume and exact(run.volume * 1000, "µL", 4)
    stated = zip(_PARTICULARS, (run.sample, run.instrument, volume), strict=True)
    if particulars := [label(value=value) for label, value in stated if value]:
        yield join("; ", particulars)
    channel = Msg("Channel {number} of {count}: {name}")
    parts: list[object] = [
        channel(number=channels.index(summary.channel) + 1, count=len(channels), name=summary.channel.name)
    ]
    if trace:
        parts += [Counted("{n} sample", "{n} samples", n=len(trace.time)), span(trace.duration)]
    if not summary.channel.unit:
        parts.append(Msg("the unit is not stated (see --unit)"))
    yield join("; ", parts)
    yield from summary.warnings()


def _vendors(peak: Peak, table: list[VendorPeak]) -> VendorPeak | None:
    """The vendor's row for one of our peaks."""
    near = (row for row in table if abs(row.retention - peak.retention) < (peak.width or peak.end - peak.start) / 2)
    return max(near, key=lambda row: row.area or 0, default=None)


def _fixed(value: float | None, decimals: int, lang: Lang) -> str:
    return "—" if value is None else f"{value:.{decimals}f}".replace(".", "," if lang == "ru" else ".")


def _table(summary: Summary, lang: Lang) -> list[list[str]]:
    peaks = summary.peaks if summary.trace else summary.vendor
    pairs = [(peak, _vendors(peak, summary.vendor) if isinstance(peak, Peak) else None) for peak in peaks]
    if not pairs:
        return []
    unit = summary.channel.unit or ""
    typical = sorted(peak.height or peak.area or 0 for peak, _ in pairs)[len(pairs) // 2]
    shown = handy_unit(typical, unit) if unit in SIGNALS else unit
    factor = Figure(1, unit).to(shown).value
    beside = any(vendor for _, vendor in pairs)

    def number(value: float | None, factor: float, digits: int = 5) -> str:
        return "—" if value is None else Figure(value * factor, "", digits).number(lang)

    area = f"{shown[:10]}·s" if shown else ""
    rows = [
        ["", *(say(name, lang) for name in _HEADINGS[: 4 + beside]), ""],
        ["", *(say(UnitName(name), lang) for name in ("min", shown[:10], area, "s", area)[: 4 + beside]), ""],
    ]
    for at, (peak, vendor) in enumerate(pairs, 1):
        cells = [number(peak.height, factor), number(peak.area, factor), number(peak.width, 1, 3)]
        flags = join(", ", [FLAG_NAMES[flag] for flag in peak.flags] if isinstance(peak, Peak) else [])
        cells += [number(vendor.area if vendor else None, factor)] * beside
        rows.append([str(at), _fixed(peak.retention / 60, 3, lang), *cells, say(flags, lang)])
    return rows


def _suitability(peaks: list[Peak], lang: Lang) -> list[list[str]]:
    rows = [["", *(say(name, lang) for name in _SUITABILITY), ""]] * bool(peaks)
    for at, peak in enumerate(peaks, 1):
        figures = 100 * peak.uncertainty / peak.area, peak.symmetry, peak.plates, peak.resolution, peak.signal_to_noise
        cells = (_fixed(value, decimals, lang) for value, decimals in zip(figures, (1, 2, 0, 2, 0), strict=True))
        rows.append([str(at), *cells, ""])
    return rows


def _figures(summary: Summary) -> Iterator[object]:
    unit, request, noise = summary.channel.unit or "", summary.request, summary.noise
    line = Pattern("{name} ({method}): {value}")

    def figure(value: float, per: str = "") -> Figure:
        shown = Figure(value, (unit or "1" * bool(per)) + per)
        return shown.scaled() if unit in SIGNALS else shown

    yield line(
        name=NOISE, method=METHOD_NAMES[request.noise], value=figure(noise.value) if isinstance(noise, Noise) else noise
    )
    pulses = noise.pulses if isinstance(noise, Noise) else ()
    counted = Msg("Single pulse, counted in")
    kind = counted if request.count_pulses else Msg("Single pulse, set aside")
    for pulse in pulses:
        text = Msg("{kind}: {height} at {time}, {length} long")
        yield text(
            kind=kind,
            height=figure(pulse.height),
            time=Figure(pulse.time / 60, "min"),
            length=Figure(pulse.length, "s", 2),
        )
    drift = summary.drift if isinstance(summary.drift, UserError) else figure(summary.drift, "/h")
    yield line(name=DRIFT, method=METHOD_NAMES[request.drift], value=drift)
    if len(summary.peaks) > len(pulses):
        yield Msg("There are peaks in this range. For noise and drift, choose an empty stretch with --range.")
