"""Chromeleon's text export: named fields, then rows of time, step and value."""

import re
from dataclasses import replace

from chromtui.formats.cells import decimal_mark, heading, split
from chromtui.formats.dates import day_comes_first, stated_times
from chromtui.formats.model import Channel, Chromatogram
from chromtui.formats.particulars import detector_named, dose, label
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source, missing, wrong_count
from chromtui.messages import UserError


def read(source: Source) -> list[Chromatogram]:
    header, columns, body = _parts(source.text())
    fields = {cells[0]: cells[1] for line in header.split("\n") if len(cells := split(line, "\t")) > 1}
    # Only the time column tells the decimal mark: in the values a comma may also part thousands.
    mark = decimal_mark((line.partition("\t")[0] for line in body[:2000].split("\n")), ",")
    rows = Rows("\t", mark, len(columns), (0, len(columns) - 1), grouped=True)
    time, signal = rows.feed(body, header.count("\n") + 1).columns()

    stated_count = re.sub(r"\D", "", fields.get("Data Points", ""))
    if stated_count and stated_count != str(len(time)):
        raise wrong_count(len(time), stated_count)
    if _stops_inside_a_number(body, mark):
        raise UserError(TRUNCATED)

    time_unit, signal_unit = columns[0][1], columns[-1][1]
    time *= source.seconds(time_unit or None)
    channel = source.channel(fields.get("Channel", "1"), signal_unit or fields.get("Signal Unit"), time, signal)
    # The field "Detector" is not used, because it says UV of a fluorescence detector too.
    channel = replace(channel, detector=detector_named(channel.name, fields.get("Signal Quantity")))
    return [_injection(channel, fields, day_comes_first(header))]


def _parts(text: str) -> tuple[str, list[tuple[str, str]], str]:
    """The text above the rows, the name and unit of each column, and the text of the rows."""
    found = re.search(r"^(?:Chromatogram|Raw) Data:[ \t]*\n+(.+)\n", text, re.MULTILINE)
    columns = [heading(cell) for cell in split(found[1], "\t")] if found else []
    if not found or len(columns) < 2:
        raise missing("Chromatogram Data:")
    return text[: found.end()], columns, text[found.end() :]


def _stops_inside_a_number(body: str, mark: str) -> bool:
    """Whether the last row has no line end, and breaks the even number of decimals of the rows before it."""
    decimals = [len(row.rpartition(mark)[2].strip()) for row in body[-500:].split("\n")[1:]]
    if body.endswith("\n") or len(decimals) <= 5:
        return False
    *before, last = decimals
    return len(set(before)) == 1 and last != before[0]


def _injection(channel: Channel, fields: dict[str, str], day_first: bool | None) -> Chromatogram:
    """Chromeleon's versions name the same field in different ways."""
    day = fields.get("Injection Date") or fields.get("Sample Date", "")
    clock = fields.get("Injection Time") or fields.get("Sample Time", "")
    volumes = (f"{value} {heading(key)[1]}" for key, value in fields.items() if re.match(r"(Inject\w* )?Volume", key))
    return Chromatogram(
        "chromeleon-ascii",
        (channel,),
        stated_times(f"{day} {clock}", day_first),
        sample=label(fields.get("Injection") or fields.get("Sample Name") or fields.get("Name")),
        instrument=label(fields.get("Instrument") or fields.get("Timebase")),
        volume=dose(next(volumes, "")),
    )
