"""Judges the steps in order, each with the findings of those before it."""

from dataclasses import replace
from functools import lru_cache

from chromtui.messages import Msg, join, thaw
from procedures.definition.context import Context, NotYet
from procedures.definition.entries.unattended import LoneReading
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings, parse
from procedures.definition.findings import Finding
from procedures.definition.room import logged_room_problems
from procedures.definition.source import Source
from procedures.doubts.magnitudes import weigh_all
from procedures.doubts.room import lone_readings
from procedures.steps.base import Step
from procedures.steps.procedure_file.plan import planned
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.header import header_fields
from procedures.verdict.outcome import Outcome


@lru_cache(maxsize=32)
def _header(procedure: Procedure, items: tuple[tuple[str, str], ...]) -> Readings:
    """Every key that is typed judges the session anew, with the same header."""
    return parse(header_fields(procedure, dict(items)), dict(items), from_record=True).require()


def judge_steps(procedure: Procedure, facts: Facts) -> tuple[Context, list[Outcome]]:
    context, outcomes = planned(procedure, facts, dict(_header(procedure, tuple(facts.header.items())))), []
    for step in procedure.steps:
        if step.id in context.plan:
            outcome, finding = _judge(step, context)
            outcomes.append(outcome)
            if finding:
                context = replace(context, findings={**context.findings, step.id: finding})
            if outcome.judged and context.cited_of(step.id):
                context = context.offering(step.id, step.figures(context, outcome))
                context = replace(context, done=context.done if outcome.problems else context.done | {step.id})
    return context, outcomes


def _judge(step: Step, context: Context) -> tuple[Outcome, Finding | None]:
    facts = context.facts.of(step.id)
    outcome, finding = Outcome(facts, step=step), None
    if facts.source.fault:
        outcome.problems.append(thaw(facts.source.fault))
    elif facts.values is not None or step.computed:
        outcome.fields = step.fields(context, facts.values or {})
        parsed = step.parse(context, facts.values or {}, facts.source != Source(), outcome.fields)
        outcome.values = parsed.values
        outcome.problems += [join(": ", [f"{step.table}.{key}", text]) for key, text in parsed.complaints.items()]
        if not outcome.problems:
            outcome.judged = True
            weigh_all(outcome, outcome.fields, outcome.values, {} if facts.source.file else facts.values or {})
            try:
                finding = step.judge(context, outcome)
                _require_limits(step, context, outcome)
            except NotYet:
                outcome.judged = False
    outcome.problems += logged_room_problems(context.room, facts.entries)
    outcome.doubts += lone_readings(context.room, facts.all(LoneReading))
    return outcome, finding


def _require_limits(step: Step, context: Context, outcome: Outcome) -> None:
    """A figure that the document judges must never pass for lack of its limit."""
    wanted = context.plan[step.id].wanted
    required = {each.limit_key for each in step.characteristics() if not each.optional and (each.limit_key,) in wanted}
    for result in (each for each in outcome.results if each.limit is None and each.of.limit_key in required):
        if context.awaits_limits(step.id, [result.of.limit_key]):
            outcome.judged = False
        else:
            text = Msg("No limit is entered for “{what}”. Add it in the step with the limits.")
            outcome.problems.append(text(what=result.label))
