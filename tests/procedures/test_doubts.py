"""Each kind of slip, what becomes of it, and that the manual lists it."""

from datetime import date, datetime, timedelta

import pytest

from chromtui.messages import UserError
from procedures.definition.room import room_log
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.paperwork.protocol.closing import finish
from procedures.session.precedent import compare
from tests.records import EX1800, F80, MI, MORNING, NOON, STB, run, series, sound, spread
from tools import reference


def bent(folder, table, change, procedure=F80, detector="fid"):
    made = sound(procedure, detector)
    (made.setdefault(table, {}) if table else made).update(change)
    return run(made, folder)


def codes(session):
    return [doubt.code for doubt in session.assessment.doubts]


def problems(session):
    return " ".join(map(str, session.assessment.problems))


@pytest.mark.parametrize(
    ("table", "key", "typed", "meant"),
    [
        ("baseline", "noise", "3e-14 pA", "3e-14 A"),
        ("baseline", "noise", "0.03 nA", "0.03 pA"),
        ("baseline", "drift", "2e-12 pA/h", "2e-12 A/h"),
        ("conditions", "pressure", "750 kPa", "750 mmHg"),
        ("conditions", "humidity", "0.45 %", "45 %"),
        ("injections", "volume", "0.001 µL", "0.001 cm3"),
    ],
)
def test_the_likely_slip_is_named_and_its_correction_clears_it(table, key, typed, meant, tmp_path):
    session = bent(tmp_path, table, {key: typed})
    step = session.procedure.step(table)
    outcome = session.outcome(step)
    [doubt] = [*outcome.impossible, *outcome.doubts]
    assert (doubt.key, doubt.correction) == (key, meant) and "Did you mean" in str(doubt.text)
    session.enter(step, {**outcome.facts.values, key: doubt.correction}, "Mistyped", Source("record"))
    assert (session.verdict, codes(session)) == ("fit", [])


def test_a_thousands_comma_is_doubted_beside_its_neighbours(tmp_path):
    areas = ["435 200 fA*s", "436,000 fA*s", "437 100 fA*s", "434 900 fA*s", "436 400 fA*s"]
    session = bent(tmp_path, "injections", {"area": areas})
    doubt = next(each for each in session.assessment.doubts if each.code == "far-from-others")
    assert (doubt.injection, doubt.key, doubt.correction) == (2, "area", "436000 fA*s")


def test_a_confirmation_lapses_when_the_figure_changes(tmp_path):
    session = bent(tmp_path, "injections", {"carrier_flow": "30 cm3/min"})
    step = session.procedure.step("injections")
    with pytest.raises(UserError, match="reason"):
        session.confirm("injections.carrier_flow.unusual", " ")
    session.confirm("injections.carrier_flow.unusual", "Another column")
    assert not session.assessment.open_doubts and session.assessment.doubts[0].confirmed == "Another column"
    session.enter(step, {"volume": "1 µL", "carrier_flow": "3 cm3/min"}, "Misread")
    assert session.assessment.open_doubts


@pytest.mark.parametrize(
    ("sixth", "cause", "procedure", "verdict", "doubts"),
    [
        ("1500", "outlier", F80, "fit", []),
        ("1500", None, F80, "fit", []),
        ("2012", "technical", F80, "fit", []),
        ("2012", None, F80, "fit", ["exclusion"]),
        ("2012", "outlier", F80, "incomplete", []),
        ("1500", "technical", STB, "fit", []),
        ("1500", None, STB, "fit", ["exclusion"]),
        ("1500", "outlier", STB, "incomplete", []),
    ],
)
def test_an_exclusion_needs_a_cause_that_holds(sixth, cause, procedure, verdict, doubts, tmp_path):
    made = sound(procedure)
    count = len(made["injections"]["area"]) + 1
    made["injections"] |= series(count, 2e-9, "A") | {"area": [*spread(2000, 0.4, count - 1, "pA·s"), f"{sixth} pA·s"]}
    session = run(made, tmp_path)
    series_work.exclude(session, session.procedure.step("injections"), count, "Seen", cause)
    assert (session.verdict, codes(session)) == (verdict, doubts)


def test_even_technical_faults_cannot_thin_a_wide_scatter_into_a_pass(tmp_path):
    made = sound(F80)
    made["injections"] |= series(9, 2e-9, "A") | {"area": spread(2000, 4.5, 9, "pA·s")}
    made["injections"]["excluded"] = [{"injection": n, "reason": "Bubble", "cause": "technical"} for n in (1, 2, 8, 9)]
    session = run(made, tmp_path)
    assert session.assessment.results["rsd_area"].passed and session.verdict == "incomplete"
    assert "4.50 %" in problems(session) and "Repeat the series" in problems(session)


def test_not_specified_is_an_answer_and_an_empty_limit_is_not(tmp_path):
    made = sound(MI)
    del made["limits"]["rsd_height"]
    assert codes(run(made, tmp_path)) == ["limit-left-out"]
    for answer in ("не нормируется", "-", "Not specified"):
        session = bent(tmp_path, "limits", {"rsd_height": answer}, MI)
        assert (session.verdict, codes(session), session.assessment.results["rsd_height"].limit) == ("fit", [], None)


def test_a_limit_that_the_document_always_judges_cannot_be_waived(tmp_path):
    session = bent(tmp_path, "limits", {"drift": "-"}, MI)
    assert session.verdict == "incomplete" and "always judges it" in problems(session)


def test_an_impossible_limit_judges_nothing_and_is_the_only_complaint(tmp_path):
    session = bent(tmp_path, "limits", {"noise": "1e-13 pA"}, MI)
    assert session.verdict == "incomplete" and "No limit is entered" not in problems(session)


def test_a_missing_mains_frequency_does_not_blame_the_gas(tmp_path):
    made = sound(MI)
    del made["conditions"]["frequency"]
    said = problems(run(made, tmp_path))
    assert "conditions.frequency" in said and "gas" not in said and "not done" not in said


def test_a_correction_that_drops_a_failed_operation_is_a_doubt(tmp_path):
    session = bent(tmp_path, "injections", {"area": spread(2000, 9, 5, "pA·s")}, MI)
    assert session.verdict == "unfit"
    session.correct_header({**session.facts.header, "measurement_method": "Method 1"}, "Found one")
    assert "dropped-failure" in codes(session) and "9.00 %" in str(session.assessment.header_doubts[0].text)


@pytest.mark.parametrize(
    ("procedure", "software", "verdict", "doubted"),
    [
        (F80, {"name": "My Lab Workstation"}, "fit", False),
        (F80, {"name": "МайЛаб"}, "fit", True),
        (F80, {"name": "ЬнДфи"}, "fit", True),
        (F80, {"name": "Chromeleon"}, "unfit", False),
        (F80, {"version": "3-0-1"}, "fit", True),
        (F80, {"version": "3.O.1"}, "fit", True),
        (F80, {"version": "3.0.1.0"}, "fit", True),
        (F80, {"version": "3.0.1 build 77"}, "fit", True),
        (F80, {"version": "3.0.1.7"}, "unfit", True),
        (F80, {"version": "3.0.2"}, "unfit", False),
        (EX1800, {"name": "EX-Claritу"}, "fit", False),
        (EX1800, {"name": "EX-Calrity"}, "fit", True),
        (EX1800, {"version": "81.0.70"}, "fit", True),
        (EX1800, {"name": "Clarity"}, "unfit", True),
    ],
)
def test_a_spelling_is_a_question(procedure, software, verdict, doubted, tmp_path):
    session = bent(tmp_path, "software", software, procedure, "uv" if procedure == EX1800 else "fid")
    assert (session.verdict, codes(session)) == (verdict, ["spelling"] * doubted)


@pytest.mark.parametrize(
    ("figures", "unit", "error"),
    [
        (("247 mg/kg", "0.025 %", "8 мг/кг"), "%", -3e-4),
        (("2.47 mmol/L", "2.5 mmol/L", "0.08 mmol/L"), None, None),
        (("0.47 mg/cm3", "500 mg/dm3", "0.04 g/L"), "g/cm3", -3e-5),
    ],
)
def test_accuracy_in_any_shared_unit(figures, unit, error, tmp_path):
    accuracy = dict(zip(("measured", "certified", "tolerance"), figures, strict=True))
    session = bent(tmp_path, "", {"measurement_method": "Method 1", "accuracy": accuracy}, STB)
    result = session.assessment.results["accuracy_error"]
    assert (session.verdict, codes(session)) == ("fit", [])
    assert not unit or (result.unit, result.value) == (unit, pytest.approx(error))


def test_accuracy_in_units_that_do_not_agree_is_refused(tmp_path):
    accuracy = {"measured": "2.47 %", "certified": "2.5 mg/cm3", "tolerance": "0.08 %"}
    with pytest.raises(UserError, match=r"accuracy\.certified"):
        bent(tmp_path, "", {"measurement_method": "Method 1", "accuracy": accuracy}, STB)


@pytest.mark.parametrize(
    ("readings", "verdict", "doubts"),
    [
        ([21, 21, 85, 21, 21, 22], "fit", ["room-reading"]),
        ([21, 21, 26, 26, 21, 22], "incomplete", []),
        ([21, 26] * 4 + [21] * 20, "incomplete", []),
        ([26, 21], "incomplete", []),
    ],
)
def test_one_bad_logged_reading_can_be_set_aside(readings, verdict, doubts, tmp_path):
    session = run(sound(F80), tmp_path)
    rows = [{"at": (NOON + timedelta(minutes=n)).isoformat(), "temperature": f"{t} °C"} for n, t in enumerate(readings)]
    session.write(*room_log("wait", rows, session.context.room))
    assert (session.verdict, codes(session)) == (verdict, doubts)


@pytest.mark.parametrize(
    ("table", "change", "code"),
    [
        ("conditions", {"at": MORNING - timedelta(days=3)}, "room-stale"),
        ("conditions", {"at": NOON + timedelta(hours=1)}, "before-room"),
        (
            "stability",
            {
                "area": spread(2e-9, 1, 5, "A·s")[:2],
                "retention": spread(200, 0.1, 5, "s")[1:3],
                "height": spread(4e-10, 1, 5, "A")[:2],
            },
            "copied",
        ),
        ("injections", {"width": ["40 s"] * 5}, "peak-shape"),
        ("instrument", {"model": "Кристалл 5000"}, "other-model"),
        ("trial", {"remark": "Не соответствует: нет поджига"}, "remark"),
        ("baseline", {"drift": "5 pA/h"}, "far-from-limit"),
        ("arshin", {"interval_months": 120}, "unusual"),
        ("", {"standards": [{"name": "Balance", "valid_until": date(2062, 1, 1)}]}, "unusual"),
        ("", {"solution": {"certified": {"concentration": "22 mg/dm3", "error": "2 %"}}}, "other-material"),
    ],
)
def test_other_doubts_leave_the_verdict(table, change, code, tmp_path):
    session = bent(tmp_path, table, change)
    assert session.verdict == "fit" and code in codes(session)


@pytest.mark.parametrize(
    ("table", "change", "said"),
    [
        ("solution", {"prepared": MORNING - timedelta(days=2)}, "more than 24 h old"),
        ("stability", {"temperature": "27 °C"}, "outside the range"),
        ("stability", {"started": NOON + timedelta(days=36500)}, "in the future"),
    ],
)
def test_other_problems(table, change, said, tmp_path):
    session = bent(tmp_path, table, change)
    assert session.verdict == "incomplete" and said in problems(session)


def column(unit, *numbers):
    return [f"{number} {unit}" for number in numbers]


TIMES = column("min", 3.10412, 3.10288, 3.10547, 3.10391, 3.10163)


@pytest.mark.parametrize(
    ("retention", "area", "verdict", "doubts"),
    [
        (column("min", *[3.1] * 5), column("pA·s", 2010, 2004, 2010, 1996, 2021), "fit", []),
        ([*TIMES[:4], "3.1041 min"], column("pA·s", 2010.52, 2004.17, 1990.71, 1996.33, 2000.43), "fit", ["table-row"]),
        (TIMES[:4] + TIMES[:1], column("pA·s", 2010.52, 2004.17, 1990.71, 1996.33, 2010.52), "fit", ["identical"]),
        (TIMES, column("nA·s", 1.862472, 1.861728, 1.863282, 1.862346, 1.860978), "fit", ["wrong-column"]),
        (TIMES, column("pA·s", 99.61, 99.58, 99.72, 99.66, 99.55), "unfit", ["wrong-column", "area-unit"]),
        (TIMES, column("pA·min", 1010.5, 1004.1, 990.7, 996.3, 1013.9), "fit", ["area-unit"]),
        (TIMES, column("pA·min", 33.51, 33.42, 33.17, 33.27, 33.68), "fit", []),
        ([*TIMES[:4], "3.40163 min"], column("pA·s", 2010, 2004, 1990, 1996, 2021), "unfit", ["deciding"]),
    ],
)
def test_typed_columns(retention, area, verdict, doubts, tmp_path):
    made = sound(F80)
    number, unit = area[0].split()
    made["injections"] = {"finished": NOON, "volume": "1 µL", "retention": retention, "area": area}
    later = (round(float(number) * share, 3) for share in (1.0071, 1.0113))
    made["stability"] = {"started": made["stability"]["started"], "area": column(unit, *later)}
    session = run(made, tmp_path)
    assert (session.verdict, codes(session)) == (verdict, doubts)


def a_year_earlier(made):
    for table, key in (("conditions", "at"), ("injections", "finished"), ("stability", "started")):
        made[table][key] -= timedelta(days=365)
    return made


def compared(made, folder):
    session = run(made, folder)
    compare(session)
    return session


def test_a_series_copied_from_another_verification_is_a_doubt_and_a_second_try_is_not(tmp_path):
    finish(compared(sound(F80), tmp_path), "en")
    assert codes(compared(sound(F80), tmp_path)) == []
    other = sound(F80)
    other["instrument"]["serial"] = "SIM-9"
    other["injections"]["area"].reverse()
    assert set(codes(compared(other, tmp_path))) == {"seen-before"}


def test_results_and_limits_are_held_against_the_instruments_last(tmp_path):
    finish(compared(a_year_earlier(sound(MI)), tmp_path), "en")
    made = sound(MI)
    made["injections"] |= series(5, 2.1e-9, "A")
    made["stability"] |= series(5, 2.11e-9, "A")
    assert codes(compared(made, tmp_path)) == []
    made["limits"]["rsd_area"], made["baseline"]["noise"] = "8 %", "1.5e-15 A"
    assert set(codes(compared(made, tmp_path))) == {"limit-changed", "far-from-last"}


@pytest.mark.parametrize(("model", "doubted"), [("ЕХ-1", False), ("ех 1800", False), ("Цвет 500", True)])
def test_a_model_may_be_typed_in_cyrillic(model, doubted, tmp_path):
    assert ("other-model" in codes(bent(tmp_path, "instrument", {"model": model}, EX1800, "uv"))) == doubted


def test_the_manual_lists_every_doubt():
    names = [code.name for code in reference.doubt_codes()]
    assert len(names) == len(set(names)) >= 57
    assert (reference.DOCS / "doubts.md").read_text() == reference.regenerated("doubts.md")


def test_a_confirmation_lapses_with_a_figure_that_the_doubt_does_not_quote(tmp_path):
    made = sound(MI)
    made["limits"] |= {"rsd_retention": "3 %"}
    session, doubt = run(made, tmp_path), "limits.rsd_retention.limits-disagree"
    session.confirm(doubt, "So the passport has it")
    assert session.assessment.open_doubts == []
    values = {**session.facts.of("limits").values, "rsd_retention": "4 %"}
    session.enter(session.procedure.step("limits"), values, "Misread")
    assert [each.id for each in session.assessment.open_doubts] == [doubt]


def test_a_room_that_is_dated_months_back_on_the_screens_is_doubted(tmp_path):
    made = sound(F80)
    for table in ("conditions", "trial", "software", "solution", "baseline", "injections", "stability"):
        del made[table]
    session, room = run(made, tmp_path), {"temperature": "20 °C", "humidity": "50 %", "pressure": "100 kPa"}
    session.enter(session.procedure.step("conditions"), room, at=datetime.now().astimezone() - timedelta(days=60))
    assert codes(session) == ["long-ago"]
