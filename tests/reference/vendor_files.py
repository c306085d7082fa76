"""Writes simulated signals in the vendors' layouts, with the particulars that tell one injection from another."""

import io
import struct
import zipfile
from datetime import timedelta

import numpy as np
from scipy.io import netcdf_file

from tests.analysis.simulated import shape
from tests.records import NOON

RATE, RETENTION, SIGMA = 5, 72.0, 1.4
# A .ch file holds whole counts, of this much of its unit each.
COUNT = 1 / 2048
_WIDE = {"version": 0x146, "sample": 0x35A, "date": 0x957, "module": 0x9BC, "unit": 0x104C, "name": 0x1075}
_NARROW = {"sample": 0x18, "date": 0xB2, "module": 0xD0, "unit": 0x244, "name": 0x254}


def injection(area, seed=0, retention=RETENTION, noise=0.004):
    """Two minutes at 5 Hz: a solvent's peak, then the control peak."""
    time = np.arange(120 * RATE + 1) / RATE
    signal = 12 + 5000 * shape(time, 20, 1) + area * shape(time, retention, SIGMA)
    return np.round((signal + np.random.default_rng(seed).normal(0, noise, len(time))) / COUNT) * COUNT


def _first_differences(counts):
    data, level = b"", 0
    for at in range(0, len(counts), 100):
        data += bytes([0x10, len(counts[at : at + 100])])
        for count in counts[at : at + 100]:
            data += (
                struct.pack(">h", count - level) if abs(count - level) < 0x8000 else struct.pack(">Hi", 0x8000, count)
            )
            level = count
    return data + b"\0\0"


def _second_differences(counts):
    data, level, slope = b"", 0, 0
    for count in counts:
        if abs(bend := count - level - slope) < 0x7FFF:
            data, slope = data + struct.pack(">h", bend), slope + bend
        else:
            data, slope = data + b"\x7f\xff" + count.to_bytes(6, "big", signed=True), 0
        level = count
    return data


def ch(signal, version=179, name="FID1A", unit="pA", at=NOON, start=0.0):
    """Agilent's signal file. `start` is the first sample's time in seconds."""
    wide, counts = version > 100, [round(value / COUNT) for value in signal]
    head = bytearray(0x1800 if wide else 0x400)
    head[: 3 + wide] = bytes([2 + wide]) + str(version).encode()
    texts = {"sample": "Simulated", "date": f"{at:%d-%b-%y, %H:%M:%S}", "module": "GC", "unit": unit, "name": name}
    texts["version"] = str(version)
    for key, place in (_WIDE if wide else _NARROW).items():
        text = bytes([len(texts[key])]) + texts[key].encode("utf-16-le" if wide else "latin-1")
        head[place : place + len(text)] = text
    # The version again, and the number of the 512-byte block where the samples begin.
    struct.pack_into(">I12xI", head, 0xF8, version, len(head) // 512 + 1)
    ends = (round(1000 * seconds) for seconds in (start, start + (len(counts) - 1) / RATE))
    struct.pack_into(">I2i" if version in (30, 130) else ">I2f", head, 0x116, len(counts) * (version != 81), *ends)
    struct.pack_into(">d", head, 0x127C if wide else 0x284, COUNT)
    if version == 179:
        return bytes(head) + np.array(counts, "<f8").tobytes()
    if version in (30, 130):
        return bytes(head) + _first_differences(counts)
    return bytes(head) + _second_differences(counts) + b"\0\0" * (version == 181)


def report(signals, at=NOON, instrument="Simulated 1", microlitres=1):
    """ChemStation's Report.TXT. `signals` gives for each name its unit and its rows of seconds and area."""
    lines = [
        "Sample Name: Simulated",
        f"Acq. Instrument : {instrument}",
        f"Injection Date  : {at:%d-%b-%y, %H:%M:%S}",
        f"Inj Volume : {microlitres} µl",
    ]
    for number, (name, (unit, rows)) in enumerate(signals.items(), 1):
        lines += ["", f"Signal {number}: {name}, Simulated", ""]
        lines += ["Peak RetTime Type    Area        Area", f"  #   [min]       {f'[{unit}*s]':<14}%"]
        lines += ["----|-------|----|-----------|--------|"]
        total = sum(area for _, area in rows)
        lines += [
            f"{n:4} {t / 60:7.3f} BB   {area:11.4f} {100 * area / total:8.4f}" for n, (t, area) in enumerate(rows, 1)
        ]
        lines += ["", f"Totals :          {total:11.4f}"]
    return "\r\n".join([*lines, "", "*** End of Report ***", ""]).encode("utf-16")


def run_folder(folder, number, area, at=None, **about):
    """A .D folder with an FID's and a TCD's signal and their report. The injections are ten minutes apart."""
    at, retention = at or NOON - timedelta(minutes=100 - 10 * number), RETENTION + 0.06 * (number * 2 % 5)
    (path := folder / f"run-{number}.D").mkdir(parents=True)
    (path / "FID1A.ch").write_bytes(ch(injection(area, number, retention), at=at))
    (path / "TCD2B.ch").write_bytes(ch(injection(310, number + 100, retention), name="TCD2B", unit="25 µV", at=at))
    signals = {"FID1 A": ("pA", [(20, 5000), (retention, area)]), "TCD2 B": ("25 uV", [(20, 5000), (retention, 310)])}
    (path / "Report.TXT").write_bytes(report(signals, at, **about))
    return path


def dx(signals):
    """OpenLab's archive: a list of signals, each of which is a .ch file of version 179."""
    parts = {f"00000000-0000-0000-0000-{n:012}": pair for n, pair in enumerate(signals.items(), 1)}

    def tags(**values):
        return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())

    listed = "".join(
        tags(
            Signal=tags(Encoding="Agilent.OpenLab.Rawdata/Signal179", TraceId=key, DeviceName=name[:3])
            + tags(ChannelName=name, Description=name, TimeStart=0, TimeEnd=1000 * (len(signal) - 1) / RATE)
            + tags(Slope=COUNT, NumberOfValues=len(signal), Units="pA")
        )
        for key, (name, signal) in parts.items()
    )
    about = tags(InjectionVolume=2, InjectionVolumeUnits="µL", SampleName="Simulated", RunDateTime=NOON.isoformat())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for key, (name, signal) in parts.items():
            archive.writestr(f"{key}.CH", ch(signal, name=name))
        inner = tags(InjectionInfo=about + tags(Signals=listed))
        archive.writestr("injection.acmd", f'<ACMD xmlns="urn:schemas-agilent-com:acmd20">{inner}</ACMD>')
    return buffer.getvalue()


def aia(attributes, **variables):
    """An AIA/ANDI file. A variable is one number, or a list along the samples or the peaks."""
    with netcdf_file(buffer := io.BytesIO(), "w") as file:
        for name, text in {"aia_template_revision": "1.0", **attributes}.items():
            setattr(file, name, text)
        for name, values in variables.items():
            along = ["peak_number" if name.startswith("peak") else "point_number"] * np.ndim(values)
            if along and along[0] not in file.dimensions:
                file.createDimension(along[0], len(values))
            file.createVariable(name, "f", along).data[...] = values
        file.flush()
        return buffer.getvalue()


def shimadzu_trace(section, counts, unit="mV", multiplier=0.001, rate=RATE):
    """A section of Shimadzu's export, whose times are rounded. That of a GC states no unit."""
    lines = [f"[{section}]", f"Interval(msec)\t{1000 // rate}", f"# of Points\t{len(counts)}"]
    lines += [f"Intensity Units\t{unit}", f"Intensity Multiplier\t{multiplier}"] if unit else []
    rows = [f"{n / rate / 60:.3f}\t{count:.0f}" for n, count in enumerate(counts)]
    return "\n".join([*lines, "R.Time (min)\tIntensity", *rows, "", ""])


def shimadzu_batch(areas):
    """One export of several injections, with areas in mV·s."""
    return "".join(
        f"[Header]\n\n[Sample Information]\nAcquired\t{NOON - timedelta(minutes=60 - 10 * n):%d.%m.%Y %H:%M:%S}\n\n"
        + shimadzu_trace("LC Chromatogram(Detector A-Ch1)", 1000 * injection(area, n, RETENTION + 0.05 * (n * 2 % 5)))
        for n, area in enumerate(areas)
    )
