"""What an assessor finds above the signature."""

import re
import subprocess
from datetime import datetime

import pytest

from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.protocol.history import history
from procedures.paperwork.protocol.signing import omissions
from procedures.verdict.usual_causes import usual_causes
from tests.protocol.making import EX1800, F80, MI, STB, TYPED, closed, needs_poppler, opened, plain, step
from tests.protocol.samples import DOCUMENTS

A_MINUTE = {"started = 2026-07-08T12:50:00+05:00": 'started = 2026-07-06T12:16:00+05:00\nshortened_because = "No gas"'}


def above_signature(session, lang="en"):
    text = plain(export([session], "md", lang, "summary").data.decode())
    return re.split(r"Verified by|Поверку проводил|Verifier:", text)[0]


def test_an_exclusion_comes_with_the_rsd_of_all_injections_and_is_said_once(tmp_path):
    session = closed(tmp_path)
    assert re.search(r"Injection 4 is excluded: Неполный.*RSD of all 6 .* of area 12\.4 %", above_signature(session))
    assert plain(markdown(session, "en")).count("Неполный ввод") == 1


def test_a_wait_of_one_minute_is_printed_as_one_minute(tmp_path):
    text = above_signature(closed(tmp_path, MI, A_MINUTE))
    assert "≥ 48 h, actual 1 min — shortened" in text and "shortened because: No gas" in text


def test_a_doubt_is_printed_as_confirmed_or_not(tmp_path):
    session = opened(tmp_path, MI, {'humidity = "61 %"': 'humidity = "85 %"\nranges.humidity = ["30 %", "90 %"]'})
    assert re.search("set the range 30 to 90 % in place of .*Not confirmed by the verifier", above_signature(session))
    session.confirm(session.assessment.open_doubts[0].id, "Our copy says 90")
    finish(session, "en", strict=True)
    text = above_signature(session)
    assert "Confirmed by the verifier: Our copy says 90" in text and "Not confirmed" not in text


def test_the_verifiers_own_choices_are_owned_up_to(tmp_path):
    edits = {'file = "baseline.csv"': 'file = "baseline.csv"\nnoise_from = "5 min"', 'oven = "160"': 'oven = "175"'}
    session = opened(tmp_path, edits=edits | {'injector = "230"': 'injector = "230,0 °С"'})
    first = session.facts.of("injections").injections[0]
    series_work.repick(session, step(session, "injections"), first, {"start": 78, "end": 99}, "Tail")
    text = above_signature(session)
    for phrase in ("minutes 5 to 15", "by hand, in injections: 1", "175 °C in place of 160 °C", "interruptions: 1."):
        assert phrase in text
    assert text.count("in place of") == 1


def test_a_mended_cell_stays_in_the_history_and_off_the_paper(tmp_path):
    session = opened(tmp_path, edits=TYPED, until="[stability]")
    later = step(session, "stability")
    series_work.add_typed(session, later, [{"area": "2777 pA·s"}])
    series_work.put_rows(session, later, {1: {"area": "2007 pA·s"}})
    assert "2777" in str(history(session)[-1].what) and "2777" not in markdown(session, "en")


@pytest.mark.parametrize(
    ("document", "edits", "phrase", "printed"),
    [
        (F80, TYPED, "Note.", False),
        (MI, {}, "Formula 9", False),
        (MI, {}, "scaled by C1/C2", False),
        (STB, {}, "scaled by C1/C2", True),
    ],
)
def test_a_reading_of_the_document_is_noted_only_where_it_touched_a_result(tmp_path, document, edits, phrase, printed):
    assert (phrase in plain(markdown(opened(tmp_path, document, edits), "en"))) == printed


def test_the_russian_is_the_trades(tmp_path):
    text = plain(markdown(closed(tmp_path, EX1800), "ru"))
    for phrase in ("признан непригодным к применению", "не соответствует", "−1,80·10⁻⁴ Б/ч", "модель UVD"):
        assert phrase in text
    assert not re.search(r"НЕ НОРМА|принадлежащего|мБ|Попытка| -\d", text) and text.count("файла записи") == 1


def test_a_record_that_lacks_the_particulars_runs_with_blanks_and_a_warning(tmp_path):
    cut = ("protocol_number", 'name = "Лаб', "owner_address", "place", 'role = "balance"')
    session = closed(tmp_path, edits=TYPED | {f"\n{each}": f"\n# {each}" for each in cut})
    text, warned = above_signature(session), " ".join(map(str, omissions(session)))
    assert session.verdict == "fit" and not session.assessment.doubts
    assert "Laboratory: ___" in text and "No. ___" in text and "No standard is listed for: weighing" in text
    assert all(key in warned for key in ("lab.name", "protocol_number", "instrument.place", "weighing"))


def test_the_usual_causes_are_for_the_screen_only(tmp_path):
    session = closed(tmp_path, EX1800)
    (cause,) = usual_causes(session.assessment)
    assert "syringe" in str(cause) and "syringe" not in markdown(session, "en")


def pages(session, document):
    data = export([session], "pdf", "ru", document).data
    return subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True).stdout.decode().split("\f")[:-1]


@needs_poppler
@pytest.mark.parametrize("document", DOCUMENTS)
def test_the_signed_part_prints_alone_on_two_pages_at_most(tmp_path, document):
    session = closed(tmp_path, document, TYPED if document == F80 else {})
    signed = pages(session, "summary")
    assert len(signed) <= 2 and "признан" in signed[-1] and "(подпись)" in signed[-1]
    assert session.facts.finish.hash in signed[-1] and "Приложение А" not in "".join(signed)


@needs_poppler
def test_fifty_injections_go_to_the_annex(tmp_path):
    session = opened(tmp_path, STB)
    series = step(session, "injections")
    series_work.reopen(session, series, "More")
    rows = [{"retention": f"212.{n} s", "height": f"61.{n} pA", "area": f"437.{n} pA·s"} for n in range(10, 50)]
    series_work.add_typed(session, series, rows, Source("record"))
    series_work.close(session, series, datetime.fromisoformat("2026-08-11T14:05:00+05:00"), in_record=True)
    assert len(pages(session, "summary")) == 2 and "437.49" in markdown(session, "en").partition("Annex A")[2]
