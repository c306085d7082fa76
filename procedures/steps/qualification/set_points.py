"""Readings against set points: an oven, a pressure, a leak, a flow, a wavelength, a dose, a gradient's steps."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import isclose
from statistics import fmean
from typing import Annotated, Self

import pydantic

from chromtui.figures import exact, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import relative_error
from chromtui.metrology.qualification import allowance
from chromtui.metrology.statistics import at_least, rsd
from chromtui.units import UnitName, parse_quantity
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Readings, Values, choice, peek, quantity
from procedures.definition.model import Concentration, Seconds, Text, checked, refusal
from procedures.definition.outcome import Judgement
from procedures.definition.result import Result
from procedures.steps.qualification.general import General, column, common_unit, mended
from procedures.steps.qualification.measurand import COLUMNS, NAMES, SET, Measurand, Way, fits

_FIGURES = {
    "error": Msg("error"),
    "spread": Msg("spread"),
    "rsd": Msg("RSD"),
    "change": Msg("change"),
}
_ERRORS = {"error", "relative_error"}
# A reading this many allowances from its set point is more likely mistyped than measured.
_FAR = 8
# With no limit of error, a test made further than this share from its set point is another test.
_ASTRAY = 0.2


class SetPoints(General):
    # The values that are set, all of one kind. The first one's unit is the one shown.
    points: Annotated[list[str], pydantic.Field(min_length=1, max_length=20)]
    # How many readings are taken at each.
    readings: Annotated[int, pydantic.Field(ge=1, le=30)] = 1
    # The error is that of their mean, and not of the worst.
    averaged: bool = False
    # The least time from a point's first reading to its last.
    duration: Seconds | None = None
    # How a reading may be got. The first is offered.
    ways: Annotated[list[Way], pydantic.Field(min_length=1)] = ["direct", "voltmeter"]
    # Of the liquid that is weighed. By default, water at 20 °C.
    density: Concentration = 0.9982
    # What the results are called, where the title is too long for that.
    quantity: Text | None = None

    grounds = ("conditions",)
    fault = "set-point"

    @cached_property
    def unit(self) -> str:
        return common_unit(self.points, "points")

    @cached_property
    def set_points(self) -> list[float]:
        return [checked(lambda text: parse_quantity(text, self.unit), each, "points") for each in self.points]

    @pydantic.model_validator(mode="after")
    def _can_be_done(self) -> Self:
        if len(set(self.set_points)) < len(self.points) or len(self.points) * self.readings > 200:
            raise refusal(Msg("list each once; 200 readings at most"), "points")
        if self.readings < 2 and (self.duration or self.allowed.keys() & {"spread", "rsd", "change"}):
            raise refusal(Msg("at least 2 are needed"), "readings")
        if 0 in self.set_points and ("rsd" in self.allowed or self.allowed.keys() & _ERRORS == {"relative_error"}):
            raise refusal(Msg("a relative limit cannot apply at zero"), "points")
        for way in (way for way in self.ways if not fits(way, self.unit)):
            raise refusal(Msg("“{way}” cannot give {x}", way=way, x=UnitName(self.unit)), "ways")
        return self

    def figures(self) -> dict[str, Result]:
        def figure(name: str, unit: str) -> Result:
            title = join(": ", [self.quantity or self.title, _FIGURES[name]])
            key = f"{self.id}_error" if name == "error" else f"{name}_{self.id}"
            return Result(key, 0, unit, title=title, may_be_far_inside=name != "rsd")

        figures = {name: figure(name, "%" if name == "rsd" else self.unit) for name in _FIGURES}
        return figures | {"relative_error": figure("error", "%")}

    def seconds(self, context: Context) -> float:
        return len(self.points) * (self.duration or 0)

    def _allowance(self, point: float) -> float:
        return allowance(point, self.allowed.get("error", 0), self.allowed.get("relative_error", 0))

    def _measurand(self, context: Context) -> Measurand:
        rows = [point for point in self.set_points for _ in range(self.readings)]
        return Measurand(self.unit, rows, self.density, context.signal)

    def _way(self) -> Field:
        names: dict[str, Wording] = {way: NAMES[way] for way in self.ways}
        return choice("way", Msg("Measured by"), names, default=self.ways[0], attested=True)

    def fields(self, context: Context, values: Values) -> list[Field]:
        measurand = self._measurand(context)
        once, each = measurand.fields(peek(self._way(), values) or self.ways[0])
        fields = [*([self._way()] if len(self.ways) > 1 or "way" in values else []), *once]
        if len(self.points) > 1 or "set" in values:
            fields.append(quantity("set", SET, self.unit, sign="any", many=True, default=column(measurand.rows, 12)))
        elif each[0].key == "readings":
            each[0] = replace(each[0], hint=join(" ", [SET, exact(self.set_points[0], self.unit)]))
        fields += each
        if self.duration:
            label = Msg("From first reading to last")
            hint = Msg("at least {time}", time=span(self.duration))
            example = f"{self.duration / 60:g}"
            fields.append(
                quantity("elapsed", label, "s", "min", attested=True, device="stopwatch", example=example, hint=hint)
            )
        return fields

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        # A time stands in two ways, and a mass tells them apart.
        given = [way for way in reversed(COLUMNS) if COLUMNS[way] in values or way in values]
        way = values.get("way") or next(iter(given), self.ways[0])
        usual = {"way": way} if len(self.ways) > 1 or way != self.ways[0] else {}
        fields = self.fields(context, usual | values)
        return usual | {one.key: one.complete(one.default) for one in fields if one.default} | usual | values

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        if values.get("per_volt") == 0 or values.get("full", 1) == values.get("zero"):
            key = "per_volt" if "per_volt" in values else "full"
            yield key, Msg("with this, every reading would be the same")
        text = Msg("value {n} is none of this step's set points")
        strays = [n for n, value in enumerate(values.get("set", ()), 1) if self._point(value) is None]
        yield from (("set", text(n=n)) for n in strays[:1])

    def _point(self, value: float) -> float | None:
        return next((point for point in self.set_points if isclose(point, value, rel_tol=1e-4)), None)

    def sample(self, context: Context, field: Field) -> str:
        dice, allowed, measurand = self.dice(context), self.allowed, self._measurand(context)
        faulty, readings = self.faulty(context), list[float]()
        for point in self.set_points:
            bounds = [self._allowance(point), *(allowed.get(name, 0) for name in ("spread", "change"))]
            room = min(filter(None, [*bounds, abs(point) * allowed.get("rsd", 0) / 100]))
            offset = (bounds[0] or room) * (1.6 if faulty else dice.choice((-1, 1)) * dice.uniform(0.25, 0.4))
            slide = room * (4 if faulty and not bounds[0] else 0.3)
            readings += [point + offset - slide * n / max(self.readings - 1, 1) for n in range(self.readings)]
        return field.default or measurand.typed(readings).get(field.key, field.example)

    def judge(self, context: Context, out: Judgement) -> None:
        way, measurand = out.values.get("way", self.ways[0]), self._measurand(context)
        got = measurand.readings(way, out.values)
        sets = [self._point(value) or 0.0 for value in out.values.get("set", self.set_points * len(got))]
        by_point = {point: [x for at, x in zip(sets, got, strict=True) if at == point] for point in self.set_points}
        out.problems += self._problems(out, by_point)
        formula = measurand.formula(way, out.values)
        out.notes += [join(": ", [self.title, formula])] if formula else []
        out.doubts += self._doubts(out, COLUMNS[way], sets, got)
        results = [
            replace(result, qualifier=exact(point, self.unit) if len(self.points) > 1 else None)
            for point, readings in by_point.items()
            if readings
            for result in self._results(point, readings)
        ]
        for name in dict.fromkeys(result.name for result in results):
            out.results.append(max((each for each in results if each.name == name), key=lambda each: each.share))
        if way != "direct" or (len(got) > 1 and self.allowed.keys() & _ERRORS):
            out.tables.append(measurand.table(self.title, out, sets, got))

    def _problems(self, out: Judgement, by_point: Mapping[float, list[float]]) -> Iterator[Wording]:
        for point, readings in by_point.items():
            at = exact(point, self.unit)
            if len(readings) < self.readings:
                text = Msg("Readings at {at}: {n}; {least} are needed.")
                yield text(at=at, n=len(readings), least=self.readings)
            elif point and not self._allowance(point) and abs(readings[0] / point - 1) > _ASTRAY:
                text = Msg("The test must begin at about {at}, not {x}.")
                yield text(at=at, x=exact(readings[0], self.unit, 4))
        if self.duration and "elapsed" not in out.values:
            text = Msg("The verifier attests that it lasted {time}.")
            out.notes.append(join(": ", [self.title, text(time=span(self.duration))]))
        elif self.duration and not at_least(out.values["elapsed"], self.duration):
            text = Msg("Only {a} of {b} have passed.")
            yield text(a=span(out.values["elapsed"]), b=span(self.duration))

    def _results(self, point: float, readings: list[float]) -> Iterator[Result]:
        def worked(result: Result, formula: str, **inputs: float) -> Result:
            named = (join(" = ", [name, exact(value, self.unit)]) for name, value in inputs.items())
            return replace(result, working=join("; ", [formula, *named]))

        x = fmean(readings) if self.averaged else max(readings, key=lambda each: abs(each - point))
        if "error" in self.allowed:
            yield worked(
                replace(self.result("error", x - point), limit=self._allowance(point)), "X − X0", X=x, X0=point
            )
        elif "relative_error" in self.allowed:
            yield worked(self.result("relative_error", relative_error(x, point)), "100·(X − X0)/X0", X=x, X0=point)
        if len(readings) < 2:
            return
        if "spread" in self.allowed:
            low, high = min(readings), max(readings)
            yield worked(self.result("spread", high - low), "Xmax − Xmin", Xmax=high, Xmin=low)
        if "rsd" in self.allowed:
            value = rsd(readings) if fmean(readings) else float("inf")
            yield worked(self.result("rsd", abs(value)), "100·s/X", X=fmean(readings))
        if "change" in self.allowed:
            yield worked(self.result("change", readings[-1] - readings[0]), "Xn − X1", X1=readings[0], Xn=readings[-1])

    def _reach(self, point: float) -> float:
        """How far from a set point even a faulty instrument is likely to be; a tenth of it is always too far."""
        if not (allowed := self._allowance(point)):
            return 0.5 * abs(point)
        return max(min(_FAR * allowed, 0.8 * abs(point) or _FAR * allowed), 2 * allowed)

    def _doubts(self, out: Judgement, key: str, sets: list[float], got: list[float]) -> Iterator[Doubt]:
        field = next(one for one in out.fields if one.key == key)
        for row, (point, x) in enumerate(zip(sets, got, strict=True)):
            if (reach := self._reach(point)) and abs(x - point) > reach and not out.doubts:
                text = Msg("{x} is far from the set point, {at}. Check the figure, its unit and its row.")
                near = (point - reach / 2, point + reach / 2)
                fix = mended(out, field, row, near) if key == "readings" else ""
                yield Doubt("far-from-set", text(x=exact(x, self.unit, 4), at=exact(point, self.unit)), key, 0, fix)
                break
        if self.allowed.keys() & _ERRORS and all(map(isclose, sets, got)):
            text = Msg(
                "It equals the set point exactly. Was it read off the standard, not the instrument's own display?"
            )
            yield Doubt("equals-nominal", text, key)
        elif self.allowed.keys() & {"spread", "rsd"} and self.readings > 2 and len(set(got)) <= len(self.points):
            text = Msg("The readings are all alike: copied, or read too coarsely to show any scatter.")
            yield Doubt("identical", text, key)
        if self.duration and out.values.get("elapsed", 0) > (1.5 if "change" in self.allowed else 10) * self.duration:
            text = Msg("The limit is for {time}, and this is much longer.")
            yield Doubt("too-long", text(time=span(self.duration)), "elapsed")
