"""Each format on a simulated file, whole and damaged, and on the real files where they are at hand."""

import io
import json
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openreadout
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import netcdf_file

from chromtui.analysis.control import follow
from chromtui.analysis.peaks import find_peaks
from chromtui.formats import choose, companions, read, read_all
from chromtui.formats.recognition import MAX_FILE_BYTES
from chromtui.messages import UserError
from chromtui.units import signal_unit
from tests.formats import workbooks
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


def test_an_aia_file_does_not_wait_for_all_of_scipy(tmp_path):
    (tmp_path / "run").write_bytes(TRACES["aia"])
    script = "import sys, chromtui.formats as f; f.read(sys.argv[1]); print('scipy.io' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path / "run"], text=True) == "False\n"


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


@pytest.mark.parametrize(
    ("old", "new", "complaint"), [(",", ";", "another program"), ("\n1.0,", "\n#DIV/0!,", "line 5")]
)
def test_a_record_that_went_through_a_spreadsheet(load, old, new, complaint):
    with pytest.raises(UserError, match=complaint):
        load(TEXTS["record"].replace(old, new).encode())


def shimadzu(minute, sections):
    about = f"Acquired\t2/3/2026 9:{minute}:00 AM\nSample Name\tsimulated\nInjection Volume\t20\n"
    return f"[Header]\nOutput Date\t2/25/2026\n\n[Sample Information]\n{about}\n{sections}\n"


def test_a_batch_export_gives_every_injection(tmp_path):
    compounds = (
        "[Compound Results(Ch1)]\n# of IDs\t2\nID#\tName\tR.Time\tArea\tHeight\n1\ta\t0.8\t{}\t3\n2\tb\t0.000\t0\t0\n"
    )
    parts = [compounds.format(7), "[Peak Table(Ch1)]\n# of Peaks\t0\n", compounds.format(9)]
    (path := tmp_path / "batch").write_text("".join(shimadzu(10 * n + 10, part) for n, part in enumerate(parts)))
    runs = read_all(path, unit="V")
    assert [[peak.area for peak in run.channel().peaks] for run in runs] == [[7], [], [9]]
    assert [run.acquired for run in runs] == [f"2026-02-03T09:{minute}:00" for minute in (10, 20, 30)]
    assert (runs[2].sample, runs[2].volume) == ("simulated", pytest.approx(0.02))
    assert [choose(runs, None, None), choose(runs, None, "3"), choose(runs, 2, "1")] == [(1, None), (3, "1"), (2, "1")]
    assert read(path, injection=3).acquired == runs[2].acquired
    with pytest.raises(UserError, match="injections in this file: 3"):
        read(path)


def test_a_sequence_printed_into_one_report(tmp_path):
    first = REPORT.decode("utf-16")
    (tmp_path / "report").write_text(first + first.replace("1:02", "1:12").replace("1.50000", "1.60000"))
    got = [(run.acquired[-8:], run.channel().peaks[0].area * 1e9) for run in read_all(tmp_path / "report")]
    assert got == [("13:02:03", pytest.approx(15)), ("13:12:03", pytest.approx(16))]


def test_a_diode_array_holds_micro_units_unless_told_otherwise(load):
    array = "[PDA Multi Chromatogram(Ch1)]\nInterval(msec)\t500\n# of Points\t200\nIntensity Units\tmAU\n"
    array += "Intensity Multiplier\t1\nR.Time (min)\tIntensity\n" + rows("{:.5f}\t{}\n")
    data = (
        TEXTS["shimadzu"]
        + "\n[Peak Table(PDA-Ch1)]\n# of Peaks\t1\nPeak#\tR.Time\tArea\tHeight\n1\t0.8\t9\t3\n\n"
        + array
    ).encode()
    for unit, factor in ((None, 1e-6), ("mAU", 1e-3)):
        channel = load(data, unit=unit).channel(2)
        assert (channel.trace.signal[0], channel.peaks[0].area) == pytest.approx((100 * factor, 9 * factor))
        assert (channel.detector, channel.caveat is None) == ("pda", bool(unit))


@pytest.mark.parametrize("name", ["shimadzu", "ezchrom"])
def test_a_last_line_needs_no_end_but_all_its_digits(load, name):
    assert len(load(TRACES[name][:-1]).channel().trace.time) == 200
    with pytest.raises(UserError, match="cut short"):
        load(TRACES[name][:-2])


def test_ezchrom_with_blanks_for_separators(load):
    text = TEXTS["ezchrom"].replace(",", " ").replace("mVolts", "25 uV")
    assert load(text.encode()).channel().trace.signal[0] == pytest.approx(2.5e-6)


def long_ch(size, count=4000, rate=20):
    data = bytearray(agilent(179)[:0x1800]) + np.arange(count, dtype="<f8").tobytes()
    struct.pack_into(">I2f", data, 0x116, size, 0, (count - 1) / rate * 1000)
    return bytes(data)


@pytest.mark.parametrize("size", [4000, 75, 72])
def test_a_ch_file_is_held_to_its_stated_size(load, size):
    assert len(load(long_ch(size, rate=3.3)).channel().trace.time) == 4000
    with pytest.raises(UserError, match="cut short"):
        load(long_ch(size)[: -2000 * 8])


@pytest.mark.parametrize("rate", [4.63, 13.74, 2.3148, 1.25, 37.04])
def test_a_ch_file_of_no_stated_size_at_a_real_rate(load, rate):
    assert load(long_ch(0, rate=rate)).channel().trace.duration == pytest.approx(3999 / rate)


def test_a_folder_gives_its_signals_as_channels(tmp_path):
    (folder := tmp_path / "run.D").mkdir()
    (folder / "Report.TXT").write_bytes(REPORT)
    assert read(folder).format == "agilent-report"
    for name in ("TCD2B.ch", "FID1A.ch"):
        (folder / name).write_bytes(TRACES["ch181"])
    assert [channel.detector for channel in read(folder).channels] == ["fid", "tcd"]


def test_a_csv_report_takes_its_units_from_the_file_beside_it(tmp_path):
    (path := tmp_path / "REPORT02.CSV").write_text('1,0.5,"BB S",0.02,31.5,27,100\n', "utf-16")
    assert (read(path).channel().unit, read(path, unit="pA").channel().peaks[0].area) == (None, pytest.approx(31.5e-12))
    titles = ["Peak Number,", "Retention Time,min", "Peak Type,", "Width,min", "Area,mAU*s", "Height,mAU", "Area,%"]
    about = '"Sample Name","x",""\n"Inj Volume",5,"µl"\n'
    about += '"Number of Signals",2,""\n"Signal 1","DAD1 A",""\n"Signal 2","DAD1 B",""\n'
    (tmp_path / "Report00.CSV").write_text(
        about + "".join(f"Column {n},{title}\n" for n, title in enumerate(titles, 1)), "utf-16"
    )
    run = read(path)
    (peak,) = run.channel("DAD1B").peaks
    assert (peak.retention, peak.width, peak.area, peak.height, run.volume) == pytest.approx(
        (30, 1.2, 0.0315, 0.027, 0.005)
    )
    with pytest.raises(UserError, match="name REPORT01"):
        read(*companions(path))


def archive():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as file:
        file.writestr("word/document.xml", "simulated")
    return buffer.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        archive(),
        b"CDF\x01" + bytes(28),
        workbooks.xls([[1]]).replace("Workbook".encode("utf-16-le"), "Contents".encode("utf-16-le")),
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        b"Dear colleague,\n",
    ],
    ids=["zip", "netcdf", "ole", "png", "letter"],
)
def test_an_unknown_file_is_called_unknown(load, data):
    with pytest.raises(UserError, match="format is unknown"):
        load(data)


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


def field_rows():
    return [json.loads(row) for row in (SHARED / "field/expected.jsonl").read_text().splitlines() if '"points"' in row]


@needs_shared
def test_the_files_from_the_field(load):
    for row in field_rows():
        # Under another name, since a format is told by content.
        channel = load((SHARED / "field" / row["file"]).read_bytes()).channel(row["channel"])
        got = len(channel.trace.time), channel.trace.duration, channel.trace.signal.min(), channel.trace.signal.max()
        assert got == pytest.approx((row["points"], row["duration_s"], row["min"], row["max"]), rel=1e-5, abs=0)
        for peak in row["peaks"] if row["file"].endswith(".lcd") else []:
            assert follow(channel.peaks, peak["retention_s"]).area == pytest.approx(peak["area"], rel=1e-5)


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "field/real/STD6-1.lcd",
        "field/real/FKB-FA-060-RI.dx",
        "traces/agilent-ch/cinf_NV-F0101.D/TCD3C.ch",
        "traces/agilent-ch/hao_001F0113.D/FID1A.ch",
    ],
)
def test_a_real_file_that_was_cut(load, name):
    data = (SHARED / name).read_bytes()
    assert load(data).sample
    for end in (len(data) // 16 * 8, len(data) - 5000, len(data) - 800):
        with pytest.raises(UserError, match="cut short"):
            load(data[:end])


@needs_shared
def test_openreadout_agrees_with_our_own_readers():
    paths = [
        path
        for path in SHARED.glob("[tf]*/**/*")
        if "made" not in path.parts and path.suffix.lower() in (".ch", ".cdf", ".arw")
    ]
    assert len(paths) > 30
    for path in paths:
        channel = read(path).channel()
        with openreadout.File(path) as file:
            theirs, about = file.read_trace(0, channel=0), file.traces[0]
        unit = signal_unit(about["channels"][0].get("unit") or "")
        assert np.allclose(channel.trace.signal, theirs * unit.factor, rtol=1e-6, atol=0), path
        # In version 81 it divides the run by the count of samples, and we by the count of steps.
        if rate := about["sample_rate_hz"]:
            assert abs(channel.trace.duration * rate - (len(theirs) - 1)) < 1.01, path
