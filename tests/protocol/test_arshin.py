import base64
import shutil

import pytest
from lxml import etree

from chromtui.messages import UserError
from procedures.definition.register_numbers import register_of, tidy
from procedures.paperwork.arshin.arshin_fields import arshin_missing, supply
from procedures.paperwork.check.audit import check
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.session.beginning import next_detector
from tests.protocol.making import EX1800, F80, MI, closed, opened, step
from tests.protocol.samples import DOCUMENTS
from tests.support import SHARED, chromtui, needs_shared

TWO = {'model = "F80"': 'model = "F80"\ndetectors = ["fid", "tcd"]'}
REQUEST = {'kind = "periodic"': 'kind = "periodic"\nowner_request = "№ 5 от 01.06.2026"'}
REFUSED = {"[inspection]\npassed = true": '[inspection]\npassed = false\nremark = "Трещина"'}
BARE = {'cipher = "ЯЯЯ"\n': "", 'type_number = "00003-00"\n': "", 'type_number = "00033-00"\n': "", "year = 2025\n": ""}


def schema_errors(data):
    schema = etree.XMLSchema(etree.parse(SHARED / "arshin" / "import.2022-12-21.xsd"))
    schema.validate(etree.fromstring(data))
    return [error.message for error in schema.error_log]


def upload(*sessions):
    """The records of a file that the schema accepts."""
    data = export(sessions, "arshin", "en").data
    assert schema_errors(data) == []
    return list(etree.fromstring(data))


def text(record, tag):
    return record.findtext(f".//{{*}}{tag}")


def refusal(*sessions):
    with pytest.raises(UserError) as error:
        export(sessions, "arshin", "en")
    return str(error.value)


def unfit_second(first):
    second = next_detector(first, {**first.facts.header, "detector": "tcd"})
    second.enter(step(second, "inspection"), {"passed": "no", "remark": "Трещина"}, "Seen on the second day")
    return second


@needs_shared
def test_one_file_holds_a_record_for_each_document(tmp_path):
    records = {text(r, "manufactureNum"): r for r in upload(*(closed(tmp_path, name) for name in DOCUMENTS))}
    assert len(records) == 5
    assert sum(text(each, "docTitle").endswith("Методика поверки»") for each in records.values()) == 4
    fit, unfit, repaired = records["SIM-101"], records["SIM-202"], records["SIM-303"]
    wanted = {"vrfDate": "2026-06-09", "validDate": "2027-06-08", "type": "2", "hymidity": "53 %"}
    assert {tag: text(fit, tag) for tag in wanted} == wanted
    assert (len(fit.findall(".//{*}mi")), text(fit, "se/{*}manufactureYear")) == (2, "2025")
    assert text(fit, "brief_procedure") is None and text(fit, "applicable") is not None
    assert "СКО" in text(unfit, "reasons") and text(unfit, "validDate") is None
    assert (text(repaired, "type"), text(repaired, "vrfDate")) == ("1", "2026-07-08")


@needs_shared
def test_without_a_sticker_only_that_element_fails(tmp_path):
    data, _, warnings, _ = export([closed(tmp_path, MI, {"sticker = ": "# "})], "arshin", "en")
    assert "stickerNum" in str(warnings[0]) and b"stickerNum" not in data
    assert ["stickerNum" in error for error in schema_errors(data)] == [True]


@needs_shared
def test_a_partial_record_says_so_and_carries_the_protocol(tmp_path):
    session = closed(tmp_path, edits=TWO | REQUEST)
    (record,) = upload(session)
    assert text(record, "structure") == "Детекторы: ПИД, ДТП"
    assert "с детекторами: ПИД; не поверялись: ДТП" in text(record, "characteristics")
    assert base64.b64decode(text(record, "content")) == export([session], "pdf", "ru").data
    assert "в сокращённом объёме (п. 1.5)" in markdown(session, "ru")


def test_a_fit_record_cannot_leave_a_detector_out_unasked(tmp_path):
    assert [one.key for one in arshin_missing(closed(tmp_path, edits=TWO))] == ["owner_request"]
    assert [one.key for one in arshin_missing(closed(tmp_path, edits=REQUEST))] == ["instrument.detectors"]
    initial = closed(tmp_path, edits=TWO | {'"periodic"': '"initial"'})
    supply(initial, {"owner_request": "№ 5"})
    assert "not verified yet: TCD" in refusal(initial)


@needs_shared
def test_an_unfit_record_needs_no_request_and_takes_its_conditions_afterwards(tmp_path):
    room = 'at = 2026-06-09T08:25:00+05:00\ntemperature = "22.7 °C"\nhumidity = "53 %"\npressure = "98.6 kPa"'
    session = closed(tmp_path, edits=TWO | REFUSED | {f"[conditions]\n{room}": ""}, until="[trial]")
    keys = [one.key for one in arshin_missing(session)]
    assert keys == ["conditions.temperature", "conditions.pressure", "conditions.humidity"]
    supply(session, dict(zip(keys, ["21,5", "99 кПа", "40"], strict=True)))
    (record,) = upload(session)
    assert text(record, "temperature").startswith("21,5") and "Трещина" in text(record, "reasons")


@needs_shared
def test_a_linked_unfit_detector_can_never_be_left_out(tmp_path):
    first = closed(tmp_path)
    second = unfit_second(first)
    assert second.id in refusal(first)
    finish(second, "en")
    for named in ([first], [second], [first, second]):
        (record,) = upload(*named)
        assert text(record, "applicable") is None and text(record, "reasons").startswith("ДТП: ")
        assert text(record, "structure") == "Детекторы: ПИД, ДТП" and len(record.findall(".//{*}mi")) == 2
    journal = second.folder / "journal.json"
    journal.write_bytes(journal.read_bytes()[:-9])
    assert "damaged" in refusal(first)


def test_a_linked_session_is_refused_without_the_one_it_came_from(tmp_path):
    first = closed(tmp_path)
    second = unfit_second(first)
    finish(second, "en")
    shutil.rmtree(first.folder)
    assert f"linked to session {first.id}" in refusal(second)


@needs_shared
def test_named_sessions_of_one_instrument_make_one_record(tmp_path):
    both = {'model = "Хроматограф 1"': 'model = "Хроматограф 1"\ndetectors = ["tcd", "fid"]'}
    as_fid = {'detector = "tcd"': 'detector = "fid"\nsignal_unit = "V"', "8e-9 g/cm3": "8e-9 g/s"}
    tcd, fid = closed(tmp_path, MI, both), closed(tmp_path, MI, both | as_fid)
    assert "not verified yet: FID" in refusal(tcd)
    (record,) = upload(tcd, fid)
    assert text(record, "applicable") is not None and text(record, "brief_procedure") is None

    again = closed(tmp_path, MI, both | as_fid | {'"1.3 µV"': '"9 µV"'})
    assert text(upload(tcd, again)[0], "reasons").startswith("ПИД: Уровень флуктуационных шумов")
    assert again.id in str(export([tcd, fid], "arshin", "en").warnings[0])
    assert "repeat a detector" in refusal(tcd, fid, again)


def test_an_unfinished_session_is_refused(tmp_path):
    assert "not finished" in refusal(opened(tmp_path, EX1800))


@needs_shared
def test_missing_fields_are_listed_and_then_supplied(tmp_path):
    session, out = closed(tmp_path, MI, BARE), tmp_path / "upload.xml"
    signed = markdown(session, "en")
    values = {"instrument.type_number": "7-7", "arshin.cipher": "ЮЮ", "standards.3.type_number": "ГСО 1"}
    values["standards.3.year"] = "2024"
    command = ["export", session.id, "--format", "arshin", "--out", out]
    answer = chromtui(*command)
    assert answer.returncode == 2 and not out.exists()
    assert all(f"--set {key}=" in answer.stderr for key in values)
    assert chromtui(*command, *(f"--set={key}={value}" for key, value in values.items())).returncode == 0
    assert schema_errors(out.read_bytes()) == [] and text(etree.parse(out), "signCipher") == "ЮЮ"
    session.refresh()
    assert arshin_missing(session) == [] and check(session.folder) == [] and markdown(session, "en") == signed


def test_a_wrong_value_is_not_stored(tmp_path):
    session = closed(tmp_path, MI, BARE)
    for key, value, complaint in [
        ("arshin.cipher", "ABC", "expected something like"),
        ("arshin.sticker", "123", "expected something like"),
        ("arshin.valid_until", "2026-07-08", "after the verification"),
        ("instrument.type_number", "9" * 33, "longer than 32"),
        ("instrument.type_number", "...", "a value is needed"),
        ("instrument.owner", "Another", "already states it"),
        ("conditions.temperature", "25", "already states it"),
        ("instrument.serial", "1", "cannot be supplied"),
    ]:
        with pytest.raises(UserError, match=complaint):
            supply(session, {"arshin.interval_months": "6", key: value})
        assert session.facts.supplied == {}


def test_one_sticker_is_not_given_to_two_instruments(tmp_path):
    ids = [closed(tmp_path, name).id for name in (F80, MI)]
    answer = chromtui("export", *ids, "--format", "arshin", "--set", "arshin.sticker=00000000009")
    assert answer.returncode == 2 and "one session at a time" in answer.stderr


@needs_shared
def test_long_reasons_are_cut_and_an_unregistered_standard_is_left_out(tmp_path):
    session = opened(tmp_path, edits={'"00012-00"': '"-"'}, until="[trial]")
    answers = {f"items.{n}": "no" for n in range(1, 7)}
    session.enter(step(session, "inspection"), answers | {"remark": "я" * 400}, "Looked again")
    finish(session, "en")
    (record,) = upload(session)
    assert len(text(record, "reasons")) == 1024 and len(record.findall(".//{*}mi")) == 1
    assert len(export([session], "arshin", "en").warnings) == 2


@needs_shared
def test_approved_standards_go_under_their_own_registers_and_need_no_serial(tmp_path):
    numbers = {'"00011-00"': '"№ 54848.13.3p.00123456"', '"00012-00"': '"3.1.ZZБ.0123.2019"', 'serial = "SIM-12"\n': ""}
    session = closed(tmp_path, edits=numbers)
    (record,) = upload(session)
    assert text(record, "mieta/{*}number") == "54848.13.3Р.00123456" and text(record, "mis") is None
    assert text(record, "uve/{*}number") == "3.1.ZZБ.0123.2019"
    assert (session.procedure.paper.title or session.procedure.title).ru[-15:] in text(record, "docTitle")
    assert export([session], "arshin", "en").warnings == []


def test_an_odd_register_number_is_warned_of_and_still_written(tmp_path):
    made = export([closed(tmp_path, edits={'"00001-00"': '"0000100"', '"00011-00"': '"SIM-11"'})], "arshin", "en")
    assert [str(each).split("“")[1].split("”")[0] for each in made.warnings] == ["0000100", "SIM-11"]
    assert b">0000100<" in made.data


@pytest.mark.parametrize(
    ("typed", "holder", "register", "written"),
    [
        ("71394 – 18", "instrument", "mi", "71394-18"),
        ("71394-2018", "instrument", None, None),
        ("54848.13.3Р.00123456", "instrument", None, None),
        ("46434.11.РЭ.00287631", "standard", "mieta", "46434.11.РЭ.00287631"),
        ("3.1.zzб.0123.2019", "standard", "uve", "3.1.ZZБ.0123.2019"),
        ("гco 7289-96", "material", "se", "ГСО 7289-96"),
        ("ГСО 10597-2015", "material", "se", "ГСО 10597-2015"),
        ("ГСО 10597-2015", "standard", None, None),
    ],
)
def test_register_numbers_are_known_by_their_form(typed, holder, register, written):
    assert register_of(typed, holder) == register
    assert not written or tidy(typed) == written


def test_an_interval_that_the_document_fixes_cannot_be_lengthened_afterwards(tmp_path):
    session = closed(tmp_path, "multichrom-2004")
    for key, value in (("arshin.interval_months", "24"), ("arshin.valid_until", "2029-01-01")):
        with pytest.raises(UserError, match="fixes the interval at 12"):
            supply(session, {key: value})
