"""The lab's own details, and which of its standards a verification needs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from chromtui.messages import Msg, Wording, join
from chromtui.store.clock import Stamp
from procedures.definition import standards as standard
from procedures.definition.context import Context
from procedures.definition.fields import Field, Values, parse
from procedures.session import standards
from procedures.session.library import library, load_procedure
from procedures.session.memory import Memory
from procedures.session.standards import Standard
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict import header
from procedures.verdict.needs import duration, outline, steps_of


def fields() -> list[Field]:
    name, *rest = header.lab_fields()
    return [replace(name, optional=False), *rest, *(one for one in header.arshin_fields() if one.remember == "lab")]


def details() -> dict[str, str]:
    """Under the header's keys."""
    memory = Memory()
    return {one.key: text for one in fields() if (text := memory.recall(one, "", {}))}


def save_details(values: Values) -> None:
    parse(fields(), values).require()
    Memory().save(fields(), values)


def roles() -> dict[str, Wording]:
    """What a standard in the register can be for, under any procedure."""
    return header.roles(*map(load_procedure, library()[0].values()))


def save_standard(values: Values, replacing: Standard | None = None) -> None:
    parse(standard.fields(roles(), values), values).require()
    standards.save(Standard({key: text for key, text in values.items() if text}), replacing)


class Wanted(NamedTuple):
    """A line of the document's table of standards. Any of `roles` covers it."""

    name: Wording
    roles: tuple[str, ...]


def wanted(procedure: Procedure, context: Context) -> Iterator[Wanted]:
    """Until a solution is entered, any of the detector's substances may be the one."""
    steps = steps_of(procedure, context)
    made = [step.material(context.facts.of(step.id)) for step in steps]
    substances = list(dict.fromkeys(substance for substance, _ in made if substance)) or context.detector.substances
    sources = {source for _, source in made if source}
    performed = {step.id for step in steps if not step.skipped(context.facts.of(step.id))}
    weighed = "weighed" in sources if sources else all(context.substance(s).source == "weighed" for s in substances)
    for need in procedure.paper.standards:
        if (need.step and need.step not in performed) or (need.role == "balance" and not weighed):
            continue
        if need.role == standard.MATERIAL:
            names = join(" / ", (procedure.substances[name].name for name in substances))
            yield Wanted(standard.material_role(names), tuple(substances))
        else:
            yield Wanted(need.name or standard.ROLES[need.role], (need.role,))


def uncovered(procedure: Procedure, values: Values, context: Context | None = None) -> list[Wording]:
    """The lines of the document's table that no standard in the header covers. Give a session's `context` if any."""
    covered = {role for each in standards.listed(values) for role in standard.covers(each.role)}
    lines = wanted(procedure, context or outline(procedure, values))
    return [line.name for line in lines if covered.isdisjoint(line.roles)]


def not_covered(names: list[Wording]) -> Wording:
    text = Msg("No standard is listed for: {x}.")
    return text(x=join("; ", names))


def proposed_standards(procedure: Procedure, values: Values) -> list[Standard]:
    """For each line of the document's table, the one last used of those that stay valid to the end."""
    context = outline(procedure, values)
    last_day = Stamp.now().shifted(duration(context)).at.date()
    valid = [each for each in reversed(standards.registered()) if (each.valid_until or last_day) >= last_day]
    chosen: list[Standard] = []
    for line in wanted(procedure, context):
        fitting = (each for each in (*chosen, *valid) if set(standard.covers(each.role)) & set(line.roles))
        if (found := next(fitting, None)) and found not in chosen:
            chosen.append(found)
    return chosen
