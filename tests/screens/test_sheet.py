"""A series as a sheet: typed, pasted, mended, and taken from files."""

import os
import re

import pytest

from chromtui.units import parse_quantity
from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.documents import markdown
from procedures.session.session import Session
from tests.records import EX1800, MI, NOON, chromatogram
from tests.screens.driving import in_a_loop, operating
from tests.screens.sessions import at_the_sheet, from_menu, open_step
from tests.support import SHARED, needs_shared


def areas(session, step):
    session.refresh()
    return [round(row.figures["area"] * 1e12, 3) for row in session.outcome(step).rows]


@in_a_loop
async def test_a_typo_is_mended_with_no_reason_until_the_series_is_closed(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        for n, area in enumerate(("2000", "2104", "2004", "1998", "2,003 нА·с")):
            await operator.press(f"3,20{n}", "tab", area, "enter")
        assert "mean 3.2020 2021.8" in operator.words and "?? outlier" in operator.words
        assert "mean 3.2020 2003.8" in await operator.press(*["up"] * 4, "right", "2014", "enter")
        await operator.press("pagedown", "enter")
        assert session.facts.of(step.id).closing and "2104" not in markdown(session, "en").split("# Annex")[0]
        assert any("2104" in str(entry.stored().data) for entry in session.entries)

        await open_step(operator, "Repeat injections")
        assert "Reason" in await operator.press("up", "up", "right", "1999", "enter")
        await operator.press("escape")
        assert areas(session, step) == [2000, 2014, 2004, 1998, 2003]


@in_a_loop
async def test_half_a_sheet_comes_back_and_holds_up_the_closing(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.paste("".join(f"3,20{n}\n" for n in range(6)))
        await operator.paste("2000\n2001\n2003\n1998\n2004\n")
    async with operating(Session(session.folder)) as operator:
        assert "3,205" in operator.words
        assert "Row 6, Peak area: a value is needed" in await operator.press("pagedown", "enter")
        await operator.press("left", "delete", "pagedown", "enter")
        assert operator.session.facts.of(step.id).closing
    assert areas(session, step) == [2000, 2001, 2003, 1998, 2004]


@in_a_loop
async def test_two_columns_without_headings_and_a_wrong_unit(tmp_path):
    session, step = at_the_sheet(tmp_path, EX1800, "uv")
    async with operating(session) as operator:
        await operator.paste("1\t186,1\t329,2\n2\t186,3\t324,3\n")
        await operator.press("ctrl+u")
        await operator.choose(" s")
        assert "t, s" in await operator.choose("keep the digits")
        assert "What is in each column" in await operator.paste("186,2\t51\t325,0\n")
        await operator.press("right", "down", "right", "right", "down", "right", "right", "right", "pagedown", "enter")
    figures = [row.figures for row in session.outcome(step).rows]
    assert [each["retention"] for each in figures] == pytest.approx([186.1, 186.3, 186.2])
    assert (figures[2]["height"], figures[2]["area"]) == pytest.approx((0.051, 0.325))


@in_a_loop
async def test_a_pasted_table_shows_what_is_left_out_and_an_exclusion_needs_its_cause(tmp_path):
    rows = "".join(f"{n + 1}\t3,000{n}\t{area}\n" for n, area in enumerate((2000, 2004, 1200, 1998, 2003)))
    table = f"No\tReten. Time [min]\tArea [pA.s]\n{rows}Mean\t3,0002\t1841\n"
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        assert "Rows taken: 5; left out: 1" in await operator.paste(table)
        assert "?? outlier" in await operator.press("enter")
        await operator.paste(table)
        assert "same injection as number 1" in await operator.press("enter")
        await operator.press("up", "up", "up")
        await from_menu(operator, "Exclude injection 3")
        assert "a value is needed" in await operator.press("right", "enter", "enter", "enter")
        await operator.fill("A bubble")
        await operator.expect("4/5")
    third = session.facts.of(step.id).injections[2]
    assert (third.excluded, third.cause) == ("A bubble", "outlier") and session.outcome(step).results[-1].passed


@in_a_loop
async def test_a_mean_pasted_with_no_heading_or_label_is_not_taken_in_silence(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.paste("3,201\t2000\n3,204\t2031\n3,199\t1987\n3,207\t2012\n3,203\t1968\n3,2028\t1999,6\n")
        assert "left out: 1" in operator.words and "the other rows' mean" in operator.words
        await operator.press("enter")
    assert areas(session, step) == [2000, 2031, 1987, 2012, 1968]


@in_a_loop
async def test_a_table_typed_by_a_terminal_without_bracketed_paste_is_still_a_table(tmp_path):
    session, step = at_the_sheet(tmp_path, MI)
    async with operating(session) as operator:
        await operator.press(
            "Время, мин",
            "tab",
            "Площадь, пА*с",
            "tab",
            "Высота, пА",
            "enter",
            "1,67",
            "tab",
            "740,2",
            "tab",
            "175",
            "enter",
        )
        await operator.expect("Rows taken: 1")
        await operator.press("enter")
    assert areas(session, step) == [740.2]


@in_a_loop
async def test_a_cell_a_thousand_times_off_is_corrected_in_one_key(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.press("3,2", "tab", "2000 µA·s", "enter")
        await operator.expect("Ctrl+F")
        offered = re.search(r"Ctrl\+F: (\S+ \S+)", operator.words)[1]
        assert "Ctrl+F: " + offered not in await operator.press("ctrl+f")
    assert areas(session, step) == pytest.approx([parse_quantity(offered, "pA·s")])


@in_a_loop
async def test_a_bound_is_moved_undone_and_marks_manual_integration(tmp_path):
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.choose("From a file")
        await operator.press(str(chromatogram(tmp_path / "one.csv", others=())), "enter")
        (whole,) = areas(session, step)
        await from_menu(operator, "Look at the peak")
        assert "integrated by hand" in await operator.press("tab", "tab", *["left"] * 12)
        assert "area -" in operator.words and " min end " in operator.words
        assert "by hand" not in await operator.press(*["ctrl+z"] * 12)
        flat = operator.text
        assert await operator.press("up", "up") and operator.text != flat
        await operator.press(*["left"] * 12, "enter", "A shoulder", "enter")
        assert session.outcome(step).rows[0].injection.source.details["manual"]
        assert 0.5 * whole < areas(session, step)[0] < 0.99 * whole
        assert "overlaid" in await from_menu(operator, "Overlay")
    assert check(session.folder) == []


@in_a_loop
async def test_a_file_without_units_asks_for_them_and_an_unreadable_one_is_named(tmp_path):
    (tmp_path / "junk.csv").write_bytes(bytes(range(256)))
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.choose("From a file")
        assert "junk.csv" in await operator.press(f"{tmp_path}/junk.csv", "enter") and "unknown" in operator.words
        await operator.choose("From a file")
        assert "How to read" in await operator.press(str(chromatogram(tmp_path / "bare.txt", unit="")), "enter")
        form = operator.app.screen.query_one("Form")
        for key, keys in (("peak", ["2"]), ("unit", ["пА"]), ("time_unit", ["s"])):
            form.focus_field(key)
            await operator.press(*keys)
        await operator.fill()
    assert round(areas(session, step)[0]) == 2000 and len(list((session.folder / "files").iterdir())) == 1


@needs_shared
@in_a_loop
async def test_a_report_and_the_folder_of_one_real_injection_are_one_injection(tmp_path):
    folder = SHARED / "traces" / "agilent-ch" / "hao_001F0113.D"
    async with operating(at_the_sheet(tmp_path)[0]) as operator:
        await operator.choose("From a file")
        await operator.paste(f"{folder}/Report.TXT")
        await operator.press("enter")
        await operator.choose("Pick the peak")
        assert "7721.3" in await operator.press("home", "enter")
        await operator.choose("From a file")
        await operator.paste(str(folder))
        assert "same injection" in await operator.press("enter")


@in_a_loop
async def test_a_watched_folder_takes_what_arrived_while_nobody_was_there(tmp_path):
    (exports := tmp_path / "exports").mkdir()

    def export(name, age, **more):
        moment = NOON.timestamp() - age
        os.utime(chromatogram(exports / name, **more), (moment, moment))

    export("last-week.csv", 1000, seed=9)
    session, step = at_the_sheet(tmp_path)
    async with operating(session) as operator:
        await operator.choose("Watch a folder")
        await operator.paste(str(exports))
        assert "Watching" in await operator.fill("", "", "", "2")
    export("b.csv", 30, area=2001, seed=1)
    (exports / "wrong.csv").write_text("time (s),signal (pA)\n1,x\n")
    export("a.csv", 10, area=2002, seed=2)
    async with operating(Session(session.folder)) as operator:
        await operator.expect("2/5")
        assert sorted(map(round, areas(session, step))) == [2001, 2002]
        await operator.expect("1 file was not taken")
        assert "wrong.csv" in await operator.press("f1")
        await operator.press("escape")
        await operator.choose("Stop watching")


@in_a_loop
async def test_a_pasted_tables_width_is_shown_once(tmp_path):
    rows = "".join(f"3,000{n}\t{2000 + 3 * n}\t4,7{n}\n" for n in range(5))
    async with operating(at_the_sheet(tmp_path)[0]) as operator:
        await operator.paste(f"Reten. Time [min]\tArea [pA.s]\tWidth [s]\n{rows}")
        headings = next(line for line in operator.text.splitlines() if "As written" in line)
    assert headings.count("W½") == 1
