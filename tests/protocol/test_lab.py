"""What is asked for once: the lab's details, protocol numbers and the register of standards."""

import shutil

import pytest

from chromtui.messages import UserError
from procedures.definition.fields import parse
from procedures.paperwork.protocol import numbers
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.protocol.signing import omissions, sign, signing_fields
from procedures.session import lab, standards
from procedures.session.library import find_procedure, load_procedure
from procedures.verdict import header
from tests.protocol.making import EX1800, F80, MI, closed, opened
from tests.support import ROOT

BARE = {f"\n{each}": f"\n# {each}" for each in ("protocol_number", 'name = "Лаб', "address", "accreditation")}


def offered(session):
    return {one.key: one.default for one in signing_fields(session) if one.default}


@pytest.mark.parametrize(
    ("last", "following"),
    [
        ("17/2026", "18/2026"),
        ("2026-009", "2026-010"),
        ("П-251-26", "П-252-26"),
        ("26/26", "27/26"),
        ("25/26", "26/26"),
        ("412/2025", "1/2026"),
        ("0412-25", "0001-26"),
        ("2025", "2026"),
        ("251/ГХ/99", "251/ГХ/100"),
    ],
)
def test_the_next_number_follows_the_labs_style(last, following):
    assert numbers.following(last, 2026) == following


def test_numbers_go_in_order_and_never_repeat(tmp_path):
    lab.save_details({"lab.name": "Lab 7"})
    first, second = (opened(tmp_path, EX1800, BARE) for _ in range(2))
    answers = {"protocol_number": "A-017"}
    assert "Lab 7" in sign(first, "en", answers).read_text() and "Corrections" not in markdown(first, "en")
    shutil.rmtree(first.folder)
    with pytest.raises(UserError, match=first.id):
        sign(second, "en", {"protocol_number": "№ a-17"})
    assert "protocol No. A-018" in sign(second, "en", offered(second) | {"reviewer": "B"}).read_text()
    second.amend("A slip")
    assert offered(second) == {"protocol_number": "A-018"}


def test_a_number_from_a_record_is_known_and_its_repetition_warned_of(tmp_path):
    first = closed(tmp_path, EX1800)
    assert omissions(first) == [] and numbers.proposed() == "SIM-3"
    assert first.id in str(omissions(closed(tmp_path, EX1800))[0])


def test_the_screens_cannot_close_without_a_laboratory_or_with_an_open_doubt(tmp_path):
    session = opened(tmp_path, MI, BARE | {"frequency =": 'ranges.humidity = ["30 %", "90 %"]\nfrequency ='})
    with pytest.raises(UserError, match="each doubt"):
        sign(session, "en", offered(session))
    session.confirm(session.assessment.open_doubts[0].id, "Our copy")
    with pytest.raises(UserError, match=r"lab\.name"):
        sign(session, "en", offered(session))
    sign(session, "en", offered(session) | {"lab.name": "Lab 7"})
    assert lab.details() == {"lab.name": "Lab 7"} and session.facts.finish


def test_the_register_proposes_valid_standards_and_names_the_roles_not_covered():
    for name, role, until in (
        ("Meter", "room", "2099-01-01"),
        ("Balance", "balance", "2020-01-01"),
        ("Caffeine", "caffeine", "2099-01-01"),
        ("Hexadecane", "hexadecane", "2099-01-01"),
    ):
        lab.save_standard({"name": name, "role": role, "valid_until": until})
    procedure, task = load_procedure(find_procedure(F80)), {"detector": "fid", "kind": "periodic"}
    chosen = lab.proposed_standards(procedure, task)
    values = standards.as_header(chosen, header.roles(procedure))
    assert [each.name for each in chosen] == ["Meter", "Hexadecane"]
    assert not parse(header.standard_fields(values, procedure), values).complaints
    assert list(map(str, lab.uncovered(procedure, task | values))) == ["weighing"]
    # Its solution is diluted from a certified one, and nothing is weighed.
    assert list(map(str, lab.uncovered(procedure, {**task, **values, "detector": "fpd"}))) == [
        "control substance, methyl parathion"
    ]
    with pytest.raises(UserError, match="has one with this name"):
        lab.save_standard({"name": "meter", "valid_until": "2099-01-01"})


def test_an_old_header_does_not_bring_back_an_old_certificate():
    lab.save_standard({"name": "Meter", "valid_until": "2030-01-01", "certificate": "New"})
    standards.enrol(
        {"standards.1.name": "Meter", "standards.1.valid_until": "2029-01-01", "standards.1.certificate": "Old"}
    )
    assert [each.values["certificate"] for each in standards.registered()] == ["New"]


def test_the_standards_that_the_first_release_remembered_are_in_the_register(home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", home)
    remembered = standards.registered()
    assert remembered and all(each.valid_until for each in remembered)
    for each in remembered:
        standards.remove(each)
    assert standards.registered() == []
