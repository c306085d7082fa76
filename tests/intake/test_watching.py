"""Which of a watched folder's files join a series. The test stands in for the keeper."""

import os
import shutil
import time
from pathlib import Path

import pytest

from chromtui.formats import watch
from chromtui.messages import UserError
from chromtui.store.clock import Stamp
from procedures.intake import arrivals, keeper, series_work, watching
from procedures.intake.inbox import Inbox
from procedures.paperwork.check.audit import check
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
        arrivals.take_waiting(session, step, inbox)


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


def test_nor_are_they_when_nobody_looked_until_it_was_over(tmp_path, share, monkeypatch):
    session = in_the_wait(tmp_path, 3600)
    begin(session, step := watching.current_series(session), share)
    chromatogram(share / "in-the-wait.csv")
    running, later = Inbox(session.folder, session.facts.of(step.id).watched), Stamp.now().shifted(7200)
    monkeypatch.setattr(Stamp, "now", lambda: later)
    running.look()
    # The share's clock is two hours behind ours, but this file is seen to come.
    chromatogram(share / "after-it.csv", 2100)
    running.look()
    arrivals.take_waiting(session, step, running)
    assert areas(session, step.id) == [2100] and "in-the-wait.csv: it came before" in str(*refusals(session, step))


def table(path, *areas):
    rows = (f"120.{n};{area / 5};{area}" for n, area in enumerate(areas))
    path.write_text("\n".join(["Time (s);Height (pA);Area (pA·s)", *rows]))


@pytest.mark.parametrize(("newer_files", "taken"), [(0, [2000, 2010]), (40, [2010])])
def test_a_table_that_was_there_before_gives_none_of_its_old_rows(newer_files, taken, tmp_path, share):
    session, step = at_the_series(tmp_path)
    table(share / "results.csv", 1900, 1910, 1920)
    time.sleep(0.02)
    for n in range(newer_files):
        (share / f"{n}.txt").write_text(f"simulated {n}")
    begin(session, step, share)
    table(share / "results.csv", 1900, 1910, 1920, 2000)
    look(session, step)
    assert ["rows are new is not known" in each for each in refusals(session, step)] == [True] * bool(newer_files)
    table(share / "results.csv", 1900, 1910, 1920, 2000, 2010)
    look(session, step)
    assert areas(session) == taken and check(session.folder) == []


def test_nor_those_that_it_gained_during_the_wait(tmp_path, share, monkeypatch):
    session = in_the_wait(tmp_path, 3600)
    begin(session, step := watching.current_series(session), share)
    table(share / "results.csv", 1900, 1910)
    look(session, step)
    running, later = Inbox(session.folder, session.facts.of(step.id).watched), Stamp.now().shifted(7200)
    running.look()
    monkeypatch.setattr(Stamp, "now", lambda: later)
    table(share / "results.csv", 1900, 1910, 2000)
    running.look()
    arrivals.take_waiting(session, step, running)
    assert areas(session, step.id) == [2000]


def doubts(session):
    return {doubt.id.partition(".")[2]: str(doubt.text) for doubt in session.assessment.doubts}


@pytest.mark.parametrize(
    ("later", "doubted"),
    [((2001.3, 2012.4, 2023), ""), ((2001.3, 2012), "3"), ((2001, 2012, 2023), "3, 4, 5"), ((2030,), "")],
    ids=["a row added", "a row changed", "fewer digits", "begun anew"],
)
def test_rows_that_may_be_old_ones_in_another_form_are_doubted(later, doubted, tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    for figures in ((2001.3, 2012.4), later):
        table(share / "results.csv", *figures)
        look(session, step)
    assert doubts(session).get("edited.table-row", "").rpartition(": ")[2].rstrip(".") == doubted


def peak_tables(path, *areas):
    """A solvent's peak and the control peak for each injection."""
    rows = (f"{n};30;9000;50000\n{n};120.{n};{area / 5};{area}" for n, area in enumerate(areas, 1))
    path.write_text("\n".join(["Injection;Time (s);Height (pA);Area (pA·s)", *rows]))


@pytest.mark.parametrize(("there_before", "doubted"), [(True, "1, 2, 3"), (False, "")])
def test_an_old_file_of_many_injections_that_grows_is_doubted(there_before, doubted, tmp_path, share):
    session, step = at_the_series(tmp_path)
    if there_before:
        peak_tables(share / "sequence.csv", 1900, 1910)
    begin(session, step, share)
    for figures in ((1900, 1910, 2000), (1900, 1910, 2000, 2010)):
        peak_tables(share / "sequence.csv", *figures)
        look(session, step)
    assert areas(session) == [1900, 1910, 2000, 2010] and check(session.folder) == []
    assert doubts(session).get("file-grown", "").rpartition(": ")[2].rstrip(".") == doubted


def test_an_old_name_that_holds_one_new_injection_raises_no_doubt(tmp_path, share):
    session, step = at_the_series(tmp_path)
    peak_tables(share / "last.csv", 1900)
    begin(session, step, share)
    peak_tables(share / "last.csv", 2000)
    look(session, step)
    assert areas(session) == [2000] and "file-grown" not in doubts(session)


def test_a_file_of_many_injections_that_was_begun_during_the_wait_is_doubted(tmp_path, share, monkeypatch):
    session = in_the_wait(tmp_path, 3600)
    begin(session, step := watching.current_series(session), share)
    peak_tables(share / "sequence.csv", 1900)
    look(session, step)
    running, later = Inbox(session.folder, session.facts.of(step.id).watched), Stamp.now().shifted(7200)
    running.look()
    monkeypatch.setattr(Stamp, "now", lambda: later)
    peak_tables(share / "sequence.csv", 1900, 2000)
    running.look()
    arrivals.take_waiting(session, step, running)
    session.enter(session.procedure.step("wait"), {"unbroken": "yes"})
    session.enter(session.procedure.step("later_solution"), {"same": "yes"})
    assert doubts(session)["file-grown"].endswith(": 1, 2.")


def test_a_new_row_that_equals_an_old_one_is_not_dropped_in_silence(tmp_path, share):
    session, step = at_the_series(tmp_path)
    (path := share / "results.csv").write_text("No.;Time (s);Area (pA·s)\n1;120;2000\n2;120;2010\n")
    begin(session, step, share)
    path.write_text(path.read_text() + "3;120;2000\n")
    look(session, step)
    assert not areas(session) and "same figures as an earlier one" in str(*refusals(session, step))


@pytest.mark.parametrize(("hours_ago", "doubted"), [(4, True), (0, False)])
def test_a_file_that_is_copied_in_after_the_wait_but_was_written_in_it_is_doubted(hours_ago, doubted, tmp_path, share):
    session = in_the_wait(tmp_path, -60)
    begin(session, step := watching.current_series(session), share)
    for n in range(2):
        os.utime(chromatogram(share / f"{n}.csv", 2000 + 10 * n, seed=n), (time.time() - 3600 * hours_ago,) * 2)
    look(session, step)
    session.enter(session.procedure.step("wait"), {"unbroken": "yes"})
    session.enter(session.procedure.step("later_solution"), {"same": "yes"})
    series_work.close(session, step)
    assert len(areas(session, step.id)) == 2 and ("file-early" in doubts(session)) == doubted


def test_refused_files_get_another_try_after_a_stop_and_after_the_wait_is_corrected(tmp_path, share):
    session = in_the_wait(tmp_path, 3600)
    begin(session, step := watching.current_series(session), share)
    chromatogram(share / "1.csv")
    chromatogram(share / "bare.csv", 2100, unit="")
    look(session, step)
    watching.end(session, step)
    series_work.close(session, session.procedure.step("injections"), Stamp.now().shifted(-9 * 3600).at, "A misprint")
    begin(session, step, share, unit="pA", time_unit="s")
    look(session, step)
    assert areas(session, step.id) == [2000, 2100] and not refusals(session, step)


def test_a_first_part_that_is_finished_under_another_name_is_one_injection(tmp_path, share):
    session, step = at_the_series(tmp_path)
    watching.begin(session, step, share, "*", False, {})
    whole = chromatogram(tmp_path / "run.csv").read_text()
    (share / "export.dat").write_text("".join(whole.splitlines(keepends=True)[:400]))
    look(session, step)
    chromatogram(share / "2.csv", seed=2)
    look(session, step)
    (share / "export.dat").rename(share / "1.csv").write_text(whole)
    look(session, step)
    assert areas(session) == [None, None]


def in_two_parts(session, step, path, lines=400, **run):
    whole = chromatogram(path, **run).read_text().splitlines(keepends=True)
    for end in (lines, None):
        path.write_text("".join(whole[:end]))
        look(session, step)


def test_the_solvent_in_a_files_first_part_does_not_become_the_control_peak(tmp_path, share):
    session, step = at_the_series(tmp_path)
    watching.begin(session, step, share, "*", False, {})
    in_two_parts(session, step, share / "1.csv")
    chromatogram(share / "2.csv", seed=2)
    look(session, step)
    assert areas(session) == [None, None] and "not picked yet" in session.summary().calls[0]["text"]["en"]


def test_a_first_part_is_no_lost_peak_and_a_full_series_still_takes_the_rest(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    chromatogram(share / "blank.csv", 0)
    in_two_parts(session, step, share / "1.csv", seed=1)
    assert areas(session) == [None, 2000] and session.facts.of(step.id).watched
    series_work.add_typed(
        session, step, [{"retention": "120 s", "area": f"{2001 + n} pA·s"} for n in range(step.most - 2)]
    )
    in_two_parts(session, step, last := share / "last.csv", lines=800, seed=2)
    assert (session.folder / session.facts.of(step.id).injections[-1].source.file).read_text() == last.read_text()
    chromatogram(share / "one-too-many.csv", seed=3)
    sizes = [look(session, step) or len(list(session.folder.glob("watch/*/[0-9]*"))) for _ in range(3)]
    assert session.facts.of(step.id).retained == step.most and sizes[1] == sizes[2]


def test_a_person_is_called_for_each_cause_of_refusal_and_not_for_each_line_of_a_log(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    seen = []
    for n in range(1, 4):
        (share / "export.log").write_text("Simulated export done\n" * n)
        look(session, step)
        seen.append((len(session.entries), session.summary().calls[0]["key"]))
    chromatogram(share / "bare.csv", unit="")
    look(session, step)
    assert len(set(seen)) == 1 and session.summary().calls[0]["key"] != seen[0][1]


def test_files_far_older_than_the_work_are_taken_with_a_doubt(tmp_path, share):
    session, step = at_the_series(tmp_path)
    begin(session, step, share)
    for n in range(5):
        os.utime(chromatogram(share / f"{n}.csv", 2000 + 10 * n, seed=n), (1e9, 1e9))
    look(session, step)
    series_work.close(session, step)
    assert "recorded on 2001-09" in str([each.text for each in session.assessment.doubts if each.code == "file-date"])


def test_a_share_that_is_unmounted_does_not_pass_for_an_empty_one(tmp_path, share, monkeypatch):
    session, step = at_the_series(tmp_path)
    with monkeypatch.context() as mounted:
        mounted.setattr(Path, "is_mount", lambda path: path == share)
        begin(session, step, share)
        look(session, step)
    with pytest.raises(UserError, match="not mounted"):
        look(session, step)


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
