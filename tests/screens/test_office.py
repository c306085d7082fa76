"""The register, the papers and the lab's settings, by keys."""

import pytest

from chromtui.messages import set_language
from procedures.paperwork.register.deadlines import load_deadlines
from procedures.paperwork.register.reporting import report
from procedures.paperwork.register.rows import load_register
from procedures.session import lab, standards
from procedures.session.library import library, load_procedure
from screens.office.exports import open_exports
from screens.office.lab import open_lab
from screens.office.picking import pick_standards
from screens.office.register import open_register
from tests.protocol.making import MI, closed
from tests.protocol.test_arshin import BARE
from tests.records import F80
from tests.register.making import accepted, answer, rejected, verified
from tests.screens.driving import in_a_loop, running
from tests.screens.test_office_bench import above_keys


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("screens.office.saving._last", {})


def again(flow, got):
    async def start(app):
        while True:
            got.append(await flow(app))

    return start


@pytest.mark.parametrize(("lang", "size"), [("ru", (80, 24)), ("en", (140, 40))])
@in_a_loop
async def test_the_register_its_terms_and_a_history(tmp_path, clock, snapshot, lang, size):
    first = verified(tmp_path, "1024", 2025, "6e-14 A")
    clock.wait(24)
    report([first], {"state": "accepted", "record": "С-ЯЯЯ/12-05-2025/400000001"})
    latest = verified(tmp_path, "1024", noise="1.2e-13 A", instrument={"owner": "[b]Завод[/]"})
    lab.save_standard({"name": "Весы [/]", "serial": "7", "valid_until": "01.06.2026"})
    set_language(lang)
    got, screens = [], []
    async with running(again(open_register, got), size) as operator:
        for keys in ([], ["tab", "tab"], ["tab", "1024", "enter", "1"]):
            await operator.press(*keys)
            screens.append(above_keys(operator))
        await operator.press("escape", " 2026", "enter", "4")
    assert got == [latest.folder] and "\n".join(screens) == snapshot


@in_a_loop
async def test_the_unsent_go_into_one_file_and_the_answer_fills_in_their_numbers(tmp_path):
    for serial, year in (("A", 2025), ("B", 2026)):
        verified(tmp_path, serial, year)
    path = answer(tmp_path, accepted(4001, day="12-05-2025"), rejected("Тип [/] не найден"))
    async with running(open_register) as operator:
        await operator.press("f2", "1", "enter")
        await operator.choose("mark as sent")
        assert [row.state for row in load_register()[0]] == ["sent", "sent"]
        await operator.press("f2")
        await operator.choose("portal's answer")
        await operator.paste(str(path))
        assert "F80 B, 2026-05-12: rejected: Тип [/] не найден" in await operator.press("enter")
        assert "No. 4001" in await operator.press("enter") and "rejected" in operator.words
        await operator.press("f2")
        await operator.choose("for Excel")
        await operator.press("enter")
    (upload,), (table,) = tmp_path.glob("*rshin*.xml"), tmp_path.glob("*.csv")
    assert upload.read_text().count("<gost:result>") == 2 and ";4001;" in table.read_text()


@in_a_loop
async def test_the_upload_asks_for_what_is_lacking_and_an_odd_number_can_be_corrected(tmp_path):
    session = closed(tmp_path, MI, BARE)
    async with running(again(lambda app: open_exports(app, session), [])) as operator:
        await operator.choose("Upload file")
        assert "does not look like a register number" in await operator.fill("1234525", "ЮЮ", "ГСО 7289-96", "2024")
        await operator.choose("Correct the details")
        await operator.press("up", "pageup", "12345-25", "pagedown", "enter", "enter")
        await operator.choose("Later")
    (upload,) = tmp_path.glob("*.xml")
    assert ">12345-25<" in upload.read_text() and load_register()[0][0].state == "unsent"


@in_a_loop
async def test_the_certificate_takes_its_number_and_the_labs_words_and_no_file_is_replaced_unasked(tmp_path):
    session = verified(tmp_path, "10/24")

    async def start(app):
        await open_lab(app)
        await again(lambda app: open_exports(app, session), [])(app)

    async with running(start) as operator:
        await operator.choose("Wording")
        await operator.press("enter", "Ours", "pagedown", "enter", "escape")
        path = tmp_path / "Certificate F80 10-24.md"
        path.write_text("Another paper")
        await operator.choose("passport, mark")
        await operator.fill("77")
        await operator.choose("or notice")
        assert "exists, and differs" in await operator.press("up", "right", "pagedown", "enter")
        await operator.press("enter")
        assert path.read_text() == "Another paper"
        await operator.press("enter", "up", "enter")
    assert "Ours No. 77" in path.read_text()


@in_a_loop
async def test_the_lab_keeps_its_settings(tmp_path):
    lab.save_standard({"name": "Balance", "valid_until": "01.01.2031"})
    async with running(open_lab) as operator:
        await operator.choose("details")
        await operator.fill("Л [1]")
        await operator.choose("Deadlines")
        await operator.fill("30")
        await operator.choose("Alarm")
        await operator.paste(f"tee {tmp_path}/event")
        assert "ran without an error" in await operator.press("enter", "enter", "enter")
        await operator.choose("standards")
        await operator.press("f2", "Mains", "pagedown", "1.1.2031", "pagedown", "enter")
        await operator.press("delete", "enter", "up", "delete")
        await operator.choose("Yes, remove")
    assert lab.details() == {"lab.name": "Л [1]"} and load_deadlines().working_days == 30
    assert [each.name for each in standards.registered()] == ["Mains"]
    assert '"test"' in (tmp_path / "event").read_text()


@in_a_loop
async def test_standards_are_ticked_from_the_register_and_a_new_one_joins_them():
    for name in ("Balance", "Barometer"):
        lab.save_standard({"name": name, "valid_until": "01.01.2031"})
    got, procedure = [], load_procedure(library()[0][F80])
    task = {"detector": "fid", "kind": "periodic"}
    async with running(again(lambda app: pick_standards(app, procedure, task), got)) as operator:
        assert "Tick from 1" in await operator.press("tab", "enter")
        await operator.press("tab", "enter", "down", "enter", "up", " ")
        await operator.press("f2", "Syringe", "pagedown", "01.01.2031", "pagedown", "enter", "tab", "enter")
    assert [each.name for each in standards.listed(got[0])] == ["Barometer", "Syringe"]
