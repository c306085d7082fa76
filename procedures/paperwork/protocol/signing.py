"""Signing on the screens: the protocol gets its number and its laboratory, and no doubt stays open."""

from dataclasses import replace
from pathlib import Path

from chromtui.messages import Lang, Msg, UserError, Wording, join
from procedures.definition.fields import Field, Values, parse
from procedures.paperwork.protocol import closing, numbers
from procedures.paperwork.protocol.particulars import is_real
from procedures.session import lab
from procedures.session.memory import Memory
from procedures.session.session import Session
from procedures.verdict import header


def signing_fields(session: Session) -> list[Field]:
    """Each comes filled in, but for the laboratory's name on the very first occasion."""
    if not is_real(session):
        return []
    known, procedure = session.facts.header, session.procedure
    about = Msg("The next in order. Type a number in your own style, and later ones will follow it.")
    own = known.get(header.NUMBER.key)
    number = own if own and not numbers.holder(own, session.id) else numbers.proposed()
    fields = [replace(header.NUMBER, optional=False, default=number, help=about)]
    if session.assessment.verdict == "fit" and procedure.is_legal and not procedure.interval_months:
        interval = next(one for one in header.arshin_fields() if one.key == "arshin.interval_months")
        usual = Memory().recall(interval, procedure.id, known)
        fields.append(replace(interval, default=known.get(interval.key, usual)))
    # A revision has to be read again.
    fields.append(replace(header.REVIEWER, default="" if session.facts.revision else known.get("reviewer", "")))
    return fields if "lab.name" in {**known, **lab.details()} else [*fields, *lab.fields()[:3]]


def sign(session: Session, lang: Lang, values: Values) -> Path:
    """Close the session with the answers to `signing_fields`, and return its protocol's file."""
    if not session.facts.finish:
        closing.refuse_unready(session, strict=True)
        fields = signing_fields(session)
        parse(fields, values).require()
        if "lab.name" in values:
            lab.save_details(lab.details() | {key: text for key, text in values.items() if key.startswith("lab.")})
        if fields:
            numbers.take(values[header.NUMBER.key], session.id)
            Memory().keep(
                [one for one in fields if one.remember], session.procedure.id, {**session.facts.header, **values}
            )
        closing.complete_header(session, {one.key: values.get(one.key, "") for one in fields})
    return closing.finish(session, lang, strict=True)


def _blanks(session: Session) -> dict[str, Wording]:
    """The particulars that the protocol lacks: each one's key in a record, and its label."""
    known, procedure = session.facts.header, session.procedure
    stated = {**known} if session.facts.finish else {**lab.details(), **known}
    required = {"instrument.owner", "instrument.owner_address", "instrument.place", "instrument.papers", "lab.name"}
    if procedure.paper.units:
        required.add("instrument.units")
    if session.facts.finish:
        required.add(header.NUMBER.key)
    missing = required - stated.keys()
    blanks = {one.key: one.label for one in header.header_fields(procedure, known) if one.key in missing}
    if any(one.key not in known for one in header.mode_fields(procedure, known)):
        blanks["mode"] = Msg("The instrument's mode")
    if not all(
        "certificate" in each or each.get("role") == "glassware" for each in header.standards(session.context.header)
    ):
        blanks["certificate"] = Msg("Certificates of standards")
    return blanks


def omissions(session: Session, *, with_keys: bool = True) -> list[Wording]:
    """What an assessor would miss in the protocol. None of it touches the verdict.

    The keys help one who writes a record, and mean nothing to an operator at the screens.
    """
    if not is_real(session):
        return []
    known, procedure = session.facts.header, session.procedure
    blank = [join("", [label, " (", key, ")"]) if with_keys else label for key, label in _blanks(session).items()]
    text = Msg("The protocol has blanks: {x}.")
    found: list[Wording] = [text(x=join("; ", blank))] if blank else []
    if names := lab.uncovered(procedure, known, session.context):
        found.append(lab.not_covered(names))
    # A ledger that cannot be read is no reason to lose a finished run.
    try:
        if (number := known.get(header.NUMBER.key)) and (other := numbers.holder(number, session.id)):
            found.append(join(": ", [header.NUMBER.label, numbers.TAKEN(id=other)]))
    except UserError as error:
        found.append(error)
    return found
