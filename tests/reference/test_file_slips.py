"""Slips that only a file shows. Every file is simulated, from a fixed seed."""

from datetime import timedelta

import numpy as np
import pytest

from tests.analysis.simulated import shape
from tests.records import EX1800, F80, MORNING, NOON, STB, sound
from tests.reference.arithmetic import mean, rsd
from tests.reference.making import answer, changed, close_to, doubted, each, failed, from_files, steps
from tests.reference.vendor_files import RATE, RETENTION, ch, injection, run_folder

AREAS = [2004.6, 1981.3, 2023.8, 1992.1, 2011.5]


def table(path, time, signal, unit="pA"):
    np.savetxt(path, np.c_[time, signal], "%.5f", ",", header=f"time (s),signal ({unit})", comments="")
    return path.name


def bump(time, at, sigma, height):
    return height * np.exp(-(((time - at) / sigma) ** 2) / 2)


# What is added to half an hour of a quiet FID's signal, in pA; the record's options; the doubts.
BASELINES = {
    "nothing is wrong": (lambda time, noise: 0, {}, []),
    "a quiet stretch of a noisy record is chosen": (
        lambda time, noise: 9 * noise * (time < 1000),
        {"noise_from": "18 min"},
        ["baseline.noise-outside"],
    ),
    "“single” pulses come every 230 s (8.3.1)": (lambda time, noise: 1.7 * (time % 230 == 90), {}, ["baseline.pulses"]),
    "a “pulse” is a peak": (lambda time, noise: bump(time, 310, 1.5, 60), {}, ["baseline.not-a-baseline"]),
}


@each(("added", "options", "ids"), BASELINES)
def test_what_the_noise_of_a_baseline_hides_is_doubted(added, options, ids, tmp_path):
    time = np.arange(3601) / 2
    noise = np.random.default_rng(1).normal(0, 0.005, len(time))
    file = table(tmp_path / "zero.csv", time, 14 + time / 3600 + noise + added(time, noise))
    assert doubted(changed(sound(F80), {"baseline": {"file": file, **options}}), tmp_path) == ("fit", ids)


@pytest.mark.parametrize(("height", "ids"), [(0, []), (1.6, ["baseline.hump"])])
def test_a_hump_that_leaves_no_slope_is_doubted(height, ids, tmp_path):
    # МП 12-251-2023 12.1 takes the last 60 of 80 min, and the hump stands in their middle.
    time = np.arange(4801.0)
    signal = np.random.default_rng(2).normal(0, 0.003, len(time)) + bump(time, 3000, 500, height)
    made = changed(sound(EX1800, "uv"), {"baseline": {"file": table(tmp_path / "zero.csv", time, signal, "mAU")}})
    assert doubted(made, tmp_path) == ("fit", ids)


@pytest.mark.parametrize(("age", "ids"), [(0, []), (2900, ["baseline.file-date"])])
def test_a_baseline_recorded_years_ago_is_doubted(age, ids, tmp_path):
    signal = 9 + np.random.default_rng(3).normal(0, 0.01, 300 * RATE + 1)
    (tmp_path / "zero.ch").write_bytes(ch(signal, at=MORNING + timedelta(hours=1, days=-age)))
    assert doubted(changed(sound(STB), {"baseline": {"file": "zero.ch"}}), tmp_path) == ("fit", ids)


def test_injections_far_noisier_than_the_baseline_are_doubted(tmp_path):
    # МП-820-2025 10.1.4
    time = np.arange(120 * RATE + 1) / RATE
    files = [
        table(tmp_path / f"{n}.csv", time, injection(area, n, RETENTION + n % 3 / 20, noise=0.05))
        for n, area in enumerate(AREAS)
    ]
    made = from_files(sound(F80), files, peak="72 s")
    assert doubted(made, tmp_path) == ("fit", ["detection.working-noise"])


def test_a_peak_whose_area_depends_on_its_bounds_is_doubted(tmp_path):
    time = np.arange(120 * RATE + 1) / RATE
    # A dip lies under the third peak's tail.
    signals = [injection(area, n, RETENTION + n % 3 / 20) for n, area in enumerate(AREAS)]
    signals[2] -= 900 * shape(time, RETENTION + 5, 1.5)
    files = [table(tmp_path / f"{n}.csv", time, signal) for n, signal in enumerate(signals)]
    assert "injections.3.area.uncertain" in doubted(from_files(sound(F80), files, peak="72 s"), tmp_path)[1]


# The detector, the file of each folder that is read, what the last folder says, and the doubt.
PARTICULARS = {
    "an FID's files in a verification of the FPD": ("fpd", "FID1A.ch", {}, "injections.file-detector"),
    "a file of another year": ("fid", "FID1A.ch", {"at": NOON - timedelta(days=700)}, "injections.file-date"),
    "a file of another dose": ("fid", "Report.TXT", {"microlitres": 2}, "injections.file-volume"),
    "a file of another instrument": ("fid", "Report.TXT", {"instrument": "Simulated 2"}, "injections.file-instrument"),
}


@each(("detector", "file", "last", "doubt"), PARTICULARS)
def test_a_file_that_says_otherwise_than_the_record_is_doubted(detector, file, last, doubt, tmp_path):
    folders = [run_folder(tmp_path, n, area, **(last if n == 5 else {})) for n, area in enumerate(AREAS, 1)]
    made = from_files(sound(F80, detector), [f"{one.name}/{file}" for one in folders], peak="72 s", channel=1)
    assert doubted(made, tmp_path) == ("fit", [doubt])


MINUTES = [2.604, 2.607, 2.601, 2.605, 2.609, 2.603, 2.606, 2.602, 2.608, 2.605, 2.604]
STEADY = [341.7, 339.2, 343.5, 340.4, 338.1, 342.9, 344.2, 339.8, 341.1, 337.6]
# Their RSD is 2.04 %. With their mean as an eleventh it would be 1.93 %, within the limit of 2.
BORDERLINE = [347.3, 333.2, 346.1, 334.5, 346.9, 332.8, 345.7, 333.9, 347.0, 333.1]
_RUSSIAN, _ENGLISH = "Ввод;Время, мин;Площадь, mAU·s", "Name,Time (min),Area (mAU*s)"


def rows(head, labels, areas, averaged=""):
    """Russian spreadsheets have semicolons and decimal commas."""
    cells = list(zip(labels, MINUTES, areas, strict=False))
    cells += [(averaged, round(mean(MINUTES[: len(areas)]), 3), round(mean(areas), 2))] * bool(averaged)
    if ";" not in head:
        return "\n".join([head, *(f"{label},{time},{area}" for label, time, area in cells), ""])
    return "\n".join([head, *(f"{label};" + f"{time};{area}".replace(".", ",") for label, time, area in cells), ""])


_NUMBERS = range(1, 12)
# The table, the areas that are injections, and the results that fail.
TABLES = {
    "a row of means is no injection": (rows(_RUSSIAN, _NUMBERS, BORDERLINE, "Ср. значение"), BORDERLINE, ["rsd_area"]),
    "a sample named Std is no standard deviation": (
        rows(_ENGLISH, [*(f"Check {n}" for n in range(1, 11)), "Std 11"], [*STEADY, 377.4]),
        [*STEADY, 377.4],
        ["rsd_area"],
    ),
    "every sample is named Std": (rows(_ENGLISH, [f"Std {n}" for n in _NUMBERS], STEADY), STEADY, []),
    "the headings are symbols": (rows("n;tR, мин;S, mAU·с", _NUMBERS, STEADY), STEADY, []),
    "a quoted cell has two lines": (rows(_ENGLISH, ["A", "B", '"C,\nnew vial"', *"DEFGHIJ"], STEADY), STEADY, []),
}


@each(("text", "areas", "failures"), TABLES)
def test_a_table_gives_all_its_injections_and_nothing_else(text, areas, failures, tmp_path):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    said = answer(from_files(sound(EX1800, "uv"), ["table.csv"]), tmp_path)
    assert (said["verdict"], failed(said)) == ("unfit" if failures else "fit", failures)
    assert said["results"]["rsd_area"]["value"] == close_to(rsd(areas))


def test_nine_injections_and_their_mean_are_not_ten(tmp_path):
    (tmp_path / "table.csv").write_text(rows(_RUSSIAN, _NUMBERS, STEADY[:9], "Ср"), encoding="utf-8")
    said = answer(from_files(sound(EX1800, "uv"), ["table.csv"]), tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete", ["injections"])
