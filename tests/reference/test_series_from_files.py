"""Simulated vendors' files as the injections of a verification under МП-820-2025."""

import json
import time
from datetime import timedelta
from pathlib import Path

import pytest

from tests.records import F80, NOON, sound, write
from tests.reference.arithmetic import mean, rsd
from tests.reference.making import answer, changed, close_to, exported, figures, from_files, steps
from tests.reference.vendor_files import ch, injection, run_folder, shimadzu_batch
from tests.support import chromtui_here, wait_for

AREAS = [1968.2, 2031.7, 1994.5, 2018.9, 1979.4]


@pytest.fixture
def folders(tmp_path):
    return [run_folder(tmp_path, n, area).name for n, area in enumerate(AREAS, 1)]


def injections(said):
    return next(step["injections"] for step in exported(said["session"])["steps"] if step["id"] == "injections")


def file_names(said):
    return [Path(one["source"]["file"]).name for one in injections(said)]


def is_intact(said):
    return json.loads(chromtui_here("check", said["session"], "--json").stdout)["intact"]


def refusal(made, folder, capsys):
    assert chromtui_here("run", write(made, folder)).returncode == 2
    return capsys.readouterr().err


def one_file(name, **options):
    """A series that has only begun."""
    return changed(from_files(sound(F80), [name], peak="72 s", **options), {"stability": None})


@pytest.mark.parametrize(("whose", "name", "share"), [("vendor", "Report.TXT", 1e-6), ("ours", "FID1A.ch", 0.005)])
def test_folders_give_this_detectors_reports_or_traces_and_the_same_results(whose, name, share, folders, tmp_path):
    said = answer(from_files(sound(F80), folders, peak="1.2 min", figures=whose), tmp_path)
    # Formulas 2, 3 and 5. The record has 0.02 pA of noise, and 1 µL of 24 mg at 99 % in a litre.
    expected = {"rsd_area": rsd(AREAS), "detection_limit": 2 * 0.02 * (24e-3 * 0.99 / 1000 * 1e-3) / mean(AREAS)}
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert figures(said, expected) == close_to(expected, share)
    assert file_names(said) == [name] * 5 and is_intact(said)


def test_a_folder_with_two_such_detectors_needs_the_channels_name(tmp_path, capsys):
    folder = run_folder(tmp_path, 1, 2000)
    (folder / "FID3C.ch").write_bytes(ch(injection(730), name="FID3C"))
    assert "channel" in refusal(one_file(folder.name), tmp_path, capsys)
    said = answer(one_file(folder.name, channel="FID3C"), tmp_path)
    assert file_names(said) == ["FID3C.ch"] and injections(said)[0]["figures"]["area"] == close_to(730e-12, 1e-3)


def test_a_channel_is_found_by_the_name_that_analyze_gives_it(tmp_path):
    (tmp_path / "signal.ch").write_bytes(ch(injection(1460), name="FID1 A, Front Signal"))
    name = json.loads(chromtui_here("analyze", tmp_path / "signal.ch", "--json").stdout)["channel"]
    (only,) = injections(answer(one_file("signal.ch", channel=name), tmp_path))
    assert (name, only["figures"]["area"]) == ("FID1A", close_to(1460e-12, 1e-3))


def test_a_report_and_the_folder_that_it_lies_in_are_one_injection(folders, tmp_path, capsys):
    made = from_files(sound(F80), [f"{folders[0]}/Report.TXT", folders[1], folders[0]], peak="72 s")
    assert "files.3" in refusal(made, tmp_path, capsys)


@pytest.mark.parametrize(("hours", "void"), [(8.5, []), (2, ["stability"])])
def test_the_files_own_times_give_away_a_short_wait_and_mixed_figures_are_warned_of(hours, void, folders, tmp_path):
    later = [run_folder(tmp_path, n, 2000 + n, NOON + timedelta(hours=hours, minutes=n)).name for n in (6, 9)]
    stability = {"started": NOON + timedelta(hours=8.5), "files": later, "figures": "vendor"}
    said = answer(from_files(sound(F80), folders, peak="72 s") | {"stability": stability}, tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete" if void else "fit", void)
    warned = {step["id"]: len(step["warnings"]) for step in exported(said["session"])["steps"] if step["warnings"]}
    assert warned == {"stability": 1}


def test_an_export_of_five_injections_fills_a_series_and_cannot_be_given_twice(tmp_path, capsys):
    areas = [39.6, 40.3, 39.9, 40.5, 39.7]
    (tmp_path / "batch.txt").write_text(shimadzu_batch(areas))
    said = answer(from_files(sound(F80, "tcd"), ["batch.txt"], peak="72 s"), tmp_path)
    assert [1e3 * one["figures"]["area"] for one in injections(said)] == close_to(areas, 2e-3)
    assert said["verdict"] == "fit" and is_intact(said)
    twice = from_files(sound(F80, "tcd"), ["batch.txt"] * 2, peak="72 s")
    assert "files.2" in refusal(twice, tmp_path, capsys)


def test_a_csv_report_is_kept_with_the_file_that_gives_its_units(tmp_path):
    (tmp_path / "REPORT01.CSV").write_text('1,1.2,"BB  ",0.055,1873.4,534.1,100\n', "utf-16")
    titles = ["Peak Number,", "Retention Time,min", "Peak Type,", "Width,min", "Area,pA*s", "Height,pA", "Area,%"]
    about = '"Sample Name","Simulated",""\n"Number of Signals",1,""\n"Signal 1","FID1 A",""\n'
    about += "".join(f"Column {n},{title}\n" for n, title in enumerate(titles, 1))
    (tmp_path / "Report00.CSV").write_text(about, "utf-16")
    said = answer(one_file("REPORT01.CSV"), tmp_path)
    kept = [Path(name).name for name in exported(said["session"])["files"] if name.endswith(".CSV")]
    assert sorted(kept) == ["REPORT01.CSV", "Report00.CSV"] and is_intact(said)
    assert injections(said)[0]["figures"]["area"] == close_to(1873.4e-12)


@pytest.mark.parametrize(("whose", "name"), [("ours", "FID1A.ch"), ("vendor", "Report.TXT")])
def test_of_watched_folders_only_this_detectors_file_is_taken(whose, name, tmp_path):
    said = answer(changed(sound(F80), {"injections": {"volume": "1 µL"}, "stability": None}), tmp_path)
    for n, area in enumerate(AREAS[:2]):
        run_folder(tmp_path / "share" / "sequence", n, area)
    options = ["--existing", "--peak", "72s", "--figures", whose]
    assert chromtui_here("watch", said["session"], tmp_path / "share", *options).returncode == 0

    def status():
        # The files take seconds to settle, and asking all the while would only burn the processor.
        time.sleep(0.5)
        return json.loads(chromtui_here("status", said["session"], "--json").stdout)[0]

    last = wait_for(lambda: (now := status())["injections"] > 1 and now)
    assert file_names(said) == [name] * 2 and last["attention"] == []
    assert sorted(1e12 * one["figures"]["area"] for one in injections(said)) == close_to(AREAS[:2], 1e-3)
