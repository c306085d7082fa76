"""Which of a watched folder's files join a series. The test stands in for the keeper."""

import os
import shutil
import time

import pytest

from chromtui.formats import watch
from procedures.intake import keeper, watching
from procedures.intake.inbox import Inbox
from procedures.paperwork.audit import check
from tests.intake.rig import areas, at_the_series, in_the_wait
from tests.records import chromatogram
from tests.support import SHARED, needs_shared


@pytest.fixture
def share(tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "SETTLE", 0)
    monkeypatch.setattr(keeper, "ensure", lambda *_, **__: None)
    (tmp_path / "share").mkdir()
    return tmp_path / "share"


def look(session, step):
    """As a keeper that has just been started."""
    if watched := session.facts.of(step.id).watched:
        inbox = Inbox(session.folder, watched)
        inbox.look()
        watching.take_waiting(session, step, inbox)


def begin(session, step, share, existing=False, **options):
    watching.begin(session, step, share, "*", existing, {"peak": "120 s", **options})


def refusals(session, step):
    return [each.fault["en"] for each in session.facts.of(step.id).refused]


def test_files_are_new_by_what_they_hold(tmp_path, share):
    session, step = at_the_series(tmp_path)
    ahead = chromatogram(share / "ahead.csv", 1000)
    os.utime(ahead, (time.time() + 1e7,) * 2)
    begin(session, step, share)
    old = chromatogram(tmp_path / "kept-time.csv", 2000)
    os.utime(old, (1e9, 1e9))
    shutil.copy2(old, share)
    chromatogram(share / "today.csv", 2100)
    ahead.touch()
    shutil.copy(ahead, share / "renamed.csv")
    look(session, step)
    shutil.copy(old, share / "again.csv")
    look(session, step)
    assert areas(session) == [2000, 2100] and not refusals(session, step)


def test_a_bad_file_is_refused_once_and_tried_again_with_other_options(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    chromatogram(share / "bare.csv", unit="")
    look(session, step)
    written = len(session.entries)
    look(session, step)
    assert len(session.entries) == written and "bare.csv" in str(*refusals(session, step))
    assert [call["event"] for call in session.summary().calls] == ["file-refused"]
    begin(session, step, share, unit="pA", time_unit="s")
    look(session, step)
    assert areas(session) == [2000] and not refusals(session, step)


def test_a_file_whose_exporter_paused_is_one_injection(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    whole = chromatogram(tmp_path / "run.csv").read_text().splitlines(keepends=True)
    for lines in (400, None):
        (share / "run.csv").write_text("".join(whole[:lines]))
        look(session, step)
    assert areas(session) == [2000] and check(session.folder) == []


def test_a_table_that_grows_gives_each_row_once(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    rows = ["Time (s);Height (pA);Area (pA·s)", "120.1;400;2000", "120.3;404;2030", "120.0;399;1990"]
    for count in (2, 4):
        (share / "results.csv").write_text("\n".join(rows[:count]))
        look(session, step)
    assert areas(session) == [2000, 2030, 1990]


@pytest.mark.parametrize("left", [0, 10], ids=["nothing", "a trace"])
def test_it_stops_when_the_control_peak_is_gone_and_can_go_on(left, tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    for n, area in enumerate((2000, left, 2010, left, left, 2020)):
        chromatogram(share / f"{n}.csv", area, seed=n)
    look(session, step)
    assert len(areas(session)) == 5 and not session.facts.of(step.id).watched
    assert "injections 4 and 5 have no control peak" in session.summary().calls[0]["text"]["en"]
    begin(session, step, share)
    look(session, step)
    assert areas(session)[5:] == [2020]


def test_files_that_come_during_the_wait_are_not_the_second_series(tmp_path, share):
    session = in_the_wait(tmp_path, 3600)
    begin(session, step := watching.current_series(session), share)
    chromatogram(share / "late-export.csv")
    look(session, step)
    assert step.id == "stability" and not areas(session, step.id)
    assert "before the wait was over" in str(*refusals(session, step))


@needs_shared
@pytest.mark.parametrize(("figures", "name"), [("ours", "FID1A.ch"), ("vendor", "Report.TXT")])
def test_of_agilent_folders_only_this_detectors_file_is_taken(figures, name, tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share, peak="2.83 min", figures=figures)
    for folder in sorted(SHARED.glob("traces/agilent-ch/hao_*.D"))[:3]:
        shutil.copytree(folder, share / "sequence" / folder.name)
    look(session, step)
    assert [each.source.name.split("/")[1] for each in session.facts.of(step.id).injections] == [name] * 3
    assert all(areas(session)) and not refusals(session, step)
