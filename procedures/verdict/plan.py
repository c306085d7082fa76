"""Which steps apply to a verification, and which earlier ones each rests on."""

from collections.abc import Iterable
from dataclasses import replace

from procedures.definition.context import Context, Planned
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings
from procedures.steps.base import Step
from procedures.steps.procedure import Procedure


def planned(procedure: Procedure, facts: Facts, header: Readings) -> Context:
    """The context before any step is judged."""
    context = Context.start(procedure, facts, header)
    printed = context.detector.read_limits(procedure.limits | context.detector.limits)
    steps = [step for step in procedure.steps if context.matches(step.when)]
    plan = {}
    for index, step in enumerate(steps):
        earlier = steps[:index]
        named = tuple(each.id for each in earlier if each.id in step.rests_on and each.kind not in step.read_kinds())
        grounds = (*named, *_meant(step, earlier, step.ground_kinds()))
        stating = (each.id for each in earlier if each.states())
        plan[step.id] = Planned(
            step.kind,
            step.title,
            step.seconds(context),
            grounds,
            sources=(*grounds, *_meant(step, earlier, step.read_kinds()), *stating),
            follows=_meant(step, earlier, step.follow_kinds()),
            printed=printed | step.read_limits(context.detector),
            wanted=tuple(step.wanted_limits(context)),
        )
    return replace(context, plan=plan)


def _meant(step: Step, earlier: list[Step], kinds: Iterable[str]) -> tuple[str, ...]:
    """Of each kind, the steps that this one names, or else the nearest."""
    meant: list[str] = []
    for kind in kinds:
        candidates = [each.id for each in earlier if each.kind == kind]
        meant += [name for name in candidates if name in step.rests_on] or candidates[-1:]
    return tuple(meant)
