"""What a record for ФГИС «Аршин» needs beyond the protocol, and supplying it afterwards."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from chromtui.messages import Counted, Msg, UserError, join, say
from procedures.definition.entries.closing import Supplied
from procedures.definition.fields import REQUIRED, Field, parse, whole
from procedures.definition.register_numbers import Register, register_of
from procedures.definition.room import CONDITIONS
from procedures.paperwork.instrument.instruments import Instrument, instruments, linked
from procedures.session.session import Session
from procedures.session.summarise import valid_until
from procedures.verdict import header

ROOM = ("temperature", "pressure", "humidity")
# Given as a standard's register number, it leaves that standard out of the record.
UNREGISTERED = "-"
_OF_INSTRUMENT = ("instrument.type_number", "instrument.owner", "instrument.detectors", "owner_request")
_OF_STANDARD = ("type_number", "serial", "reference_material", "year")
# An approved standard's number names it alone.
_IDENTIFIED_BY = {"se": ("year",), "mi": ("serial",), "mieta": (), "uve": ()}
_IF_FIT = ("interval_months", "valid_until", "sticker", "mark_in_passport", "mark_on_instrument")
_LONGEST = {"type_number": 32, "serial": 128}
_WHICH_NUMBER = Msg("Its type's number (12345-25), its own as an approved standard, or - for none.")
_LABELS = {
    "type_number": Msg("register number", "arshin_fields"),
    "serial": Msg("serial or lot number", "arshin_fields"),
    "reference_material": Msg("is a reference material"),
    "year": Msg("year of issue"),
}


def sendable(named: Sequence[Session]) -> list[Instrument]:
    """The records that these sessions make. It raises on a session that may not be sent."""
    for session in named:
        if session.procedure.example:
            text = Msg("an example procedure is not sent to FGIS Arshin")
            raise UserError(text, session.id)
        if session.procedure.is_qualification:
            raise UserError(Msg("a qualification is not sent to FGIS Arshin"), session.id)
    return instruments(named)


def register(standard: Mapping[str, Any]) -> Register:
    if standard.get("reference_material"):
        return "se"
    return register_of(standard.get("type_number", ""), "standard") or "mi"


def _fields(session: Session) -> dict[str, Field]:
    """Every field that may be supplied."""
    declared = {one.key: one for one in header.header_fields(session.procedure, session.facts.header)}
    fields = {key: one for key, one in declared.items() if key in _OF_INSTRUMENT or key.startswith("arshin.")}
    for n, standard in enumerate(header.standards(session.context.header), 1):
        for part in _OF_STANDARD:
            key, label = f"standards.{n}.{part}", join(": ", [standard.get("name", n), _LABELS[part]])
            fields[key] = replace(declared.get(key) or whole(key, label, 1950, 2999, example="2024"), label=label)
            if part == "type_number":
                fields[key] = replace(fields[key], help=_WHICH_NUMBER)
    # A verification that failed at the inspection has no conditions, and the record must have them.
    asked = (step.room_fields(session.context) for step in session.procedure.steps)
    for one in next(filter(None, asked), []):
        fields[f"conditions.{one.key}"] = replace(one, key=f"conditions.{one.key}")
    return {key: replace(one, optional=False, attested=False) for key, one in fields.items()}


def _signed(session: Session) -> dict[str, Any]:
    room = {f"conditions.{name}": value for name, value in session.context.room.readings.items() if name in CONDITIONS}
    # "No" is the form's default, and the protocol does not print it.
    said = {k: v for k, v in session.context.header.items() if v is not False or k.startswith("arshin.")}
    return said | room


def _own(session: Session) -> dict[str, Any]:
    return parse(_fields(session).values(), session.facts.supplied).values | _signed(session)


def known(instrument: Instrument) -> dict[str, Any]:
    """The instrument's values from all its sessions. What was signed wins, except for the `arshin.` keys."""
    fixed = instrument.last.procedure.interval_months
    values: dict[str, Any] = {"arshin.interval_months": fixed} if fixed else {}
    for session in instrument.sessions:
        values |= parse(_fields(session).values(), session.facts.supplied).values
    for session in instrument.sessions:
        values |= {key: value for key, value in _signed(session).items() if not (value is False and values.get(key))}
    supplies = [(e, s) for s in instrument.sessions for e in s.facts.all(Supplied)]
    for entry, session in sorted(supplies, key=lambda pair: pair[0].stamp.at):
        supplied = parse(_fields(session).values(), entry.values).values
        values |= {key: value for key, value in supplied.items() if key.startswith("arshin.")}
    installed = (key for session in instrument.sessions for key in _own(session).get("instrument.detectors", ()))
    if detectors := list(dict.fromkeys(installed)):
        values["instrument.detectors"] = detectors
    return values


def standards(instrument: Instrument, session: Session) -> list[dict[str, Any]]:
    """A session's standards. What was said of one in any of the instrument's sessions holds for all."""

    def names(each: Session) -> list[tuple[str, str]]:
        return [(one.get("name", ""), one.get("serial", "")) for one in header.standards(each.context.header)]

    pooled: dict[tuple[str, str], dict[str, Any]] = {}
    for each in (*instrument.sessions, session):
        for name, standard in zip(names(each), header.standards(_own(each)), strict=True):
            pooled[name] = pooled.get(name, {}) | standard
    return [pooled[name] for name in names(session)]


def unverified(instrument: Instrument, values: Mapping[str, Any]) -> list[str]:
    return [key for key in values.get("instrument.detectors", ()) if key not in instrument.verified]


def _lacking(instrument: Instrument, session: Session, of_instrument: bool) -> Iterator[str]:
    values = known(instrument)
    needed = ["instrument.type_number", "instrument.owner", "arshin.cipher", *(f"conditions.{name}" for name in ROOM)]
    if instrument.fit and "arshin.valid_until" not in values:
        needed.append("arshin.interval_months")
    if "owner_request" in values:
        needed.append("instrument.detectors")
    if instrument.fit and instrument.periodic and unverified(instrument, values):
        needed.append("owner_request")
    yield from (key for key in needed if of_instrument and key not in values)
    for n, standard in enumerate(standards(instrument, session), 1):
        parts = ("type_number", *_IDENTIFIED_BY[register(standard)])
        if standard.get("type_number") != UNREGISTERED:
            yield from (f"standards.{n}.{part}" for part in parts if part not in standard)


def missing(instrument: Instrument, session: Session, of_instrument: bool = True) -> list[Field]:
    fields = _fields(session)
    return [fields[key] for key in _lacking(instrument, session, of_instrument) if key in fields]


def arshin_missing(session: Session) -> list[Field]:
    """The fields that the record still lacks: the instrument's, and those of this session's standards."""
    return missing(linked([session])[0], session)


def arshin_form(session: Session) -> tuple[list[Field], dict[str, str]]:
    """Those, the record's own fields, and all that was supplied before and may be corrected; and their values."""
    instrument = linked([session])[0]
    lacking = {one.key for one in missing(instrument, session)}
    own = ("cipher", "calibrated", *(_IF_FIT if instrument.fit else ()))
    offered = {*lacking, *session.facts.supplied, *(f"arshin.{name}" for name in own)}
    if not session.procedure.paper.mark and not known(instrument).get("arshin.mark_on_instrument"):
        offered -= {"arshin.mark_on_instrument"}
    # A standard's number may turn out to need no more.
    unnumbered = (n for n, standard in enumerate(standards(instrument, session), 1) if "type_number" not in standard)
    needed = lacking - {f"standards.{n}.{part}" for n in unnumbered for part in ("serial", "year")}
    fields = [replace(one, optional=key not in needed) for key, one in _fields(session).items() if key in offered]
    texts = {key: _typed(value) for key, value in known(instrument).items() if key.startswith("arshin.")}
    return sorted(fields, key=lambda one: one.key not in lacking), {**session.facts.supplied, **texts}


def _typed(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _keep_to_the_interval(session: Session, key: str, value: Any) -> None:
    if (months := session.procedure.interval_months) and (
        (key == "arshin.interval_months" and value != months)
        or (key == "arshin.valid_until" and value > valid_until(session.day, months) + timedelta(days=1))
    ):
        text = Counted(
            "the procedure fixes the interval at {n} month", "the procedure fixes the interval at {n} months"
        )
        raise UserError(text(n=months), key)


def checked(session: Session, values: Mapping[str, str]) -> dict[str, str]:
    """The texts that `supply` would store. It raises on the first that is wrong."""
    fields, signed, texts = _fields(session), _signed(session), {}
    for key, typed in values.items():
        if key not in fields:
            text = Msg("this key cannot be supplied; known: {keys}")
            raise UserError(text(keys=", ".join(fields)), key)
        # The dots are those of the command that the refusal suggests.
        if (given := fields[key].complete(" ".join(say(typed).split()))) in ("", "..."):
            raise UserError(REQUIRED, key)
        value = parse([fields[key]], {key: given}).require()[key]
        if len(given) > (most := _LONGEST.get(key.rpartition(".")[2], len(given))):
            raise UserError(Counted("longer than {n} character", "longer than {n} characters", n=most), key)
        if key == "arshin.valid_until" and value <= session.day:
            raise UserError(Msg("must be after the verification's date"), key)
        _keep_to_the_interval(session, key, value)
        if not key.startswith("arshin.") and signed.get(key, value) != value:
            text = Msg("the protocol already states it; correct it there, by an amendment if the session is closed")
            raise UserError(text, key)
        if session.facts.supplied.get(key) != given:
            texts[key] = given
    return texts


def supply(session: Session, values: Mapping[str, str]) -> None:
    """Journal values for the record. They change nothing in the protocol, so a closed session takes them too."""
    if texts := checked(session, values):
        session.write(Supplied(values=texts))
