"""EZChrom's ASCII export: fields with a value a channel, then one column of integers, channel after channel."""

import re

import numpy as np

from chromtui.formats.cells import plain_number, split
from chromtui.formats.dates import stated_times
from chromtui.formats.model import Chromatogram
from chromtui.formats.particulars import dose, label
from chromtui.formats.rows import Rows
from chromtui.formats.source import Source, check_last_number, missing, wrong_count


def read(source: Source) -> list[Chromatogram]:
    text = source.text()
    end = re.search(r"^Y Axis Multiplier:(.).*\n(?:[A-Za-z].*\n)*", text, re.MULTILINE)
    if not end:
        raise missing("Y Axis Multiplier")
    separator = end[1] if end[1] in ",;\t" else None
    header = [line.partition(":") for line in text[: end.end()].split("\n")]
    fields = {
        key.strip('"'): split(rest.lstrip('"').removeprefix(separator or " "), separator) for key, _, rest in header
    }

    def numbers(key: str, count: int) -> list[float]:
        cells = [cell for cell in fields.get(key, []) if cell not in ("Hz", "Pts.")]
        values = [float(plain_number(cell, "," if "," in cell else ".")) for cell in cells]
        if not values or len(values) != (count or len(values)) or not all(0 <= value < 1e12 for value in values):
            raise missing(key)
        return values

    counts = [int(count) for count in numbers("Total Data Points", 0)]
    rates, factors = numbers("Sampling Rate", len(counts)), numbers("Y Axis Multiplier", len(counts))
    rows = Rows(separator or "\t", ".", 1, (0,), timed=False).feed(text[end.end() :], len(header))
    (values,) = rows.columns()
    if len(values) != sum(counts) or not len(values):
        raise wrong_count(len(values), sum(counts))
    check_last_number(text, values)
    units = fields.get("Y Axis Title", [])
    if not separator:
        # A blank also stands inside a unit such as "25 µV".
        units = [" ".join(units)] if len(counts) == 1 else re.findall(r"(?:[\d.]+ )?\S+", " ".join(units))
    units += [""] * len(counts)
    channels = (
        source.channel(str(at + 1), units[at], np.arange(len(signal)) / rates[at], signal * factors[at])
        for at, signal in enumerate(np.split(values, np.cumsum(counts)[:-1]))
        if len(signal)
    )
    when, sample, volume = (
        " ".join(fields.get(key, [])) for key in ("Acquisition Date and Time", "Sample ID", "Volume")
    )
    return [Chromatogram("ezchrom-asc", tuple(channels), stated_times(when), label(sample), volume=dose(volume))]
