"""The gate, the form, the sheet and the file picker, on fields that belong to no step."""

import pytest

from chromtui.messages import Msg
from procedures.definition.fields import choice, count, groups, number, quantity, words, yes_no
from screens.dialogs.files import FilePicker
from screens.dialogs.form import fill
from screens.shell.menu import Choice
from screens.widgets.answers import Answers
from tests.screens.driving import in_a_loop, running


def named(text):
    return Msg(text)


def asking(declare, got, times=1):
    async def start(app):
        for _ in range(times + 1):
            await fill(app, "Form", Answers(declare), lambda values: got.append(dict(values)))

    return running(start)


LISTS = [quantity(key, named(key), "V", "mV", many=True) for key in ("Nominal", "Measured")]


@in_a_loop
async def test_a_burst_of_200_keys_across_five_screens_lands_right():
    got, fields = [], [words(f"f{n}", named(f"Field {n}")) for n in range(8)]
    wanted = [{f"f{n}": f"{page}x{n}y" for n in range(8)} for page in range(5)]
    keys = [key for page in wanted for key in (*(k for text in page.values() for k in (*text, "enter")), "enter")]
    async with asking(fields, got, 5) as operator:
        await operator.press(*keys)
    assert len(keys) > 200 and got == wanted


@in_a_loop
async def test_the_first_arrow_says_yes_a_letter_moves_on_and_text_on_the_button_confirms_nothing():
    got, many = [], {f"k{n}": named(f"A long name, number {n}") for n in range(5)}
    fields = [yes_no("a", named("A")), yes_no("b", named("B")), choice("c", named("[/] C"), many)]
    async with asking(fields, got) as operator:
        assert "[/] C" in await operator.press("right", "down", "n", "right", "right", "enter")
        assert "“48” was typed on a button" in await operator.press("48", "enter") and not got
        await operator.press("enter")
    assert got == [{"a": "yes", "b": "no", "c": "k1"}]


@in_a_loop
async def test_lists_are_typed_down_or_across_and_a_hole_moves_no_row():
    got = []
    async with asking(LISTS, got) as operator:
        await operator.press("1", "enter", "2", "enter", "enter", "down", "2,1", "tab", "3", "tab", "3 V", "enter")
        assert "value 1 is empty" in await operator.press("pagedown", "enter") and not got
        await operator.press("1,1", "pagedown", "enter")
    assert got == [{"Nominal": "1 mV; 2 mV; 3 mV", "Measured": "1,1 mV; 2,1 mV; 3 V"}]


@in_a_loop
async def test_columns_are_pasted_with_or_without_headings_and_change_their_unit():
    got = []
    async with asking(LISTS, got, 2) as operator:
        await operator.paste("1\t1,5\r\n2\t2 000,5\r\n")
        assert "Nominal, V" in await operator.press("ctrl+u", "2", "enter")
        await operator.press("pagedown", "enter")
        assert "Nothing was taken" in await operator.paste("1\t2\t3\n4\t5\t6")
        await operator.paste("U, V\tU [µV]\n1\t2")
        await operator.press("pagedown", "enter")
    assert got == [{"Nominal": "1 V; 2 V", "Measured": "1,5 mV; 2 000,5 mV"}, {"Nominal": "1 V", "Measured": "2 µV"}]


@in_a_loop
async def test_numbered_groups_are_rows_and_the_mouse_reaches_a_cell():
    def declare(values):
        counter = count("points", named("Points"), 1, 4, default="2")
        rows = (
            (number(f"points.{n}.x", named(f"{n}. X")), number(f"points.{n}.y", named("Y"), many=True, example="1; 2"))
            for n in groups(counter, values)
        )
        return [counter, *(field for row in rows for field in row)]

    got = []
    async with asking(declare, got) as operator:
        await operator.press(*(key for text in ("11", "12", "13", "21", "22", "23") for key in (text, "enter")))
        await operator.click("12")
        await operator.press("99")
        await operator.click("[Confirm]")
    assert got == [
        {"points": "2", "points.1.x": "11", "points.1.y": "99; 13", "points.2.x": "21", "points.2.y": "22; 23"}
    ]


@in_a_loop
async def test_files_and_agilent_folders_are_marked_or_matched(tmp_path, monkeypatch):
    folder, got = tmp_path / "runs", []
    for name in ("a.D", "b.D", "[b]c"):
        (folder / name).mkdir(parents=True)
        (folder / name / "FID1A.ch").touch()
    monkeypatch.setattr(FilePicker, "folder", folder)

    async def start(app):
        while True:
            got.append([str(path.relative_to(folder)) for path in await app.ask(FilePicker(many=True))])

    async with running(start) as operator:
        await operator.expect("[b]c")
        await operator.press("down", "tab", "tab", "enter")
        await operator.press("*.D/*.ch", "enter")
        await operator.press("]c", "enter", "enter")
        (tmp_path / "link").symlink_to(folder)
        await operator.press(f"{tmp_path}/link/b.", "tab", "enter")
    assert got == [["a.D", "b.D"], ["a.D/FID1A.ch", "b.D/FID1A.ch"], ["[b]c/FID1A.ch"], ["b.D"]]


@pytest.mark.parametrize("no_colour", [False, True])
@in_a_loop
async def test_a_pop_up_list_shows_its_selected_line(no_colour, monkeypatch):
    if no_colour:
        monkeypatch.setenv("NO_COLOR", "1")
    async with running(lambda app: app.ask(Choice("Menu", ["First", "Second", "Third"]))) as operator:
        assert operator.reversed == ["1 First"]
        await operator.press("down")
        assert operator.reversed == ["2 Second"]


@in_a_loop
async def test_a_drop_down_shows_its_selected_line():
    long = {f"k{n}": named(f"The answer number {n}") for n in range(8)}
    async with asking([choice("which", named("Which"), long, default="k0")], []) as operator:
        await operator.press("shift+tab", " ", "down")
        assert "The answer number 1" in operator.reversed
        await operator.press("down")
        assert "The answer number 2" in operator.reversed and "The answer number 1" not in operator.reversed
