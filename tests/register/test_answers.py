import pytest

from chromtui.messages import UserError
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.register.answer_file import read_answer
from procedures.paperwork.register.answers import candidates, take_answer
from procedures.paperwork.register.rows import load_register
from tests.register.making import accepted, answer, rejected, verified
from tests.support import chromtui


def states():
    return {
        row.session.serial: (row.state, row.session.record, *filter(None, [row.remarks()]))
        for row in load_register()[0]
    }


def take(path):
    replies = read_answer(path)
    (upload,) = candidates(replies)
    return take_answer(upload, replies)


def test_each_number_goes_to_its_own_record_and_reading_twice_adds_nothing(tmp_path):
    sessions = [verified(tmp_path, "B"), verified(tmp_path, "C", noise="1e-12 A"), verified(tmp_path, "A")]
    export(sessions, "arshin", "ru")
    for wrong in ([accepted(4001)], [accepted(4001), accepted(4002), accepted(4003)]):
        assert candidates(read_answer(answer(tmp_path, *wrong))) == []
    path = answer(tmp_path, accepted(4001), accepted(4002, "И"), rejected("Тип СИ не найден"), order=[2, 0, 1])
    assert take(path) == []
    assert states() == {"B": ("accepted", "4001"), "C": ("accepted", "4002"), "A": ("rejected", "", "Тип СИ не найден")}
    journals = [(each.folder / "journal.json").read_bytes() for each in sessions]
    export(sessions[2:], "arshin", "ru")
    take(path)
    assert journals == [(each.folder / "journal.json").read_bytes() for each in sessions]
    take(answer(tmp_path, accepted(4003, letter="")))
    take(answer(tmp_path, accepted(4001), accepted(4002, "И"), rejected("Тип СИ не найден")))
    assert states()["A"] == ("accepted", "4003")


def test_an_answer_that_fits_two_uploads_is_not_guessed(tmp_path):
    one, other = verified(tmp_path, "A"), verified(tmp_path, "B")
    for session in (one, other):
        export([session], "arshin", "ru")
    path = answer(tmp_path, accepted(4001))
    refused = chromtui("register", "--answer", path)
    assert refused.returncode == 2 and one.id in refused.stderr and other.id in refused.stderr
    assert "No. 4001" in chromtui("register", "--answer", path, other.id).stdout
    assert states() == {"A": ("unsent", ""), "B": ("accepted", "4001")}


def test_a_number_is_not_given_to_a_revision_that_was_never_sent(tmp_path):
    session = verified(tmp_path)
    export([session], "arshin", "ru")
    session.amend("A slip")
    finish(session, "en")
    assert "amended since" in str(take(answer(tmp_path, accepted(4001)))[0])
    assert states()["SIM-1"][:2] == ("unsent", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_an_answer_saved_again_by_an_editor_reads_the_same(tmp_path, encoding):
    path = answer(tmp_path, accepted(4001), rejected("Ошибка"))
    clean = read_answer(path)
    path.write_bytes(("\n" + path.read_text().replace("gost:", "").replace(":gost", "")).encode(encoding))
    assert read_answer(path) == clean and clean[0].number.certificate == "С-ЯЯЯ/12-05-2026/4001"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "not the answer"),
        ("<a><b/></a>", "not the answer"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not the answer"),
        ("<protocol><appProcessed>\n<record>", "line 2"),
        ("<application><result><miInfo/></result></application>", "this is the upload file"),
        ("<protocol><error>Неверный шифр</error></protocol>", "took no record.*Неверный шифр"),
        ("<p><appProcessed><record><success><globalID/></success></record></appProcessed></p>", "not a number"),
        pytest.param(" " * 5_000_001, "larger than 5 MB", id="large"),
    ],
)
def test_another_file_is_refused_by_name(tmp_path, text, complaint):
    (path := tmp_path / "other.xml").write_text(text)
    with pytest.raises(UserError, match=f"other.xml.*{complaint}"):
        read_answer(path)
