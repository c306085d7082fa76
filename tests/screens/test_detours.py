"""Off the usual walk: a file in place of typing, slips caught at the closing, and second thoughts."""

import numpy as np
import pytest

from procedures.intake import series_work
from procedures.paperwork.check.audit import check
from procedures.paperwork.register.rows import load_register
from procedures.session.session import Session
from screens.office.register import open_register
from screens.workbench.panes.series.pane import SeriesPane
from tests.register.making import verified
from tests.screens.driving import in_a_loop, operating, running
from tests.screens.sessions import at_the_sheet, from_menu, open_step, up_to
from tests.screens.test_sheet import areas


@in_a_loop
async def test_a_baseline_from_a_file_that_states_no_unit(tmp_path):
    time = np.arange(0, 3700, 0.5)
    signal = 10 + 0.01 * np.sin(time) + 0.2 * time / 3600
    np.savetxt(
        path := tmp_path / "simulated.csv", np.c_[time, signal], "%.5f", ",", header="time (s),signal", comments=""
    )
    session = up_to(tmp_path, "baseline")
    async with operating(session) as operator:
        await operator.choose("From a file")
        await operator.paste(str(path))
        assert "the file states no unit" in await operator.press("enter")
        await operator.fill("pA")
        await operator.expect("Work out again")
    results = session.assessment.results
    assert [results[name].value for name in ("noise", "drift")] == pytest.approx([2e-14, 2e-13], rel=0.1)
    assert check(session.folder) == []


@in_a_loop
async def test_a_slip_holds_up_the_closing_of_a_series_which_can_be_reopened(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.paste("3,201\t2000\n3,203\t2011\n3,202\t2,004\n3,204\t1998\n3,200\t2003\n")
        await operator.expect(lambda: not operator.app.screen.query("Plot.stop"))
        # A change of language leaves the focus on its button.
        await operator.press("pagedown", "f4")
        assert "Нет ли здесь ошибки?" in await operator.press("enter") and "a slip?" in await operator.press("f4")
        await operator.press("enter")
        assert not session.facts.of(step.id).closing
        await operator.press("pagedown", "enter")
        await operator.choose("Correct it to")
        await operator.press("pagedown", "enter")
        assert areas(session, step) == [2000, 2011, 2004, 1998, 2003] and session.facts.of(step.id).closing

        await open_step(operator, "Repeat injections")
        await from_menu(operator, "Reopen the series")
        await operator.press("One more is wanted", "enter")
        await from_menu(operator, "Exclude injection 5")
        await operator.fill("A leaking septum")
        assert session.outcome(step).retained == 4
        await from_menu(operator, "Restore injection 5")
        await operator.press("It was another vial", "enter")
        assert session.outcome(step).retained == 5 and not session.facts.of(step.id).closing


@in_a_loop
async def test_what_enters_the_journal_while_the_screen_is_drawn_is_shown_too(tmp_path, monkeypatch):
    session, step = at_the_sheet(tmp_path)
    rows, update = [{"retention": "192 s", "area": f"{2001 + n} pA·s"} for n in range(2)], SeriesPane.update

    async def overtaken(pane):
        await update(pane)
        if len(session.facts.of(step.id).injections) == 1:
            series_work.add_typed(session, step, rows[1:])

    monkeypatch.setattr(SeriesPane, "update", overtaken)
    async with operating(session) as operator:
        series_work.add_typed(Session(session.folder), step, rows[:1])
        await operator.expect("3.2 2002")


@in_a_loop
async def test_a_records_number_is_typed_in_at_the_register(tmp_path):
    verified(tmp_path)
    async with running(open_register) as operator:
        await operator.click("SIM-1")
        await operator.press(*["enter"] * ("history" not in operator.words))
        await operator.choose("State at Arshin")
        await operator.press("right", "enter")
        assert "another verification's" in await operator.fill("С-ЯЯЯ/13-05-2026/4001")
        assert "No. 4001" in await operator.fill("С-ЯЯЯ/12-05-2026/4001")
    assert load_register()[0][0].state == "accepted"
