"""The upload file for ФГИС «Аршин», by the portal's import schema of 2022-12-21."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from textwrap import shorten
from typing import Any
from xml.etree.ElementTree import Element, indent, tostring

from chromtui.figures import exact, moment
from chromtui.messages import Msg, UserError, Wording, inside, join, say
from procedures.definition.entries.arshin import accepted
from procedures.definition.room import CONDITIONS
from procedures.paperwork.arshin import arshin_fields
from procedures.paperwork.arshin.elements import add, add_means, add_prose, checked_number
from procedures.paperwork.arshin.uploads import TOGETHER, Sent, remember_upload
from procedures.paperwork.formats import to_pdf
from procedures.paperwork.instrument.instruments import Instrument, detector, identity_of
from procedures.paperwork.instrument.scope import has_detectors, names
from procedures.paperwork.protocol.documents import document
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.session.summary import Summary
from procedures.steps.procedure_file.procedure import Procedure

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
LARGEST_BYTES = 5_000_000
_LONGEST_TITLE, _SYSTEM = 128, "Государственная система обеспечения единства измерений"
_ROOM_TAGS = {"temperature": "temperature", "pressure": "pressure", "humidity": "hymidity"}


def render(named: Sequence[Session], warnings: list[Wording]) -> bytes:
    records = arshin_fields.sendable(named)
    _refuse_gaps(records)
    # The schema wants its attributes qualified, and that takes a prefix.
    root = Element("gost:application", {"xmlns:gost": NAMESPACE})
    summaries = list_sessions()[0]
    for instrument in records:
        own = list(_doubts(instrument, named, summaries))
        with inside(instrument.ids):
            root.append(_record(instrument, own))
        warnings += [join(": ", [instrument.last.id, text]) for text in own]
    indent(root)
    data = b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"
    if len(data) > LARGEST_BYTES:
        raise UserError(Msg("the file would exceed the portal's 5 MB; export fewer sessions at a time"))
    remember_upload([_sent(instrument) for instrument in records])
    return data


def _sent(instrument: Instrument) -> Sent:
    values = arshin_fields.known(instrument)
    return Sent(
        {session.id: session.facts.revision for session in instrument.sessions},
        f"{values['instrument.model']} {values['instrument.serial']}",
        instrument.last.day.isoformat(),
        values["arshin.cipher"],
        instrument.fit,
    )


def _refuse_gaps(records: Sequence[Instrument]) -> None:
    lines: list[object] = []
    for instrument in records:
        for session in instrument.sessions:
            if fields := arshin_fields.missing(instrument, session, of_instrument=session is instrument.last):
                options = " ".join(f"--set {one.key}=..." for one in fields)
                lines += [join("", ["  ", one.key, " — ", one.prompt]) for one in fields]
                lines += dict.fromkeys(one.help for one in fields if one.key.startswith("standards.") and one.help)
                lines.append(f"  chromtui export {session.id} --format arshin {options}")
    if lines:
        text = Msg("nothing was written. FGIS Arshin needs these fields, which the command below them supplies:")
        raise UserError(join("\n", [text, *lines]))


def _doubts(instrument: Instrument, named: Sequence[Session], summaries: list[Summary]) -> Iterator[Wording]:
    sessions, first = instrument.sessions, instrument.sessions[0].day
    if added := [session.id for session in sessions if session not in named]:
        text = Msg("the linked sessions {ids} are included")
        yield text(ids=", ".join(added))
    if instrument.last.day - first > TOGETHER:
        text = Msg("one record joins sessions from {a} to {b}")
        yield text(a=moment(first), b=moment(instrument.last.day))
    for key in ("kind", "instrument.type_number", "instrument.owner", "arshin.cipher", "arshin.interval_months"):
        if len({session.context.header[key] for session in sessions if key in session.context.header}) > 1:
            yield Msg("its sessions differ in {key}; check the record")(key=key)
    if record := accepted(instrument.last.entries):
        text = Msg("the Fund already has it as record {n}")
        yield text(n=record.record)
    if not instrument.last.procedure.paper.mark and arshin_fields.known(instrument).get("arshin.mark_on_instrument"):
        yield Msg("the procedure puts no mark on the instrument")
    for other in summaries:
        if (
            instrument.fit
            and other.verdict == "unfit"
            and other.is_legal
            and not other.void
            and (other.procedure, *other.identity) == identity_of(instrument.last)
            and first - TOGETHER <= date.fromisoformat(other.day) <= instrument.last.day + TOGETHER
        ):
            text = Msg("the record says fit, but session {id} found this instrument unfit and is not part of it")
            yield text(id=other.id)


def _record(instrument: Instrument, warnings: list[Wording]) -> Element:
    values, last = arshin_fields.known(instrument), instrument.last
    record = Element("gost:result")
    single = add(add(record, "miInfo"), "singleMI")
    number = checked_number(values["instrument.type_number"], "instrument", values["instrument.model"], warnings)
    add(single, "mitypeNumber", number, 32)
    add(single, "manufactureNum", values["instrument.serial"], 128)
    if "instrument.year" in values:
        add(single, "manufactureYear", values["instrument.year"])
    add(single, "modification", values["instrument.model"], 128)
    add(record, "signCipher", values["arshin.cipher"])
    add(record, "miOwner", values["instrument.owner"], 512)
    add(record, "vrfDate", last.day)
    if instrument.fit:
        until = term(last.procedure, values, last.day)
        assert until
        if until <= last.day:
            text = Msg("must be after the verification's date")
            raise UserError(text, "arshin.valid_until")
        add(record, "validDate", until)
    add(record, "type", 2 if instrument.periodic else 1)
    add(record, "calibration", values.get("arshin.calibrated", False))
    if instrument.fit:
        _applicable(add(record, "applicable"), values, warnings)
    else:
        add_prose(add(record, "inapplicable"), "reasons", "; ".join(_reasons(instrument)), 1024, warnings)
    add(record, "docTitle", _title(last.procedure))
    verifiers = dict.fromkeys(session.context.header["verifier"] for session in instrument.sessions)
    add_prose(record, "metrologist", ", ".join(verifiers), 128, warnings)
    add_means(add(record, "means"), instrument, warnings)
    _conditions(add(record, "conditions"), values, warnings)
    if has_detectors(last):
        _scope(record, instrument, values, warnings)
    return record


def _title(procedure: Procedure) -> str:
    full = f"{procedure.designation.ru} «{(procedure.paper.title or procedure.title).ru}»"
    # The designation names the document, and no verifier can shorten its title, so that is cut without a warning.
    return shorten(
        full if len(full) <= _LONGEST_TITLE else full.replace(_SYSTEM, "ГСИ"), _LONGEST_TITLE, placeholder="…»"
    )


def _applicable(parent: Element, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    if "arshin.sticker" in values:
        add(parent, "stickerNum", values["arshin.sticker"])
    else:
        warnings.append(
            Msg("no sticker number is given (arshin.sticker), so the file fails the 2022 schema on stickerNum alone")
        )
    add(parent, "signPass", values.get("arshin.mark_in_passport", False))
    add(parent, "signMi", values.get("arshin.mark_on_instrument", False))


def _names(instrument: Instrument, keys: Sequence[str]) -> str:
    return say(names(instrument.last, keys), "ru")


def _reasons(instrument: Instrument) -> Iterator[str]:
    for session in instrument.sessions:
        assert session.facts.finish
        whose = f"{_names(instrument, [detector(session)])}: " if has_detectors(session) else ""
        yield from (whose + reason["ru"] for reason in session.facts.finish.reasons)


def _conditions(parent: Element, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    room = {
        name: (say(label, "ru"), say(exact(values[f"conditions.{name}"], unit), "ru"))
        for name, (label, unit) in CONDITIONS.items()
        if f"conditions.{name}" in values
    }
    for name, tag in _ROOM_TAGS.items():
        if name not in room:
            raise UserError(Msg("the procedure records no such condition"), name)
        add(parent, tag, room.pop(name)[1])
    if room:
        add_prose(parent, "other", "; ".join(" ".join(pair) for pair in room.values()), 128, warnings)


def _scope(record: Element, instrument: Instrument, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    left = arshin_fields.unverified(instrument, values)
    add(record, "structure", f"Детекторы: {_names(instrument, [*instrument.verified, *left])}")
    if not left:
        return
    if instrument.fit and not (instrument.periodic and "owner_request" in values):
        text = Msg(
            "not verified yet: {names}. Only a periodic verification may leave detectors out, where the procedure "
            "allows it and the owner has asked in writing; verify them, and export the sessions together"
        )
        raise UserError(text(names=names(instrument.last, left)))
    scope = f"Поверка проведена с детекторами: {_names(instrument, instrument.verified)}"
    scope += f"; не поверялись: {_names(instrument, left)}"
    scope += f". Заявление владельца: {values['owner_request']}" if "owner_request" in values else ""
    add_prose(add(record, "brief_procedure"), "characteristics", scope, 1024, warnings)
    protocol = add(record, "protocol")
    protocol.attrib |= {"gost:mimetype": "application/pdf", "gost:filename": f"protocol-{instrument.last.id[:100]}.pdf"}
    pdf = to_pdf.render([document(session, "ru") for session in instrument.sessions])
    add(protocol, "content", base64.b64encode(pdf).decode())
