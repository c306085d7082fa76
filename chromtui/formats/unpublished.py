"""Agilent `.dx` and Shimadzu `.gcd` and `.lcd`, whose layouts are unpublished, through openreadout."""

import io
import re
import struct
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from typing import Any

import numpy as np
import openreadout

from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.particulars import detector_named, dose, label
from chromtui.formats.recognition import EXPORT, UNKNOWN
from chromtui.formats.source import OTHER_SCALE, TRUNCATED, Source, scaled
from chromtui.messages import Msg, UserError
from chromtui.units import find_unit

_FORMATS = {"openlab-cds": "agilent-dx", "shimadzu": "shimadzu-labsolutions"}
# The units of pressure, temperature, flow and solvent shares: the instrument's own curves are no signals.
_CURVES = ("kPa", "°C", "cm3/s", "%", "mm/s")
_MOST_SAMPLES = 50_000_000
_NO_SIGNAL = Msg("the format is unknown, or the file holds no signal of a single channel: {fix}", fix=EXPORT)
_Table = list[dict[str, float]]


def read(source: Source) -> list[Chromatogram]:
    try:
        with source.path.open("rb") as handle:
            zipped = handle.read(2) == b"PK"
            # The library tells Shimadzu's files by their name, and finds the results of a .dx beside it.
            opened = source.path if zipped and source.path.suffix.lower() == ".dx" else handle
            name = None if opened is source.path else "run" if zipped else "run.lcd"
            with openreadout.File(opened, name=name) as file:
                if file.format not in _FORMATS:
                    raise UserError(UNKNOWN)
                # A cut file opens, with some of its signals missing.
                if any(found["code"] in ("truncated", "bad_structure") for found in file.check()["findings"]):
                    raise UserError(TRUNCATED)
                run = _chromatogram(source, file)
            return [run if zipped else _with_shimadzu_particulars(run, handle)]
    except openreadout.CorruptFileError:
        raise UserError(TRUNCATED) from None
    except openreadout.OpenReadoutError:
        raise UserError(UNKNOWN) from None


def _chromatogram(source: Source, file: openreadout.File) -> Chromatogram:
    tables, channels = _tables(file), []
    signals = [trace for trace in file.traces if _is_signal(trace)]
    for trace in signals:
        name, unit, extra = _name(trace["name"]), trace["channels"][0].get("unit"), trace.get("extra", {})
        signal = np.array(file.read_trace(trace["index"], channel=0))
        time = (trace.get("start_s") or 0.0) + np.arange(len(signal)) / trace["sample_rate_hz"]
        channel = source.channel(name, unit, time, signal)
        channel = replace(channel, detector=detector_named(name, extra.get("detector_model"), extra.get("detector")))
        # LabSolutions counts its peaks in millionths, whatever the unit of the trace.
        factor = 1e-6 if file.format == "shimadzu" and channel.unit in ("V", "AU") else source.scale(unit)[1]
        channels.append(_with_table(channel, tables.pop(name, []), factor))
    # Of a diode array's channels only the peak tables can be had.
    for name, table in tables.items():
        if file.format == "shimadzu" and detector_named(name) == "pda":
            channels.append(Channel(name, "AU", None, _peaks(table, 1e-6), detector="pda"))
    if not channels:
        raise UserError(_NO_SIGNAL)
    about: dict[str, Any] = dict(file.info.get("experiment") or {})
    volume = about.get("method", {}).get("parameters", {}).get("injection_volume", {})
    instrument = about.get("instrument", {})
    times: tuple[datetime, ...] = ()
    with suppress(ValueError, OverflowError):
        started = datetime.fromisoformat(about.get("acquisition", {}).get("started_at", ""))
        times = (started.replace(tzinfo=None, microsecond=0),)
    return Chromatogram(
        _FORMATS[file.format],
        tuple(channels),
        times,
        sample=label(about.get("sample", {}).get("name") or about.get("sample", {}).get("id")),
        instrument=label(instrument.get("name") or instrument.get("model")),
        volume=dose(f"{volume.get('value')} {volume.get('unit', '')}"),
    )


def _name(text: str) -> str:
    return text.partition(",")[0].strip()


def _is_signal(trace: dict[str, Any]) -> bool:
    if len(trace["channels"]) != 1:
        return False
    extra, unit = trace.get("extra", {}), find_unit(trace["channels"][0].get("unit") or "")
    curve = extra.get("detector") == "status" or str(extra.get("part")).upper().endswith(".IT")
    sampled = (trace.get("sample_rate_hz") or 0) > 0 and 1 < trace["sample_count"] < _MOST_SAMPLES
    return sampled and not curve and not (unit and unit.base in _CURVES)


def _tables(file: openreadout.File) -> dict[str, _Table]:
    """The vendor's peaks, by the name of their signal."""
    tables = defaultdict(list)
    for table in file.tables:
        columns = {column["name"]: column for column in table["columns"]}
        if table["name"] == "vendor_peaks" and {"signal", "rt_min", "area"} <= set(columns):
            names = columns["signal"].get("extra", {}).get("categories", [])
            for values in file.read_table(table["index"]).tolist():
                row = dict(zip(columns, values, strict=True))
                if 0 <= row["signal"] < len(names):
                    tables[_name(names[int(row["signal"])])].append(row)
    return tables


def _peaks(table: _Table, factor: float) -> tuple[VendorPeak, ...]:
    return scaled(
        (VendorPeak(row["rt_min"] * 60, abs(row.get("height", 0)), abs(row["area"])) for row in table), factor
    )


def _with_table(channel: Channel, table: _Table, factor: float) -> Channel:
    """The table's scale is the library's inference, so its tallest peak must be as tall on the trace."""
    if not table or not channel.trace:
        return channel
    tallest = max(table, key=lambda row: abs(row.get("height", 0)))
    part = channel.trace.between(tallest.get("start_min", 0) * 60, tallest.get("end_min", 0) * 60).signal
    if len(part) and 0.2 * np.ptp(part) < abs(tallest.get("height", 0)) * factor < 5 * np.ptp(part):
        return replace(channel, peaks=_peaks(table, factor))
    return replace(channel, note=OTHER_SCALE)


def _with_shimadzu_particulars(run: Chromatogram, handle: io.BufferedReader) -> Chromatogram:
    """The summary has the time in UTC, and lacks the volume."""
    fields = dict(
        openreadout.info(handle, view="full", name="run.lcd").get("vendor", {}).get("file_property_fields", [])
    )
    zone = None
    if offset := re.fullmatch(r"([-+][01]\d)'([0-5]\d)'", fields.get("szLocGMTDiffGenDateTime", "")):
        zone = timezone(timedelta(hours=int(offset[1]), minutes=int(offset[1][0] + offset[2])))
    times = tuple(
        time.replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None) for time in run.times if 1970 < time.year < 3000
    )
    volume = run.volume
    # A number is written as the bits of a float, in hexadecimal.
    if bits := re.fullmatch(r"@FtoX@([0-9a-fA-F]{8})", fields.get("inj_vol", "")):
        volume = dose(f"{struct.unpack('>f', bytes.fromhex(bits[1]))[0]:.6g}")
    return replace(run, times=times, volume=volume, sample=label(fields.get("smpl_name")) or run.sample)
