"""What users stored with any release opens, whole, in this one."""

import shutil

import pytest

from procedures.definition.fields import words
from procedures.intake import series_work
from procedures.intake.collecting import collect
from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.session.catalog import find_folder, list_sessions
from procedures.session.memory import Memory
from procedures.session.session import Session
from tests.records import MI
from tests.support import ROOT


@pytest.fixture(autouse=True)
def stored(home):
    for each in (ROOT / "tests" / "fixtures").glob("format-*"):
        shutil.copytree(each, home, dirs_exist_ok=True)


def test_they_are_listed():
    summaries, faults = list_sessions()
    assert not faults
    assert {each.id: (each.verdict, each.step) for each in summaries} == {
        "amended": ("fit", None),
        "unfit": ("unfit", None),
        "waiting": ("incomplete", "wait"),
        "cut-off": ("incomplete", "injections"),
        "unattended": ("fit", None),
        "abandoned": ("incomplete", None),
        "confirmed": ("incomplete", "verdict"),
        "confirmed-by-figures": ("incomplete", "verdict"),
        "unpicked": ("incomplete", "injections"),
    }


@pytest.mark.parametrize(
    ("name", "lang", "file"),
    [("amended", "ru", "protocol-rev1.md"), ("unfit", "en", "protocol.md"), ("unattended", "en", "protocol.md")],
)
def test_a_closed_one_prints_what_was_signed_and_passes_the_check(name, lang, file):
    folder = find_folder(name)
    assert markdown(Session(folder), lang) == (folder / file).read_text()
    assert check(folder) == []


def test_an_unfinished_one_can_be_finished(clock):
    session = Session(find_folder("waiting"))
    step = session.procedure.step
    assert [row.retained for row in session.outcome(step("injections")).rows] == [True, True, False, True, True, True]
    clock.wait(10)
    session.enter(step("wait"), {"unbroken": "yes"})
    session.enter(step("later_solution"), {"same": "yes"})
    series_work.add_typed(session, step("stability"), [{"area": "2010 pA·s"}] * 2)
    series_work.close(session, step("stability"))
    assert "integrated by hand" in finish(session, "en").read_text() and session.verdict == "fit"


def test_one_cut_off_in_mid_recording_gives_up_its_runs():
    session = Session(find_folder("cut-off"))
    collect(session)
    injections = Session(session.folder).facts.of("injections").injections
    assert [(bool(each.values), each.cause) for each in injections] == [
        (True, None),
        (True, None),
        (False, "technical"),
    ]
    assert check(session.folder) == []


def test_the_labs_memory_is_recalled():
    assert Memory().recall(words("instrument.owner", None), MI, {"instrument.serial": "SIM-1"}) == "Laboratory 1"


@pytest.mark.parametrize("name", ["confirmed", "confirmed-by-figures"])
def test_a_confirmed_doubt_stays_confirmed_and_one_that_had_lapsed_stays_open(name):
    session = Session(find_folder(name))
    assert {doubt.id: bool(doubt.confirmed) for doubt in session.assessment.doubts} == {
        "header.arshin.interval_months.unusual": True,
        "limits.rsd_height.limit-left-out": True,
        "injections.carrier_flow.unusual": False,
        "injections.2.identical": True,
        "attenuator.not_applicable.skipped": True,
    }
    session.confirm("injections.carrier_flow.unusual", "Checked")
    assert finish(session, "en", strict=True).read_text().count("Confirmed by the") == 5
    assert check(session.folder) == []


def test_a_stored_confirmation_lapses_once_its_figure_changes():
    session = Session(find_folder("confirmed"))
    session.correct_header({**session.facts.header, "arshin.interval_months": "72"}, "Mistyped")
    assert "header.arshin.interval_months.unusual" in [doubt.id for doubt in session.assessment.open_doubts]


def test_picking_one_peak_serves_the_files_that_an_earlier_format_left_unpicked():
    session = Session(find_folder("unpicked"))
    step, (first, _) = session.procedure.step("injections"), session.facts.of("injections").injections
    series_work.repick(session, step, first, {"picked": 120.0}, "")
    assert [round(row.figures["retention"]) for row in session.outcome(step).rows] == [120, 120]
