"""ChemStation's `REPORT01.CSV`: one signal's peaks, with no headings. `Report00.CSV` beside it describes them."""

import re

from chromtui.formats.cells import decimal_mark, line_number, split_lines
from chromtui.formats.dates import chemstation_times
from chromtui.formats.model import Chromatogram
from chromtui.formats.particulars import dose, label
from chromtui.formats.recognition import companions
from chromtui.formats.source import TRUNCATED, Source, printed_peak
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, inside

_AREA_PERCENT = ["peak", "retention", "type", "width", "area", "height", "%"]
_FIGURES = ("retention", "height", "area", "width")


def read(source: Source) -> list[Chromatogram]:
    lines = _cells(source.text())
    if any(cells[0] == "Number of Signals" for cells in lines.values()):
        text = Msg("this file only describes a ChemStation report: name REPORT01.CSV beside it, which has the peaks")
        raise UserError(text)
    header = (cells for path in companions(source.path) for cells in _cells(decode(path.read_bytes())).values())
    fields = {cells[0]: [*cells[1:], "", ""][:2] for cells in header}
    described = [
        (title.lower(), unit.strip("[] ")) for key, (title, unit) in fields.items() if re.match(r"Column \d", key)
    ]
    columns = [_column(*each) for each in described] or _AREA_PERCENT
    if {len(cells) for cells in lines.values()} != {len(columns)} and not (described and columns[-1] == "name"):
        if len(lines) > 1 and len(lines[min(lines)]) == len(columns):
            raise UserError(TRUNCATED)
        text = Msg("the columns of this ChemStation report are unknown: keep Report00.CSV beside it, or use Report.TXT")
        raise UserError(text)
    peaks = []
    mark = decimal_mark((cell for cells in lines.values() for cell in cells), ",")
    for number, cells in lines.items():
        row = dict(zip(columns, cells, strict=False))
        with inside(line_number(number)):
            peaks.append(printed_peak((row.get(key) or "0" for key in _FIGURES), mark))
    signals = {int(key[7:]): name for key, (name, _) in fields.items() if re.fullmatch(r"Signal [0-9]{1,3}", key)}
    own = re.search(r"([0-9]{2})\.\w+$", source.path.name)
    name = signals.get(int(own[1]) if own else 1, "1").partition(",")[0].replace(" ", "")
    units = [re.sub(r"\s*\*\s*s$", "", unit) for title, unit in described if _column(title, unit) in ("area", "height")]
    # There is one set of units, which cannot serve detectors of different kinds.
    alike = len({re.sub(r"[\d ].*", "", each) for each in signals.values()}) <= 1
    return [
        Chromatogram(
            "agilent-report",
            (source.report(name, units[0] if units and alike else None, peaks),),
            chemstation_times(" ".join(fields.get("Injection Date", []))),
            sample=label(fields.get("Sample Name", [""])[0]),
            instrument=label(fields.get("Acq. Instrument", [""])[0]),
            volume=dose(" ".join(fields.get("Actual Inj Volume") or fields.get("Inj Volume", []))),
        )
    ]


def _cells(text: str) -> dict[int, list[str]]:
    found = re.search("[,;\t]", text)
    return split_lines(text.split("\n"), found[0] if found else ",")


def _column(title: str, unit: str) -> str:
    if "%" in title + unit:
        return "%"
    if "/" in title:
        return title
    return "retention" if title.startswith("ret") else title.split()[-1] if title else ""
