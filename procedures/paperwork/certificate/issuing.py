"""What follows the signature and needs no new revision: the certificate's number, the passport, the mark, a review."""

from dataclasses import replace

from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, UserError
from chromtui.store.clock import today
from procedures.definition.entries.arshin import accepted
from procedures.definition.entries.closing import ISSUED, Issued, Supplied
from procedures.definition.fields import Field, Values, parse, words
from procedures.paperwork.arshin.arshin_fields import checked
from procedures.paperwork.instrument.instruments import require_closed
from procedures.session.session import Session
from procedures.verdict import header

_DAYS = ("certificate.date", "passport_entry")


def issue_fields(session: Session) -> list[Field]:
    """The `arshin.` ones are shared with the upload file."""
    fit = session.verdict == "fit"
    number = Msg("Certificate No.") if fit else Msg("Notice No.")
    shared = ["interval_months", "mark_in_passport", *["mark_on_instrument", "sticker"] * session.procedure.paper.mark]
    arshin = {one.key: one for one in header.arshin_fields()}
    return [
        words("certificate.number", number, optional=True, example="С-АБ/15-01-2027/123456789"),
        *(Field(key, ISSUED[key], typed_day, optional=True, example="15.01.2027") for key in _DAYS),
        *(replace(arshin[f"arshin.{key}"], default="") for key in shared if fit),
        replace(header.REVIEWER, help=None),
    ]


def issued(session: Session) -> dict[str, str]:
    """The present values of `issue_fields`. What was issued under an earlier revision does not carry over."""
    facts = session.facts
    values = {**facts.header, **facts.supplied}
    if record := accepted(facts.entries):
        values["certificate.number"] = record.certificate
    for entry in facts.all(Issued):
        if facts.finish and entry.number > facts.finish.number:
            values |= entry.values
    return {one.key: values[one.key] for one in issue_fields(session) if values.get(one.key)}


def record_issue(session: Session, values: Values) -> None:
    """Journal the values that differ from the present ones. An empty one withdraws a value entered here."""
    require_closed(session)
    fields, known = {one.key: one for one in issue_fields(session)}, issued(session)
    texts = {key: fields[key].complete(text) if key in fields else text for key, text in values.items()}
    read = parse(fields.values(), texts).require()
    for key in read.keys() & set(_DAYS):
        if not session.day <= read[key] <= max(today(), session.day):
            text = Msg("must lie between the verification and today")
            raise UserError(text, key)
    changed = {key: text for key, text in texts.items() if text != known.get(key, "")}
    if "reviewer" in changed and "reviewer" in session.facts.header:
        raise UserError(Msg("the protocol names the reviewer already"), "reviewer")
    own = {key: text for key, text in changed.items() if not key.startswith("arshin.")}
    shared = checked(session, {key: text for key, text in changed.items() if key not in own and text})
    if entries := [*([Issued(values=own)] if own else []), *([Supplied(values=shared)] if shared else [])]:
        session.write(*entries)
