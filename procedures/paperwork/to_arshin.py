"""The upload file for ФГИС «Аршин», by the portal's import schema of 2022-12-21."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from chromtui.figures import exact, moment
from chromtui.messages import Msg, UserError, Wording, join, say
from procedures.paperwork import arshin_fields, to_pdf
from procedures.paperwork.documents import document
from procedures.paperwork.instruments import Instrument, day, detector, identity, identity_of, instruments
from procedures.paperwork.particulars import has_detectors
from procedures.session import catalog
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.session.summary import Summary
from procedures.steps.conditions import CONDITIONS

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
LARGEST_BYTES = 5_000_000
# Sessions further apart than this are unlikely to be one verification.
_TOGETHER = timedelta(days=31)
_ROOM_TAGS = {"temperature": "temperature", "pressure": "pressure", "humidity": "hymidity"}


def render(named: Sequence[Session], warnings: list[Wording]) -> bytes:
    records = instruments(named)
    _refuse_gaps(records)
    # The schema wants its attributes qualified, and that takes a prefix.
    root = Element("gost:application", {"xmlns:gost": NAMESPACE})
    summaries = catalog.list_sessions()[0]
    for instrument in records:
        own = list(_doubts(instrument, named, summaries))
        try:
            root.append(_record(instrument, own))
        except UserError as error:
            raise error.inside(instrument.ids) from None
        warnings += [join(": ", [instrument.last.id, text]) for text in own]
    indent(root)
    data = b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"
    if len(data) > LARGEST_BYTES:
        raise UserError(
            Msg(
                "the file would exceed the portal's 5 MB; export fewer sessions at a time",
                "файл превысит допустимые на портале 5 МБ; выгружайте меньше сеансов за раз",
            )
        )
    return data


def _refuse_gaps(records: Sequence[Instrument]) -> None:
    lines: list[object] = []
    for instrument in records:
        for session in instrument.sessions:
            if fields := arshin_fields.missing(instrument, session, of_instrument=session is instrument.last):
                options = " ".join(f"--set {one.key}=..." for one in fields)
                lines += [join("", ["  ", one.key, " — ", one.label]) for one in fields]
                lines.append(f"  chromtui export {session.id} --format arshin {options}")
    if lines:
        text = Msg(
            "nothing was written. FGIS Arshin needs these fields, which the command below them supplies:",
            "ничего не записано. Для ФГИС «Аршин» не хватает сведений; укажите их приведённой командой:",
        )
        raise UserError(join("\n", [text, *lines]))


def _doubts(instrument: Instrument, named: Sequence[Session], summaries: list[Summary]) -> Iterator[Wording]:
    sessions, first = instrument.sessions, day(instrument.sessions[0])
    if added := [session.id for session in sessions if session not in named]:
        text = Msg("the linked sessions {ids} are included", "в запись включены связанные сеансы {ids}")
        yield text(ids=", ".join(added))
    if day(instrument.last) - first > _TOGETHER:
        text = Msg("one record joins sessions from {a} to {b}", "в одну запись объединены сеансы с {a} по {b}")
        yield text(a=moment(first), b=moment(day(instrument.last)))
    for key in ("kind", "instrument.type_number", "instrument.owner", "arshin.cipher", "arshin.interval_months"):
        if len({session.context.header[key] for session in sessions if key in session.context.header}) > 1:
            yield Msg("its sessions differ in {key}; check the record", "в сеансах разное {key}; проверьте запись")(
                key=key
            )
    for other in summaries:
        if (
            instrument.fit
            and other.verdict == "unfit"
            and not other.demo
            and identity(other.procedure, other.model, other.serial) == identity_of(instrument.last)
            and first - _TOGETHER <= date.fromisoformat(other.day) <= day(instrument.last) + _TOGETHER
        ):
            text = Msg(
                "the record says fit, but session {id} found this instrument unfit and is not part of it",
                "в записи прибор пригоден, но в не вошедшем в неё сеансе {id} он признан непригодным",
            )
            yield text(id=other.id)


def _add(parent: Element, tag: str, value: object = None, most: int | None = None) -> Element:
    element = SubElement(parent, f"gost:{tag}")
    if value is not None:
        element.text = str(value).lower() if isinstance(value, bool) else " ".join(say(value, "ru").split())
        if most and len(element.text) > most:
            text = Msg(
                "“{x}…” is longer than the {n} characters that the portal takes; shorten it by an amendment",
                "«{x}…» длиннее {n} знаков, допустимых на портале; сократите в новой редакции",
            )
            raise UserError(text(x=element.text[:30], n=most), tag)
    return element


def _add_prose(parent: Element, tag: str, text: str, most: int, warnings: list[Wording]) -> None:
    """Unlike a name or a number, prose may be cut to fit."""
    if len(text) > most:
        warnings.append(Msg("{tag} was cut to {n} characters", "{tag} сокращено до {n} знаков", tag=tag, n=most))
        text = text[: most - 1] + "…"
    _add(parent, tag, text)


def _record(instrument: Instrument, warnings: list[Wording]) -> Element:
    values, last = arshin_fields.known(instrument), instrument.last
    record = Element("gost:result")
    single = _add(_add(record, "miInfo"), "singleMI")
    _add(single, "mitypeNumber", values["instrument.type_number"], 32)
    _add(single, "manufactureNum", values["instrument.serial"], 128)
    if "instrument.year" in values:
        _add(single, "manufactureYear", values["instrument.year"])
    _add(single, "modification", values["instrument.model"], 128)
    _add(record, "signCipher", values["arshin.cipher"])
    _add(record, "miOwner", values["instrument.owner"], 512)
    _add(record, "vrfDate", day(last))
    if instrument.fit:
        until = term(values, day(last))
        assert until
        if until <= day(last):
            text = Msg("must be after the verification's date", "должно быть позже даты поверки")
            raise UserError(text, "arshin.valid_until")
        _add(record, "validDate", until)
    _add(record, "type", 2 if instrument.periodic else 1)
    _add(record, "calibration", values.get("arshin.calibrated", False))
    if instrument.fit:
        _applicable(_add(record, "applicable"), values, warnings)
    else:
        _add_prose(_add(record, "inapplicable"), "reasons", "; ".join(_reasons(instrument)), 1024, warnings)
    _add_prose(record, "docTitle", f"{last.procedure.designation.ru}. {last.procedure.title.ru}", 128, warnings)
    verifiers = dict.fromkeys(session.context.header["verifier"] for session in instrument.sessions)
    _add_prose(record, "metrologist", ", ".join(verifiers), 128, warnings)
    _means(_add(record, "means"), instrument, warnings)
    _conditions(_add(record, "conditions"), values, warnings)
    if has_detectors(last):
        _scope(record, instrument, values, warnings)
    return record


def _applicable(parent: Element, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    if "arshin.sticker" in values:
        _add(parent, "stickerNum", values["arshin.sticker"])
    else:
        warnings.append(
            Msg(
                "no sticker number is given (arshin.sticker), so the file fails the 2022 schema on stickerNum alone",
                "не указан номер наклейки (arshin.sticker): по схеме 2022 года файл не пройдёт из-за одного stickerNum",
            )
        )
    _add(parent, "signPass", values.get("arshin.mark_in_passport", False))
    _add(parent, "signMi", values.get("arshin.mark_on_instrument", False))


def _names(instrument: Instrument, keys: Sequence[str]) -> str:
    return ", ".join(instrument.last.procedure.detectors[key].short.ru for key in keys)


def _reasons(instrument: Instrument) -> Iterator[str]:
    for session in instrument.sessions:
        assert session.facts.finish
        whose = f"{_names(instrument, [detector(session)])}: " if has_detectors(session) else ""
        yield from (whose + reason["ru"] for reason in session.facts.finish.reasons)


def _means(parent: Element, instrument: Instrument, warnings: list[Wording]) -> None:
    listed = (each for session in instrument.sessions for each in arshin_fields.standards(instrument, session))
    groups: dict[str, Element] = {}
    for standard in {(each["name"], each.get("serial")): each for each in listed}.values():
        if standard["type_number"] == arshin_fields.UNREGISTERED:
            text = Msg("“{x}” has no register number and is left out", "«{x}» без номера в Госреестре не указано")
            warnings.append(text(x=standard["name"]))
            continue
        tag = "se" if standard.get("reference_material") else "mi"
        if tag not in groups:
            groups[tag] = _add(parent, f"{tag}s")
        item = _add(groups[tag], tag)
        _add(item, "typeNum", standard["type_number"], 128 if tag == "se" else 32)
        if tag == "se":
            _add(item, "manufactureYear", standard["year"])
        if "serial" in standard:
            _add(item, "manufactureNum", standard["serial"], 128)
    if not groups:
        text = Msg(
            "the record needs at least one standard with a register number",
            "для записи нужно хотя бы одно средство поверки с номером в Госреестре",
        )
        raise UserError(text, "standards")


def _conditions(parent: Element, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    room = {
        name: (say(label, "ru"), say(exact(values[f"conditions.{name}"], unit), "ru"))
        for name, (label, unit) in CONDITIONS.items()
        if f"conditions.{name}" in values
    }
    for name, tag in _ROOM_TAGS.items():
        if name not in room:
            raise UserError(Msg("the procedure records no such condition", "методика не фиксирует это условие"), name)
        _add(parent, tag, room.pop(name)[1])
    if room:
        _add_prose(parent, "other", "; ".join(" ".join(pair) for pair in room.values()), 128, warnings)


def _scope(record: Element, instrument: Instrument, values: Mapping[str, Any], warnings: list[Wording]) -> None:
    left = arshin_fields.unverified(instrument, values)
    _add(record, "structure", f"Детекторы: {_names(instrument, [*instrument.verified, *left])}")
    if not left:
        return
    if instrument.fit and not (instrument.periodic and "owner_request" in values):
        text = Msg(
            "not verified yet: {names}. Only a periodic verification may leave detectors out, where the procedure "
            "allows it and the owner has asked in writing; verify them, and export the sessions together",
            "ещё не поверены: {names}. Неполный объём возможен лишь при периодической поверке, если это допускает "
            "методика и есть заявление владельца; поверьте их и выгрузите сеансы вместе",
        )
        raise UserError(text(names=join(", ", (instrument.last.procedure.detectors[key].short for key in left))))
    scope = f"Поверка проведена с детекторами: {_names(instrument, instrument.verified)}"
    scope += f"; не поверялись: {_names(instrument, left)}"
    scope += f". Заявление владельца: {values['owner_request']}" if "owner_request" in values else ""
    _add_prose(_add(record, "brief_procedure"), "characteristics", scope, 1024, warnings)
    protocol = _add(record, "protocol")
    protocol.attrib |= {"gost:mimetype": "application/pdf", "gost:filename": f"protocol-{instrument.last.id[:100]}.pdf"}
    pdf = to_pdf.render([document(session, "ru") for session in instrument.sessions])
    _add(protocol, "content", base64.b64encode(pdf).decode())
