"""A procedure is made and changed on the screens, by keys."""

from chromtui.messages import set_language
from procedures.paperwork.check.audit import check
from procedures.session import demo
from procedures.session.library import load_procedure, own_files
from procedures.session.usual_procedure.saving import save
from screens.drafts import flush_drafts
from screens.office.lab import open_lab
from screens.workbench.screen import Workbench
from tests.screens.driving import in_a_loop, operating, running
from tests.screens.sessions import RARE
from tests.screens.visits import typed
from tests.usual_procedure.answers import usual

# Each page's title, and its keys up to its button.
PAGES = {
    "Документ": [*typed("МП 45-2026", "Хроматографы газовые"), "pagedown", *typed("2")],
    "Операции": [
        *("д", "enter", "д", "enter", "нн"),
        *("д", "enter", *typed("30"), "enter", "дд", "enter"),
        *("д", "enter"),
        *("д", "enter", *typed("5"), "днд"),
        *("д", "enter", *typed("8", "3"), "ннд", "right", "enter"),
    ],
    "Условия в помещении": ["pagedown"],
    "Детектор 1": [
        *("right", "pagedown", *typed("гексадекан"), "right", "pagedown"),
        *typed("20", "25", "1е-13", "5е-12", "1,5е-12", "0,5", "3", "4"),
    ],
    "Детектор 2": [
        *("right", "pagedown", *typed("гексадекан"), "right", "pagedown"),
        *typed("200", "250", "5 мкВ", "0,1 мВ/ч", "5е-9", "0,5", "3", "4"),
    ],
}


@in_a_loop
async def test_two_detectors_and_a_wait_of_8_hours_are_made_in_russian_and_reach_a_protocol(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 0.1)
    monkeypatch.setattr(Workbench, "TICK", 0.1)
    set_language("ru")
    async with operating() as operator:
        await operator.press("enter", " ", "end", "enter")
        for title, keys in PAGES.items():
            assert f"Новая методика: {title}" in operator.words
            await operator.press(*keys, "enter")
        assert "Уровень шумов не более 1·10⁻¹³ А" in operator.words
        assert "не менее 9 ч 10 мин" in await operator.press("enter")
        assert "Сохранено" in await operator.press("tab", "enter")
        await operator.choose("Демонстрация: ПИД")
        session = operator.session
        await operator.expect((session.folder / "protocol.md").exists, pressing="enter")
    protocol = (session.folder / "protocol.md").read_text()
    assert "МП 45-2026" in protocol and "8 ч работы" in protocol
    assert session.verdict == "fit" and check(session.folder) == []
    assert list(session.procedure.detectors) == ["fid", "tcd"]


@in_a_loop
async def test_a_slip_is_refused_or_queried_and_a_change_leads_to_a_verification():
    path = save(usual())
    async with operating() as operator:
        await operator.press("f2", "3", "7", "down", "enter")
        await operator.choose("Change the procedure")
        await operator.press(*["pagedown", "enter"] * 3, *["down"] * 9, "0.2", "pagedown", "enter")
        assert "Detector 1" in operator.words and "Noise cannot be 0.2 A" in operator.words
        await operator.press("ctrl+f", *["down"] * 4, "30", "escape", *["pagedown", "enter"] * 3)
        assert "FID: Noise 1·10⁻¹³ A → 0.2 pA" in operator.words
        assert "but usually" in await operator.press("tab", "enter")
        await operator.press("enter", "2", *["pagedown", "enter"] * 2, "tab", "enter")
        await operator.choose("Begin a real verification")
        assert "New verification" in operator.words and "Document МП 45-2026" in operator.words
    limits = load_procedure(path).detectors["fid"].limits
    assert (limits["noise"], limits["rsd_area"]) == ("0.2 pA", "2 %")


@RARE
@in_a_loop
async def test_a_draft_outlives_a_hang_up_and_the_new_procedure_comes_back_chosen():
    to_the_form = ("enter", " ", "end", "enter")
    async with operating() as operator:
        await operator.press(
            *to_the_form, *typed("Ours [/]", "Title"), "pagedown", "1", "enter", "enter", "nnnny", "5.2"
        )
    flush_drafts()
    async with operating() as operator:
        assert "not saved. Ours [/]" in await operator.press(*to_the_form)
        assert "clause 5.2" in await operator.press("enter")
        await operator.press("pagedown", "10", "pagedown", "ynnnn", "enter", "pagedown", "enter")
        await operator.press("right", "pagedown", "1e-13", "enter", "enter", "tab", "enter")
        assert "Document Ours [/]: Title" in await operator.press("escape")
        assert "not saved" not in await operator.press(" ", "end", "enter")
        assert "Document Ours [/]: Title" in await operator.press("escape")
    assert [path.name for path in own_files()] == ["ours.toml"]


@in_a_loop
async def test_a_file_edited_by_hand_is_left_to_an_editor():
    path = save(usual())
    path.write_text(edited := path.read_text().replace("least = 5", "least = 5\nmost = 10"))
    async with running(open_lab) as operator:
        await operator.press("7", "down", "enter")
        assert "in a text editor" in await operator.choose("Change the procedure")
        assert str(path) in operator.words.replace(" ", "")
    assert path.read_text() == edited
