"""A verification procedure, as its TOML file states it. `loading` reads one, and finds its mistakes."""

from functools import cached_property
from typing import Annotated

from pydantic import Field, PlainValidator

from procedures.definition.fields import ONE_OF
from procedures.definition.model import Document, When, refusal
from procedures.definition.paper import Paper
from procedures.steps.base import Step
from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.placeholders import filled


def kind_of(table: object) -> type[Step]:
    if not isinstance(table, dict) or (kind := str(table.get("kind"))) not in KINDS:
        raise refusal(ONE_OF(known=", ".join(KINDS)), "kind")
    return KINDS[kind]


def _step(table: object) -> Step:
    if isinstance(table, Step):
        return table
    step = kind_of(table).model_validate(table)
    assert isinstance(table, dict)
    return filled(step, table)


class Procedure(Document):
    steps: Annotated[list[Annotated[Step, PlainValidator(_step)]], Field(min_length=1)]
    paper: Paper = Paper()

    def __hash__(self) -> int:
        return hash(self.id)

    def step(self, step_id: str) -> Step:
        return next(step for step in self.steps if step.id == step_id)

    def cases(self) -> list[When]:
        return [case for step in self.steps for case in step.cases()]

    def asks(self, key: str) -> bool:
        """Whether the operations depend on this answer in the header."""
        return any(getattr(case, key) is not None for case in self.cases())

    @property
    def measures_the_room(self) -> bool:
        return any(step.kind == "conditions" for step in self.steps)

    @cached_property
    def stated_limits(self) -> dict[str, list[str]]:
        """The names of the limits that are not one step's own, by the key that they stand under."""
        return {
            "limits": list(self.limits),
            **{f"detectors.{key}.limits": list(each.limits) for key, each in self.detectors.items()},
            **{f"substances.{key}.limits": list(each.limits) for key, each in self.substances.items()},
            **{f"steps.{number}": step.states() for number, step in enumerate(self.steps, 1)},
        }

    def only_reported(self, step: Step) -> list[tuple[str, ...]]:
        """The groups of the step's limits that the file states nowhere, where the step can do without them."""
        stated = {*step.own_limits, *(name for names in self.stated_limits.values() for name in names)}
        unstated = (group for group in step.judges() if stated.isdisjoint(group))
        return [group for group in unstated if step.may_lack_limit(group, self.steps)]
