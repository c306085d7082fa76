"""ChemStation's `Report.TXT`: a peak table a signal, with columns marked by a line of dashes."""

import re
from itertools import pairwise

from chromtui.formats.cells import decimal_mark, line_number
from chromtui.formats.dates import chemstation_times
from chromtui.formats.model import Channel, Chromatogram
from chromtui.formats.particulars import dose, label
from chromtui.formats.source import TRUNCATED, Source, missing, printed_peak
from chromtui.messages import Msg, UserError, inside


def read(source: Source) -> list[Chromatogram]:
    """A sequence may print all its reports into one file."""
    lines = source.text().split("\n")
    ends = [at + 1 for at, line in enumerate(lines) if "End of Report" in line]
    if not ends or any(line.startswith(("Injection Date", "Signal ")) for line in lines[ends[-1] :]):
        # Some templates have no closing words; their last table still ends with its totals.
        last = next((line for line in reversed(lines) if line.startswith(("Signal ", "Totals", "Injection Date"))), "")
        if not last.startswith("Totals"):
            raise UserError(TRUNCATED) if last.startswith("Signal ") or ends else missing("Signal 1")
        ends.append(len(lines))
    runs = [_report(source, lines, start, end) for start, end in pairwise([0, *ends])]
    if not any(channel.unit or channel.peaks for run in runs for channel in run.channels):
        text = Msg("the report has no peak table sorted by signal: print it sorted by signal, or use the .ch file")
        raise UserError(text)
    return runs


def _report(source: Source, lines: list[str], start: int, end: int) -> Chromatogram:
    channels: dict[int, Channel] = {}
    number, name = 0, ""
    for at, line in enumerate(lines[start:end], start):
        if signal := re.match(r"Signal +(\d{1,3}): *([^,]*)", line):
            number, name = int(signal[1]), signal[2].replace(" ", "")
            # A signal with no peaks has no table, and must still keep its number.
            channels.setdefault(number, Channel(name, None, None))
        elif re.match(r"-+\|-", line) and number and not channels[number].peaks and "RetTime" in lines[at - 2]:
            channels[number] = _table(source, name, lines, at)
    text = "\n".join(lines[start:end])

    def field(name: str) -> str:
        found = re.search(rf"{name} *: ?(.*?)(  |$)", text, re.MULTILINE)
        return found[1] if found else ""

    date = re.search(r"^Injection Date *:(.*)", text, re.MULTILINE)
    return Chromatogram(
        "agilent-report",
        tuple(channels[number] for number in sorted(channels)) or (Channel("1", None, None),),
        chemstation_times(date[1]) if date else (),
        sample=label(field("Sample Name")),
        instrument=label(field(r"Acq\. Instrument")),
        volume=dose(field(r"Actual Inj Volume") or field("Inj Volume")),
    )


def _table(source: Source, name: str, lines: list[str], rule: int) -> Channel:
    edges = [0, *(found.start() for found in re.finditer(r"\|", lines[rule])), 1000]

    def cells(line: str) -> list[str]:
        return [line[start:end].strip() for start, end in pairwise(edges)]

    columns: dict[str, tuple[int, str]] = {}
    for at, (title, unit) in enumerate(zip(cells(lines[rule - 2]), cells(lines[rule - 1]), strict=True)):
        if "%" not in unit + title:
            columns.setdefault(title, (at, unit.strip("[] ")))
    if "RetTime" not in columns or not {"Area", "Height"} & set(columns):
        raise missing("RetTime, Area").inside(line_number(rule - 1))
    # An area is in the signal's unit times seconds: "[pA*s]", "[25 uV*s]", "mAU *s".
    unit = re.sub(r"\s*\*\s*s$", "", columns["Area" if "Area" in columns else "Height"][1])
    peaks = []
    for at, line in enumerate(lines[rule + 1 :], rule + 2):
        if line.startswith(("Totals", "Signal", "====")):
            break
        row = cells(line)
        figures = [row[columns[key][0]] if key in columns else "-" for key in ("RetTime", "Height", "Area", "Width")]
        figures = ["0" if cell == "-" else cell for cell in figures]
        # A long table goes on after a page's footer and repeats its headings.
        if not re.fullmatch(r"\d+[.,]\d+", figures[0]) and not re.match(r" +\d+ +\d", line):
            continue
        with inside(line_number(at)):
            peaks.append(printed_peak(figures, decimal_mark(figures[:1], ",")))
    return source.report(name, unit, peaks)
