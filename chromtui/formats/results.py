"""Chromatograms, with the vendor's figures and no trace, from a table of peaks."""

from chromtui.formats import plain
from chromtui.formats.grid import Grid
from chromtui.formats.injection_table import Row
from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.particulars import detector_named
from chromtui.formats.peak_table import runs_in
from chromtui.formats.source import Source, scaled
from chromtui.formats.tables import text_grid
from chromtui.messages import Msg, UserError, inside
from chromtui.units import any_unit, convert, split_quantity


def read(source: Source) -> list[Chromatogram]:
    grid = text_grid(source.path)
    return read_grid(source, grid) if grid else plain.read(source)


def read_grid(source: Source, grid: Grid) -> list[Chromatogram]:
    if not (signals := runs_in(grid)):
        text = Msg("this is a table of peaks or injections, not a signal against time")
        raise UserError(text)
    return [
        Chromatogram("peak-table", tuple(_channel(source, name, rows) for name, rows in zip(signals, run, strict=True)))
        for run in zip(*signals.values(), strict=True)
    ]


def _channel(source: Source, name: str, rows: list[Row]) -> Channel:
    first = {key: split_quantity(text)[1] for key, text in rows[0].figures.items()}
    stated = first.get("height") or (any_unit(first["area"]).base.removesuffix("·s") if first.get("area") else "")
    unit, factor = source.scale(stated) if first.get("height") or not stated else (stated, 1.0)
    peaks = []
    for row in rows:
        with inside(row.place):
            if row.fault:
                raise UserError(row.fault)
            figures = {key: split_quantity(text) for key, text in row.figures.items()}
            time, width = (
                figures[key][0] * source.seconds(figures[key][1] or first["retention"]) if key in figures else None
                for key in ("retention", "width")
            )
            height, area = (
                _size(*figures[key], unit and unit + tail, factor) if key in figures else None
                for key, tail in (("height", ""), ("area", "·s"))
            )
        peaks.append(VendorPeak(time or 0.0, height, area, width))
    return Channel(name, unit, None, scaled(peaks, 1.0), detector=detector_named(name))


def _size(value: float, written: str, wanted: str | None, factor: float) -> float:
    """A column with no unit of its own is in the signal's, or in that times seconds."""
    return abs(convert(value, written, wanted) if written and wanted else value * factor)
