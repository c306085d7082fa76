"""ChemStation's `REPORT01.CSV`: one signal's peaks, with no headings. `Report00.CSV` beside it describes them."""

import re
from pathlib import Path
from typing import NamedTuple

from chromtui.formats.cells import decimal_mark, line_number, split_lines
from chromtui.formats.dates import chemstation_times
from chromtui.formats.model import Chromatogram, VendorPeak
from chromtui.formats.particulars import dose, label
from chromtui.formats.recognition import companions
from chromtui.formats.source import TRUNCATED, Source, printed_peak
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, inside

_AREA_PERCENT = ["peak", "retention", "type", "width", "area", "height", "%"]
_FIGURES = ("retention", "height", "area", "width")
# The two cells that follow each field's name: mostly a value and its unit.
_Fields = dict[str, list[str]]


class _Column(NamedTuple):
    name: str
    unit: str


def read(source: Source) -> list[Chromatogram]:
    lines = _cells(source.text())
    if any(cells[0] == "Number of Signals" for cells in lines.values()):
        text = Msg("this file only describes a ChemStation report: name REPORT01.CSV beside it, which has the peaks")
        raise UserError(text)
    fields = _description(source.path)
    columns = _described_columns(fields)
    peaks = _peaks(lines, _column_names(lines, columns))
    signals = _signals(fields)
    channel = source.report(_signal_name(source.path, signals), _signal_unit(columns, signals), peaks)
    return [
        Chromatogram(
            "agilent-report",
            (channel,),
            chemstation_times(" ".join(fields.get("Injection Date", []))),
            sample=label(fields.get("Sample Name", [""])[0]),
            instrument=label(fields.get("Acq. Instrument", [""])[0]),
            volume=dose(" ".join(fields.get("Actual Inj Volume") or fields.get("Inj Volume", []))),
        )
    ]


def _description(path: Path) -> _Fields:
    """The fields of `Report00.CSV`. There are none if it is not beside the report."""
    fields = {}
    for companion in companions(path):
        for key, *cells in _cells(decode(companion.read_bytes())).values():
            fields[key] = [*cells, "", ""][:2]
    return fields


def _described_columns(fields: _Fields) -> list[_Column]:
    columns = []
    for key, (title, written_unit) in fields.items():
        if re.match(r"Column \d", key):
            unit = written_unit.strip("[] ")
            columns.append(_Column(_column_name(title.lower(), unit), unit))
    return columns


def _column_names(lines: dict[int, list[str]], described: list[_Column]) -> list[str]:
    """The described columns, or else those of an area per cent report. Refuses lines that do not fit them."""
    names = [column.name for column in described] or _AREA_PERCENT
    widths = [len(cells) for cells in lines.values()]
    # A peak with no compound's name leaves the last cell empty, and so its line is shorter.
    if set(widths) == {len(names)} or names[-1] == "name":
        return names
    if len(widths) > 1 and widths[0] == len(names):
        raise UserError(TRUNCATED)
    text = Msg("the columns of this ChemStation report are unknown: keep Report00.CSV beside it, or use Report.TXT")
    raise UserError(text)


def _peaks(lines: dict[int, list[str]], columns: list[str]) -> list[VendorPeak]:
    mark = decimal_mark((cell for cells in lines.values() for cell in cells), ",")
    peaks = []
    for number, cells in lines.items():
        row = dict(zip(columns, cells, strict=False))
        with inside(line_number(number)):
            peaks.append(printed_peak((row.get(key) or "0" for key in _FIGURES), mark))
    return peaks


def _signals(fields: _Fields) -> dict[int, str]:
    """Each signal's description, such as `DAD1 A, Sig=254,4`, by its number."""
    return {
        int(key.removeprefix("Signal ")): description
        for key, (description, _) in fields.items()
        if re.fullmatch(r"Signal [0-9]{1,3}", key)
    }


def _signal_name(path: Path, signals: dict[int, str]) -> str:
    """The file's name tells which signal it holds: `REPORT02.CSV` has the second."""
    found = re.search(r"([0-9]{2})\.\w+$", path.name)
    number = int(found[1]) if found else 1
    return signals.get(number, "1").partition(",")[0].replace(" ", "")


def _signal_unit(columns: list[_Column], signals: dict[int, str]) -> str | None:
    """The description has one set of units, so it is not trusted where the detectors are of different kinds."""
    detector_kinds = {re.sub(r"[\d ].*", "", description) for description in signals.values()}
    units = [column.unit for column in columns if column.name in ("area", "height")]
    if len(detector_kinds) > 1 or not units:
        return None
    # An area's unit is the signal's times seconds.
    return re.sub(r"\s*\*\s*s$", "", units[0])


def _cells(text: str) -> dict[int, list[str]]:
    found = re.search("[,;\t]", text)
    return split_lines(text.split("\n"), found[0] if found else ",")


def _column_name(title: str, unit: str) -> str:
    if "%" in title + unit:
        return "%"
    if "/" in title:
        return title
    if title.startswith("ret"):
        return "retention"
    return title.split()[-1] if title else ""
