"""Waters Empower `.arw`: a quoted header, then minutes and a signal with no unit."""

from chromtui.formats import plain
from chromtui.formats.cells import split
from chromtui.formats.dates import stated_times
from chromtui.formats.model import Chromatogram
from chromtui.formats.particulars import dose, label
from chromtui.formats.source import Source
from chromtui.formats.text import blocks, head_of


def read(source: Source) -> list[Chromatogram]:
    lines = [line for line in head_of(source.path)[1].split("\n")[:100] if line.startswith('"')]
    header = [split(line, "\t" if "\t" in lines[0] else ",") for line in lines]
    # Names and values stand in two rows or in two columns.
    fields = {row[0]: row[1] for row in header if len(row) == 2}
    if len(header) == 2 and (len(header[0]) != 2 or header[0][1] in ("Channel", "SampleName", "Date Acquired")):
        fields = dict(zip(*header, strict=False))
    table = plain.read_pieces(source, blocks(source.path), "min", fields.get("Channel"))
    return [
        Chromatogram(
            "waters-arw",
            table.channels,
            stated_times(fields.get("Date Acquired", "")),
            sample=label(fields.get("SampleName")),
            instrument=label(fields.get("System Name")),
            volume=dose(fields.get("Injection Volume")),
        )
    ]
