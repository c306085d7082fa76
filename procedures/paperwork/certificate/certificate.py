"""The certificate of verification, or the notice of unfitness: one for the instrument, over all its detectors."""

from collections.abc import Iterator

from chromtui.figures import moment
from chromtui.formats.dates import typed_day
from chromtui.messages import Lang, Msg, UserError, Wording, join, say, thaw
from procedures.definition.blocks import BLANK, Block, Document, fields, lines, spell
from procedures.definition.entries.arshin import accepted
from procedures.definition.entries.closing import ISSUED
from procedures.definition.fields import Readings, parse
from procedures.definition.message_values import figures_in
from procedures.definition.room import in_words
from procedures.paperwork.certificate import wording
from procedures.paperwork.certificate.issuing import issued
from procedures.paperwork.instrument import instruments, scope
from procedures.paperwork.protocol import particulars
from procedures.paperwork.protocol.conclusion import SIGNED_BY
from procedures.paperwork.protocol.terms import typeset
from procedures.session import lab
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.verdict import header
from procedures.verdict.task import KINDS

_PROTOCOL = Msg("No. {n} of {day}")


def whole(session: Session) -> scope.Scope:
    """The sessions that the paper rests on. It raises where there is no conclusion to issue."""
    if session.procedure.is_qualification:
        raise UserError(Msg("a qualification has only its protocol, and no certificate or notice"), session.id)
    if not session.facts.finish:
        text = Msg("a certificate or a notice needs a finished session")
        raise UserError(text, session.id)
    if (found := scope.scope(session)).verdict == "incomplete":
        raise UserError(scope.overall(session, found) or Msg("no conclusion"), session.id)
    if len(set(map(instruments.identity_of, found.sessions))) > 1:
        raise UserError(instruments.DIFFERENT, ", ".join(each.id for each in found.sessions))
    return found


def stated(found: scope.Scope) -> dict[str, str]:
    """What all the sessions say, the later over the earlier. The lab signs as it is now."""
    values: dict[str, str] = {}
    for each in found.sessions:
        values |= each.facts.stated
    for each in found.sessions:
        values |= {key: text for key, text in each.facts.supplied.items() if key.startswith("arshin.")}
        values |= {key: text for key, text in issued(each).items() if key.startswith("certificate.")}
        if record := accepted(each.facts.entries):
            values |= {"record": record.record}
    now = {} if found.sessions[-1].demo else lab.details()
    same_lab = values.get("lab.name", now.get("lab.name")) == now.get("lab.name")
    return values | {key: text for key, text in now.items() if key.startswith("lab.") and same_lab}


def compose(session: Session, lang: Lang, warnings: list[Wording]) -> Document:
    found = whole(session)
    last, values, texts = found.sessions[-1], stated(found), wording.load(lang)
    fit, day = found.verdict == "fit", max(each.day for each in found.sessions)
    until = term(last.procedure, parse(header.arshin_fields(), values).values, day)
    number = values.get("certificate.number") or BLANK
    statement = texts[f"{found.verdict}.statement"].replace(
        wording.INSTRUMENT, say(scope.subject(found.sessions), lang)
    )
    reasons = _reasons(found.sessions)
    valid = Msg("Valid until {day}", day=moment(until) if until else BLANK)
    funded = last.procedure.paper.fund and texts["record"] != "-"
    record = [join(": ", [texts["record"], values.get("record", BLANK)])] if funded else []
    mark = Msg("Place for the verification mark")
    blocks = [
        *particulars.banners(last, draft=False),
        *particulars.letterhead(values),
        Block("title", Msg("{title} No. {n}", title=texts[f"{found.verdict}.title"], n=number)),
        *lines("letterhead", [valid] if fit else []),
        *fields([*_identification(found, values), (Msg("Date of verification"), moment(day))]),
        *(Block("text", text) for text in record),
        Block("heading", Msg("Conclusion")),
        Block("strong", statement),
        *([Block("text", Msg("Reasons:")), *lines("items", reasons)] if reasons else []),
        *(Block("small", text) for text in [texts[f"{found.verdict}.footnote"]] if text),
        *[Block("mark", mark)] * (fit and particulars.is_real(last)),
        *lines("signature", _signatures(values) if particulars.is_real(last) else []),
    ]
    warnings += _left_blank(last, values, needs_term=fit and not until)
    assert last.facts.finish
    return Document(spell(typeset(last.procedure, blocks), lang), last.facts.finish.hash, lang)


def _signatures(values: dict[str, str]) -> list[Wording]:
    issue = moment(typed_day(values["certificate.date"])) if "certificate.date" in values else BLANK
    return [
        SIGNED_BY(role=values.get("lab.head_post") or Msg("Head"), name=values.get("lab.head", BLANK)),
        SIGNED_BY(role=Msg("Verifier"), name=values["verifier"]),
        Msg("Date of issue: {x}", x=issue),
    ]


def _reasons(sessions: list[Session]) -> list[Wording]:
    """As they were signed. With several detectors, each reason names its own."""
    return [
        join(": ", [*[each.context.detector.short] * bool(sessions[1:]), thaw(reason)])
        for each in sessions
        if each.facts.finish
        for reason in each.facts.finish.reasons
    ]


def _left_blank(last: Session, values: dict[str, str], needs_term: bool) -> list[Wording]:
    blanks = {
        "certificate.number": not values.get("certificate.number"),
        "arshin.interval_months": needs_term,
        "instrument.type_number": "instrument.type_number" not in values,
        "lab.name": "lab.name" not in values,
    }
    labels = ISSUED | {one.key: one.label for one in header.header_fields(last.procedure, last.facts.header)}
    lacking = [join("", [labels[key], " (", key, ")"]) for key, blank in blanks.items() if blank]
    return [Msg("Left blank: {x}.", x=join("; ", lacking))] if lacking else []


def _identification(found: scope.Scope, values: dict[str, str]) -> Iterator[tuple[Wording, object]]:
    sessions, last = found.sessions, found.sessions[-1]
    yield Msg("Instrument", "certificate"), scope.kind_and_model(last)
    yield Msg("Register number of the type"), values.get("instrument.type_number", BLANK)
    yield Msg("Serial number"), values["instrument.serial"]
    detectors = [particulars.detector(each) for each in sessions if scope.has_detectors(each)]
    named = Msg("detectors {x}") if detectors[1:] else Msg("detector {x}")
    made_of = [named(x=join("; ", detectors))] if detectors else []
    parts: list[object] = [*made_of, *filter(None, [values.get("instrument.units")])]
    yield Msg("Consisting of"), join(". ", parts) if parts else None
    yield Msg("Owner"), values.get("instrument.owner", BLANK)
    yield Msg("Kind of verification"), KINDS[last.context.header["kind"]]
    yield Msg("Scope"), _extent(found)
    yield Msg("Procedure"), particulars.document(last)
    used: dict[tuple[str, ...], Readings] = {
        tuple(figures_in(particulars.standard(one))): one
        for each in sessions
        for one in header.standards(each.context.header)
    }
    yield Msg("Standards"), join("; ", map(particulars.standard, used.values())) if used else None
    rooms = {
        tuple(figures_in(text := in_words(each.context.room))): text for each in sessions if each.context.room.readings
    }
    yield Msg("Conditions"), join("; ", rooms.values()) if rooms else None
    protocols = (
        _PROTOCOL(n=each.facts.header.get("protocol_number", BLANK), day=moment(each.facts.finish.stamp.at.date()))
        for each in sessions
        if each.facts.finish
    )
    yield Msg("Protocol", "certificate"), join("; ", protocols)


def _extent(found: scope.Scope) -> Wording | None:
    last = found.sessions[-1]
    if found.left:
        text = Msg("partial; detectors not verified: {x}")
        return text(x=scope.names(last, found.left))
    if found.partial:
        return Msg("partial, for the detectors named")
    # A failed operation ends the verification, so a notice claims no scope.
    return Msg("full") if found.verdict == "fit" else None
