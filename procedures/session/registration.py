"""Works out a session's part of the register."""

from typing import cast

from procedures.definition.context import Context
from procedures.definition.entries.arshin import AtArshin
from procedures.definition.entries.closing import Amended
from procedures.session.registered import Registration
from procedures.steps.procedure import Procedure


def registration(context: Context) -> Registration:
    facts, header = context.facts, context.header
    made = Registration(
        number=header.get("protocol_number", ""),
        kind=header.get("kind", ""),
        type_number=header.get("instrument.type_number") or facts.supplied.get("instrument.type_number", ""),
        revision=facts.revision,
        example=isinstance(context.procedure, Procedure) and context.procedure.example,
    )
    for entry in facts.entries:
        if isinstance(entry, AtArshin):
            made |= {"state": entry.state, "stated_on": entry.day, "remark": entry.reason}
            made |= {"record": entry.record, "certificate": entry.certificate}
        elif isinstance(entry, Amended) and made.get("state") in ("sent", "accepted"):
            made["state"] = "amended"
    return cast(Registration, {key: value for key, value in made.items() if value})
