"""The verdict: a pure function of the procedure and the journal's facts."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from chromtui.messages import Msg, Wording, join
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries.closing import SignedResult, Verdict
from procedures.definition.entries.precedent import Recalled, SeenBefore
from procedures.definition.facts import Facts
from procedures.definition.outcome import with_clause
from procedures.definition.result import Result
from procedures.doubts.coincidences import seen_before
from procedures.doubts.confirmation import placed, with_confirmations
from procedures.doubts.results import scrutinise
from procedures.steps.base import Series, Step, Timed
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.header import header_faults, standards
from procedures.verdict.header_checks import header_doubts, header_problems
from procedures.verdict.hidden_failures import check_exclusions, dropped_failures
from procedures.verdict.judging import judge_steps
from procedures.verdict.outcome import Outcome
from procedures.verdict.precedent import marks

# Raised whenever the same facts could be judged otherwise. A closed session keeps the number that it was judged by.
RULES = 3
_NOT_DONE = Msg("not done yet")
_NOT_JUDGED = Msg("cannot be judged until the steps before it are in order")


@dataclass(frozen=True)
class Assessment:
    context: Context
    # The steps that apply, in order.
    outcomes: list[Outcome]
    header_problems: list[Wording]
    # The first and last measurements. The verification's date is the day of the last.
    began: datetime | None
    ended: datetime | None
    header_doubts: list[Doubt]

    def get(self, step_id: str) -> Outcome | None:
        """None for a step that does not apply."""
        return next((outcome for outcome in self.outcomes if outcome.step.id == step_id), None)

    def sources(self, step: Step) -> list[Outcome]:
        """The earlier steps that this one rests on."""
        return [each for each in self.outcomes if each.step.id in self.context.plan[step.id].sources]

    def wait_before(self, step: Step) -> Timed | None:
        """The wait between two series that this step comes after."""
        waits = (each.step.as_timed for each in self.sources(step) if each.step.between_series)
        return next(filter(None, waits), None)

    def series_before(self, step: Step) -> Series | None:
        """The first series that this step rests on."""
        series = (each.step.as_series for each in self.sources(step))
        return next((each for each in series if each and not each.is_later), None)

    def of(self, step: Step) -> Outcome:
        """Of a step that applies."""
        return next(outcome for outcome in self.outcomes if outcome.step.id == step.id)

    @property
    def day(self) -> date:
        return (self.ended or self.context.facts.opening.stamp.at).date()

    @property
    def doubts(self) -> list[Doubt]:
        return [*self.header_doubts, *(doubt for outcome in self.outcomes for doubt in outcome.doubts)]

    @property
    def open_doubts(self) -> list[Doubt]:
        """Those that are neither corrected nor confirmed."""
        return [doubt for doubt in self.doubts if not doubt.confirmed]

    def worded(self, doubt: Doubt) -> Wording:
        """With its step's title, for a list of them all."""
        return join(": ", [self.context.plan[doubt.step].title, doubt.text]) if doubt.step else doubt.text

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
        return [outcome for outcome in self.outcomes if not outcome.step.computed]

    @property
    def current(self) -> Outcome | None:
        """The step to work on; None where only the verdict is left. A failed operation ends the verification."""
        if self.verdict == "unfit":
            return None
        return next((outcome for outcome in self.walk if outcome.status != "passed"), None)

    def with_derived(self, step_id: str) -> list[Outcome]:
        """A step and the computed ones that follow it, which share its screen."""
        first, *rest = self.outcomes[[outcome.step.id for outcome in self.outcomes].index(step_id) :]
        stop = next((n for n, outcome in enumerate(rest) if not outcome.step.computed), len(rest))
        return [first, *rest[:stop]]

    @property
    def reasons(self) -> list[Wording]:
        """Why the instrument is unfit, each with its clause."""
        failed = [outcome for outcome in self.outcomes if outcome.status == "failed"]
        return [with_clause(failure, each.step.clause) for each in failed for failure in each.failures]

    @property
    def problems(self) -> list[Wording]:
        """What keeps the verification from being complete."""
        problems = list(self.header_problems)
        for outcome in self.outcomes:
            own = outcome.problems
            if outcome.status == "todo" and self.verdict != "unfit" and not outcome.step.computed:
                own = [_NOT_DONE if outcome.facts.values is None else _NOT_JUDGED]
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

    def results_json(self) -> dict[str, SignedResult]:
        return {name: result.signed() for name, result in self.results.items()}


def assess(procedure: Procedure, facts: Facts) -> Assessment:
    context, outcomes = judge_steps(procedure, facts)
    check_exclusions(procedure, facts, outcomes)
    moments = [when for outcome in outcomes for when in outcome.step.moments(outcome)]
    if not procedure.measures_the_room:
        moments += _date_without_a_room(context, moments)
    began, ended = min(moments, default=None), max(moments, default=None)
    problems = _header_problems(context, outcomes, ended)
    _mark_valid(context, outcomes, header_is_sound=not problems)
    _complete_doubts(context, outcomes)
    doubts = [*(header_doubts(context, ended.date()) if ended else []), *dropped_failures(procedure, facts, outcomes)]
    return Assessment(context, outcomes, problems, began, ended, with_confirmations(doubts, facts))


def _date_without_a_room(context: Context, moments: list[datetime]) -> list[datetime]:
    """A record's own `date`, or else the moment when it was entered."""
    entered = context.facts.opening.stamp.at
    if day := context.header.get("date"):
        return [datetime.combine(day, time(12), entered.tzinfo)]
    return [] if moments else [entered]


def _header_problems(context: Context, outcomes: list[Outcome], ended: datetime | None) -> list[Wording]:
    problems: list[Wording] = []
    if ended:
        problems += [*header_faults(context.header, ended.date()).values(), *header_problems(context, ended.date())]
    elif any(outcome.results for outcome in outcomes):
        problems.append(Msg("No date is given (conditions.at)."))
    if context.header.get("date", date.min) > context.facts.opening.stamp.at.date() + timedelta(days=1):
        problems.append(Msg("The date of the work is in the future (date)."))
    if not standards(context.header):
        problems.append(Msg("No standards are listed."))
    return problems


def _mark_valid(context: Context, outcomes: list[Outcome], header_is_sound: bool) -> None:
    """A step counts if it has no problem and all its grounds count. A measurement needs a sound header too."""
    valid: set[str] = set()
    for outcome in outcomes:
        grounds = context.plan[outcome.step.id].grounds
        stands = not (grounds or outcome.step.ground_kinds()) or (header_is_sound and valid.issuperset(grounds))
        outcome.valid = outcome.judged and not outcome.problems and stands
        if outcome.valid:
            valid.add(outcome.step.id)


def _complete_doubts(context: Context, outcomes: list[Outcome]) -> None:
    """Add the doubts that any step may earn, and the reasons that have been given."""
    facts, tainted = context.facts, set[str]()
    last, others = next(reversed(facts.all(Recalled)), None), facts.all(SeenBefore)
    for outcome in outcomes:
        step, doubts = outcome.step, list(outcome.doubts)
        # A figure that rests on an impossible one needs no doubt of its own.
        rests_on_impossible = not tainted.isdisjoint(context.plan[step.id].grounds)
        if rests_on_impossible or outcome.impossible:
            tainted.add(step.id)
        if not rests_on_impossible:
            doubts += scrutinise(outcome, last, step.result_name)
        if others:
            doubts += seen_before(marks([outcome]), others)
        outcome.impossible = placed(outcome.impossible, step.id)
        outcome.doubts = with_confirmations(placed(doubts, step.id), facts)
