"""Sessions done by keys, as a technician would, with nothing filled in beforehand."""

import asyncio
import os
import threading
from datetime import timedelta

import pytest
from textual import events

from procedures.paperwork.audit import check
from procedures.paperwork.closing import finish
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from screens.steps.review import Review
from tests.records import F80, MI, MULTICHROM, NOON, chromatogram, record, run
from tests.screens.operator import in_a_loop, operating
from tests.support import SHARED, needs_shared

NASTY = "ООО «А|Б» <b>&</b> [/] [x](y)"


def up_to(folder, table, procedure=F80, **header):
    """A session in which everything before `table` is done."""
    made = record(procedure) | header
    order = [
        "inspection",
        "conditions",
        "trial",
        "software",
        "limits",
        "converter",
        "solution",
        "baseline",
        "injections",
        "stability",
        "attenuator",
        "linearity",
        "test_peaks",
        "retention",
    ]
    return run({key: value for key, value in made.items() if key not in order[order.index(table) :]}, folder)


async def open_f80(operator, valid_until="01.01.2099"):
    await operator.choose("New verification")
    await operator.choose("F80")
    assert "at least 9 h 26 min" in operator.words and "hexadecane" in operator.words
    await operator.fill()
    await operator.fill("A-17", "", NASTY, "Verifier 1")
    return await operator.fill("", "Thermohygrometer", "7", valid_until)


@in_a_loop
async def test_a_whole_f80_from_files_and_typed_figures(clock, tmp_path):
    for n in range(5):
        chromatogram(tmp_path / f"run{n}.csv", area=2000 + 9 * n, seed=n)
    async with operating() as operator:
        await open_f80(operator)
        await operator.fill(*"yyyyyy")
        await operator.fill("21,5", "48", "750 мм рт.ст.")
        await operator.fill(*"yy")
        await operator.fill("MyLab", "3.0.1", "3.0.1")

        assert "24.3 mg into 100 cm³ → 10 cm³ to 100 cm³" in await operator.press(
            "down", "down", "98,45", "enter", "0,1", "enter", "enter", "0,1", "enter"
        )
        assert "23.63 mg/dm³" in await operator.press("enter", "enter", "24,0")
        assert "Label: hexadecane" in await operator.fill()

        await operator.choose("Type in")
        await operator.fill("0,03", "-1,2 пА/ч")
        await operator.fill("1")
        await operator.choose("From a file")
        await operator.press(f"{tmp_path}/run*.csv", "enter")
        await operator.choose("Pick the peak")
        assert "2.000 min" in await operator.press("right")
        await operator.press("enter")
        await operator.choose("Close the series")
        assert "8 h left" in await operator.fill()

    clock.wait(8)
    async with operating(Session(list_folder())) as operator:
        await operator.choose("Next")
        await operator.fill("y")
        assert "The same mixture as before (•) yes" in operator.words
        await operator.fill()
        for area in ("2030", "2,04 нА·с"):
            await operator.choose("Type in")
            await operator.fill(area)
        await operator.choose("Close the series")
        assert "FIT FOR USE" in await operator.fill()
        await operator.press("enter", "enter")
        session = operator.session
    results = session.assessment.results
    # Of the areas 2000, 2009 … 2036, and against 2030 and 2040.
    assert [results[name].value for name in ("rsd_area", "change_area")] == pytest.approx([0.705, 0.835], abs=0.01)
    assert session.facts.header["instrument.owner"] == NASTY and check(session.folder) == []
    assert "run3.csv" in (session.folder / "protocol.md").read_text()


def list_folder():
    from procedures.session.catalog import find_folder

    return find_folder(list_sessions()[0][0].id)


@in_a_loop
async def test_nothing_is_typed_twice_and_an_expiring_standard_is_caught(clock):
    async with operating() as operator:
        # The verification would end after midnight.
        clock.wait(6)
        assert "but the measurements run to 2026-05-13" in await open_f80(operator, "12.05.2026")
        assert not list_sessions()[0]
        await operator.fill("13.05.2026")
    async with operating() as operator:
        await operator.press("home")
        await operator.choose("New verification")
        await operator.choose("F80")
        await operator.fill()
        assert "Verifier 1" in operator.words and "ООО" not in operator.words
        assert NASTY in await operator.press("A", "right")
        assert "Thermohygrometer" in await operator.fill()
        assert "13.05.2026" in operator.words


@in_a_loop
async def test_bad_input_is_named_beside_its_field_and_nothing_is_lost(tmp_path):
    session = up_to(tmp_path, "baseline")
    async with operating(session) as operator:
        await operator.choose("Type in")
        await operator.press("down", "1,5", "up")
        for typed, complaint in (
            ("0,03 мВ", "wrong kind of unit"),
            ("abc", "not a number"),
            ("0", "greater than zero"),
            ("NaN", "not a number"),
        ):
            assert complaint in await operator.press(typed, "pagedown", "enter")
            assert "1.5" in operator.words.replace(",", ".") and session.facts.of("baseline").values is None
    async with operating(Session(session.folder)) as operator:
        assert "[NaN" in operator.words


@in_a_loop
async def test_a_no_takes_a_remark_is_confirmed_and_can_be_corrected(tmp_path):
    async with operating(up_to(tmp_path, "inspection")) as operator:
        assert "a value is needed" in await operator.fill(*"ynyyyy")
        assert "unfit" in await operator.fill("Not level")
        await operator.press("enter")
        assert operator.session.verdict == "incomplete"
        await operator.press("enter")
        assert "UNFIT FOR USE" in await operator.choose("Yes")
        await operator.press("escape", "home", "enter")
        await operator.choose("Correct")
        assert "a value is needed" in await operator.fill("", "y")
        assert "Room conditions" in await operator.fill("Levelled")
        await operator.press("escape")
        assert "was no, now yes" in await operator.choose("History") and "Reason: Levelled" in operator.words


@in_a_loop
async def test_a_hot_room_holds_the_walk_until_it_is_measured_again(tmp_path):
    async with operating(up_to(tmp_path, "conditions")) as operator:
        assert "cannot go on" in await operator.fill("26", "50", "100")
        await operator.press("escape", "down", "down")
        assert "turn has not come" in await operator.press("enter")
        assert "Trial" in await operator.press("up", "up", "enter", "24", "pagedown", "enter")


async def at_injections(operator):
    await operator.fill("1")
    return operator.session.procedure.step("injections")


@in_a_loop
async def test_a_pasted_table_an_outlier_and_its_exclusion(tmp_path):
    table = "Reten. Time [min]\tArea [pA.s]\n" + "".join(
        f"3,000{n}\t{area}\n" for n, area in enumerate((2000, 2004, 1200, 1998, 2003))
    )
    async with operating(up_to(tmp_path, "injections")) as operator:
        step = await at_injections(operator)
        await operator.paste(table)
        assert "Injection 3: an outlier" in await operator.press("enter")
        await operator.paste(table)
        assert "same injection as number 1" in await operator.press("enter")
        await operator.press("up", "up", "f2")
        await operator.choose("Exclude injection 3")
        assert "a value is needed" in await operator.fill()
        assert "retained: 4; 5 are needed" in await operator.fill("A bubble")
        assert operator.session.outcome(step).results[-1].passed


@in_a_loop
async def test_moving_a_bound_marks_manual_integration(tmp_path):
    async with operating(up_to(tmp_path, "injections")) as operator:
        step = await at_injections(operator)
        await operator.choose("From a file")
        await operator.press(str(chromatogram(tmp_path / "one.csv", others=())), "enter", "f2")
        whole = operator.session.outcome(step).rows[0].figures["area"]
        await operator.choose("Look at the peak")
        assert "integrated by hand" in await operator.press("tab", "tab", *["left"] * 10)
        await operator.press("enter")
        await operator.fill("A shoulder")
        row = operator.session.outcome(step).rows[0]
        assert row.injection.source.details["manual"] and 0.5 * whole < row.figures["area"] < 0.99 * whole
        await operator.press("f2")
        assert "overlaid" in await operator.choose("Overlay")
    assert check(list_folder()) == []


@in_a_loop
async def test_a_file_without_units_asks_for_them_and_an_unreadable_one_is_named(tmp_path):
    (tmp_path / "junk.csv").write_bytes(bytes(range(256)))
    async with operating(up_to(tmp_path, "injections")) as operator:
        step = await at_injections(operator)
        await operator.choose("From a file")
        assert "junk.csv" in await operator.press(f"{tmp_path}/junk.csv", "enter") and "unknown" in operator.words
        await operator.press("escape", "escape")
        await operator.choose("From a file")
        assert "How to read" in await operator.press(str(chromatogram(tmp_path / "bare.txt", unit="")), "enter")
        await operator.press("2", "down", "down", "down", "down", "пА", "down", "right", "pagedown", "enter")
        assert round(operator.session.outcome(step).rows[0].figures["area"] * 1e12) == 2000
        assert len(list((operator.session.folder / "files").iterdir())) == 1


@needs_shared
@in_a_loop
async def test_a_report_and_a_trace_of_one_real_injection_are_one_injection(tmp_path):
    folder = SHARED / "traces" / "agilent-ch" / "hao_001F0113.D"
    async with operating(up_to(tmp_path, "injections")) as operator:
        await at_injections(operator)
        await operator.choose("From a file")
        await operator.press(f"{folder}/Report.TXT", "enter")
        await operator.choose("Pick the peak")
        assert "7721.3" in await operator.press(*["up"] * 7, "enter")
        await operator.choose("From a file")
        assert "same injection" in await operator.press(f"{folder}/FID1A.ch", "enter")


@in_a_loop
async def test_a_watched_folder_takes_what_arrived_while_nobody_was_there(tmp_path):
    (exports := tmp_path / "exports").mkdir()

    def export(name, age, **more):
        moment = NOON.timestamp() - age
        os.utime(chromatogram(exports / name, **more), (moment, moment))

    export("last-week.csv", 1000, seed=9)
    session = up_to(tmp_path, "injections")
    async with operating(session) as operator:
        step = await at_injections(operator)
        await operator.choose("Watch a folder")
        assert "Watching" in await operator.fill(str(exports), "", "", "2")
    export("b.csv", 30, area=2001, seed=1)
    export("wrong.csv", 20, unit="mV")
    export("a.csv", 10, area=2002, seed=2)
    async with operating(Session(session.folder)) as operator:
        await operator.expect(lambda: len(operator.session.outcome(step).rows) == 2)
        assert [round(row.figures["area"] * 1e12) for row in operator.session.outcome(step).rows] == [2001, 2002]
        assert "Files not taken: 1" in operator.words and "wrong.csv" in await operator.press("f1")


@in_a_loop
async def test_a_broken_run_is_owned_up_to_after_an_absence(clock, tmp_path):
    async with operating(up_to(tmp_path, "stability", MI)) as operator:
        assert "Control mixture; Repeat injections" in await operator.choose("No, it stopped")
        await operator.fill()
        assert operator.session.assessment.current.step.id == "solution"


@in_a_loop
async def test_the_48_hours_show_when_they_are_due_and_can_be_shortened_with_a_reason(clock, tmp_path):
    clock.wait(7)
    async with operating(up_to(tmp_path, "stability", MI)) as operator:
        assert "41 h left" in await operator.press("enter", "enter", "enter")
        assert f"{NOON + timedelta(hours=48):%Y-%m-%d %H:%M}" in operator.words
        await operator.choose("End it early")
        await operator.choose("Yes, end it")
        assert "a value is needed" in await operator.fill("y")
        assert "Mixture for the second series" in await operator.fill("One shift")


@in_a_loop
async def test_a_multichrom_test_typed_with_a_pasted_column(tmp_path):
    async with operating(up_to(tmp_path, "linearity", MULTICHROM)) as operator:
        await operator.choose("Type in")
        await operator.paste("0\n1\n2\n")
        assert "2 values" in await operator.press("down", "0 мВ; 1000 мВ", "pagedown", "enter")
        assert "0.000333 %" in await operator.press(
            "home", "delete", "end", "ctrl+z", "; 2000 мВ", *["left"] * 12, ",01"
        )
        assert "Test 1" in await operator.fill()


@in_a_loop
async def test_the_conclusion_exports_amends_and_leads_to_the_next_detector(tmp_path):
    earlier = record(F80)
    earlier["baseline"]["noise"] = "0.077 pA"
    finish(run(earlier, tmp_path), "en")
    made = record(F80) | {"arshin": {"cipher": "АБ", "interval_months": 12}}
    made["instrument"]["detectors"] = ["fid", "ДТП"]
    async with operating(run(made, tmp_path)) as operator:
        await operator.expect("0.0770 pA")
        assert "due by 2027-05-11" in operator.words and "Still to verify: TCD" in operator.words
        await operator.press("enter", "enter")
        await operator.choose("Export")
        await operator.choose("Markdown")
        assert "Written" in await operator.fill(str(tmp_path))
        assert next(tmp_path.glob("*.md")).read_bytes() == (operator.session.folder / "protocol.md").read_bytes()

        await operator.choose("Amend")
        await operator.fill("A misprint")
        await operator.choose("Instrument and standards")
        await operator.press(
            "down",
            "down",
            "down",
            "Laboratory 2",
            "pagedown",
            "up",
            "Owner's name",
            "pagedown",
            "enter",
            "enter",
            "enter",
        )
        assert "Laboratory 2" in (operator.session.folder / "protocol-rev1.md").read_text()

        first = operator.session
        await operator.choose("Next detector")
        assert "TCD" in await operator.fill() and "Room conditions" in operator.words
        assert operator.session.group == first.group != operator.session.id


@in_a_loop
async def test_the_list_is_searched_by_typing(tmp_path):
    for serial in ("Q-100", "Й-200"):
        up_to(tmp_path, "trial", instrument={"model": "F80", "serial": serial})
    async with operating() as operator:
        assert "Q-100" in operator.words and "next: Trial" in operator.words
        assert "Q-100" not in await operator.press("й-2")
        assert "Й-200" in await operator.press("enter") and "Trial" in operator.words


@in_a_loop
async def test_a_fault_of_ours_is_logged_and_the_session_still_opens(tmp_path, monkeypatch, home):
    monkeypatch.setattr(Review, "content", lambda *_: 1 / 0)
    async with operating(up_to(tmp_path, "trial"), faults_expected=True) as operator:
        await operator.press("escape", "home", "enter")
        assert "fault of its own" in operator.words and "Steps" in operator.words
    assert "ZeroDivisionError" in (home / "errors.log").read_text()


@in_a_loop
async def test_a_standard_that_expires_on_the_way_stops_the_walk_at_once(clock, tmp_path):
    session = up_to(tmp_path, "baseline", standards=[{"name": "Balance", "valid_until": NOON.date()}])
    clock.wait(24)
    async with operating(session) as operator:
        await operator.choose("Type in")
        assert "“Balance” is valid until 2026-05-12" in await operator.fill("0.03", "1")
        assert ">Correct the standards<" in operator.words


@in_a_loop
async def test_an_aged_solution_is_noticed_before_the_injections_and_a_typed_one_comes_back(clock, tmp_path):
    session = up_to(tmp_path, "injections", MI)
    step = session.procedure.step("solution")
    values = {**session.facts.of("solution").values, "conditioned": "yes", "temperature_change": "1 °C"}
    session.repeat(step, "Made here")
    session.enter(step, values)
    clock.wait(25)
    async with operating(session) as operator:
        assert ">Prepare a fresh solution<" in await operator.fill("1")
        await operator.choose("Type in")
        await operator.press("3,21")
    async with operating(Session(session.folder)) as operator:
        assert "Injection 1" in operator.words and "[3,21" in operator.words


@in_a_loop
async def test_a_table_typed_by_a_terminal_without_bracketed_paste_is_still_a_table(tmp_path):
    async with operating(up_to(tmp_path, "injections", MI)) as operator:
        step = await at_injections(operator)
        await operator.press(
            "Время, мин",
            "tab",
            "Высота, пА",
            "tab",
            "Площадь, пА*с",
            "enter",
            "1,67",
            "tab",
            "175",
            "tab",
            "740,2",
            "enter",
        )
        await operator.choose("Add these 1")
        assert operator.session.outcome(step).rows[0].figures["area"] == pytest.approx(740.2e-12, rel=1e-9, abs=0)


@in_a_loop
async def test_a_verdict_that_changed_under_the_dialog_is_not_closed(tmp_path):
    session = run(record(F80), tmp_path)
    async with operating(Session(session.folder)) as operator:
        await operator.press("enter")
        session.enter(session.procedure.step("baseline"), {"noise": "1 pA", "drift": "0 pA/h"}, "Misread")
        await operator.expect(lambda: operator.session.verdict == "unfit")
        assert "Another login" in await operator.press("enter") and not operator.session.facts.finish


@in_a_loop
async def test_the_arshin_form_asks_for_what_is_missing_and_comes_back_for_corrections(tmp_path):
    async with operating(run(record(F80), tmp_path)) as operator:
        await operator.press("enter", "enter")
        await operator.choose("Export")
        await operator.choose("The upload file")
        assert "at least one standard" in await operator.fill("12345-25", "АБ", "12", "", "-")
        await operator.press("escape")
        await operator.choose("Export")
        await operator.choose("The upload file")
        await operator.fill("", "", "", "", "54321-20")
        assert "Written" in await operator.fill(str(tmp_path))
    assert "54321-20" in next(tmp_path.glob("*.xml")).read_text()


@in_a_loop
async def test_help_answers_during_long_work_and_other_keys_keep_their_order(tmp_path, monkeypatch):
    disk, write = threading.Event(), Session.write
    session = up_to(tmp_path, "conditions")
    monkeypatch.setattr(Session, "write", lambda *arguments: disk.wait() and write(*arguments))
    async with operating(session) as operator:
        typing = asyncio.create_task(operator.press("20", "down", "50", "down", "100", "pagedown", "enter", "y"))
        await operator.expect("Working…")
        await operator.app.on_event(events.Key("f1", None))
        assert "Help: Room conditions" in operator.words
        disk.set()
        assert "Trial" in await typing and "working mode (•) yes" in operator.words
