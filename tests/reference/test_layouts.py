"""The habits of real vendors' files, each on a simulated file."""

import json

import numpy as np
import openreadout
import pytest

from chromtui.analysis.control import follow
from chromtui.analysis.peaks import find_peaks
from chromtui.formats import read
from chromtui.formats.source import TRUNCATED
from chromtui.messages import UserError
from tests.records import NOON
from tests.reference.arithmetic import rsd
from tests.reference.making import close_to, each
from tests.reference.vendor_files import (
    RATE,
    RETENTION,
    aia,
    ch,
    dx,
    injection,
    report,
    run_folder,
    shimadzu_batch,
    shimadzu_trace,
)
from tests.support import chromtui_here

AREA = 6400
SIGNAL = injection(AREA)
TIME = np.arange(len(SIGNAL)) / RATE
WHOLE = np.round(SIGNAL * 100)
WHEN = NOON.replace(tzinfo=None).isoformat()


@pytest.fixture
def load(tmp_path):
    def load(data, **options):
        # With no suffix, since a format is told by its content.
        (tmp_path / "file").write_bytes(data if isinstance(data, bytes) else data.encode())
        return read(tmp_path / "file", **options)

    return load


def holds(channel, unit, signal, time=TIME):
    assert channel.trace.unit == unit
    np.testing.assert_allclose(channel.trace.signal, signal, rtol=1e-6)
    np.testing.assert_allclose(channel.trace.time, time, atol=1e-3)


@pytest.mark.parametrize("version", [30, 81, 130, 179, 181])
def test_a_ch_file_may_begin_before_zero_jump_past_sixteen_bits_and_count_in_25_microvolts(load, version):
    run = load(ch(SIGNAL, version, "TCD3C, Aux Signal", "25 µV", start=-0.6))
    holds(run.channel("TCD3C"), "V", SIGNAL * 25e-6, TIME - 0.6)
    assert (run.acquired, run.sample, run.channel().detector) == (WHEN, "Simulated", "tcd")


@pytest.mark.parametrize("version", [30, 81, 130, 179, 181])
def test_openreadout_finds_the_same_samples_in_a_ch_file(version, tmp_path):
    # A second reader, since the simulated layout and our own reader could share a mistake.
    (path := tmp_path / "FID1A.ch").write_bytes(ch(SIGNAL, version))
    with openreadout.File(path) as file:
        theirs = np.array(file.read_trace(0, channel=0))
    holds(read(path).channel(), "A", theirs * 1e-12)


def test_an_openlab_archive_gives_each_signal_and_the_injections_particulars(load):
    run = load(dx({"FID2B": WHOLE, "FID1A": SIGNAL}))
    holds(run.channel("FID1A"), "A", SIGNAL * 1e-12)
    holds(run.channel("FID2B"), "A", WHOLE * 1e-12)
    assert (run.format, run.sample, run.acquired) == ("agilent-dx", "Simulated", WHEN)
    assert run.volume == close_to(0.002)


@each("data", {"179": ch(SIGNAL), "181": ch(SIGNAL, 181), "dx": dx({"FID1A": SIGNAL})})
def test_a_binary_file_is_refused_wherever_it_is_cut(load, data):
    assert load(data).sample == "Simulated"
    for lost in (len(data) // 16 * 8, 1200, 96):
        with pytest.raises(UserError) as refusal:
            load(data[:-lost])
        assert refusal.value.message == TRUNCATED


def test_a_folders_traces_give_the_areas_scatter_and_times_of_its_reports(tmp_path):
    areas = [4105.3, 4162.8, 4071.9, 4138.4, 4090.6, 4183.2]
    folders = [run_folder(tmp_path, n, area) for n, area in enumerate(areas)]
    traces, reports = ([read(one / name) for one in folders] for name in ("FID1A.ch", "Report.TXT"))
    ours = [follow(find_peaks(run.channel().trace), RETENTION).area * 1e12 for run in traces]
    assert [follow(run.channel().peaks, RETENTION).area * 1e12 for run in reports] == close_to(areas)
    assert ours == close_to(areas, 1e-3) and rsd(ours) == close_to(rsd(areas), 0.01)
    assert [run.acquired for run in traces] == [run.acquired for run in reports]
    assert len({run.acquired for run in traces}) == 6


def test_each_signal_of_a_report_has_its_own_unit(load):
    run = load(report({"FID1 A": ("pA", [(90, 820)]), "TCD2 B": ("25 uV", [(150, 44)])}))
    peaks = [(one.name, one.unit, one.peaks[0].retention, one.peaks[0].area) for one in run.channels]
    assert peaks == [("FID1A", "A", 90, close_to(820e-12)), ("TCD2B", "V", 150, close_to(44 * 25e-6))]


_UNEVEN = TIME + 0.04 * np.sin(np.arange(len(TIME)))
# The unit of time, the variables that give it, and the true times.
AIA_TIMES = {
    "seconds where no unit is stated": ({}, {"actual_sampling_interval": 0.2}, TIME),
    "a negative delay": (
        {"retention_unit": "Time-Sec"},
        {"actual_sampling_interval": 0.2, "actual_delay_time": -3},
        TIME - 3,
    ),
    "a delay that is marked as missing": ({}, {"actual_sampling_interval": 0.2, "actual_delay_time": -9999}, TIME),
    "minutes": (
        {"retention_unit": "Minutes"},
        {"actual_sampling_interval": 0.2 / 60, "actual_delay_time": 0.5},
        TIME + 30,
    ),
    "a wrong length of the run": ({}, {"actual_sampling_interval": 0.2, "actual_run_time_length": 7}, TIME),
    "uneven sampling": ({}, {"actual_sampling_interval": 0.2, "raw_data_retention": _UNEVEN}, _UNEVEN),
}


@each(("attributes", "variables", "time"), AIA_TIMES)
def test_an_aia_file_gives_the_true_times(load, attributes, variables, time):
    run = load(aia({"detector_unit": "Volts", **attributes}, ordinate_values=SIGNAL, **variables))
    holds(run.channel(), "V", SIGNAL, time)


@pytest.mark.parametrize(
    ("spelt", "unit", "factor"),
    [("uVolts", "V", 1e-6), ("MicroVolts", "V", 1e-6), ("A.U.", "AU", 1), ("mAU   ", "AU", 1e-3), ("", None, 1)],
)
def test_an_aia_files_unit_is_known_in_each_vendors_spelling(load, spelt, unit, factor):
    attributes = {"detector_unit": spelt} if spelt else {}
    run = load(aia(attributes, ordinate_values=SIGNAL, actual_sampling_interval=0.2))
    holds(run.channel(), unit, SIGNAL * factor)


@pytest.mark.parametrize("missing", [-1, 0, -9999, np.inf])
def test_a_height_that_an_aia_table_marks_as_missing_is_no_figure(load, missing):
    table = {"peak_retention_time": [RETENTION], "peak_area": [AREA * 1e6], "peak_height": [missing]}
    run = load(aia({"detector_unit": "V"}, ordinate_values=SIGNAL, actual_sampling_interval=0.2, **table))
    assert [(peak.area, peak.height) for peak in run.channel().peaks] == [(close_to(AREA), None)]


def test_a_shimadzu_export_gives_each_detector_its_own_length_scale_and_table_and_no_pump(load):
    table = "[Peak Table(Detector B)]\n# of Peaks\t1\nPeak#\tR.Time\tArea\tHeight\n1\t1.200\t640000\t18000\n\n"
    text = "[Header]\n\n[Sample Information]\nSample Name\t5 µg\n\n" + table
    text += shimadzu_trace("LC Chromatogram(Detector A-Ch1)", WHOLE)
    text += shimadzu_trace("LC Chromatogram(Detector B-Ch1)", WHOLE[:400], multiplier=0.01)
    text += shimadzu_trace("LC Status Trace(Pump A Pressure)", WHOLE[:50], "MPa")
    # Older programs write commas, and eight bits a character.
    for data in (text, text.replace("\t", ",").encode("latin-1")):
        first, second = load(data).channels
        holds(first, "V", WHOLE * 1e-6)
        holds(second, "V", WHOLE[:400] * 1e-5, TIME[:400])
        assert first.peaks == () and [(peak.area, peak.height) for peak in second.peaks] == [close_to((6.4, 0.18))]


def test_a_shimadzu_gc_section_has_no_unit_until_one_is_given(load):
    text = "[Header]\n\n" + shimadzu_trace("Chromatogram (Ch1)", WHOLE, unit=None)
    holds(load(text).channel(), None, WHOLE)
    holds(load(text, unit="µV").channel(), "V", WHOLE * 1e-6)


def test_analyze_takes_the_chosen_injection_of_a_batch_and_says_which(tmp_path):
    (path := tmp_path / "batch.txt").write_text(shimadzu_batch([150, 420, 270, 330]))
    said = json.loads(chromtui_here("analyze", path, "--json", "--injection", "3").stdout)
    assert (said["injection"], said["injections"]) == (3, 4)
    assert said["peaks"][-1]["area"] == close_to(0.27, 1e-3)


def chromeleon(title, row):
    rows = "".join(row(time / 60, value) for time, value in zip(TIME, SIGNAL, strict=True))
    head = f"Channel\tUV_VIS_1\nSignal Factor\t4\n\n{title}\nTime (min)\tStep (s)\tValue (µV)\n"
    return (head + rows).encode("latin-1")


CHROMELEON = {
    "decimal commas": chromeleon("Chromatogram Data:", lambda t, y: f"{t:.6f}\t0.2\t{y:.6f}\n".replace(".", ",")),
    "commas that part thousands on the tops": chromeleon("Chromatogram Data:", "{:.6f}\t0.2\t{:,.6f}\n".format),
    "a tab that ends each row": chromeleon("Raw Data:", "{:.6f}\t0.2\t{:.6f}\t\n".format),
}


@each("data", CHROMELEON)
def test_chromeleons_layouts_give_one_trace_whose_factor_is_not_applied_twice(load, data):
    holds(load(data).channel(), "V", SIGNAL * 1e-6)


@pytest.mark.parametrize("separator", [",", "\t"])
def test_each_channel_of_an_ezchrom_file_has_its_own_rate_length_and_unit(load, separator):
    head = "Maxchannels:,2\nSampling Rate:,5,2.5,Hz\nTotal Data Points:,601,301,Pts.\nY Axis Title:,mVolts,25 µV\n"
    head += "Y Axis Multiplier:,0.01,0.5\n"
    rows = "".join(f"{count:.0f}\n" for count in (*WHOLE, *WHOLE[::2]))
    first, second = load((head.replace(",", separator) + rows).encode("latin-1")).channels
    holds(first, "V", WHOLE * 1e-5)
    holds(second, "V", WHOLE[::2] * 12.5e-6, TIME[::2])


def test_a_waters_header_may_stand_in_two_rows(load):
    head = '"SampleName"\t"Channel"\t"Injection Volume"\r"Simulated"\t"FLR ChA"\t"15.00"\r'
    run = load(head + "".join(f"{time / 60:.7f}\t{value}\r" for time, value in zip(TIME, SIGNAL, strict=True)))
    holds(run.channel(), None, SIGNAL)
    assert (run.sample, run.channel().name, run.volume) == ("Simulated", "FLR ChA", close_to(0.015))
