"""The verdict: a pure function of the procedure and the journal's facts."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from chromtui.messages import Msg, Wording, join
from procedures.definition.context import Context
from procedures.definition.facts import Facts, Source, thaw
from procedures.definition.fields import parse
from procedures.definition.outcome import Outcome, Result
from procedures.steps.base import Derived, Step
from procedures.steps.conditions import logged_room_problems
from procedures.steps.procedure import Procedure
from procedures.verdict.header import header_faults, header_fields, standards

Verdict = Literal["fit", "unfit", "incomplete"]


@dataclass(frozen=True)
class Assessment:
    context: Context
    # The steps that apply, in order.
    outcomes: list[Outcome]
    header_problems: list[Wording]
    # The first and last measurements. The verification's date is the day of the last.
    began: datetime | None
    ended: datetime | None

    @property
    def verdict(self) -> Verdict:
        statuses = {outcome.status for outcome in self.outcomes}
        if "failed" in statuses:
            return "unfit"
        judged = any(outcome.checks or outcome.results for outcome in self.outcomes)
        return "fit" if statuses == {"passed"} and judged and not self.header_problems else "incomplete"

    @property
    def walk(self) -> list[Outcome]:
        """The steps that have a screen."""
        return [outcome for outcome in self.outcomes if not isinstance(outcome.step, Derived)]

    @property
    def current(self) -> Outcome | None:
        """The step to work on; None where only the verdict is left. A failed operation ends the verification."""
        if self.verdict == "unfit":
            return None
        return next((outcome for outcome in self.walk if outcome.status != "passed"), None)

    def with_derived(self, step_id: str) -> list[Outcome]:
        """A step and the computed ones that follow it, which share its screen."""
        first, *rest = self.outcomes[[outcome.step.id for outcome in self.outcomes].index(step_id) :]
        stop = next((n for n, outcome in enumerate(rest) if not isinstance(outcome.step, Derived)), len(rest))
        return [first, *rest[:stop]]

    @property
    def reasons(self) -> list[Wording]:
        """Why the instrument is unfit, each with its clause."""
        text = Msg("{failure} (clause {clause})", "{failure} (п. {clause})")
        failed = [outcome for outcome in self.outcomes if outcome.status == "failed"]
        return [text(failure=failure, clause=each.step.clause) for each in failed for failure in each.failures]

    @property
    def problems(self) -> list[Wording]:
        """What keeps the verification from being complete."""
        problems = list(self.header_problems)
        for outcome in self.outcomes:
            own = outcome.problems
            if outcome.status == "todo" and self.verdict != "unfit" and not isinstance(outcome.step, Derived):
                own = [Msg("not done yet", "ещё не выполнено")]
            problems += [join(": ", [outcome.step.title, problem]) for problem in own]
        return problems

    @property
    def warnings(self) -> list[Wording]:
        return [join(": ", [each.step.title, text]) for each in self.outcomes for text in each.warnings]

    @property
    def results(self) -> dict[str, Result]:
        """By name. Of several with one name, the one nearest its limit; a second solution's are `later_…`."""
        results: dict[str, Result] = {}
        for outcome in self.outcomes:
            for result in outcome.results:
                name = outcome.step.result_name(result.name)
                if name not in results or result.share > results[name].share:
                    results[name] = result
        return results

    def results_json(self) -> dict[str, dict[str, Any]]:
        return {
            name: {"value": result.value, "unit": result.unit, "limit": result.limit, "passed": result.passed}
            for name, result in self.results.items()
        }


def assess(procedure: Procedure, facts: Facts) -> Assessment:
    header = parse(header_fields(procedure, facts.header), facts.header, from_record=True).require()
    context = Context.start(procedure, facts, header)
    for step in procedure.steps:
        if context.matches(step.when):
            context.outcomes[step.id] = judge(step, context)
    outcomes = list(context.outcomes.values())

    moments = [when for outcome in outcomes for when in outcome.step.moments(outcome)]
    ended = max(moments, default=None)
    problems = list(header_faults(header, ended.date()).values()) if ended else []
    if not ended and any(outcome.results for outcome in outcomes):
        problems.append(Msg("No date is given (conditions.at).", "Не указана дата измерений (conditions.at)."))
    if not standards(header):
        problems.append(Msg("No standards are listed.", "Не указаны средства поверки."))

    for index, outcome in enumerate(outcomes):
        grounds = [earlier for earlier in outcomes[:index] if earlier.step.kind in outcome.step.rests_on]
        outcome.valid = (
            outcome.judged
            and not outcome.problems
            and all(earlier.valid for earlier in grounds)
            and not (problems and outcome.step.rests_on)
        )
    return Assessment(context, outcomes, problems, min(moments, default=None), ended)


def judge(step: Step, context: Context) -> Outcome:
    facts = context.facts.of(step.id)
    outcome = Outcome(step, facts)
    if facts.source.fault:
        outcome.problems.append(thaw(facts.source.fault))
    elif facts.values is not None or isinstance(step, Derived):
        outcome.fields = step.fields(context, facts.values or {})
        parsed = step.parse(context, facts.values or {}, facts.source != Source(), outcome.fields)
        outcome.values = parsed.values
        outcome.problems += [join(": ", [f"{step.table}.{key}", text]) for key, text in parsed.complaints.items()]
        if not outcome.problems:
            outcome.judged = True
            step.judge(context, outcome)
    outcome.problems += logged_room_problems(context, facts.room_logs)
    return outcome
