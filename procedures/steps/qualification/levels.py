"""A detector's linearity, from a series of levels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from math import log10
from statistics import median
from typing import Annotated, Literal, Self

import pydantic

from chromtui.figures import Figure, exact, headed
from chromtui.messages import Msg, Wording
from chromtui.metrology.qualification import Calibration, calibration
from chromtui.units import UnitName
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.model import Seconds, Text, checked, positive, refusal
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Result
from procedures.steps.qualification.general import General, column, common_unit, mended
from procedures.steps.series.common import PARAMETER_NAMES

_AMOUNT = Msg("Amount")
# A solution as it was really made counts for a level within this share of it.
_NEAR = 0.2
# A response factor so many times off the others' is more likely mistyped than measured.
_STRAY = 3


class Levels(General):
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
    fault = "nonlinearity"

    @cached_property
    def unit(self) -> str:
        return common_unit(self.levels, "levels")

    @cached_property
    def amounts(self) -> list[float]:
        return [checked(positive(self.unit), each, "levels") for each in self.levels]

    @pydantic.model_validator(mode="after")
    def _can_be_done(self) -> Self:
        if len(set(self.amounts)) < len(self.amounts):
            raise refusal(Msg("list each once"), "levels")
        for name in ("correlation", "determination"):
            if self.allowed.get(name, 0) >= 1:
                raise refusal(Msg("must be less than 1"), f"limits.{name}")
        return self

    def figures(self) -> dict[str, Result]:
        def coefficient(name: str, title: Msg) -> Result:
            return Result(name, 0, "", floor=True, title=title, ideal=1, digits=6, may_be_far_inside=True)

        scatter = Msg("RSD of response factors")
        return {
            "correlation": coefficient("correlation", Msg("Correlation r")),
            "determination": coefficient("determination", Msg("Determination r²")),
            "rsd_response": Result("rsd_response", 0, "%", title=scatter),
        }

    def seconds(self, context: Context) -> float:
        return len(self._rows) * self.run

    @property
    def _rows(self) -> list[float]:
        return [amount for amount in self.amounts for _ in range(self.replicates)]

    def fields(self, context: Context, values: Values) -> list[Field]:
        about = Msg("As it was really made or injected, where that differs.")
        return [
            quantity(
                "amount", self.quantity or _AMOUNT, self.unit, many=True, default=column(self._rows, 12), help=about
            ),
            quantity(
                self.response,
                PARAMETER_NAMES[self.response],
                *context.signal.units(self.response),
                equivalents=context.signal.equivalents,
                many=True,
                bounds=usual.bounds(context, self.response),
                example=column([2000 * amount / max(self.amounts) for amount in self._rows]),
            ),
        ]

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        amount = self.fields(context, values)[0]
        return {amount.key: amount.complete(amount.default)} | values

    def sample(self, context: Context, field: Field) -> str:
        if field.default:
            return field.default
        dice, allowed, top = self.dice(context), self.allowed, max(self.amounts)
        slack = [(1 - allowed.get(name, 0)) ** 0.5 / 6 for name in ("correlation", "determination")]
        scatter = min(0.008, allowed.get("rsd_response", 100) / 400, *slack)
        shares = [amount / top for amount in self._rows]
        # A faulty detector saturates, enough to miss a limit clearly.
        while self.faulty(context) and self._used(shares) < 2 and max(shares) > 0.05:
            shares = [share / (1 + 0.1 * share) for share in shares]
        wobble = [(-1) ** n * scatter * dice.uniform(0.4, 1) for n in range(len(shares))]
        return column([2000 * share * (1 + each) for share, each in zip(shares, wobble, strict=True)], 6)

    def _used(self, responses: list[float]) -> float:
        return max(result.share for result in self._results(calibration(self._rows, responses)))

    def _results(self, line: Calibration) -> list[Result]:
        # A falling line has a fine r², and is no calibration.
        r = line.correlation
        values = {"correlation": r, "determination": r * abs(r), "rsd_response": line.scatter}
        return [self.result(name, x) for name, x in values.items() if name != "determination" or name in self.allowed]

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
        out.results += [replace(each, working=working) if each.floor else each for each in self._results(line)]
        out.doubts += self._doubts(out, line)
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
        key, pairs = self.response, list(zip(out.values["amount"], out.values[self.response], strict=True))
        typical = median(y / x for x, y in pairs)
        off, row = max((abs(log10(y / x / typical)), row) for row, (x, y) in enumerate(pairs))
        if off > log10(_STRAY):
            text = Msg("In row {n} the response is far out of proportion. Check the figure and its row.")
            fix = mended(out, out.fields[1], row, (0.8 * typical * pairs[row][0], 1.25 * typical * pairs[row][0]))
            yield Doubt("stray-level", text(n=row + 1), key, correction=fix)
        elif len({y for _, y in pairs}) < len(pairs):
            text = Msg("Two rows have the very same response.")
            yield Doubt("identical", text, key)
        elif any(b[0] > a[0] * (1 + _NEAR) and b[1] < a[1] for a, b in pairwise(sorted(pairs))):
            text = Msg("A larger amount gave a smaller response. Are the rows in order?")
            yield Doubt("out-of-order", text, key)
        elif line.scatter < 1e-4:
            text = Msg("The responses are exactly proportional to the amounts, as measured ones never are.")
            yield Doubt("equals-nominal", text, key)
