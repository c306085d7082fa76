"""Saying what became of a verification at ФГИС «Аршин»."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from chromtui.figures import moment
from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, UserError, say
from chromtui.store.clock import today
from procedures.definition.entries.arshin import AtArshin, Reported, accepted
from procedures.definition.fields import Field, Values, choice, parse, words
from procedures.paperwork.arshin.arshin_fields import sendable
from procedures.paperwork.instrument.instruments import Instrument, identity_of, linked, require_closed
from procedures.paperwork.register.rows import STATES
from procedures.session.catalog import list_sessions
from procedures.session.session import Session

_CERTIFICATE = re.compile(r"([СИ])-([А-Я]{1,3})/([0-9]{2})-([0-9]{2})-([0-9]{4})/([0-9]{1,18})")
_REPORTED = {key: STATES[key] for key in ("sent", "accepted", "rejected", "exempt")}


class Number(NamedTuple):
    """The Fund's number of a record. That of its certificate (С) or notice (И) also tells whose it is."""

    record: str
    certificate: str = ""

    def agrees(self, fit: bool, verified: str, cipher: str = "") -> bool:
        if not (found := _CERTIFICATE.fullmatch(self.certificate)):
            return True
        same = (found[1] == "С", f"{found[5]}-{found[4]}-{found[3]}") == (fit, verified)
        return same and cipher in ("", found[2])


def read_number(text: str) -> Number:
    bare = re.sub("[‐-―]", "-", re.sub(r"^C", "С", "".join(text.upper().split()).lstrip("№")))
    if found := _CERTIFICATE.fullmatch(bare):
        return Number(found[6], bare)
    # The portal's own pages put "1-" before it.
    if found := re.fullmatch(r"(?:1-)?([0-9]{4,18})", bare):
        return Number(found[1])
    raise UserError(Msg("expected something like {x}", x="402123271, С-АБВ/15-01-2025/402123271"))


def report_fields(values: Values) -> list[Field]:
    states = _REPORTED | {"unsent": Msg("not sent yet")}
    fields = [choice("state", Msg("At Arshin"), states, default="sent")]
    if values.get("state") == "accepted":
        about = Msg("The record's number, or its certificate's.")
        fields.append(Field("record", Msg("Number"), read_number, example="402123271", help=about))
    fields.append(Field("day", Msg("Date"), typed_day, default=say(moment(today()))))
    return [*fields, words("reason", Msg("Remark"), optional=True)]


def write_state(sessions: Sequence[Session], state: Reported, on: date, number: Number, reason: str) -> None:
    """Saying the same again writes nothing, so an interrupted report can be repeated."""
    for session in sessions:
        last = next(reversed(session.facts.all(AtArshin)), None)
        entry = AtArshin(state=state, day=str(on), record=number.record, certificate=number.certificate, reason=reason)
        closing = session.facts.finish
        if not (last and closing and last.number > closing.number and last.stored() == entry.stored()):
            session.write(entry)


def _check_number(instrument: Instrument, number: Number) -> None:
    if not number.agrees(instrument.fit, instrument.last.day.isoformat()):
        text = Msg("this number's letter or date is another verification's; this one was on {day}")
        raise UserError(text(day=moment(instrument.last.day)), "record")
    holders = {(each.procedure, *each.identity) for each in list_sessions()[0] if each.record == number.record}
    if holders - {identity_of(instrument.last)}:
        raise UserError(Msg("another instrument's record has this number"), "record")


def report(named: Sequence[Session], values: Values) -> list[Session]:
    """For the named sessions and those linked to them, which it returns. All is checked before any is written."""
    fields = report_fields(values)
    texts = {one.key: one.complete(one.default) for one in fields} | dict(values)
    texts |= {one.key: one.complete(texts[one.key]) for one in fields}
    read = parse(fields, texts).require()
    state, on, number = read["state"], read["day"], read.get("record", Number(""))
    require_closed(*named)
    records = linked(named) if state in ("exempt", "unsent") else sendable(named)
    if number.record and records[1:]:
        raise UserError(Msg("one number is for one verification"), "record")
    for instrument in records:
        if state not in ("exempt", "unsent") and not instrument.last.day <= on <= today():
            text = Msg("must be from the verification's date to today")
            raise UserError(text, "day")
        if number.record:
            _check_number(instrument, number)
        if state != "accepted" and not read.get("reason") and accepted(instrument.last.entries):
            text = Msg("{id} is already accepted; say why that is withdrawn")
            raise UserError(text(id=instrument.last.id), "reason")
    sessions = [session for instrument in records for session in instrument.sessions if session.facts.finish]
    write_state(sessions, state, on, number, read.get("reason", ""))
    return sessions
