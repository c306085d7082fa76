"""What would keep a sound instrument from being fit under a file that can be read. Only `validate` asks this."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import get_args

from chromtui.messages import Msg
from procedures.definition.entries.opening import Opened
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings
from procedures.definition.message_values import figures_in
from procedures.definition.mistakes import Mistake, under
from procedures.definition.model import Kind
from procedures.steps.procedure_file.plan import planned
from procedures.steps.procedure_file.procedure import Procedure


def occasions(procedure: Procedure) -> Iterator[Readings]:
    """The headers that give different lists of operations."""
    answers: dict[str, Sequence[object]] = {
        "detector": list(procedure.detectors),
        "kind": get_args(Kind) if procedure.asks("kind") else ["periodic"],
        "measurement_method": [None, "?"] if procedure.asks("measurement_method") else [None],
        "type_tests": [True, False] if procedure.asks("type_tests") else [None],
    }
    for chosen, fitted in product(product(*answers.values()), _sets_of_modules(list(procedure.modules))):
        header = {key: answer for key, answer in zip(answers, chosen, strict=True) if answer is not None}
        yield header | {f"modules.{name}": name in fitted for name in procedure.modules}


def _sets_of_modules(modules: list[str]) -> list[frozenset[str]]:
    """A step applies as soon as one of its cases holds, so sets of one and of all but one show every gap."""
    every = frozenset(modules)
    sets = [every, frozenset(), *(frozenset([name]) for name in modules), *(every - {name} for name in modules)]
    return list(dict.fromkeys(sets))


def obstacles(procedure: Procedure) -> list[Mistake]:
    """Each once, at the first occasion that meets it."""
    found: dict[tuple[str, ...], Mistake] = {}
    headers = list(occasions(procedure))
    for header in headers:
        for each in _on(procedure, header):
            words = (
                Msg("{fault} ({occasion})", fault=each.words, occasion=_named(header)) if headers[1:] else each.words
            )
            found.setdefault((each.key, *figures_in(each.words)), Mistake(each.key, words))
    return list(found.values())


def _named(header: Readings) -> str:
    """In the keys of a record, which the writer has used in `when`."""
    said = {True: "true", False: "false"}
    return ", ".join(f"{key} = {said.get(answer, answer)}" for key, answer in header.items())


def _on(procedure: Procedure, header: Readings) -> Iterator[Mistake]:
    context = planned(procedure, Facts({}, Opened(header={})), header)
    steps = [step for step in procedure.steps if step.id in context.plan]
    for index, step in enumerate(steps):
        place, kinds = f"steps.{procedure.steps.index(step) + 1}", {each.kind for each in steps[:index]}
        lacking = [kind for kind in step.needs() if kind not in kinds]
        for kind in lacking:
            yield Mistake(f"{place}.when", Msg("it applies where no “{kind}” step before it does", kind=kind))
        if not lacking:
            yield from under(place, step.obstacles(context, steps[:index]))
    if not any(step.can_fail(context) for step in steps):
        yield Mistake("steps", Msg("no step has a limit or a requirement, so nothing could be concluded"))
