"""What the general kinds share: limits with names and units of their own, and a demonstration's figures."""

import random
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

from pydantic import field_validator, model_validator

from chromtui.messages import Msg
from chromtui.metrology.statistics import within
from chromtui.units import corrections, parse_number, split_quantity, units_like
from procedures.definition.context import Context
from procedures.definition.fields import ONE_OF, REQUIRED, Field, Range, items, signed
from procedures.definition.model import Detector, checked, positive, refusal
from procedures.definition.outcome import Judgement
from procedures.definition.result import Result
from procedures.steps.base import Step


class General(Step):
    # The demonstration's fault that it reveals.
    fault: ClassVar[str]

    @abstractmethod
    def figures(self) -> Mapping[str, Result]:
        """What it can judge, by the limit's name: each result but for its value and its limit."""

    @field_validator("own_limits", mode="before")
    @classmethod
    def _numbers_need_no_quotes(cls, limits: object) -> object:
        if not isinstance(limits, dict):
            return limits
        return {name: str(value) if isinstance(value, int | float) else value for name, value in limits.items()}

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.allowed:
            raise refusal(REQUIRED, f"limits.{next(iter(self.figures()))}")
        return self

    @cached_property
    def allowed(self) -> dict[str, float]:
        figures, allowed = self.figures(), {}
        for name, text in self.own_limits.items():
            if name not in figures:
                raise refusal(ONE_OF(known=", ".join(figures)), f"limits.{name}")
            unit = figures[name].unit
            read = positive(unit) if unit else lambda text: signed(parse_number(text), "positive")
            allowed[name] = checked(read, text, f"limits.{name}")
        return allowed

    def read_limits(self, detector: Detector) -> dict[str, float]:
        return self.allowed

    def judges(self) -> list[tuple[str, ...]]:
        return [tuple(self.figures())]

    def result(self, name: str, value: float) -> Result:
        return replace(self.figures()[name], value=value, limit=self.allowed.get(name))

    def limits(self, context: Context) -> list[Result]:
        return [self.result(name, self.allowed[name]) for name in self.figures() if name in self.allowed]

    def faulty(self, context: Context) -> bool:
        return bool(context.demo and context.demo.fault == self.fault)

    def simulated(self, context: Context, step: Step, usual: Mapping[str, float]) -> Mapping[str, float]:
        """What it changes in a demonstration's instrument during `step`: itself, or one that it rests on."""
        return {}

    def dice(self, context: Context) -> random.Random:
        """A demonstration's scatter, the same each time that its form is drawn."""
        return random.Random(f"{self.id} {context.demo.seed if context.demo else 0}")


def common_unit(texts: Sequence[str], key: str) -> str:
    """The unit of the first of a list of quantities, in our own spelling."""
    if not (unit := checked(split_quantity, texts[0], key)[1]):
        raise refusal(Msg("the unit is missing"), key)
    return units_like(unit)[0]


def column(values: Sequence[float], digits: int = 5) -> str:
    return "; ".join(f"{value:.{digits}g}" for value in values)


def mended(out: Judgement, field: Field, row: int, near: Range) -> str:
    """A field's text with one row's decimal point or unit put right, if that brings it `near`."""
    cells = items((out.facts.values or {})[field.key])
    number, unit = split_quantity(cells[row])
    shifted = [f"{number * 10**power:.10g} {unit}" for power in (-1, 1, -2, 2)]
    # The unit that the form shows is the likeliest to have been meant.
    for text in (
        f"{number:.10g} {field.unit}",
        *shifted,
        *corrections(cells[row], field.base, *near, field.equivalents),
    ):
        if within(field.parse(text), near):
            return "; ".join([*cells[:row], text, *cells[row + 1 :]])
    return ""
