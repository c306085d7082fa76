"""Shimadzu's ASCII export (LabSolutions, LCsolution, GCsolution): sections in square brackets."""

import re
from dataclasses import dataclass, replace

import numpy as np

from chromtui.formats.cells import decimal_mark, line_number, plain_number, split, split_lines
from chromtui.formats.dates import day_comes_first, stated_times
from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.particulars import detector_named, dose, label
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source, check_last_number, missing, printed_peak, scaled, wrong_count
from chromtui.messages import Counted, Msg, UserError, inside

_MARK = re.compile(r"^\ufeff?\"?\[(.*)\]\"?[\t,; ]*$", re.MULTILINE)
_TRACE = re.compile(r"(LC |GC |PDA Multi )?Chromatogram ?\((.*)\)")
_TABLE = re.compile(r"(Peak Table|Compound Results) ?\((.*)\)")
_ROWS = re.compile(r"^\"?(R\.Time|Peak#|ID#).*(\n|\Z)", re.MULTILINE)
_DIODE_ARRAY = "PDA Multi "
_MOST_INJECTIONS, _MOST_SECTIONS = 1000, 40_000
_DATES = ("Acquired", "Generated", "Modified", "Output Date")
_MICRO = Msg(
    "the file says mAU, but Shimadzu's diode arrays export µAU, and so it was read; give the unit to overrule that"
)
# The peaks of each channel, by its name.
_PeakTables = dict[str, list[VendorPeak]]


@dataclass(frozen=True)
class _Section:
    """Named fields, then perhaps a line of `columns` and the rows, which begin at `line`."""

    separator: str
    fields: dict[str, str]
    columns: list[str]
    rows: str
    line: int

    def number(self, key: str) -> float:
        if not (cell := self.fields.get(key)):
            raise missing(key)
        return float(plain_number(cell, "," if "," in cell else "."))


def read(source: Source) -> list[Chromatogram]:
    """A batch may be exported into one file, where each injection repeats the sections."""
    before, *parts = _MARK.split(source.text(), _MOST_SECTIONS)
    names, bodies = parts[::2], parts[1::2]
    if len(names) == _MOST_SECTIONS or names.count("Header") > _MOST_INJECTIONS:
        many = Counted(
            "the export holds more than {n} injection: export fewer",
            "the export holds more than {n} injections: export fewer",
        )
        raise UserError(many(n=_MOST_INJECTIONS))
    injections: list[dict[str, _Section]] = []
    line = 1 + before.count("\n")
    for name, body in zip(names, bodies, strict=True):
        if not injections or name == "Header" or (name in injections[-1] and _is_read(name)):
            injections.append({})
        injections[-1][name] = _section(body, line)
        line += body.count("\n")
    about = (
        part.fields for each in injections for name, part in each.items() if name.endswith(("Header", "Information"))
    )
    day_first = day_comes_first(" ".join(value for fields in about for key, value in fields.items() if key in _DATES))
    runs = [_injection(source, sections, day_first) for sections in injections]
    if not any(channel.trace or channel.peaks for run in runs for channel in run.channels):
        text = Msg(
            "no Shimadzu chromatogram or peak table was found: if this is their export, tick those in its settings"
        )
        raise UserError(text)
    return runs


def _is_read(name: str) -> bool:
    return bool(name == "Sample Information" or _TRACE.fullmatch(name) or _TABLE.fullmatch(name))


def _injection(source: Source, sections: dict[str, _Section], day_first: bool | None) -> Chromatogram:
    about: dict[str, str] = {}
    for name in ("Sample Information", "Configuration"):
        if name in sections:
            about |= sections[name].fields
    tables = _peak_tables(sections)
    channels = _traced_channels(source, sections, tables, about) or _reported_channels(source, tables, about)
    return Chromatogram(
        "shimadzu-ascii",
        tuple(channels),
        stated_times(about.get("Acquired", ""), day_first),
        sample=label(about.get("Sample Name")) or label(about.get("Sample ID")),
        instrument=label(about.get("Instrument Name")),
        volume=dose(about.get("Injection Volume")),
    )


def _peak_tables(sections: dict[str, _Section]) -> _PeakTables:
    """The compound results serve only where no peak table lists a peak."""
    listed = [(found, part) for name, part in sections.items() if (found := _TABLE.fullmatch(name))]
    tables = {found[2]: _peaks(part) for found, part in listed if found[1] == "Peak Table"}
    if any(tables.values()):
        return tables
    return {found[2]: _peaks(part) for found, part in listed if found[1] == "Compound Results"}


def _traced_channels(
    source: Source, sections: dict[str, _Section], tables: _PeakTables, about: dict[str, str]
) -> list[Channel]:
    """A channel for each chromatogram that has points, with the peaks of its table."""
    traces = [(found, part) for name, part in sections.items() if (found := _TRACE.fullmatch(name))]
    # A unit that the user gave is meant for the diode array, and must not contradict the other detectors.
    has_array = any(found[1] == _DIODE_ARRAY for found, _ in traces)
    source_of_others = replace(source, unit=None) if has_array else source
    channels = []
    for found, section in traces:
        if not section.number("# of Points"):
            continue
        is_array, name = found[1] == _DIODE_ARRAY, found[2]
        full_name = f"PDA-{name}" if is_array else name
        peaks = tables.get(full_name) or tables.get(full_name.removesuffix("-Ch1"), [])
        if is_array:
            channel = _array_channel(source, name, section, peaks)
        else:
            channel = _channel(source_of_others, name, section, peaks)
        model = _detector_model(about, name.partition("-Ch")[0])
        channels.append(replace(channel, detector=detector_named(full_name, model)))
    return channels


def _reported_channels(source: Source, tables: _PeakTables, about: dict[str, str]) -> list[Channel]:
    """The channels of an export that has peak tables but no chromatograms."""
    channels = [source.report(name, None, peaks, _detector_model(about)) for name, peaks in tables.items() if peaks]
    if channels:
        return channels
    # An injection in which nothing was found still keeps its place in the file.
    unit, _ = source.scale(None)
    return [Channel(next(iter(tables), "1"), unit, None)]


def _detector_model(about: dict[str, str], detector_id: str | None = None) -> str | None:
    """The model of the only detector or, where there are several, of the one with this id."""
    ids = re.split("[\t,;]", about.get("Detector ID", ""))
    models = re.split("[\t,;]", about.get("Detector Name", ""))
    if len(models) == 1:
        return models[0]
    if detector_id is None:
        return None
    return dict(zip(ids, models, strict=False)).get(detector_id)


def _section(text: str, line: int) -> _Section:
    found = _ROWS.search(text)
    rows = found.end() if found else len(text)
    head = text[:rows].replace('"', "")
    after = re.search(r"# of \w+([\t,;])", head) or re.search(r"([\t,;])", head)
    separator = after[1] if after else "\t"
    lines = list(split_lines(head.split("\n"), separator).values())
    fields = {cells[0]: separator.join(cells[1:]) for cells in lines}
    return _Section(separator, fields, lines[-1] if found else [], text[rows:], line + head.count("\n"))


def _peaks(table: _Section) -> list[VendorPeak]:
    rows = split_lines(table.rows.split("\n"), table.separator, table.line)
    count = "# of IDs" if "# of IDs" in table.fields else "# of Peaks"
    if len(rows) != table.number(count):
        raise wrong_count(len(rows), table.fields[count])
    peaks = []
    for line, cells in rows.items():
        row = dict(zip(table.columns, cells, strict=False))
        # A compound that was not found has no time.
        if count == "# of IDs" and not re.search("[1-9]", row.get("R.Time", "")):
            continue
        with inside(line_number(line)):
            figures = [row.get(key, "") for key in ("R.Time", "Height", "Area")]
            peaks.append(printed_peak(figures, decimal_mark(figures[:1], ",")))
            if len(row) <= table.columns.index("Height") + 1 < len(table.columns):
                raise UserError(TRUNCATED)
    return peaks


def _array_channel(source: Source, name: str, section: _Section, peaks: list[VendorPeak]) -> Channel:
    """A diode array's whole numbers are µAU, though its section says mAU with a multiplier of 1."""
    fields = section.fields
    plain = "Intensity Multiplier" not in fields or section.number("Intensity Multiplier") == 1
    first = split_lines(section.rows.split("\n", 50)[:50], section.separator)
    whole = all(cells[-1].lstrip("-").isdigit() for cells in first.values())
    if fields.get("Intensity Units") != "mAU" or not plain or not whole:
        return _channel(source, name, section, peaks)
    channel = _channel(source, name, replace(section, fields=fields | {"Intensity Units": source.unit or "µAU"}), peaks)
    return channel if source.unit else replace(channel, caveat=_MICRO)


def _channel(source: Source, name: str, section: _Section, peaks: list[VendorPeak]) -> Channel:
    cells = [cell for line in section.rows[:2000].split("\n") for cell in split(line, section.separator)[:1]]
    rows = Rows(section.separator, decimal_mark(cells, ","), 2, (0, 1))
    printed, signal = rows.feed(section.rows, section.line).columns()
    if len(signal) != section.number("# of Points"):
        raise wrong_count(len(signal), section.fields["# of Points"])
    check_last_number(section.rows, signal)
    # The printed times are rounded, and so is the interval where it is not a whole number of milliseconds.
    time = printed[0] * 60 + np.arange(len(signal)) * section.number("Interval(msec)") / 1000
    if abs(time[-1] - printed[-1] * 60) > 0.1:
        time = printed * 60
    factor = section.number("Intensity Multiplier") if "Intensity Multiplier" in section.fields else 1.0
    return source.channel(name, section.fields.get("Intensity Units"), time, signal * factor, scaled(peaks, factor))
