"""Results against their limits, under the document's own operations."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from chromtui.figures import Figure, span
from chromtui.messages import Msg, Wording, join
from procedures.definition.blocks import Block, fields
from procedures.definition.outcome import Check, with_clause
from procedures.definition.result import MARKS, Result
from procedures.definition.section import Topic
from procedures.paperwork.protocol.history import VOID
from procedures.paperwork.protocol.parts import Part
from procedures.paperwork.protocol.terms import in_terms
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome

_VOID_MEANS = Msg("“Void” marks what was not done as the procedure requires. It says nothing of the instrument.")
_COLUMNS = Msg("Allowed"), Msg("Found")


class Operation(NamedTuple):
    title: Wording
    clause: str
    parts: list[Part]


class State(Enum):
    """What became of an operation, or of one line of it."""

    CONFORMS = auto()
    FAILS = auto()
    VOID = auto()
    SHORTENED = auto()
    NO_LIMIT = auto()
    DONE = auto()
    UNFINISHED = auto()
    NOT_DONE = auto()
    NOT_NEEDED = auto()


WORDS: dict[State, Wording] = {
    State.CONFORMS: MARKS[True],
    State.FAILS: MARKS[False],
    State.VOID: VOID,
    State.SHORTENED: Msg("shortened"),
    State.NO_LIMIT: Msg("no limit"),
    State.DONE: Msg("done"),
    State.UNFINISHED: Msg("not finished"),
    State.NOT_DONE: Msg("not performed"),
    State.NOT_NEEDED: Msg("not required"),
}
_STRESSED = (State.FAILS, State.SHORTENED, State.VOID)


class Line(NamedTuple):
    label: object
    allowed: object = ""
    found: object = ""
    state: State | None = None
    # 1 under an operation.
    level: int = 0
    # In place of the state's usual words.
    words: Wording | None = None

    @property
    def mark(self) -> object:
        return self.words or (WORDS[self.state] if self.state else "")


def _figures(session: Session, result: Result) -> tuple[object, Figure]:
    """What is allowed, and what was found."""
    handy = not session.procedure.paper.plain_units
    return "" if result.limit is None else result.allowed(handy), result.figures(handy)[0]


def operations(session: Session, parts: Sequence[Part]) -> list[Operation]:
    """A step that the file gives to no operation is one by itself."""
    declared = session.procedure.paper.operations
    placed = {step for each in declared for step in each.steps}
    alone = (part for part in parts if part.outcome.step.id not in placed)
    return [
        *(
            Operation(each.title, each.clause, [p for p in parts if p.outcome.step.id in each.steps])
            for each in declared
        ),
        *(Operation(part.outcome.step.title, part.outcome.step.clause, [part]) for part in alone),
    ]


def reasons(session: Session) -> list[Wording]:
    """Why the instrument is unfit, in the paper's terms."""
    missed = Msg("{what}: {value}, allowed {limit}", "protocol")
    found = []
    for outcome in (each for each in session.assessment.outcomes if each.status == "failed"):
        failures = [_unmet(outcome, check) for check in outcome.checks if not check.passed]
        for result in (each for each in outcome.results if each.fails_the_instrument):
            limit, value = _figures(session, result)
            failures.append(missed(what=result.full_label, value=value, limit=limit))
        declared = (each.clause for each in session.procedure.paper.operations if outcome.step.id in each.steps)
        clause = next(declared, outcome.step.clause)
        found += [with_clause(failure, clause) for failure in failures]
    return [in_terms(session.procedure.paper, each) for each in found]


def _unmet(outcome: Outcome, check: Check) -> Wording:
    if check.required:
        return check.failure(outcome.step.title)
    text = Msg("{operation}: a requirement is not met, “{what}”")
    if check.whole_list:
        text = Msg("{operation}: the requirements are not met")
    return join(". ", filter(None, [text(operation=outcome.step.title, what=check.label), check.found]))


def state(parts: Sequence[Part]) -> State:
    outcomes = [part.outcome for part in parts]
    if not parts:
        return State.NOT_NEEDED
    if any(outcome.status == "failed" for outcome in outcomes):
        return State.FAILS
    if not any(part.section.performed for part in parts):
        return State.NOT_DONE
    if any(outcome.status == "problem" or (outcome.judged and not outcome.valid) for outcome in outcomes):
        return State.VOID
    if any(outcome.status == "todo" for outcome in outcomes):
        return State.UNFINISHED
    return State.CONFORMS if any(part.section.judges for part in parts) else State.DONE


def lines_of(session: Session, part: Part) -> Iterator[Line]:
    """What a step found of the instrument."""
    outcome, section = part

    def counted(state: State) -> State:
        return state if outcome.valid else State.VOID

    by_passing = {True: State.CONFORMS, False: State.FAILS, None: State.NO_LIMIT}
    for check in section.checks:
        yield Line(
            check.label, check.required, check.found if check.required else "", counted(by_passing[check.passed])
        )
    if waited := section.waited:
        required, kept = join(" ", ["≥", span(waited.required)]), State.CONFORMS if waited.kept else State.SHORTENED
        yield Line(Msg("Time between the two series"), required, span(waited.seconds), counted(kept))
    for result in section.results:
        yield Line(result.full_label, *_figures(session, result), counted(by_passing[result.passed]))


def _under(session: Session, parts: Sequence[Part]) -> Iterator[Line]:
    names = Counter(name for part in parts for name in {result.name for result in part.section.results})
    for part in parts:
        # Two tests may yield figures of one name.
        twice = any(names[result.name] > 1 for result in part.section.results)
        for line in lines_of(session, part):
            yield line._replace(
                label=join(". ", [part.outcome.step.title, line.label]) if twice else line.label, level=1
            )


def _heading(operation: Operation) -> Line:
    title = with_clause(operation.title, operation.clause)
    line = Line(title, state=state(operation.parts))
    waited = next(filter(None, (part.section.waited for part in operation.parts)), None)
    if waited and not waited.kept and line.state is State.CONFORMS:
        return line._replace(words=Msg("conforms over {x}", x=span(waited.seconds)))
    return line


def by_operation(session: Session, listed: Sequence[Operation], in_form: Collection[Topic] = ()) -> list[Block]:
    """`in_form` has the topics whose results a prescribed form prints elsewhere."""
    lines = []
    for operation in listed:
        here = [part for part in operation.parts if part.outcome.step.topic not in in_form]
        lines += [_heading(operation), *_under(session, here)]
    if not any(line.level for line in lines):
        return fields((line.label, line.mark) for line in lines)
    return table(lines, Msg("Operation and characteristic"))


def table(lines: Sequence[Line], first: Wording, columns: tuple[Msg, Msg] = _COLUMNS) -> list[Block]:
    if not lines:
        return []
    stressed = [n for n, line in enumerate(lines) if line.state in _STRESSED]
    rows: list[list[object]] = [[first, *columns, Msg("Result")]]
    rows += [[line.label, line.allowed, line.found, line.mark] for line in lines]
    return [Block("results", rows=rows, drawing={"levels": [line.level for line in lines], "stressed": stressed})]


def void_means(session: Session) -> list[Block]:
    voided = any(outcome.judged and not outcome.valid for outcome in session.assessment.outcomes)
    return [Block("small", _VOID_MEANS)] if voided else []
