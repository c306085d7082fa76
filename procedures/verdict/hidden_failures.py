"""What the verdict would be without a choice that the verifier made, where that choice hides a failure."""

from dataclasses import replace

from chromtui.messages import Msg, Wording, join
from procedures.definition.doubt import Doubt
from procedures.definition.entries.opening import HeaderCorrected
from procedures.definition.facts import Facts
from procedures.definition.fields import Values
from procedures.definition.rows import unsupported
from procedures.doubts.answers import dropped_failure
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.judging import judge_steps
from procedures.verdict.outcome import Outcome


def _hidden(procedure: Procedure, otherwise: Facts, outcomes: list[Outcome]) -> list[Wording]:
    """The failures that other facts give in steps that have none now."""
    failing = {outcome.step.id for outcome in outcomes if outcome.failures}
    others = judge_steps(procedure, otherwise)[1]
    return [failure for other in others if other.step.id not in failing for failure in other.failures]


def check_exclusions(procedure: Procedure, facts: Facts, outcomes: list[Outcome]) -> None:
    text = Msg(
        "It passes only without injections that are no outliers ({numbers}). With them: {failures}. Repeat the series."
    )
    for outcome in outcomes:
        step, numbers = outcome.step, unsupported(outcome.rows)
        if numbers and step.as_series and outcome.retained >= step.as_series.least:
            restored = [
                replace(each, excluded="") if each.number in numbers else each for each in outcome.facts.injections
            ]
            otherwise = replace(facts, steps=facts.steps | {step.id: replace(outcome.facts, injections=restored)})
            if failures := _hidden(procedure, otherwise, outcomes):
                outcome.problems.append(text(numbers=join(", ", numbers), failures=join("; ", failures)))


def dropped_failures(procedure: Procedure, facts: Facts, outcomes: list[Outcome]) -> list[Doubt]:
    """A corrected header may ask for fewer operations than were done."""
    headers = [facts.opening.header, *(entry.header for entry in facts.all(HeaderCorrected))]
    for header in (each for each in headers if _task(each) != _task(facts.header)):
        if failures := _hidden(procedure, replace(facts, header=header), outcomes):
            return [dropped_failure(failures)]
    return []


def _task(header: Values) -> tuple[object, ...]:
    modules = {key: answer for key, answer in header.items() if key.startswith("modules.")}
    return header.get("kind"), header.get("type_tests"), "measurement_method" in header, modules
