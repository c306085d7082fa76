"""Waits stay right, or the doubt is shown and journalled."""

from dataclasses import replace
from datetime import timedelta, timezone

import pytest

from chromtui.formats.dates import typed_moment
from chromtui.messages import UserError
from procedures.definition.entries.opening import ClockMoved
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.entries.work import Started
from procedures.intake import series_work
from procedures.session.beginning import next_detector
from procedures.session.session import Session
from tests.records import EX1800, F80, MI, NOON, record, run

ROW = {"retention": "200 s", "height": "4 nA", "area": "20 nA·s"}
SOLUTION = {
    "substance": "heptane",
    "source": "certified",
    "certified.concentration": "400 mg/dm3",
    "certified.error": "1 %",
    "dilutions": "0",
    "conditioned": "yes",
    "temperature_change": "1 °C",
}


def before(procedure, folder, *dropped, detector="fid"):
    return run({key: value for key, value in record(procedure, detector).items() if key not in dropped}, folder)


def inject(session, name, finished=None):
    step = session.procedure.step(name)
    if name == "injections":
        session.enter(step, {"volume": "1 µL", "readout": "digital"})
    series_work.add_typed(session, step, [ROW] * 5)
    series_work.close(session, step, finished)


@pytest.fixture
def waiting(clock, tmp_path):
    """A session under МИ 2402 whose first series has just ended."""
    session = before(MI, tmp_path, "solution", "injections", "stability", "attenuator")
    session.enter(session.procedure.step("solution"), SOLUTION)
    inject(session, "injections")
    return session


def end_wait(session, **more):
    session.enter(session.procedure.step("wait"), {"unbroken": "yes", **more})
    return session.assessment.get("wait").status


def test_a_clock_set_forward_does_not_shorten_the_wait(waiting, clock):
    clock.wait(1)
    clock.set_forward(48)
    assert end_wait(waiting) == "problem"
    assert waiting.facts.all(ClockMoved)[0].stored().data == {"stepped": 48 * 3600, "restarted": False}
    clock.wait(47)
    assert end_wait(waiting) == "passed"


def test_a_clock_set_back_does_not_lengthen_it(waiting, clock):
    clock.wait(48)
    clock.set_forward(-5)
    assert end_wait(waiting) == "passed" and waiting.facts.all(ClockMoved)


def test_summer_time_is_no_step(waiting, clock):
    clock.wait(47.5)
    clock.stamp = replace(clock.stamp, at=clock.stamp.at.astimezone(timezone(timedelta(hours=4))))
    assert end_wait(waiting) == "problem" and not waiting.facts.all(ClockMoved)


def test_after_a_reboot_another_clock_must_agree(waiting, clock):
    clock.wait(48)
    clock.reboot()
    assert end_wait(waiting) == "problem"
    assert waiting.facts.all(ClockMoved)[0].restarted
    assert end_wait(waiting, clock_checked="yes") == "passed"


def test_a_step_seen_before_a_reboot_still_counts(waiting, clock):
    clock.set_forward(48)
    waiting.notice_clock()
    clock.reboot()
    assert end_wait(waiting, clock_checked="yes") == "problem"


def test_a_stated_end_counts_but_not_an_impossible_one(waiting, clock):
    step = waiting.procedure.step("injections")
    with pytest.raises(UserError, match="future"):
        series_work.close(waiting, step, NOON + timedelta(hours=1))
    with pytest.raises(UserError, match="before the room"):
        series_work.close(waiting, step, typed_moment("12.05.25 9:00"))
    clock.wait(47)
    series_work.close(waiting, step, NOON - timedelta(hours=1))
    assert end_wait(waiting) == "passed"


def test_a_solution_entered_after_the_event_is_as_old_as_its_first_use(clock, tmp_path):
    clock.wait(48)
    session = before(MI, tmp_path, "solution", "injections", "stability", "attenuator")
    session.enter(session.procedure.step("solution"), SOLUTION)
    inject(session, "injections", finished=NOON)
    session.enter(session.procedure.step("later_solution"), {"same": "yes"})
    assert session.assessment.get("later_solution").status == "problem"


def test_a_broken_run_starts_again_and_both_attempts_are_kept(waiting, clock):
    clock.wait(30)
    waiting.repeat(waiting.procedure.step("wait"), "Power cut")
    assert waiting.assessment.current.step.id == "solution"
    waiting.enter(waiting.procedure.step("solution"), SOLUTION)
    inject(waiting, "injections")
    clock.wait(30)
    assert end_wait(waiting) == "problem"
    assert sum(entry.kind == "injection" for entry in waiting.entries) == 10


def test_a_diluted_solution_does_not_keep(waiting, clock):
    clock.wait(48)
    end_wait(waiting)
    later = waiting.procedure.step("later_solution")
    waiting.enter(later, {"same": "yes"})
    assert "Prepare a fresh one" in str(waiting.outcome(later).problems[0])
    waiting.enter(later, {"same": "no", **SOLUTION})
    inject(waiting, "stability")
    assert waiting.assessment.current.step.id == "attenuator"


@pytest.mark.parametrize("broken", [{"conditioned": "no"}, {"temperature_change": "4.1 °C"}])
def test_the_rules_of_preparation(broken, tmp_path):
    session = before(MI, tmp_path, "solution", "injections", "stability", "attenuator")
    session.enter(session.procedure.step("solution"), SOLUTION | broken)
    assert session.assessment.get("solution").status == "problem"


def test_six_hours_are_advice_and_one_hour_is_required(clock, tmp_path):
    session = before(EX1800, tmp_path, "baseline", "solution", "injections", detector="uv")
    for name, status in (("settle_baseline", "passed"), ("settle_column", "problem")):
        session.write(Started(step=name, already="30 min"))
        clock.wait(0.4)
        session.enter(session.procedure.step(name), {})
        assert session.assessment.get(name).status == status
    assert session.assessment.get("settle_baseline").doubts[0].code == "settling-short"
    clock.wait(0.1)
    session.enter(session.procedure.step("settle_column"), {})
    assert session.assessment.get("settle_column").status == "passed"


def test_a_logged_hot_room_voids_the_step(tmp_path):
    session = run(record(F80), tmp_path)
    session.write(RoomLogged(step="baseline", extremes={"temperature": [21, 25.2]}))
    assert session.verdict == "incomplete" and "25.2" in str(session.assessment.problems[0])


def test_a_correction_needs_a_reason(tmp_path):
    session = run(record(F80), tmp_path)
    step, values = session.procedure.step("baseline"), {"noise": "1 pA", "drift": "0 pA/h"}
    with pytest.raises(UserError, match="reason"):
        session.enter(step, values, " ")
    session.enter(step, values, "Misread")
    assert session.verdict == "unfit"


def test_the_next_detector_carries_inspection_and_software_but_no_measurement(tmp_path):
    first = run(record(F80), tmp_path)
    linked = next_detector(first, {**first.facts.header, "detector": "tcd"})
    assert [each.step.id for each in linked.assessment.outcomes if each.status == "passed"] == [
        "inspection",
        "software",
    ]
    assert (linked.group, linked.context.signal.unit) == (first.group, "V")


def test_measuring_the_room_again_does_not_make_old_figures_valid(tmp_path):
    made = record(F80)
    made["conditions"]["temperature"] = "27 °C"
    session = run(made, tmp_path)
    room, values = (
        session.procedure.step("conditions"),
        {"temperature": "22 °C", "humidity": "50 %", "pressure": "100 kPa"},
    )
    with pytest.raises(UserError, match="reason"):
        session.enter(room, values)
    session.repeat(room, "Cooled down")
    session.enter(room, values)
    assert [each.step.id for each in session.assessment.outcomes if each.status == "passed"] == [
        "inspection",
        "conditions",
        "software",
    ]


def test_a_correction_keeps_the_date_and_a_new_try_moves_it(clock, tmp_path):
    session = before(F80, tmp_path, "solution", "baseline", "injections", "stability")
    step, dated = session.procedure.step("solution"), session.assessment.ended
    clock.wait(240)
    session.enter(session.procedure.step("software"), {"name": "MyLab", "version": "4", "required": "4"}, "Misread")
    assert session.assessment.ended == dated
    for concentration in (50, 22):
        clock.wait(24)
        certificate = {"certified.concentration": f"{concentration} mg/dm3", "certified.error": "1 %", "dilutions": "0"}
        session.enter(step, {"substance": "hexadecane", "source": "certified", **certificate})
        assert session.assessment.ended == clock.stamp.at


def test_a_resumed_record_is_not_fooled_by_the_clock_and_attests_no_future_wait(clock, tmp_path):
    session = before(MI, tmp_path, "stability")
    assert session.assessment.current.step.id == "wait"
    clock.set_forward(48)
    assert end_wait(session) == "problem"


def test_a_repeat_clears_the_rooms_log_of_the_wait(waiting):
    waiting.write(RoomLogged(step="wait", extremes={"temperature": [14.5, 20]}))
    waiting.repeat(waiting.procedure.step("wait"), "Cold night")
    assert not waiting.assessment.get("wait").problems


def test_two_logins_cannot_enter_one_injection_twice(waiting):
    step = waiting.procedure.step("injections")
    series_work.reopen(waiting, step, "One more")
    series_work.put_rows(Session(waiting.folder), step, {6: ROW})
    with pytest.raises(UserError, match="Another login"):
        series_work.put_rows(waiting, step, {6: ROW})


def test_attenuator_readings_cannot_be_dropped_without_a_reason(tmp_path):
    made = record(MI)
    del made["limits"]["attenuator_error"]
    session = run(made, tmp_path)
    with pytest.raises(UserError, match="reason"):
        session.enter(session.procedure.step("attenuator"), {"not_applicable": "No source"})


def test_yesterdays_series_is_judged_by_its_own_time_and_not_by_when_it_was_typed(clock, tmp_path):
    session = before(F80, tmp_path, "solution", "injections", "stability")
    solution, first, wait, later = map(session.procedure.step, ("solution", "injections", "wait", "later_solution"))
    clock.wait(30)
    certificate = {"certified.concentration": "22 mg/dm3", "certified.error": "1 %", "dilutions": "0"}
    session.enter(
        solution, {"substance": "hexadecane", "source": "certified", **certificate}, at=NOON - timedelta(hours=2)
    )
    session.enter(first, {"volume": "1 µL"})
    series_work.add_typed(session, first, [ROW] * 5)
    assert ["not closed yet" in str(problem) for problem in session.outcome(first).problems] == [True]
    series_work.close(session, first, NOON)
    session.enter(wait, {"unbroken": "yes"})
    session.enter(later, {"same": "yes"})
    assert session.outcome(later).status == "problem"
    session.enter(later, {"same": "yes"}, at=NOON + timedelta(hours=8))
    assert session.outcome(later).status == "passed" and session.entries[-1].reason == ""


def test_a_series_closed_with_no_time_is_as_late_as_its_typing(clock, tmp_path):
    session = before(MI, tmp_path, "solution", "injections", "stability", "attenuator")
    session.enter(session.procedure.step("solution"), SOLUTION)
    clock.wait(30)
    inject(session, "injections")
    assert "Prepare a fresh one" in str(session.assessment.get("injections").problems[0])
