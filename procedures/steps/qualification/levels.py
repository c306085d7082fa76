"""A detector's linearity, from a series of levels."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import islice
from math import log10
from typing import Annotated, Literal

import pydantic

from chromtui.figures import Figure, exact, headed
from chromtui.messages import Msg, Wording
from chromtui.metrology.qualification import Calibration, calibration
from chromtui.units import UnitName
from procedures.definition import usual
from procedures.definition.characteristics import NEVER_ZERO
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.mistakes import Mistake
from procedures.definition.model import Seconds, Text, checked, positive
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Characteristic, Result, Working, worst
from procedures.definition.rows import PARAMETER_NAMES
from procedures.doubts.coincidences import exactly_proportional, same_response_twice
from procedures.doubts.odd_figures import levels_out_of_order, stray_level
from procedures.steps.base import Step
from procedures.steps.demonstration import dice
from procedures.steps.qualification.lists import as_typed, common_unit

_AMOUNT = Msg("Amount")
# A solution as it was really made counts for a level within this share of it.
_NEAR = 0.2


def _coefficient(name: str, label: Msg) -> Characteristic:
    return Characteristic(name, label, "", "at-least", optional=True, ideal=1, digits=6)


_CORRELATION = _coefficient("correlation", Msg("Correlation r"))
_DETERMINATION = _coefficient("determination", Msg("Determination r²"))
_RSD_OF_RESPONSE = Characteristic(
    "rsd_response", Msg("RSD of response factors"), "%", optional=True, too_good=NEVER_ZERO
)


class Levels(Step):
    # The amounts: volumes injected, or concentrations. The first one's unit is the one shown.
    levels: Annotated[list[str], pydantic.Field(min_length=3, max_length=20)]
    # How many injections are made of each.
    replicates: Annotated[int, pydantic.Field(ge=1, le=10)] = 1
    response: Literal["area", "height"] = "area"
    # What the amounts are called.
    quantity: Text | None = None
    # The usual length of one chromatogram.
    run: Seconds = 300

    grounds = ("conditions", "settle")
    faults = ("nonlinearity",)

    @cached_property
    def unit(self) -> str:
        return common_unit(self.levels, "levels")

    @cached_property
    def amounts(self) -> list[float]:
        return [checked(positive(self.unit), each, "levels") for each in self.levels]

    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        if len(set(self.amounts)) < len(self.amounts):
            yield Mistake("levels", Msg("list each once"))
        for name in ("correlation", "determination"):
            if self.allowed.get(name, 0) >= 1:
                yield Mistake(f"limits.{name}", Msg("must be less than 1"))

    def characteristics(self) -> list[Characteristic]:
        return [_CORRELATION, _DETERMINATION, _RSD_OF_RESPONSE]

    def seconds(self, context: Context) -> float:
        return len(self._rows) * self.run

    @property
    def _rows(self) -> list[float]:
        return [amount for amount in self.amounts for _ in range(self.replicates)]

    def fields(self, context: Context, values: Values) -> list[Field]:
        about = Msg("As it was really made or injected, where that differs.")
        return [
            quantity(
                "amount", self.quantity or _AMOUNT, self.unit, many=True, default=as_typed(self._rows, 12), help=about
            ),
            quantity(
                self.response,
                PARAMETER_NAMES[self.response],
                *context.signal.units(self.response),
                equivalents=context.signal.equivalents,
                many=True,
                bounds=usual.bounds(context, self.response),
                example=as_typed([2000 * amount / max(self.amounts) for amount in self._rows]),
            ),
        ]

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        amount = self.fields(context, values)[0]
        return {amount.key: amount.complete(amount.default)} | values

    def sample(self, context: Context, field: Field) -> str:
        if field.default:
            return field.default
        chance, allowed, top = dice(context, self.id), self.allowed, max(self.amounts)
        slack = [(1 - allowed.get(name, 0)) ** 0.5 / 6 for name in ("correlation", "determination")]
        scatter = min(0.008, allowed.get("rsd_response", 100) / 400, *slack)
        shares = [amount / top for amount in self._rows]
        # A faulty detector saturates, enough to miss a limit clearly.
        while self.faulty(context) and self._used(context, shares) < 2 and max(shares) > 0.05:
            shares = [share / (1 + 0.1 * share) for share in shares]
        wobble = [(-1) ** n * scatter * chance.uniform(0.4, 1) for n in range(len(shares))]
        return as_typed([2000 * share * (1 + each) for share, each in zip(shares, wobble, strict=True)], 6)

    def _used(self, context: Context, responses: list[float]) -> float:
        return worst(self._results(context, calibration(self._rows, responses))).share

    def _results(self, context: Context, line: Calibration, working: Working | None = None) -> Iterator[Result]:
        yield self.hold(context, _CORRELATION, line.correlation, working=working)
        if _DETERMINATION.name in self.allowed:
            # A falling line has a fine r², and is no calibration.
            yield self.hold(context, _DETERMINATION, line.correlation * abs(line.correlation), working=working)
        yield self.hold(context, _RSD_OF_RESPONSE, line.scatter)

    def judge(self, context: Context, out: Judgement) -> None:
        amounts, responses = out.values["amount"], out.values[self.response]
        if problems := list(self._problems(amounts)):
            out.problems += problems
            return
        line, shown = calibration(amounts, responses), out.fields[1].unit
        scale = 1 / out.fields[1].parse(f"1 {shown}")
        working = Msg(
            "least squares, n = {n}; slope {b} {y} for 1 {x}, intercept {a} {y}",
            n=len(amounts),
            b=Figure(line.slope * scale, digits=5),
            a=Figure(line.intercept * scale),
            x=UnitName(self.unit),
            y=UnitName(shown),
        )
        out.results += self._results(context, line, Working(working))
        out.doubts += islice(self._doubts(out, line), 1)
        heading = [
            *(headed(one.label, one.unit) for one in out.fields),
            Msg("Response factor"),
            Msg("Off the line, %"),
        ]
        rows = [
            [
                exact(x),
                exact(y * scale, digits=7),
                Figure(y * scale / x, digits=5),
                exact(round(100 * (y - line.slope * x - line.intercept) / y, 2) + 0.0),
            ]
            for x, y in zip(amounts, responses, strict=True)
        ]
        out.tables.append(Table(self.title, heading, rows))

    def _problems(self, amounts: list[float]) -> Iterator[Wording]:
        """A narrower range, or one far point, would flatter r."""
        nearest = [min(self.amounts, key=lambda level: abs(log10(level / amount))) for amount in amounts]
        for amount, level in zip(amounts, nearest, strict=True):
            if abs(amount / level - 1) > _NEAR:
                text = Msg("{x} is none of this step's levels.")
                yield text(x=exact(amount, self.unit))
                return
        for level in self.amounts:
            if nearest.count(level) < self.replicates:
                text = Msg("Injections of {x}: {n}; {least} are needed.")
                yield text(x=exact(level, self.unit), n=nearest.count(level), least=self.replicates)

    def _doubts(self, out: Judgement, line: Calibration) -> Iterator[Doubt]:
        """The likeliest first. One slip may earn several, and needs only that one."""
        key, responses = self.response, out.values[self.response]
        levels = list(zip(out.values["amount"], responses, strict=True))
        yield from stray_level(levels, out.field_of(key), out.typed(key))
        yield from same_response_twice(key, responses)
        yield from levels_out_of_order(levels, key)
        yield from exactly_proportional(key, line.scatter)

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return ("amount", self.response) if out.tables else ()
