"""AIA/ANDI chromatography files (ASTM E1947), which nearly every data system can export."""

import math
import re
from dataclasses import replace

import numpy as np

from chromtui.analysis.peaks import find_peaks
from chromtui.formats.dates import stated_times
from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.netcdf import NetCdf, texts
from chromtui.formats.particulars import dose, label
from chromtui.formats.recognition import UNKNOWN
from chromtui.formats.source import OTHER_SCALE, Source, missing, scaled
from chromtui.messages import Msg, UserError
from chromtui.trace import Array, Trace

_AGREEMENT = 0.03


def read(source: Source) -> list[Chromatogram]:
    file = NetCdf(source.path.read_bytes())
    if {"mass_values", "scan_index"} & set(file.variables):
        text = Msg(
            "this file holds mass spectra, not a chromatogram: export the total ion current as an AIA chromatogram"
        )
        raise UserError(text)
    signal = file.numbers("ordinate_values")
    if not len(signal):
        raise missing("ordinate_values") if "aia_template_revision" in file.attributes else UserError(UNKNOWN)
    attributes = {name.removesuffix("s"): value for name, value in file.attributes.items()}
    seconds = _seconds(attributes.get("retention_unit", ""))
    time = _time(file, len(signal)) * seconds
    channel = source.channel(attributes.get("detector_name") or "1", attributes.get("detector_unit"), time, signal)
    times, heights, areas = (file.numbers(f"peak_{name}").tolist() for name in ("retention_time", "height", "area"))
    rows = zip(times, heights or [None] * len(times), areas or [None] * len(times), strict=False)
    table = scaled((VendorPeak(t * seconds, height, area) for t, height, area in rows if t > 0), 1.0)
    return [
        Chromatogram(
            "aia-cdf",
            (_with_table(channel, table, source.scale(attributes.get("detector_unit"))[1]),),
            stated_times(attributes.get("injection_date_time_stamp", "")),
            sample=label(attributes.get("sample_name")) or label(attributes.get("sample_id")),
            instrument=label(attributes.get("instrument_name")),
            volume=dose(attributes.get("sample_injection_volume")),
        )
    ]


def _seconds(unit: str) -> float:
    for pattern, seconds in ((r"milli|\bms", 1e-3), ("min|мин", 60), (r"sec|сек|^[sс]?$", 1)):
        if re.search(pattern, unit.lower()):
            return seconds
    raise missing("retention_unit")


def _time(file: NetCdf, count: int) -> Array:
    listed = file.numbers("raw_data_retention")
    interval, delay = ([*file.numbers(f"actual_{name}"), math.nan][0] for name in ("sampling_interval", "delay_time"))
    uniform = texts(file.variables["ordinate_values"]).get("uniform_sampling_flag", "")
    if len(listed) == count and (uniform.startswith("N") or not 0 < interval < 1e6 or (np.diff(listed) > 0).all()):
        return listed
    if not 0 < interval < 1e6:
        raise missing("actual_sampling_interval")
    # The file holds 0.4 as 0.4000000059…, which would add up along the record.
    return np.arange(count, dtype=np.float64) * float(f"{interval:.7g}") + (
        float(delay) if abs(delay) < 1e6 and delay != -9999 else 0.0
    )


def _with_table(channel: Channel, table: tuple[VendorPeak, ...], factor: float) -> Channel:
    """The vendor's figures in the trace's unit, where a power of ten or minutes for seconds lead to it."""
    if not table or not channel.trace:
        return channel
    area, height = _factors(channel.trace, table, factor)
    if not area and not height:
        return replace(channel, note=OTHER_SCALE)
    peaks = (VendorPeak(p.retention, (p.height or 0) * height, (p.area or 0) * area) for p in table)
    return replace(
        channel, peaks=scaled(peaks, 1.0), note=None if area or not any(p.area for p in table) else OTHER_SCALE
    )


def _factors(trace: Trace, table: tuple[VendorPeak, ...], factor: float) -> tuple[float, float]:
    """For areas and for heights, or 0. Our own figures only choose among exact factors; they never become one."""
    ours, step = find_peaks(trace), trace.duration / len(trace.time)
    pairs = [
        (peak, row)
        for peak in sorted(ours, key=lambda peak: -peak.height)[:8]
        for row in [min(table, key=lambda row: abs(row.retention - peak.retention))]
        if abs(row.retention - peak.retention) < 2 * step + 0.3 * (peak.width or 0)
    ]
    pairs = [pair for pair in pairs if not pair[0].flags] or pairs

    def chosen(ratios: list[float], units: tuple[float, ...]) -> float:
        ratio = float(np.median(ratios[:5])) if ratios else 0
        exact = [unit * 10.0 ** round(math.log10(ratio / unit)) for unit in units if ratio]
        return next((value for value in exact if abs(ratio / value - 1) < _AGREEMENT), 0.0)

    areas = [peak.area / row.area for peak, row in pairs if row.area]
    heights = [peak.height / row.height for peak, row in pairs if row.height]
    return chosen(areas, (factor, 60 * factor)), chosen(heights, (factor,))
