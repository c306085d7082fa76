"""Sessions done by keys, as a technician would, with nothing filled in beforehand."""

import asyncio
import threading
from datetime import timedelta

import pytest
from textual import events

from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.session import lab
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from screens.workbench.panes.entry import EntryPane
from tests.records import F80, MI, MULTICHROM, NOON, chromatogram, run, sound
from tests.screens import visits
from tests.screens.driving import NAMED, in_a_loop, operating
from tests.screens.sessions import NASTY, at_the_sheet, from_menu, open_step, up_to


async def visit(script):
    async with operating() as operator:
        for shown, keys in script:
            await operator.expect(shown)
            await operator.press(*keys)
        return operator.session, operator.words


@in_a_loop
async def test_two_typed_visits_to_an_ex1800_reach_the_pdf_within_their_keys(clock, tmp_path, monkeypatch):
    pytest.importorskip("typst")
    monkeypatch.chdir(tmp_path)
    lab.save_details({"lab.name": "Verifying laboratory 1"})
    clock.wait(6)
    first, _ = await visit(visits.first("09:00", "01.01.2028"))
    clock.wait(24 * 360)
    second, shown = await visit(visits.second("09:00"))
    for script, most in ((visits.first("", ""), 90), (visits.second(""), 60)):
        assert len(script) <= 15 and sum(bool(NAMED.fullmatch(key)) for _, keys in script for key in keys) <= most
    assert [each.verdict for each in (first, second)] == ["fit", "fit"] and len(list(tmp_path.glob("*.pdf"))) == 2
    assert first.assessment.results["rsd_area"].value == pytest.approx(0.703, abs=0.001)
    assert "0.0240 mAU" in shown and "0.0210 mAU" in shown
    assert second.facts.of("injections").values == first.facts.of("injections").values


@in_a_loop
async def test_an_f80_from_files_across_its_wait(clock, tmp_path):
    for n in range(5):
        chromatogram(tmp_path / f"run{n}.csv", area=2000 + 9 * n, seed=n)
    session, _ = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.choose("From a file")
        await operator.paste(f"{tmp_path}/run*.csv")
        await operator.press("enter")
        await operator.choose("Pick the peak")
        assert "2.000 min" in await operator.press("right")
        await operator.press("enter")
        assert "8 h left" in await operator.choose("Close the series")
    async with operating() as operator:
        assert "next wait ends" in operator.words and "20:00" in operator.words
    clock.wait(8)
    async with operating() as operator:
        assert "the wait is over" in operator.words
        await operator.press("enter")
        await operator.choose("Next")
        assert "The same mixture as before (•) yes" in await operator.fill("y")
        await operator.press("enter", "enter", "2030", "enter", "2,04 нА·с", "enter", "enter")
        assert "FIT FOR USE" in await operator.choose("Close the series")
        results = operator.session.assessment.results
    # Of the areas 2000, 2009 … 2036, and against 2030 and 2040.
    assert [results[name].value for name in ("rsd_area", "change_area")] == pytest.approx([0.705, 0.835], abs=0.02)


@in_a_loop
async def test_a_new_session_catches_an_expiring_standard_and_an_open_twin(clock):
    clock.wait(6)
    async with operating() as operator:
        await operator.press("enter", " ")
        await operator.choose("F80")
        assert "at least 9 h 26 min" in await operator.press("f1") and "hexadecane" in operator.words
        await operator.press("escape", "pagedown", "A-17", "pagedown", NASTY, "enter", "V", "pagedown", "T", "pagedown")
        # The verification would end after midnight.
        assert "but the measurements run to 2026-05-13" in await operator.fill("12.05.2026")
        assert not list_sessions()[0]
        await operator.fill("13.05.2026")
        assert operator.session.facts.header["instrument.owner"] == NASTY
        await operator.press("escape", "escape", "up", "enter", "pagedown", "A", "right")
        await operator.expect("has an open session")
        assert NASTY in operator.words
        await operator.fill()
        await operator.choose("Go on with that one")
        assert len(list_sessions()[0]) == 1 and "External inspection" in operator.words


@in_a_loop
async def test_bad_input_is_named_beside_its_field_and_nothing_is_lost(tmp_path):
    session = up_to(tmp_path, "baseline")
    async with operating(session) as operator:
        await operator.press("down", "1,5", "up")
        for typed, complaint in (
            ("0,03 мВ", "wrong kind of unit"),
            ("0", "greater than zero"),
            ("NaN", "not a number"),
        ):
            assert complaint in await operator.press(typed, "pagedown", "enter")
            assert "1,5" in operator.words and session.facts.of("baseline").values is None
        assert "Уровень шумов NaN" in await operator.press("f4")
    async with operating(Session(session.folder)) as operator:
        assert "NaN" in operator.words


@in_a_loop
async def test_a_slip_is_corrected_in_one_key_or_confirmed_with_a_reason(tmp_path):
    session = up_to(tmp_path, "conditions")
    async with operating(session) as operator:
        await operator.press("21", "enter", "50", "enter", "750")
        await operator.expect("Ctrl+F: 750 mmHg")
        await operator.press("pagedown", "enter")
        assert session.facts.of("conditions").values is None
        await operator.press("ctrl+f", "pagedown", "enter")
        assert session.facts.of("conditions").values["pressure"] == "750 mmHg"
    session = up_to(tmp_path, "baseline")
    async with operating(session) as operator:
        await operator.press("0,0005", "enter", "1", "pagedown", "enter")
        assert "Is this a slip?" in operator.words
        await operator.press("enter")
        assert session.facts.of("baseline").values is None
        await operator.fill()
        while "Is this a slip?" in operator.words:
            await operator.choose("It is right")
            await operator.press("Checked twice", "enter")
    assert {doubt.confirmed for doubt in session.assessment.get("baseline").doubts} == {"Checked twice"}


@in_a_loop
async def test_a_no_takes_a_remark_is_confirmed_and_can_be_corrected(tmp_path):
    async with operating(up_to(tmp_path, "inspection")) as operator:
        assert "a value is needed" in await operator.fill(*"ynyyyy")
        assert "unfit" in await operator.fill("Not level")
        await operator.press("enter")
        assert operator.session.verdict == "incomplete"
        await operator.press("enter")
        assert "UNFIT FOR USE" in await operator.choose("Yes")
        await open_step(operator, "External inspection")
        await operator.press("up", "pageup", "down", "y", "pagedown", "enter")
        assert "a value is needed" in await operator.press("enter")
        assert "Room conditions" in await operator.press("Levelled", "enter")
        assert "was no, now yes" in await from_menu(operator, "History") and "Reason: Levelled" in operator.words


@in_a_loop
async def test_a_hot_room_holds_the_walk_until_it_is_measured_again(tmp_path):
    async with operating(up_to(tmp_path, "conditions")) as operator:
        assert "cannot go on" in await operator.fill("26", "50", "100")
        assert "turn has not come" in await open_step(operator, "Software")
        await operator.choose("Room conditions")
        assert "Trial" in await operator.fill("24")


@in_a_loop
async def test_yesterdays_work_is_timed_in_one_way(clock, tmp_path):
    async with operating(up_to(tmp_path, "inspection")) as operator:
        await operator.press("ctrl+t", "вчера 8:40", "enter", "yyyyyy", "pagedown", "enter")
        assert operator.session.facts.of("inspection").done_at.startswith("2026-05-11T08:40")
    session = up_to(tmp_path, "conditions")
    async with operating(session) as operator:
        assert "Done at, if not now" in await operator.fill("21", "50", "100", "вчера 9:05")
    assert session.facts.of("conditions").done_at.startswith("2026-05-11T09:05")
    session, step = at_the_sheet(tmp_path)
    clock.wait(24)
    async with operating(session) as operator:
        await operator.paste("3,2\t2000\n3,201\t2004\n3,199\t1991\n3,202\t2011\n3,204\t1984\n")
        assert "8 h left" in await operator.press("pagedown", "enter")
        await operator.choose("Done already")
        assert "future" in await operator.press("31.12.2099 10:00", "enter")
        assert "without a break" in await operator.press("yesterday 11:40", "enter")
        assert "Done at, if not now" in await operator.fill("y")
        await operator.press(
            "up", "yesterday 19:50", "enter", "enter", "enter", "2003", "enter", "1990", "enter", "enter"
        )
        assert "FIT FOR USE" in await operator.press("enter", "yesterday 20:00", "enter")
    assert session.assessment.get("wait").status == "passed" and "T11:40" in session.facts.of(step.id).closing.stated


@in_a_loop
async def test_a_broken_run_is_owned_up_to_after_an_absence(clock, tmp_path):
    async with operating(up_to(tmp_path, "stability", MI)) as operator:
        assert "Control mixture; Repeat injections" in await operator.choose("No, it stopped")
        assert "give it in words" in await operator.press("2129,22", "enter")
        await operator.press("ctrl+z", "enter", "enter")
        assert operator.session.assessment.current.step.id == "solution"


@in_a_loop
async def test_the_attenuator_is_done_during_the_48_hours_which_are_then_shortened(clock, tmp_path):
    clock.wait(7)
    async with operating(up_to(tmp_path, "stability", MI)) as operator:
        assert "41 h left" in await operator.press("enter", "enter", "enter")
        assert f"{NOON + timedelta(hours=48):%Y-%m-%d %H:%M}" in operator.words
        await operator.choose("Meanwhile")
        await operator.choose("ttenuat")
        await operator.paste("".join(f"{n}\t{n}\t100,1\t100\t99,9\t100,2\t100,{n}\n" for n in (1, 2, 4)))
        assert "41 h left" in await operator.fill()
        assert operator.session.assessment.results["attenuator_error"].passed
        await operator.choose("End early")
        await operator.choose("Yes, end it")
        assert "a value is needed" in await operator.fill("y")
        assert "Mixture for the second series" in await operator.fill("One shift")


@in_a_loop
async def test_the_limits_open_with_no_complaint_and_a_sheet_below_the_fold_comes_into_view(tmp_path):
    async with operating(up_to(tmp_path, "limits", MI)) as operator:
        assert not [line for line in operator.text.splitlines() if line.strip()[:2] in ("! ", "? ")]
    async with operating(up_to(tmp_path, "solution")) as operator:
        await operator.press("98,45", "enter", "0,1", "pagedown", "0,1", "pagedown", "24", "enter", "enter", "enter")
        await operator.press("7,77")
        await operator.expect("7,77")


@in_a_loop
async def test_a_multichrom_test_is_a_sheet(tmp_path):
    async with operating(up_to(tmp_path, "linearity", MULTICHROM)) as operator:
        await operator.paste("0\n1\n2\n")
        assert "2 values" in await operator.fill() or "needed" in operator.words
        await operator.press("0 мВ", "enter", "1000,01 мВ", "enter", "2")
        await operator.expect("0.000333 %")
        assert "Test 1" in await operator.fill()


@in_a_loop
async def test_the_conclusion_shows_last_time_amends_and_leads_to_the_next_detector(tmp_path):
    earlier = sound(F80)
    earlier["baseline"]["noise"] = "0.077 pA"
    finish(run(earlier, tmp_path), "en")
    made = sound(F80) | {"arshin": {"cipher": "АБ", "interval_months": 12}, "lab": {"name": "L"}}
    made["instrument"]["detectors"] = ["fid", "ДТП"]
    async with operating(run(made, tmp_path)) as operator:
        assert "0.0770 pA" in operator.words
        assert "due by 2027-05-11" in operator.words and "Still to verify: TCD" in operator.words
        while "Settle the doubts" in operator.words or "Is this a slip?" in operator.words:
            await operator.choose("It is right" if "Is this a slip?" in operator.words else "Settle")
            await operator.press(*["The same simulated figures", "enter"] * ("Reason" in operator.words))
        await operator.press("enter", "enter")
        await operator.choose("Read")
        assert "#" not in await operator.expect("Verification protocol No. 1/2026")
        await operator.expect("Annex", pressing="enter")
        await operator.press("escape")

        await from_menu(operator, "Amend")
        await operator.press("A misprint", "enter")
        await from_menu(operator, "Instrument and standards")
        operator.app.screen.query_one("Form").focus_field("instrument.owner")
        await operator.press("Laboratory 2", "pagedown", "enter", "Owner's name", "enter", "enter", "enter")
        first = operator.session
        assert "Laboratory 2" in (first.folder / "protocol-rev1.md").read_text() and check(first.folder) == []

        await operator.choose("Next detector")
        assert "TCD" in await operator.fill() and "Room conditions" in operator.words
        assert operator.session.group == first.group != operator.session.id


@in_a_loop
async def test_the_list_is_searched_by_typing_and_a_session_is_abandoned_and_taken_up(tmp_path):
    for serial in ("Q-100", "Й-200"):
        up_to(tmp_path, "trial", instrument={"model": "[/]F80", "serial": serial})
    async with operating() as operator:
        assert "[/]F80 Q-100" in operator.words and "next: Trial" in operator.words and "Open: 2" in operator.words
        assert "Q-100" not in await operator.press("й-2")
        await from_menu(operator, "Abandon")
        assert "abandoned: Taken away" in await operator.press("Taken away", "enter") and "Open: 1" in operator.words
        await operator.click("Й-200")
        await operator.press(*["enter"] * ("Sessions" in operator.words))
        await operator.choose("Take it up again")
        assert "Trial, clause" in await operator.press("It is back", "enter")


@in_a_loop
async def test_a_fault_of_ours_is_logged_and_the_session_goes_on(tmp_path, monkeypatch, home):
    async with operating(up_to(tmp_path, "trial"), faults_expected=True) as operator:
        with monkeypatch.context() as patch:
            patch.setattr(EntryPane, "entered_lines", lambda *_: 1 / 0)
            patch.setattr(EntryPane, "intro", lambda *_: 1 / 0)
            await open_step(operator, "External inspection")
            await operator.expect("fault of its own")
        assert "Trial, clause" in await open_step(operator, "Trial")
    assert "ZeroDivisionError" in (home / "errors.log").read_text()


@in_a_loop
async def test_a_standard_that_expires_on_the_way_stops_the_walk_at_once(clock, tmp_path):
    session = up_to(tmp_path, "baseline", standards=[{"name": "Balance", "valid_until": NOON.date()}])
    clock.wait(13)
    async with operating(session) as operator:
        assert "“Balance” is valid until 2026-05-12" in await operator.fill("0.03", "1")
        assert "Correct the standards" in operator.app.focused.label.plain


@in_a_loop
async def test_an_aged_solution_is_noticed_before_the_injections(clock, tmp_path):
    session = up_to(tmp_path, "injections", MI)
    step = session.procedure.step("solution")
    values = {**session.facts.of("solution").values, "conditioned": "yes", "temperature_change": "1 °C"}
    session.repeat(step, "Made here")
    session.enter(step, values)
    clock.wait(25)
    async with operating(session) as operator:
        await operator.fill("1")
        assert "A fresh solution" in operator.app.focused.label.plain


@in_a_loop
async def test_a_verdict_that_changed_under_the_dialog_is_not_closed(tmp_path):
    session = run(sound(F80) | {"lab": {"name": "L"}}, tmp_path)
    async with operating(Session(session.folder)) as operator:
        await operator.press("enter")
        session.enter(session.procedure.step("baseline"), {"noise": "0.2 pA", "drift": "1 pA/h"}, "Misread")
        await operator.expect(lambda: operator.session.verdict == "unfit")
        assert "changed the verdict" in await operator.press("enter") and not operator.session.facts.finish
        await operator.press("escape")
        await operator.expect("The usual causes")


@in_a_loop
async def test_help_answers_during_long_work_and_other_keys_keep_their_order(tmp_path, monkeypatch):
    disk, write = threading.Event(), Session.write
    session = up_to(tmp_path, "conditions")
    monkeypatch.setattr(Session, "write", lambda *arguments: disk.wait(100) and write(*arguments))
    async with operating(session) as operator:
        typing = asyncio.create_task(operator.press("20", "down", "50", "down", "100", "pagedown", "enter", "y"))
        await operator.expect(lambda: operator.app.gate.turns.qsize() == 1 and "Working…" in operator.words)
        await operator.app.on_event(events.Key("f1", None))
        await operator.expect("Help: Room conditions")
        await operator.app.on_event(events.Key("escape", None))
        await operator.expect(lambda: "Help:" not in operator.words)
        disk.set()
        assert "Trial" in await typing and "(•) yes" in operator.words
