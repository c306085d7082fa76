"""Works out a session's part of the register."""

from typing import cast

from procedures.definition.context import Context
from procedures.definition.entries.arshin import AtArshin
from procedures.definition.entries.closing import Amended
from procedures.definition.fields import peek
from procedures.session.registered import Registration
from procedures.steps.procedure import Procedure
from procedures.verdict.header import subject_fields


def registration(context: Context) -> Registration:
    facts, procedure = context.facts, context.procedure
    assert isinstance(procedure, Procedure)
    stated = {**facts.supplied, **facts.header}
    detectors = [peek(one, stated) or () for one in subject_fields(procedure) if one.key == "instrument.detectors"]
    made = Registration(
        number=stated.get("protocol_number", ""),
        kind=context.header.get("kind", ""),
        type_number=stated.get("instrument.type_number", ""),
        installed=" ".join(name for names in detectors for name in names),
        partial=context.header.get("kind") == "periodic" and "owner_request" in stated,
        revision=facts.revision,
        example=procedure.example,
    )
    for entry in facts.entries:
        if isinstance(entry, AtArshin):
            made |= {"state": entry.state, "stated_on": entry.day, "remark": entry.reason}
            made |= {"record": entry.record, "certificate": entry.certificate}
        elif isinstance(entry, Amended) and made.get("state") in ("sent", "accepted"):
            made["state"] = "amended"
    return cast(Registration, {key: value for key, value in made.items() if value})
