import json
import re
import subprocess
import sys
from dataclasses import asdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.messages import UserError
from chromtui.store.clock import Stamp
from procedures.definition.blocks import Block, spell
from procedures.definition.entries.work import Injected
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.paperwork.exports import export, save
from procedures.paperwork.formats import to_markdown
from procedures.paperwork.protocol.closing import finish, write_protocol
from procedures.paperwork.protocol.documents import markdown
from procedures.session.beginning import next_detector
from procedures.session.demo import start_demo
from tests.protocol.making import EX1800, F80, MI, STB, TYPED, closed, needs_poppler, opened, plain, step, tokens
from tests.support import chromtui

NAME = "ООО «А|Б» <b>&</b> [x](y)"
HOT = TYPED | {"22.7 °C": "27 °C"}
REFUSED = {"[inspection]\npassed = true": '[inspection]\npassed = false\nremark = "Cracked oven door"'}


def pdf_text(session, lang="en"):
    data = export([session], "pdf", lang).data
    return subprocess.run(["pdftotext", "-layout", "-", "-"], input=data, capture_output=True).stdout.decode()


def test_an_unfit_protocol_gives_reasons_and_what_was_not_performed(tmp_path):
    text = markdown(closed(tmp_path, edits=REFUSED, until="[trial]"), "en")
    assert "is unfit for use" in plain(text)
    assert "Cracked oven door (clause 7)" in plain(text)
    assert "RSD of the output signal (clause 10.2): not performed" in plain(text)
    assert "Notice of unfitness" in text and "Certificate of" not in text


def test_an_incomplete_session_is_a_draft_whose_voided_figures_carry_no_verdict(tmp_path):
    session = opened(tmp_path, edits=HOT)
    with pytest.raises(UserError, match="27 °C"):
        finish(session, "en")
    assert not session.facts.finish
    path = write_protocol(session, "en")
    text = path.read_text()
    assert path.name == "protocol-draft.md" and text.startswith("> **DRAFT")
    assert re.search(r"RSD of peak area: [^—]* — void", plain(text))
    assert not re.search(r"fit for use|signature\)|% — conforms|does not conform", plain(text))
    steps = json.loads(export([session], "json", "en").data)["steps"]
    assert {result["passed"] for each in steps for result in each["results"]} == {None}


def test_a_figure_just_over_its_limit_does_not_read_as_passing(tmp_path):
    text = markdown(closed(tmp_path, MI, {'"1.3 µV"': '"3.0004 µV"'}), "en")
    assert "by passport ≤ 3 µV, actual 3.0004 µV — does not conform" in plain(text)


def test_a_prescribed_form_keeps_its_sections_in_order(tmp_path):
    text = markdown(closed(tmp_path, STB, {"measurement_method = ": "# "}, until="[accuracy]"), "ru")
    assert re.findall(r"(?m)^### (\d)\.", text) == ["1", "2", "3", "4"]
    assert text.count("Вывод: годен.") == 3
    assert "результатов измерений\n\nПри данной поверке не проводится." in text


def test_the_element_is_named_beside_the_detection_limit(tmp_path):
    edits = {'detector = "tcd"': 'detector = "tid"\nsignal_unit = "V"', "8e-9 g/cm3": "8e-9 g/s"}
    edits |= {'role = "propane"': "", "propane": "metaphos"}
    edits['gas = { fraction = "2.83 %", error = "4 %" }'] = (
        'certified = { concentration = "0.15 mg/dm3", error = "4 %" }'
    )
    assert "- Предел детектирования по фосфору: " in markdown(opened(tmp_path, MI, edits), "ru")


def test_every_injection_says_where_it_came_from(tmp_path):
    session = opened(tmp_path)
    series = step(session, "injections")
    series_work.repick(session, series, session.facts.of("injections").injections[0], {"start": 78, "end": 99}, "Tail")
    details = {key: {"retention": 87.0, "area": area} for key, area in (("ours", 2.013e-9), ("vendor", 2.017e-9))}
    live = Source("live", trigger="marker", started=str(Stamp.now()), details=details)
    data = {"values": {"retention": "87 s", "area": "2013 pA·s"}, "source": asdict(live)}
    session.write(Injected(step="injections", **data))
    series_work.add_typed(session, series, [{"retention": "87.1 s", "area": "2020 pA·s"}])
    text = markdown(session, "en")
    assert re.search(r"\| 1 .*by hand", text) and re.search(r"\| 4 .*excluded", text)
    assert re.search(r"chromtui .*2013 \|\n.*the vendor's .*2017 \|", text)
    for phrase in ("by hand from 78", "started by a marker", "were typed by the verifier", "Injections 2–6: files 4–8"):
        assert phrase in plain(text)


def test_a_linked_session_says_what_it_carried_over(tmp_path):
    first = closed(tmp_path, edits=TYPED | {'model = "F80"': 'model = "F80"\ndetectors = ["fid", "tcd"]'})
    assert "other detectors are verified: TCD" in plain(
        markdown(first, "en")
    ) and "Valid until 2027-06-08" not in markdown(first, "en")
    second = next_detector(first, {**first.facts.header, "detector": "tcd"})
    assert f"carried over from session {first.id}" in plain(markdown(second, "en"))


@needs_poppler
def test_a_demonstration_is_marked_in_every_format():
    session = start_demo(F80, None, 300, None)
    session.enter(step(session, "inspection"), {"passed": "no", "remark": "Simulated"})
    finish(session, "en")
    text = markdown(session, "en")
    assert text.startswith("> **DEMONSTRATION with simulated data") and "300 times" in plain(text)
    assert "(signature)" not in text and "unfit for use. (Simulated data.)" in plain(text)
    assert "DEMONSTRATION" in json.loads(export([session], "json", "en").data)["notice"]
    assert all("DEMONSTRATION" in page for page in pdf_text(session).split("\f")[:-1])
    with pytest.raises(UserError, match="demonstration"):
        export([session], "arshin", "en")


@needs_poppler
def test_users_text_stays_plain_in_all_four_formats(tmp_path):
    from lxml import etree

    edits = TYPED | {"Организация 1": NAME, "Поверитель 1": "#read(1) $x$ *y*", "SIM-1": "_7_ #"}
    session = closed(tmp_path, edits=edits)
    assert NAME in plain(markdown(session, "ru")) and "№ _7_ #" in plain(markdown(session, "ru"))
    assert json.loads(export([session], "json", "ru").data)["header"]["instrument.owner"] == NAME
    assert NAME in pdf_text(session) and "#read(1) $x$ *y*" in pdf_text(session)
    assert etree.fromstring(export([session], "arshin", "ru").data).findtext(".//{*}miOwner") == NAME


PIECES = [
    *"#-+*=_`~|<>&[]()!\\:.1 aя",
    *("```", "___", "---", " - ", "1. ", "2) ", "&amp;", "<b>", "[x](y)", "-1", "x" * 30, " " + "y" * 70),
    *("http://a.test/b", "www.example.org", "a@example.org", "пример.рф", "//localhost", "mailto:a@b.cd"),
]


@given(
    st.lists(
        st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join).filter(str.strip),
        min_size=20,
        max_size=20,
    )
)
def test_no_text_becomes_markup(texts):
    harmless = {"paragraph", "inline", "text", "softbreak"}
    structure = {
        "text": set(),
        "title": {"heading"},
        "strong": {"strong"},
        "letterhead": set(),
        "items": {"bullet_list", "list_item"},
        "listing": {"fence"},
    }
    for text in texts:
        for kind, own in structure.items():
            # Only our own sentences are set in bold, around a user's name.
            said = f"A {text} b" if kind == "strong" else text
            laid = to_markdown.render(spell([Block(kind, said, [[said]])], "en"), "")
            assert {re.sub("_(open|close)$", "", token.type) for token in tokens(laid)} <= harmless | own, laid
            assert plain(laid) == " ".join(said.split()), laid


def test_a_table_too_wide_for_the_terminal_becomes_a_list():
    laid = to_markdown.render([Block("table", rows=[["A", "B"], ["one " * 15, "two " * 15]])], "")
    assert laid.startswith("- A: one") and max(map(len, laid.splitlines())) <= 80


def test_exports_repeat_to_the_byte_and_name_no_path_or_login(tmp_path, monkeypatch):
    monkeypatch.setenv("USER", "login-7")
    session = closed(tmp_path)
    for form in ("md", "json", "pdf", "arshin"):
        data = export([session], form, "ru").data
        again = chromtui("export", session.id, "--format", form, "--lang", "ru", "--out", tmp_path / form)
        assert again.returncode == 0 and (tmp_path / form).read_bytes() == data
        assert not [word for word in (b"login-7", tmp_path.name.encode(), f"{F80}/".encode()) if word in data]


@needs_poppler
def test_the_pdf_has_numbered_a4_pages_and_the_hash(tmp_path):
    session = closed(tmp_path, edits=TYPED)
    pages = pdf_text(session, "ru").split("\f")[:-1]
    assert all(f"Лист {n} из {len(pages)}" in page for n, page in enumerate(pages, 1))
    assert session.facts.finish.hash in pages[-1] and "(подпись)" in "".join(pages[:2])
    assert re.search(rb"/MediaBox ?\[0 0 595\.\d+ 841\.\d+\]", export([session], "pdf", "ru").data)


def test_without_the_extra_pdf_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(UserError, match="pip install typst"):
        export([opened(tmp_path, EX1800)], "pdf", "en")


def test_no_file_is_replaced_silently(tmp_path):
    session, path = closed(tmp_path, EX1800), tmp_path / "out.md"
    assert chromtui("export", session.id).stdout == markdown(session, "en")
    path.write_text("mine")
    refusal = chromtui("export", session.id, "--out", path)
    assert refusal.returncode == 2 and "--force" in refusal.stderr and path.read_text() == "mine"
    assert chromtui("export", session.id, "--out", path, "--force").returncode == 0
    save(path, markdown(session, "en").encode())
    with pytest.raises(UserError, match="never replaced"):
        save(session.folder / "journal.json", b"", overwrite=True)
    with pytest.raises(UserError, match="no such folder"):
        save(tmp_path / "absent" / "out.md", b"")


def test_a_pdf_goes_to_a_file_whose_path_is_printed(tmp_path):
    session = closed(tmp_path, EX1800)
    printed = chromtui("export", session.id, "--format", "pdf", cwd=tmp_path).stdout.strip()
    assert printed == str(tmp_path / f"protocol-{session.id}-en.pdf")
    assert (tmp_path / printed).read_bytes().startswith(b"%PDF")
