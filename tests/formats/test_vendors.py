"""Each format on a simulated file, whole and damaged, and on the real files where they are at hand."""

import io
import json
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import netcdf_file

from chromtui.analysis.control import follow
from chromtui.analysis.peaks import find_peaks
from chromtui.formats import MAX_FILE_BYTES, read
from chromtui.messages import UserError
from tests.support import SHARED, needs_shared

TIME = np.arange(200) / 2
MICROVOLTS = np.round(100 + 5e4 * np.exp(-((TIME - 50) ** 2) / 8)).astype(int)
AREA = 5e4 * 2 * np.sqrt(2 * np.pi)


def rows(template, per=60):
    return "".join(template.format(t / per, y) for t, y in zip(TIME, MICROVOLTS, strict=True))


def aia(factor=1.0):
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w") as file:
        file.detector_unit = "uV"
        file.createDimension("point_number", len(TIME))
        file.createDimension("peak_number", 1)
        file.createVariable("ordinate_values", "f", ["point_number"])[:] = MICROVOLTS
        file.createVariable("actual_sampling_interval", "f", []).data[...] = 0.5
        file.createVariable("peak_retention_time", "f", ["peak_number"])[:] = 50
        file.createVariable("peak_area", "f", ["peak_number"])[:] = AREA * factor
        file.flush()
        return buffer.getvalue()


def agilent(version):
    wide, runs = version > 100, version in (30, 130)
    data = bytearray(0x1800 if wide else 0x400)
    data[: 3 + wide] = bytes([2 + wide]) + str(version).encode()
    struct.pack_into(">2i" if runs else ">2f", data, 0x11A, 0, 99500)
    struct.pack_into(">d", data, 0x127C if wide else 0x284, 1)
    struct.pack_into("5p" if wide else "3p", data, at := 0x104C if wide else 0x244, b"u\0V\0" if wide else b"uV")
    data[at] = 2
    if runs:
        return bytes(data) + struct.pack(">2Bhi199hh", 0x10, 200, -0x8000, 100, *np.diff(MICROVOLTS), 0)
    if version == 179:
        return bytes(data) + MICROVOLTS.astype("<f8").tobytes()
    bends = np.diff(np.diff(MICROVOLTS), prepend=0)
    return bytes(data) + struct.pack(">hhi199h", 0x7FFF, 0, 100, *bends) + b"\0\0" * (version == 181)


TEXTS = {
    "shimadzu": "[Header]\n\n[Peak Table(Detector A)]\n# of Peaks\t1\nPeak#\tR.Time\tArea\tHeight\n1\t0.833\t9\t3\n\n"
    "[LC Chromatogram(Detector A-Ch1)]\nInterval(msec)\t500\n# of Points\t200\nIntensity Units\tmV\n"
    "Intensity Multiplier\t0.001\nR.Time (min)\tIntensity\n" + rows("{:.5f}\t{}\n"),
    "chromeleon": "Data Points\t200\n\nRaw Data:\nTime (min)\tStep (s)\tValue (µV)\n" + rows("{:.6f}\t0.5\t{:,.1f}\n"),
    "ezchrom": "Maxchannels:,1\nSampling Rate:,2,Hz\nTotal Data Points:,200,Pts.\nY Axis Title:,mVolts\n"
    "Y Axis Multiplier:,0.001\n" + rows("{1}\n"),
    "waters": '"SampleName"\t"simulated"\r"Channel"\t"A"\r"Vial"\t"1"\r' + rows("{:.7f}\t{}\r"),
    "plain": "time (s),signal (uV)\n" + rows("{},{}\n", 1),
    "record": "# chromtui record 1\ntime (s),signal (uV)\n" + rows("{},{}\n", 1) + "# end: complete\n",
}
TRACES = {name: text.encode() for name, text in TEXTS.items()} | {"aia": aia()}
TRACES |= {f"ch{version}": agilent(version) for version in (30, 81, 130, 179, 181)}
REPORT = (
    "Injection Date  : 3/4/2024 1:02:03 PM\nSignal 1: FID1 A,\n\nPeak RetTime Type    Area\n"
    "  #   [min]        [pA*s]\n----|-------|----|----------|\n   1   2.500 BB S 1.50000e4\n   2   3.000"
    "        0.00000\nTotals :\n*** End of Report ***\n"
).encode("utf-16")


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "file"

    def load(data, **options):
        path.write_bytes(data)
        return read(path, **options)

    return load


@pytest.mark.parametrize("name", TRACES)
def test_every_format_gives_the_same_trace(load, name):
    trace = load(TRACES[name], unit="µV" if name == "waters" else None).channel().trace
    assert trace.unit == "V"
    assert trace.time == pytest.approx(TIME, abs=1e-3)
    assert trace.signal == pytest.approx(MICROVOLTS * 1e-6)


def test_a_report(load):
    report = load(REPORT)
    (peak,) = report.channel("fid1a").peaks
    assert (peak.retention, peak.area * 1e12, report.acquired) == (150, pytest.approx(15e3), "2024-03-04T13:02:03")


@pytest.mark.parametrize(("factor", "kept"), [(1, True), (1e-3, True), (1 / 60, True), (0.53, False)])
def test_an_aia_table_is_used_only_in_a_scale_that_fits(load, factor, kept):
    channel = load(aia(factor)).channel()
    assert [peak.area for peak in channel.peaks] == pytest.approx([AREA * 1e-6] * kept)
    assert (channel.note is None) == kept


@pytest.mark.parametrize("name", sorted(set(TRACES) - {"plain", "waters", "record"}))
def test_a_cut_file_is_refused(load, name):
    with pytest.raises(UserError):
        load(TRACES[name][:-160])


@pytest.mark.parametrize("name", [*TRACES, "report"])
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 4, 10**6]), st.binary(max_size=4)), max_size=3))
def test_damage_gives_a_sound_trace_or_a_message(load, name, harms):
    data = TRACES.get(name, REPORT)
    for where, lost, added in harms:
        at = int(where**2 * len(data))
        data = data[:at] + added + data[at + lost :]
    try:
        traces = [channel.trace for channel in load(data).channels if channel.trace]
    except UserError as error:
        assert error.text("ru") != error.text("en")
    else:
        assert all(np.isfinite(trace.signal).all() and (np.diff(trace.time) > 0).all() for trace in traces)


def test_a_record_keeps_its_gaps_and_survives_a_power_loss(load):
    text = b"# chromtui record 1\ntime (s),signal (V)\n0,1\n1,2\n# gap: 1 5 lost\n5,3\n# overload: 5 7\n7,4\n"
    trace = load(text + b"8,5.1" + bytes(4000)).channel().trace
    assert (trace.signal.tolist(), trace.gaps, trace.interrupted) == ([1, 2, 3, 4], ((1, 5), (5, 7)), True)
    assert not load(text + b"# end: stopped\n").channel().trace.interrupted
    assert load(text + b"# end: failed\n").channel().trace.interrupted


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(UserError, match="larger"):
        read(tmp_path / "huge")


@needs_shared
def test_the_real_files():
    errors = []
    for row in map(json.loads, (SHARED / "traces/expected.jsonl").read_text().splitlines()):
        minutes = "min" if row["file"].startswith("xy") else None
        trace = read(SHARED / "traces" / row["file"], time_unit=minutes).channel(row["channel"]).trace
        got = len(trace.time), trace.duration, trace.signal.min(), trace.signal.max()
        assert got == pytest.approx((row["points"], row["duration_s"], row["min"], row["max"]), rel=1e-5, abs=0)
        assert trace.unit == (row["unit"] or trace.unit)
        errors += [abs(follow(find_peaks(trace), p["retention_s"]).area / p["area"] - 1) for p in row["peaks"]]
    assert np.median(errors) < 0.005
    assert np.mean(np.array(errors) < 0.02) >= 0.9


@needs_shared
def test_six_real_injections_scatter_as_the_vendor_says():
    runs = [(read(run / "FID1A.ch"), read(run / "Report.TXT")) for run in SHARED.glob("traces/agilent-ch/hao*")]
    ours = np.array([follow(find_peaks(signal.channel().trace), 169.8).area for signal, _ in runs])
    theirs = np.array([follow(report.channel().peaks, 169.8).area for _, report in runs])
    assert ours / theirs == pytest.approx([1] * 6, rel=0.01)
    assert ours.std() / theirs.std() == pytest.approx(1, rel=0.03)
    assert all(signal.acquired and signal.acquired == report.acquired for signal, report in runs)
