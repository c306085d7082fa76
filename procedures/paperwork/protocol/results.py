"""Results against their limits, under the document's own operations."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chromtui.figures import Figure, span
from chromtui.messages import Msg, Pattern, Wording, join
from chromtui.metrology.statistics import at_least
from procedures.definition.blocks import Block, fields
from procedures.definition.findings import Replicates
from procedures.definition.outcome import Check
from procedures.definition.result import MARKS, Result
from procedures.paperwork.protocol.history import VOID
from procedures.paperwork.protocol.terms import in_terms
from procedures.session.session import Session
from procedures.steps.series.second import Stability
from procedures.verdict.outcome import Outcome

NOT_DONE = Msg("not performed")
_NOT_NEEDED = Msg("not required")
_SHORTENED = Msg("shortened")
_VOID_MEANS = Msg("“Void” marks what was not done as the procedure requires. It says nothing of the instrument.")
_COLUMNS = Msg("Allowed"), Msg("Found")


class Operation(NamedTuple):
    title: Wording
    clause: str
    outcomes: list[Outcome]


class Line(NamedTuple):
    label: object
    allowed: object = ""
    found: object = ""
    mark: object = ""
    # 1 under an operation.
    level: int = 0


def name(result: Result) -> Wording:
    if not result.qualifier:
        return result.label
    # An element reads on from the label; a substance or a peak's number is an aside.
    template = "{a} {b}" if result.name == "detection_limit" else "{a} ({b})"
    return Pattern(template, a=result.label, b=result.qualifier)


def figure(session: Session, result: Result) -> Figure:
    return result.figures(not session.procedure.paper.plain_units)[0]


def _allowed(session: Session, result: Result) -> object:
    return "" if result.limit is None else result.allowed(not session.procedure.paper.plain_units)


def operations(session: Session) -> list[Operation]:
    """A step that the file gives to no operation is one by itself."""
    outcomes, declared = session.assessment.outcomes, session.procedure.paper.operations
    placed = {step for each in declared for step in each.steps}
    return [
        *(Operation(each.title, each.clause, [o for o in outcomes if o.step.id in each.steps]) for each in declared),
        *(Operation(each.step.title, each.step.clause, [each]) for each in outcomes if each.step.id not in placed),
    ]


def _clause(session: Session, outcome: Outcome) -> str:
    return next(each.clause for each in operations(session) if any(one is outcome for one in each.outcomes))


def reasons(session: Session) -> list[Wording]:
    """Why the instrument is unfit, in the paper's terms."""
    missed = Msg("{what}: {value}, allowed {limit}", "protocol")
    placed = Msg("{failure} (clause {clause})")
    found = []
    for outcome in (each for each in session.assessment.outcomes if each.status == "failed"):
        failures = [_unmet(outcome, check) for check in outcome.checks if not check.passed]
        failures += [
            missed(what=name(result), value=figure(session, result), limit=_allowed(session, result))
            for result in outcome.results
            if result.of.of_instrument and result.passed is False
        ]
        found += [placed(failure=failure, clause=_clause(session, outcome)) for failure in failures]
    return [in_terms(session.procedure.paper, each) for each in found]


def _unmet(outcome: Outcome, check: Check) -> Wording:
    if check.required:
        return check.failure(outcome.step.title)
    text = Msg("{operation}: a requirement is not met, “{what}”")
    # A record answers a whole checklist with one word.
    if "passed" in outcome.values:
        text = Msg("{operation}: the requirements are not met")
    return join(". ", filter(None, [text(operation=outcome.step.title, what=check.label), check.found]))


def _done(outcome: Outcome) -> bool:
    return "not_applicable" not in outcome.values and (outcome.judged or outcome.facts.begun)


def state(outcomes: Sequence[Outcome]) -> Wording:
    if not outcomes:
        return _NOT_NEEDED
    if any(outcome.status == "failed" for outcome in outcomes):
        return MARKS[False]
    if not any(map(_done, outcomes)):
        return NOT_DONE
    if any(outcome.status == "problem" or (outcome.judged and not outcome.valid) for outcome in outcomes):
        return VOID
    if any(outcome.status == "todo" for outcome in outcomes):
        return Msg("not finished")
    judged = any(
        outcome.checks
        or outcome.step.kind == "conditions"
        or any(r.of.of_instrument and r.passed for r in outcome.results)
        for outcome in outcomes
    )
    return MARKS[True] if judged else Msg("done")


def waited(session: Session, outcome: Outcome) -> tuple[float, float] | None:
    """The seconds that passed before a later series, and those that the document asks for."""
    step, context = outcome.step, session.context
    wait = session.assessment.wait_before(step)
    if not (isinstance(step, Stability) and wait):
        return None
    times, first = step.times(outcome), step.first(context)
    return (context.elapsed(first.end, times[0]), wait.duration) if times and first and first.end else None


def lines_of(session: Session, outcome: Outcome) -> Iterator[Line]:
    """What a step found of the instrument. A plain "yes" in a checklist is left to the annex."""
    if outcome.step.kind == "solution":
        return
    for check in (each for each in outcome.checks if each.required or not (each.passed or "passed" in outcome.values)):
        yield Line(check.label, check.required, check.found if check.required else "", _mark(outcome, check.passed))
    if interval := waited(session, outcome):
        label = Msg("Time between the two series")
        kept = at_least(*interval)
        mark = _mark(outcome, True) if kept else _SHORTENED if outcome.valid else VOID
        yield Line(label, join(" ", ["≥", span(interval[1])]), span(interval[0]), mark)
    for result in outcome.results:
        yield Line(name(result), _allowed(session, result), figure(session, result), _mark(outcome, result.passed))


def _mark(outcome: Outcome, passed: bool | None) -> Wording:
    return VOID if not outcome.valid else Msg("no limit") if passed is None else MARKS[passed]


def _under(session: Session, outcomes: Sequence[Outcome]) -> Iterator[Line]:
    names = [result.name for outcome in outcomes for result in outcome.results if outcome.step.kind != "solution"]
    for outcome in outcomes:
        for line in lines_of(session, outcome):
            # Two tests may yield figures of one name.
            twice = any(names.count(result.name) > 1 for result in outcome.results)
            yield line._replace(label=join(". ", [outcome.step.title, line.label]) if twice else line.label, level=1)


def by_operation(session: Session, listed: Sequence[Operation], tabled: set[str]) -> list[Block]:
    """`tabled` names the kinds of step whose results a prescribed form prints elsewhere."""
    lines = []
    for each in listed:
        title = Msg("{title} (clause {n})", title=each.title, n=each.clause)
        interval = next(filter(None, (waited(session, outcome) for outcome in each.outcomes)), None)
        mark = state(each.outcomes)
        if interval and mark is MARKS[True] and not at_least(*interval):
            mark = Msg("conforms over {x}", x=span(interval[0]))
        lines += [Line(title, mark=mark), *_under(session, [o for o in each.outcomes if o.step.kind not in tabled])]
    if not any(line.level for line in lines):
        return fields((line.label, line.mark) for line in lines)
    return table(lines, Msg("Operation and characteristic"))


def table(lines: Sequence[Line], first: Wording, columns: tuple[Msg, Msg] = _COLUMNS) -> list[Block]:
    if not lines:
        return []
    stressed = [n for n, line in enumerate(lines) if line.mark in (MARKS[False], _SHORTENED, VOID)]
    rows = [[first, *columns, Msg("Result")], *(line[:4] for line in lines)]
    return [Block("results", rows=rows, drawing={"levels": [line.level for line in lines], "stressed": stressed})]


def void_means(session: Session) -> list[Block]:
    voided = any(outcome.judged and not outcome.valid for outcome in session.assessment.outcomes)
    return [Block("small", _VOID_MEANS)] if voided else []


def signal_of(session: Session, outcome: Outcome) -> Iterator[Line]:
    """МИ 2402-97, appendix 3: the output signal stands beside the detection limit."""
    context = session.context
    if outcome.step.kind == "detection" and outcome.results and (series := context.found(outcome.step.id, Replicates)):
        area = Figure(series.means["area"], f"{context.signal.unit}·s", 5).scaled()
        yield Line(Msg("Output signal, mean peak area"), "", area)
