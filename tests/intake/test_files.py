"""Files and tables join a series whole, by one rule, and can be worked out again."""

import json
import shutil

import pytest

from chromtui.messages import UserError
from procedures.definition.entries.work import Reintegrated
from procedures.intake import series_work, tables
from procedures.intake.injections import Twin
from procedures.intake.peak_editor import PeakEditor
from procedures.paperwork.check.audit import check
from tests.intake.rig import areas, at_the_series
from tests.protocol.making import forge_journal
from tests.records import F80, chromatogram, run, sound, write
from tests.support import SHARED, chromtui, needs_shared

# The last row equals the mean of the others, and has no label.
TABLE = """t, s;h, pA;S, pA·s
200.1;400;2000
200.3;404;2040
199.9;398;1980
200.4;401;2010
199.8;407;2070
200.1;402;2020
"""


def test_a_series_is_integrated_by_one_rule_that_check_repeats(tmp_path):
    session, step = at_the_series(tmp_path)
    paths = [chromatogram(tmp_path / f"{n}.csv", 20 + n / 10, 120 + n / 7, seed=n) for n in range(5)]
    series_work.add_files(session, step, paths, {"peak": "2 min"})
    (ruled,) = session.facts.of(step.id).all(Reintegrated)
    details = [each.source.details for each in session.facts.of(step.id).injections]
    lengths = [each["baseline"][2] - each["baseline"][0] for each in details]
    assert list(ruled.members) == [1, 2, 3, 4, 5] and max(lengths) - min(lengths) < 0.5
    assert details[0]["shape"]["symmetry"] == pytest.approx(1, abs=0.05)
    assert 0.01e-12 < details[0]["working_noise"] < 0.04e-12 and check(session.folder) == []
    forge_journal(session.folder, lambda rows: rows[-1]["data"]["peaks"]["2"]["values"].update(area="2e-11 A·s"))
    assert "injection 2" in str(*check(session.folder))


def test_the_editor_opens_on_the_figures_in_use_and_hand_set_bounds_leave_the_rule(tmp_path):
    session, step = at_the_series(tmp_path)
    paths = [chromatogram(tmp_path / f"{n}.csv", 20, seed=n) for n in range(3)]
    series_work.add_files(session, step, paths, {"peak": "2 min"})
    first = session.facts.of(step.id).injections[0]
    editor = PeakEditor(session, step, first)
    assert editor.figures()["ours"] == first.source.details["ours"]
    editor.move_bound("end", -3)
    series_work.repick(session, step, first, editor.choice(), "The tail is an impurity")
    series_work.close(session, step)
    assert session.facts.of(step.id).injections[0].source.details["ours"] == editor.figures()["ours"]
    assert check(session.folder) == []


@needs_shared
def test_a_report_is_copied_with_the_file_that_gives_its_units(tmp_path):
    session, step = at_the_series(tmp_path, detector="tcd")
    (run_folder := tmp_path / "export").mkdir()
    shutil.copy(SHARED / "field/real/REPORT01.CSV", run_folder)
    (run_folder / "Report00.CSV").write_text('"Sample Name","Simulated",""\n"Number of Signals",1,""\n')
    series_work.add_files(session, step, [run_folder / "REPORT01.CSV"], {"unit": "µV"})
    assert sorted(name.rpartition("/")[2] for name in session.entries[-1].files) == ["REPORT01.CSV", "Report00.CSV"]
    assert check(session.folder) == []


@needs_shared
def test_a_file_of_three_injections_gives_three(tmp_path):
    session, step = at_the_series(tmp_path, detector="tcd")
    path = SHARED / "field/made/shimadzu-three-injections.txt"
    series_work.add_files(session, step, [path], {})
    injections = session.facts.of(step.id).injections
    assert [each.source.options["injection"] for each in injections] == ["1", "2", "3"]
    with pytest.raises(Twin):
        series_work.add_files(session, step, [path], {})
    assert check(session.folder) == []


@needs_shared
def test_an_agilent_folder_gives_this_detectors_file_or_asks_which(tmp_path):
    session, step = at_the_series(tmp_path)
    folders = SHARED / "traces/agilent-ch"
    series_work.add_files(session, step, [folders / "hao_001F0113.D"], {"peak": "2.83 min"})
    source = session.facts.of(step.id).injections[0].source
    assert (source.name, source.details["detector"]) == ("hao_001F0113.D/FID1A.ch", "fid") and source.details["times"]
    with pytest.raises(UserError, match=r"choose one.*FID2B"):
        series_work.add_files(session, step, [folders / "cinf_NV-F0101.D"], {})
    series_work.add_files(session, step, [folders / "cinf_NV-F0101.D"], {"channel": "2"})
    assert session.facts.of(step.id).injections[1].source.name.endswith("FID2B.ch") and check(session.folder) == []


def test_a_screen_must_answer_for_an_unclear_row(tmp_path):
    session, step = at_the_series(tmp_path)
    assert [row.line for row in tables.preview(TABLE).unclear] == [7]
    with pytest.raises(UserError, match=r"line 7.*unclear"):
        tables.add_table(session, step, TABLE)
    tables.add_table(session, step, TABLE, {7: False})
    (left,) = session.facts.of(step.id).injections[0].source.details["left_out"]
    assert len(areas(session)) == 5 and (left["cells"][-1], left["unclear"]) == ("2020", False)


def tabled(tmp_path, file):
    (tmp_path / "table.csv").write_text(TABLE)
    made = sound(F80)
    made["injections"] = {k: v for k, v in made["injections"].items() if not isinstance(v, list)} | {"files": [file]}
    return made


@pytest.mark.parametrize(("answer", "count"), [("take", 6), ("leave", 5)])
def test_a_record_answers_for_an_unclear_row_or_gets_a_doubt(answer, count, tmp_path):
    unasked = run(tabled(tmp_path, "table.csv"), tmp_path)
    assert [doubt for doubt in unasked.assessment.doubts if doubt.code == "table-row"]
    session = run(tabled(tmp_path, {"file": "table.csv", answer: [7]}), tmp_path)
    assert len(areas(session)) == count and check(session.folder) == []
    assert not [doubt for doubt in session.assessment.doubts if doubt.code == "table-row"]


def test_a_doubt_holds_a_record_open_only_under_strict_and_until_it_is_confirmed(tmp_path):
    def answer(*flags):
        done = chromtui("run", write(made, tmp_path), "--json", *flags)
        return done.returncode, json.loads(done.stdout)

    made = sound(F80)
    made["baseline"]["noise"] = "1e-16 A"
    code, lenient = answer()
    assert (code, lenient["verdict"]) == (0, "fit") and {each["confirmed"] for each in lenient["doubts"]} == {False}
    assert lenient["steps"]["baseline"]["noise"] == lenient["results"]["noise"]
    code, strict = answer("--strict")
    assert (code, strict["verdict"]) == (3, "incomplete") and strict["protocol"].endswith("draft.md")
    ids = [each["id"] for each in lenient["doubts"]]
    made["confirmed"] = [{"doubt": each, "reason": "Checked on the display"} for each in (*ids, "no.such")]
    code, confirmed = answer("--strict")
    assert code == 0 and {each["confirmed"] for each in confirmed["doubts"]} == {True}
    assert any("no.such" in each for each in confirmed["warnings"])
