import csv
import io
import json
import shutil
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.messages import UserError, say, set_language
from procedures.intake.record import import_record
from procedures.paperwork.arshin.arshin_fields import supply
from procedures.paperwork.check.audit import check
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.register import tables
from procedures.paperwork.register.deadline_fields import deadline_values, set_deadlines
from procedures.paperwork.register.deadlines import Deadlines, load_deadlines
from procedures.paperwork.register.due import falling_due, standards_due
from procedures.paperwork.register.reporting import report
from procedures.paperwork.register.rows import load_register
from procedures.paperwork.register.trends import bar, trends
from procedures.session import lab
from procedures.session.beginning import next_detector
from tests.register.making import verified
from tests.support import ROOT, chromtui


def rows():
    listed, faults = load_register()
    assert faults == []
    return listed


@pytest.mark.parametrize(
    ("deadlines", "verified_on", "last_day"),
    [
        (Deadlines(1), "2026-05-15", "2026-05-18"),
        (Deadlines(1), "2026-06-11", "2026-06-15"),
        (Deadlines(2), "2026-12-30", "2027-01-11"),
        # 13 days of May, 21 of June, and 6 of July.
        (Deadlines(), "2026-05-12", "2026-07-08"),
        (Deadlines(1, days_on=("2026-05-16",)), "2026-05-15", "2026-05-16"),
    ],
)
def test_the_deadline_counts_working_days(deadlines, verified_on, last_day):
    assert str(deadlines.send_by(date.fromisoformat(verified_on))) == last_day


def test_the_lab_edits_its_deadlines_and_a_slip_changes_nothing():
    set_deadlines(deadline_values() | {"working_days": "30", "days_off": "9.5, 10.05.2027", "since": "01.06.2026"})
    assert load_deadlines() == Deadlines(30, ("05-09", "2027-05-10"), since="2026-06-01")
    with pytest.raises(UserError, match="no such day"):
        set_deadlines(deadline_values() | {"days_off": "31.02"})
    set_deadlines(deadline_values())
    assert load_deadlines().days_off == ("05-09", "2027-05-10")


def test_the_command_lists_marks_and_shows_what_falls_due(tmp_path):
    def register(*options):
        done = chromtui("register", "--json", *options)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    new, old = verified(tmp_path), verified(tmp_path, "SIM-2", 2024)
    first, second = register("--set", "working_days=1")
    assert (first["id"], first["valid_until"], second["number"]) == (old.id, "2025-05-11", "SIM-1/2026")
    assert (second["arshin"]["state"], second["arshin"]["send_by"]) == ("unsent", "2026-05-13")
    (marked,) = register(new.id, "--mark", "accepted", "--record", "c-ЯЯЯ/12-05-2026/400000001")
    assert (marked["arshin"]["record"], marked["arshin"]["send_by"]) == ("400000001", None)
    assert [each["id"] for each in register("--due", "0", "--serial", "sim-2")] == [old.id]
    assert "Noise" in chromtui("register", "--serial", "SIM-1").stdout
    refused = chromtui("register", old.id, "--mark", "accepted")
    assert refused.returncode == 2 and "--record" in refused.stderr


def test_a_state_is_journalled_without_touching_the_protocol_and_an_amendment_outdates_it(tmp_path):
    session, other = verified(tmp_path), verified(tmp_path, "SIM-2")
    signed = markdown(session, "ru")
    report([session, other], {"state": "sent"})
    report([session], {"state": "accepted", "record": "1-400000001"})
    assert [(row.state, row.session.record) for row in rows() if row.session.id == session.id] == [
        ("accepted", "400000001")
    ]
    assert markdown(session, "ru") == signed and check(session.folder) == []
    assert "already has it" in str(export([session], "arshin", "en").warnings[0])
    for sessions, values, complaint in [
        ([other], {"state": "accepted", "record": "400000001"}, "another instrument's record"),
        ([other], {"state": "accepted", "record": "И-ЯЯЯ/12-05-2026/400000002"}, "another verification's"),
        ([other], {"state": "accepted", "record": "С-ЯЯЯ/13-05-2026/400000002"}, "another verification's"),
        ([session, other], {"state": "accepted", "record": "400000002"}, "one verification"),
        ([other], {"state": "sent", "day": "11.05.2026"}, "from the verification's date"),
        ([other, session], {"state": "rejected"}, "already accepted"),
    ]:
        with pytest.raises(UserError, match=complaint):
            report(sessions, values)
    session.amend("The owner was misspelt")
    finish(session, "en")
    assert {row.session.id: row.state for row in rows()} == {session.id: "amended", other.id: "sent"}


def test_a_fit_detector_of_an_unfit_or_unfinished_instrument_has_no_term(tmp_path):
    first = verified(tmp_path)
    second = next_detector(first, {**first.facts.header, "detector": "tcd", "protocol_number": "2"})
    assert [(row.instrument_verdict, row.valid_until) for row in rows()] == [("incomplete", "")]
    second.enter(second.procedure.step("inspection"), {"passed": "no", "remark": "Трещина"}, "Seen later")
    finish(second, "en")
    assert {(row.instrument_verdict, row.valid_until) for row in rows()} == {("unfit", "")}
    report([first], {"state": "sent"})
    assert sorted((say(row.verdict_words()), row.state) for row in rows()) == [("fit*", "sent"), ("unfit", "sent")]


def test_a_listed_detector_must_be_verified_or_left_out_by_request(tmp_path):
    session = verified(tmp_path)
    supply(session, {"instrument.detectors": "ПИД, ДТП"})
    assert [(row.instrument_verdict, row.valid_until) for row in rows()] == [("incomplete", "")]
    supply(session, {"owner_request": "№ 5"})
    assert [(row.instrument_verdict, row.valid_until) for row in rows()] == [("fit", "2027-05-11")]


def test_only_the_latest_verification_falls_due_and_its_history_keeps_them_all(tmp_path):
    for year, noise in ((2024, "2e-14 A"), (2025, "5e-14 A")):
        verified(tmp_path, year=year, noise=noise)
    lab.save_standard({"name": "Balance", "valid_until": "20.05.2026"})

    def due(days):
        return [(each.name, str(each.day)) for each in falling_due(rows(), standards_due(), date(2026, 5, 1), days)]

    assert (due(9), due(10)) == ([], [("F80", "2026-05-11")])
    verified(tmp_path, "sim -1", noise="1e-12 A")
    assert due(30) == [("Balance", "2026-05-20")]
    noise = next(trend for trend in trends(rows()) if trend.points[0].result.name == "noise")
    assert [point.result.share for point in noise.points] == pytest.approx([0.2, 0.5, 10])


@given(st.integers(0, 3000).map(lambda n: n / 1000), st.integers(10, 60))
def test_a_bar_crosses_the_line_exactly_where_the_limit_is_missed(share, width):
    drawn = bar(share, width, ascii_only=True)
    assert len(drawn) == width and ("|#" in drawn) == (share > 1)


def test_the_csv_is_for_a_russian_excel_and_holds_no_formula(tmp_path):
    instrument = {"model": "+F80", "owner": ' ООО "Ёж";=1+1, @SUM(A1)\n-2'}
    verified(tmp_path, "0012", verifier="=cmd|' /C calc'!A0", protocol_number="5-26", instrument=instrument)
    set_language("ru")
    data = tables.as_csv(rows())
    assert data.startswith(b"\xef\xbb\xbf") and data.count(b"\r\n") == data.count(b"\n") == 2
    (row,) = csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=";")
    assert (row["Протокол"], row["Заводской номер"], row["Дата"]) == ("'5-26", "'0012", "12.05.2026")
    for separator in ";,":
        cells = [cell for line in csv.reader(io.StringIO(data.decode()), delimiter=separator) for cell in line]
        assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_sessions_of_release_1_are_listed_beside_a_damaged_one(home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", home)
    (home / "sessions" / "waiting" / "journal.json").write_text("{")
    listed, faults = load_register()
    assert {row.session.id for row in listed} == {"amended", "unfit"} and len(faults) == 1


def test_the_index_follows_the_journals_and_can_be_lost(tmp_path, home, monkeypatch):
    monkeypatch.setattr("procedures.session.catalog._INDEX_LAG", 1)
    session = verified(tmp_path)
    assert rows()[0].state == "unsent"
    report([session], {"state": "sent"})
    for text in (None, "{", '{"of": 1, "sessions": [[]]}'):
        assert text is None or (home / "index.json").write_text(text)
        assert [row.state for row in rows()] == ["sent"]
    shutil.rmtree(session.folder)
    assert rows() == []


def test_an_example_is_marked_and_never_sent():
    session = import_record(ROOT / "procedures" / "selftest" / "known" / "example-gc.toml")[0]
    finish(session, "en")
    (row,) = rows()
    assert (row.verdict_words(), row.state, row.valid_until) == ("EXAMPLE: fit", "exempt", "")
    with pytest.raises(UserError, match="example procedure is not sent"):
        export([session], "arshin", "ru")
    with pytest.raises(UserError, match="example procedure is not sent"):
        report([session], {"state": "sent"})
