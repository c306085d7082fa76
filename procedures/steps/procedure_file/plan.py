"""Which steps apply to a verification, and which earlier ones each rests on."""

from collections.abc import Sequence
from dataclasses import replace

from procedures.definition.context import Context, Planned
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings
from procedures.definition.quantities import symbol
from procedures.steps.base import Step
from procedures.steps.procedure_file.procedure import Procedure


def planned(procedure: Procedure, facts: Facts, header: Readings) -> Context:
    """The context before any step is judged."""
    context = Context.start(procedure, facts, header)
    return with_steps(procedure, context, [step for step in procedure.steps if context.matches(step.when)])


def with_steps(procedure: Procedure, context: Context, steps: Sequence[Step]) -> Context:
    printed = context.detector.read_limits(procedure.limits | context.detector.limits)
    plan = {}
    for index, step in enumerate(steps):
        earlier = steps[:index]
        grounds = _grounds(step, earlier)
        stating = (each.id for each in earlier if each.states())
        only_reported = procedure.only_reported(step)
        plan[step.id] = Planned(
            step.kind,
            step.title,
            step.seconds(context),
            grounds,
            sources=(*grounds, *step.meant(earlier, step.read_kinds()), *stating),
            follows=step.meant(earlier, step.follow_kinds()),
            printed=printed | step.read_limits(context.detector),
            wanted=tuple(group for group in step.wanted_limits(context) if group not in only_reported),
            gives_limits=step.gives_limits,
            cites=tuple(step.cites()),
            injections=step.as_series.least if step.as_series else 0,
        )
    context = replace(context, plan=plan)
    for step in steps:
        if context.cited_of(step.id):
            context = context.offering(step.id, step.offers(context))
    return context


def _grounds(step: Step, earlier: Sequence[Step]) -> tuple[str, ...]:
    named = (each.id for each in earlier if each.id in step.rests_on and each.kind not in step.read_kinds())
    cited = (each.id for each in earlier if any(name.startswith(f"{symbol(each.id)}.") for name in step.cites()))
    return tuple(dict.fromkeys([*named, *cited, *step.meant(earlier, step.ground_kinds())]))
