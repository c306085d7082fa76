"""The upload file for ФГИС «Аршин» from simulated records, held to our own statement of the portal's structure."""

import base64
from datetime import date
from xml.etree.ElementTree import fromstring

import pytest

from tests.records import EX1800, F80, MI, MULTICHROM, STB, sound, spread
from tests.reference.arshin_structure import NAMESPACE, faults
from tests.reference.making import NOTHING_MORE, answer, changed
from tests.support import chromtui_here

_VALID = {"valid_until": date(2027, 2, 1)}
METER = {"name": "Thermohygrometer", "serial": "SIM-2", "type_number": "00071-00", **_VALID}
BALANCE = {"name": "Balance", "serial": "SIM-3", "type_number": "00072-00", **_VALID}
MATERIAL = {"name": "Control substance", "type_number": "ГСО 00073-2000", "reference_material": True, **_VALID}
FOR_THE_FUND = {
    "instrument.type_number": "00070-00",
    "standards": [METER, BALANCE, MATERIAL | {"year": 2024}],
    "arshin": {"cipher": "ЭЮЯ", "interval_months": 12, "sticker": "00000000070"},
}
TWO_DETECTORS = {"instrument.detectors": ["fid", "tcd"]}


@pytest.fixture
def closed(tmp_path):
    def closed(changes=None, procedure=F80, detector="fid"):
        said = answer(changed(changed(sound(procedure, detector), FOR_THE_FUND), changes or {}), tmp_path)
        assert said["verdict"] != "incomplete"
        return said["session"]

    return closed


def export(*arguments):
    return chromtui_here("export", *arguments, "--format", "arshin")


def upload(*arguments):
    """The records of a file whose structure is sound."""
    done = export(*arguments)
    assert done.returncode == 0 and faults(done.stdout) == []
    return list(fromstring(done.stdout))


def texts(record, path):
    return [found.text for found in record.iterfind(".//" + "/".join(NAMESPACE + tag for tag in path.split("/")))]


def test_one_file_holds_a_record_for_each_document(closed):
    scattered = {"injections.area": spread(0.3, 2.6, 10, "AU·s")}
    kinds = [
        (F80, "fid", {"instrument.year": 2019}),
        (EX1800, "uv", scattered),
        (MI, "fid", {"kind": "after-repair"}),
        (STB, "tcd", {"kind": "initial"}),
        (MULTICHROM, "adc", {}),
    ]
    ids = [closed({"instrument.serial": name, **more}, name, detector) for name, detector, more in kinds]
    records = {texts(record, "singleMI/manufactureNum")[0]: record for record in upload(*ids)}
    tags = ("type", "vrfDate", "validDate")
    assert {name: [text for tag in tags for text in texts(record, tag)] for name, record in records.items()} == {
        F80: ["2", "2026-05-12", "2027-05-11"],
        EX1800: ["2", "2026-05-12"],
        MI: ["1", "2026-05-14", "2027-05-13"],
        STB: ["1", "2026-05-14", "2027-05-13"],
        MULTICHROM: ["2", "2026-05-12", "2027-05-11"],
    }
    assert [name for name, record in records.items() if texts(record, "reasons")] == [EX1800]
    wanted = {
        "miOwner": ["Laboratory 1"],
        "singleMI/manufactureYear": ["2019"],
        "mi/typeNum": ["00071-00", "00072-00"],
        "se/manufactureYear": ["2024"],
        "hymidity": ["50 %"],
        "brief_procedure": [],
    }
    assert {path: texts(records[F80], path) for path in wanted} == wanted


def test_no_sticker_is_invented_and_only_its_absence_breaks_the_structure(closed, capsys):
    session = closed({"arshin.sticker": None})
    data = export(session).stdout
    assert faults(data) == ["applicable"] and "stickerNum" in capsys.readouterr().err
    assert (
        faults(data.replace("<gost:signPass>", f"<gost:stickerNum>{'0' * 11}</gost:stickerNum><gost:signPass>")) == []
    )


def test_a_partial_record_names_both_detectors_and_carries_the_protocol(closed, tmp_path):
    session = closed(TWO_DETECTORS | {"owner_request": "Letter 14/2"})
    (record,) = upload(session)
    (structure,), (scope,) = texts(record, "structure"), texts(record, "characteristics")
    assert "ПИД" in structure and "ДТП" in structure and "Letter 14/2" in scope
    chromtui_here("export", session, "--format", "pdf", "--lang", "ru", "--out", tmp_path / "protocol.pdf")
    assert base64.b64decode(*texts(record, "content")) == (tmp_path / "protocol.pdf").read_bytes()
    assert record.find(f"{NAMESPACE}protocol").get(f"{NAMESPACE}mimetype") == "application/pdf"


def test_an_unfit_record_needs_no_request_and_takes_its_conditions_afterwards(closed):
    inspection = {"passed": False, "remark": "The inlet is cracked"}
    session = closed(TWO_DETECTORS | NOTHING_MORE | {"inspection": inspection, "conditions": None})
    assert export(session).returncode == 2
    room = {"temperature": "19", "pressure": "101", "humidity": "62"}
    (record,) = upload(session, *(f"--set=conditions.{key}={value}" for key, value in room.items()))
    assert [texts(record, tag)[0].split()[0] for tag in ("temperature", "pressure", "hymidity")] == [*room.values()]
    assert inspection["remark"] in texts(record, "reasons")[0]


def test_the_sessions_of_one_instrument_make_one_record_which_one_unfit_detector_condemns(closed, capsys):
    fid, tcd = closed(TWO_DETECTORS), closed(TWO_DETECTORS, detector="tcd")
    assert export(fid).returncode == 2
    (record,) = upload(fid, tcd)
    assert len(texts(record, "applicable")) == 1 and texts(record, "brief_procedure") == []
    assert texts(record, "mi/manufactureNum") == ["SIM-2", "SIM-3"]

    drifting = closed(TWO_DETECTORS | {"baseline.drift": "170 µV/h"}, detector="tcd")
    (record,) = upload(fid, drifting)
    assert texts(record, "applicable") == [] and texts(record, "reasons")[0].startswith("ДТП")
    capsys.readouterr()
    assert export(fid, tcd).returncode == 0 and drifting in capsys.readouterr().err
    assert export(fid, tcd, drifting).returncode == 2


def test_missing_fields_are_listed_and_supplying_them_leaves_the_protocol_as_signed(closed, capsys):
    session = closed({"instrument.type_number": None, "arshin.cipher": None, "standards": [METER, MATERIAL]})
    signed = chromtui_here("export", session).stdout
    values = {"instrument.type_number": "00075-00", "arshin.cipher": "ЩЩ", "standards.2.year": "2023"}
    done, complaint = export(session), capsys.readouterr().err
    assert (done.returncode, done.stdout) == (2, "") and [
        key for key in values if f"--set {key}=" not in complaint
    ] == []
    upload(session, *(f"--set={key}={value}" for key, value in values.items()))
    (record,) = upload(session)
    assert [texts(record, tag)[0] for tag in ("mitypeNumber", "signCipher", "se/manufactureYear")] == [*values.values()]
    assert chromtui_here("check", session).returncode == 0 and chromtui_here("export", session).stdout == signed


def test_long_reasons_are_cut_and_an_unregistered_standard_is_left_out(closed, capsys):
    inspection = {"items": {str(n): False for n in range(1, 7)}, "remark": "ы" * 350}
    session = closed(NOTHING_MORE | {"inspection": inspection, "standards": [METER, BALANCE | {"type_number": "-"}]})
    (record,) = upload(session)
    assert len(texts(record, "reasons")[0]) == 1024 and texts(record, "mi/typeNum") == ["00071-00"]
    warnings = capsys.readouterr().err
    assert "reasons" in warnings and "Balance" in warnings


def test_approved_standards_go_under_their_own_registers_and_need_no_serial(closed, capsys):
    standards = [
        METER | {"type_number": "№ 00071.00.2p.00000071"},
        {"name": "Balance", "type_number": "3.1.ZZЯ.0072.2020", **_VALID},
    ]
    (record,) = upload(closed({"standards": standards}))
    assert texts(record, "mieta/number") == ["00071.00.2Р.00000071"] and texts(record, "mis") == []
    assert texts(record, "uve/number") == ["3.1.ZZЯ.0072.2020"] and capsys.readouterr().err == ""
