"""What the screens ask of a session, with no screen."""

from datetime import timedelta

import pytest

from chromtui.messages import UserError
from chromtui.store.clock import Stamp
from chromtui.store.journal import KEEPER, Journal, MovedOn
from procedures.definition.entries.work import Figured
from procedures.intake import series_work, upkeep, waits
from procedures.intake.status import activity
from procedures.paperwork.protocol.closing import finish
from procedures.session import catalog, order, visits
from procedures.session.beginning import new_session
from procedures.session.session import Session
from tests.intake.rig import areas, at_the_series
from tests.records import EX1800, F80, MI, NOON, record, run


def rows(*sizes, start=1):
    return {n: {"retention": "200 s", "height": "400 pA", "area": f"{x} pA·s"} for n, x in enumerate(sizes, start)}


def without(made, *tables):
    return {key: value for key, value in made.items() if key not in tables}


def test_a_cell_is_mended_with_no_reason_until_the_series_has_been_closed(tmp_path):
    session = run(without(record(F80), "injections", "stability"), tmp_path)
    step = session.procedure.step("injections")
    session.enter(step, {"volume": "2 µL"})
    series_work.put_rows(session, step, rows(2000, 2100, 2020, 2030) | {5: {"retention": "200 s"}})
    series_work.put_rows(session, step, rows(2010, start=2) | rows(2040, 9999, start=5))
    series_work.withdraw_last(session, step)
    session.enter(step, {"volume": "1 µL"})
    assert areas(session) == [2000, 2010, 2020, 2030, 2040]
    mended = [each for each in session.facts.of(step.id).all(Figured) if each.mended]
    assert len(mended) == 3 and not any(each.reason for each in mended)

    series_work.close(session, step)
    series_work.reopen(session, step, "One more")
    for change in (
        lambda: series_work.put_rows(session, step, rows(2001)),
        lambda: series_work.withdraw_last(session, step),
        lambda: session.enter(step, {"volume": "2 µL"}),
    ):
        with pytest.raises(UserError, match="reason"):
            change()
    series_work.put_rows(session, step, rows(2001), "Misread")
    assert not session.entries[-1].mended


def test_an_abandoned_session_leaves_the_open_ones_and_can_be_taken_up(tmp_path):
    session = run(record(F80), tmp_path)
    assert [each.id for each in catalog.open_for(catalog.list_sessions()[0], "F80", " sim-1")] == [session.id]
    upkeep.abandon(session, "The owner took it back")
    (summary,) = catalog.list_sessions()[0]
    assert (summary.is_open, summary.verdict, summary.step) == (False, "incomplete", None)
    assert not catalog.open_for([summary], "F80", "SIM-1")
    with pytest.raises(UserError, match="abandoned"):
        finish(session, "en")
    session.take_up("It is back")
    assert finish(session, "en").exists()


def test_verifying_again_keeps_the_instrument_and_finds_the_last_visit(tmp_path):
    made = record(F80) | {"kind": "after-repair", "protocol_number": "7"}
    finish(last := run(made, tmp_path), "en")
    path, header = visits.verify_again(last)
    assert (header["instrument.serial"], header["detector"], header["kind"]) == ("SIM-1", "fid", "periodic")
    assert not header.keys() & {"protocol_number", "verifier", "standards"}
    with new_session(path, header | {"verifier": "Verifier 2"}) as again:
        pass
    listed = catalog.list_sessions()[0]
    assert visits.last_visit(again, listed).id == last.id and visits.last_visit(last, listed) is None


def test_yesterdays_work_is_dated_one_way(tmp_path, clock):
    clock.wait(24)
    session = run(
        without(made := record(EX1800, "uv"), "conditions", "solution", "baseline", "injections"),
        tmp_path,
    )
    step, morning = session.procedure.step, NOON - timedelta(hours=3)
    room = without(made["conditions"], "at")
    with pytest.raises(UserError, match="future") as refusal:
        session.enter(step("conditions"), room, at=NOON + timedelta(days=2))
    assert refusal.value.where == "at"
    session.enter(step("conditions"), room, at=morning)
    settle = next(each for each in session.procedure.steps if each.kind == "settle")
    waits.end_wait(session, settle, {}, at=morning)
    session.enter(step("baseline"), made["baseline"], at=NOON)
    assert session.outcome(settle).status == "passed" and "attests" in str(session.outcome(settle).notes[0])
    assert (session.assessment.began, session.assessment.ended) == (morning, NOON)


def test_a_wait_that_is_not_over_says_what_it_lacks(tmp_path, clock):
    session = run(without(record(F80), "stability"), tmp_path)
    wait = session.procedure.step("wait")
    clock.wait(9)
    with pytest.raises(UserError, match="1 h of it are lacking"):
        waits.end_wait(session, wait, {"unbroken": "yes"}, at=NOON + timedelta(hours=7))
    assert activity(session.summary()).due == NOON + timedelta(hours=8)
    waits.end_wait(session, wait, {"unbroken": "yes"}, at=NOON + timedelta(hours=8))
    assert session.outcome(wait).status == "passed"


def test_a_record_s_wait_is_guarded_against_a_clock_step_and_a_reboot(tmp_path, clock):
    session = run(without(record(F80), "stability"), tmp_path)
    wait = session.procedure.step("wait")
    clock.set_forward(9)
    assert not activity(session.summary()).calls
    with pytest.raises(UserError, match="8 h of it are lacking"):
        waits.end_wait(session, wait, {"unbroken": "yes"})
    clock.reboot()
    assert "clock_checked" in [one.key for one in waits.questions(session, wait)]


def test_what_does_not_rest_on_the_wait_can_be_done_during_it(tmp_path, clock):
    made = without(record(MI), "stability", "attenuator") | {"kind": "after-repair"}
    session = run(made, tmp_path)
    attenuator, second = map(session.procedure.step, ("attenuator", "stability"))
    assert order.running_wait(session.assessment).id == "wait"
    assert order.can_work_on(session.assessment, attenuator) and order.awaited(session.assessment, second)
    early = run(without(made, "injections"), tmp_path)
    assert not order.can_work_on(early.assessment, attenuator)


def test_the_keepers_entries_are_in_an_operators_way_only_where_they_bear_on_the_change(tmp_path):
    session, step = at_the_series(tmp_path)
    series_work.put_rows(session, step, rows(2000, 2010))
    keeper = Session(session.folder, Journal(session.folder, KEEPER))
    series_work.put_rows(keeper, step, rows(2020, start=3))
    series_work.exclude(session, step, 1, "A bubble", "technical")
    keeper.refresh()
    series_work.put_rows(keeper, step, rows(2030, start=4))
    with pytest.raises(MovedOn, match="New figures"):
        series_work.close(session, step)
    assert session.facts.of(step.id).retained == 3


def test_stated_times_exactly_a_wait_apart_are_enough_on_the_real_clock(tmp_path):
    session, step = at_the_series(tmp_path)
    series_work.put_rows(session, step, rows(2000, 2010, 2020, 2030, 2040))
    series_work.close(session, step, at=NOON)
    wait = session.procedure.step("wait")
    for _ in range(20):
        end = Stamp.now().stated(NOON + timedelta(hours=8))
        assert wait.left(session.context, session.facts.of("wait"), end) == 0
