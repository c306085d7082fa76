"""The certificate, the notice, and the instrument as a whole."""

import json

import pytest

from chromtui.messages import UserError
from procedures.definition.entries.arshin import AtArshin
from procedures.paperwork.certificate import wording
from procedures.paperwork.certificate.issuing import issue_fields, issued, record_issue
from procedures.paperwork.check.audit import check
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.protocol.history import history
from procedures.session.beginning import next_detector
from procedures.verdict import header
from tests.protocol.making import EX1800, TYPED, closed, opened, plain, step
from tests.support import chromtui

TWO = TYPED | {'model = "F80"': 'model = "F80"\ndetectors = ["fid", "tcd"]'}


def certificate(session, lang="en"):
    return plain(export([session], "md", lang, "certificate").data.decode())


def test_a_certificate_takes_its_number_and_record_after_closing(tmp_path):
    session = closed(tmp_path, edits=TYPED)
    protocol = markdown(session, "en")
    assert "certificate.number" in str(export([session], "md", "en", "certificate").warnings[0])
    session.write(AtArshin(state="accepted", day="2026-06-20", record="402123271", certificate="С-ЯЯ/09-06-2026/4"))
    record_issue(session, {"certificate.date": "21.06.2026", "arshin.mark_in_passport": "yes"})
    text = certificate(session)
    for phrase in ("No. С-ЯЯ/09-06-2026/4", "Valid until 2027-06-08", "402123271", "22.7 °C", "issue: 2026-06-21"):
        assert phrase in text
    assert "Date of issue — 21.06.2026" in str(history(session)[-2].what)
    assert markdown(session, "en") == protocol and not session.facts.revision and check(session.folder) == []
    with pytest.raises(UserError, match="between the verification and today"):
        record_issue(session, {"passport_entry": "21.06.2025"})
    session.amend("A slip")
    finish(session, "en")
    assert issued(session).keys().isdisjoint({"certificate.number", "certificate.date"})


def test_an_unfit_instrument_gets_a_notice_with_the_reasons(tmp_path):
    session = closed(tmp_path, EX1800)
    answer = chromtui(
        "export", session.id, "--document", "certificate", "--set", "certificate.number=7", "--lang", "ru"
    )
    text = plain(answer.stdout)
    assert "Извещение о непригодности к применению № 7" in text and "площади пика — 5,00 % при норме ≤ 2 %" in text
    assert "Действительно" not in text and "знака поверки" not in text
    session.refresh()
    assert json.loads(export([session], "json", "en").data)["issued"]["certificate.number"] == "7"
    assert export([session], "pdf", "ru", "certificate").title == "Извещение EX1800 SIM-202.pdf"


def test_no_mark_is_offered_where_the_document_puts_none(tmp_path):
    steady = {f'"{area} mAU': f'"29{n}.1 mAU' for n, area in enumerate((276.5, 310.9, 304.9, 266.1, 274.5))}
    keys = {one.key for one in issue_fields(closed(tmp_path, EX1800, steady))}
    assert "arshin.mark_in_passport" in keys and "arshin.mark_on_instrument" not in keys


def test_an_open_session_has_no_certificate(tmp_path):
    with pytest.raises(UserError, match="finished session"):
        certificate(opened(tmp_path, EX1800))


def test_the_lab_edits_the_wording(tmp_path):
    session = closed(tmp_path, EX1800)
    wording.save("en", {"unfit.statement": "We reject {instrument}.", "unfit.footnote": "Order *7*", "record": "-"})
    text = certificate(session)
    assert "We reject Chromatograph EX1800, serial No. SIM-202" in text and "Order *7*" in text and "Fund" not in text
    assert "признан непригодным" in certificate(session, "ru")
    with pytest.raises(UserError, match="braces"):
        wording.save("en", {"fit.statement": "{serial}"})


def test_one_unfit_detector_makes_the_instrument_unfit(tmp_path):
    first = closed(tmp_path, edits=TWO)
    with pytest.raises(UserError, match="other detectors are verified: TCD"):
        certificate(first)
    carried = header.for_next_detector(first.procedure, first.facts.header)
    second = next_detector(first, {**carried, "detector": "tcd", "kind": "periodic"})
    second.enter(step(second, "inspection"), {"passed": "no", "remark": "Cracked"}, "Seen on the TCD")
    finish(second, "en")
    text = plain(markdown(second, "en"))
    assert "FID: fit for use, protocol No. SIM-1" in text and "with the detectors FID, TCD is unfit for use" in text
    assert "Notice of unfitness" in certificate(first) and "TCD: External inspection" in certificate(first)


def test_a_detector_under_way_holds_the_certificate_back_until_it_is_given_up(tmp_path):
    first = closed(tmp_path, edits=TYPED)
    carried = header.for_next_detector(first.procedure, first.facts.header)
    second = next_detector(first, {**carried, "detector": "tcd", "kind": "periodic"})
    with pytest.raises(UserError, match="TCD"):
        certificate(first)
    second.abandon("There is no TCD")
    assert "is fit for use" in certificate(first)


def test_the_owner_may_ask_for_some_detectors_only(tmp_path):
    session = closed(tmp_path, edits=TWO | {"reviewer": 'owner_request = "No. 5"\nreviewer'})
    assert "partial; detectors not verified: TCD" in certificate(session)
    assert "Valid until 2027-06-08" in markdown(session, "en")
