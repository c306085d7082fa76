"""Which steps apply to a verification, and which earlier ones each rests on."""

from dataclasses import replace

from procedures.definition.context import Context, Planned
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings
from procedures.steps.procedure_file.procedure import Procedure


def planned(procedure: Procedure, facts: Facts, header: Readings) -> Context:
    """The context before any step is judged."""
    context = Context.start(procedure, facts, header)
    printed = context.detector.read_limits(procedure.limits | context.detector.limits)
    steps = [step for step in procedure.steps if context.matches(step.when)]
    plan = {}
    for index, step in enumerate(steps):
        earlier = steps[:index]
        named = tuple(each.id for each in earlier if each.id in step.rests_on and each.kind not in step.read_kinds())
        grounds = (*named, *step.meant(earlier, step.ground_kinds()))
        stating = (each.id for each in earlier if each.states())
        plan[step.id] = Planned(
            step.kind,
            step.title,
            step.seconds(context),
            grounds,
            sources=(*grounds, *step.meant(earlier, step.read_kinds()), *stating),
            follows=step.meant(earlier, step.follow_kinds()),
            printed=printed | step.read_limits(context.detector),
            wanted=tuple(step.wanted_limits(context)),
            gives_limits=step.gives_limits,
        )
    return replace(context, plan=plan)
