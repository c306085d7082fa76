"""Chromeleon's text export: named fields, then rows of time, step and value."""

import re
from dataclasses import replace

from chromtui.formats.cells import decimal_mark, heading, split
from chromtui.formats.dates import day_comes_first, stated_times
from chromtui.formats.model import Chromatogram
from chromtui.formats.particulars import detector_named, dose, label
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source, missing, wrong_count
from chromtui.messages import UserError


def read(source: Source) -> list[Chromatogram]:
    text = source.text()
    found = re.search(r"^(?:Chromatogram|Raw) Data:[ \t]*\n+(.+)\n", text, re.MULTILINE)
    columns = [heading(cell) for cell in split(found[1], "\t")] if found else []
    if not found or len(columns) < 2:
        raise missing("Chromatogram Data:")
    header, body = text[: found.end()], text[found.end() :]
    fields = {cells[0]: cells[1] for line in header.split("\n") if len(cells := split(line, "\t")) > 1}
    # Only the time column tells the decimal mark: in the values a comma may also part thousands.
    mark = decimal_mark((line.partition("\t")[0] for line in body[:2000].split("\n")), ",")
    rows = Rows("\t", mark, len(columns), (0, len(columns) - 1), grouped=True)
    time, signal = rows.feed(body, header.count("\n") + 1).columns()
    if (stated := re.sub(r"\D", "", fields.get("Data Points", ""))) and stated != str(len(time)):
        raise wrong_count(len(time), stated)
    last = [len(row.rpartition(mark)[2].strip()) for row in body[-500:].split("\n")[1:]]
    if len(last) > 5 and not body.endswith("\n") and last[-1] != min(last[:-1]) == max(last[:-1]):
        raise UserError(TRUNCATED)
    time *= source.seconds(columns[0][1] or None)
    channel = source.channel(fields.get("Channel", "1"), columns[-1][1] or fields.get("Signal Unit"), time, signal)
    day, clock = (fields.get(f"Injection {key}") or fields.get(f"Sample {key}", "") for key in ("Date", "Time"))
    # The field "Detector" says UV of a fluorescence detector too.
    channel = replace(channel, detector=detector_named(channel.name, fields.get("Signal Quantity")))
    volumes = (f"{value} {heading(key)[1]}" for key, value in fields.items() if re.match(r"(Inject\w* )?Volume", key))
    return [
        Chromatogram(
            "chromeleon-ascii",
            (channel,),
            stated_times(f"{day} {clock}", day_comes_first(header)),
            sample=label(fields.get("Injection") or fields.get("Sample Name") or fields.get("Name")),
            instrument=label(fields.get("Instrument") or fields.get("Timebase")),
            volume=dose(next(volumes, "")),
        )
    ]
