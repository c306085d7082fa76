"""Shimadzu's ASCII export (LabSolutions, LCsolution, GCsolution): sections in square brackets."""

import re
from dataclasses import dataclass

import numpy as np

from chromtui.formats.cells import decimal_mark, plain_number, split
from chromtui.formats.dates import iso_time
from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source, line_number, missing, scaled, wrong_count
from chromtui.messages import Msg, UserError

_TRACE = re.compile(r"(?:LC |GC |PDA Multi )?Chromatogram ?\((.*)\)")
_TABLE = re.compile(r"Peak Table ?\((.*)\)")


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


def read(source: Source) -> Chromatogram:
    text = source.text()
    marks = list(re.finditer(r"^\"?\[(.*)\]\"?[\t,; ]*$", text, re.MULTILINE))
    traces, tables = {}, {}
    for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(text)], strict=False):
        if found := _TRACE.fullmatch(mark[1]):
            traces[found[1]] = _section(text, mark.end(), end)
        elif found := _TABLE.fullmatch(mark[1]):
            tables[found[1]] = _peaks(_section(text, mark.end(), end))
    # Every section ends with a line end, so a file without one stops in the middle of a row.
    if marks and _TRACE.fullmatch(marks[-1][1]) and not text.endswith("\n"):
        raise UserError(TRUNCATED)
    channels = [
        _channel(source, name, section, tables.get(name) or tables.get(name.removesuffix("-Ch1"), []))
        for name, section in traces.items()
        if section.number("# of Points")
    ]
    if not channels:
        unit, factor = source.scale(None)
        channels = [Channel(name, unit, None, scaled(peaks, factor)) for name, peaks in tables.items() if peaks]
    if not channels:
        text_ = Msg(
            "the export holds no chromatogram and no peak table: tick them in the export settings",
            "в файле нет ни хроматограммы, ни таблицы пиков: отметьте их в настройках экспорта",
        )
        raise UserError(text_)
    acquired = re.search(r"^Acquired[\t,;](.*)", text, re.MULTILINE)
    return Chromatogram("shimadzu-ascii", tuple(channels), iso_time(acquired[1]) if acquired else None)


def _section(text: str, start: int, end: int) -> _Section:
    found = re.compile(r"^\"?(R\.Time|Peak#).*\n", re.MULTILINE).search(text, start, end)
    rows = found.end() if found else end
    head = text[start:rows].replace('"', "")
    after = re.search(r"# of \w+([\t,;])", head)
    separator = after[1] if after else "\t"
    lines = [cells for line in head.split("\n") if (cells := split(line, separator))]
    fields = {cells[0]: separator.join(cells[1:]) for cells in lines}
    return _Section(separator, fields, lines[-1] if found else [], text[rows:end], text.count("\n", 0, rows) + 1)


def _peaks(table: _Section) -> list[VendorPeak]:
    lines = [(at, split(line, table.separator)) for at, line in enumerate(table.rows.split("\n"), table.line)]
    rows = {at: dict(zip(table.columns, cells, strict=False)) for at, cells in lines if cells}
    if len(rows) != table.number("# of Peaks"):
        raise wrong_count(len(rows), table.fields["# of Peaks"])
    peaks = []
    for line, row in rows.items():
        try:
            mark = decimal_mark([row.get("R.Time", "")], ",")
            time, height, area = (float(plain_number(row.get(key, ""), mark)) for key in ("R.Time", "Height", "Area"))
            if len(row) <= table.columns.index("Height") + 1 < len(table.columns):
                raise UserError(TRUNCATED)
        except UserError as error:
            raise error.inside(line_number(line)) from None
        peaks.append(VendorPeak(time * 60, abs(height), abs(area)))
    return peaks


def _channel(source: Source, name: str, section: _Section, peaks: list[VendorPeak]) -> Channel:
    cells = [cell for line in section.rows[:2000].split("\n") for cell in split(line, section.separator)[:1]]
    rows = Rows(section.separator, decimal_mark(cells, ","), 2, (0, 1))
    printed, signal = rows.feed(section.rows, section.line).columns()
    if len(signal) != section.number("# of Points"):
        raise wrong_count(len(signal), section.fields["# of Points"])
    # The printed times are rounded, and so is the interval where it is not a whole number of milliseconds.
    time = printed[0] * 60 + np.arange(len(signal)) * section.number("Interval(msec)") / 1000
    if abs(time[-1] - printed[-1] * 60) > 0.1:
        time = printed * 60
    factor = section.number("Intensity Multiplier") if "Intensity Multiplier" in section.fields else 1.0
    return source.channel(name, section.fields.get("Intensity Units"), time, signal * factor, scaled(peaks, factor))
