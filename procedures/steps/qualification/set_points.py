"""Readings against set points: an oven, a pressure, a leak, a flow, a wavelength, a dose, a gradient's steps."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import isclose
from statistics import fmean
from typing import Annotated

import pydantic

from chromtui.figures import exact, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import relative_error
from chromtui.metrology.qualification import allowance
from chromtui.metrology.statistics import at_least, rsd
from chromtui.units import UnitName, parse_quantity
from procedures.definition.characteristics import NEVER_ZERO
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Readings, Values, choice, peek, quantity
from procedures.definition.mistakes import Mistake
from procedures.definition.model import Concentration, Seconds, Text, checked
from procedures.definition.outcome import Judgement
from procedures.definition.result import Characteristic, Result, Side, Working, worst
from procedures.doubts.coincidences import readings_all_alike, set_points_copied
from procedures.doubts.odd_figures import SetReading, far_from_set
from procedures.doubts.times import long_test
from procedures.steps.base import Step
from procedures.steps.demonstration import dice
from procedures.steps.qualification.lists import as_typed, common_unit
from procedures.steps.qualification.measurand import COLUMNS, NAMES, SET, Measurand, Way, fits

_FIGURES = {
    "error": Msg("error"),
    "spread": Msg("spread"),
    "rsd": Msg("RSD"),
    "change": Msg("change"),
}
_ERRORS = {"error", "relative_error"}
# With no limit of error, a test made further than this share from its set point is another test.
_ASTRAY = 0.2


class SetPoints(Step):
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
    faults = ("set-point",)

    @cached_property
    def unit(self) -> str:
        return common_unit(self.points, "points")

    @cached_property
    def set_points(self) -> list[float]:
        return [checked(lambda text: parse_quantity(text, self.unit), each, "points") for each in self.points]

    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        if len(set(self.set_points)) < len(self.points) or len(self.points) * self.readings > 200:
            yield Mistake("points", Msg("list each once; 200 readings at most"))
        if self.readings < 2 and (self.duration or self.allowed.keys() & {"spread", "rsd", "change"}):
            yield Mistake("readings", Msg("at least 2 are needed"))
        if 0 in self.set_points and ("rsd" in self.allowed or self.allowed.keys() & _ERRORS == {"relative_error"}):
            yield Mistake("points", Msg("a relative limit cannot apply at zero"))
        for way in (way for way in self.ways if not fits(way, self.unit)):
            yield Mistake("ways", Msg("“{way}” cannot give {x}", way=way, x=UnitName(self.unit)))

    @property
    def _figures(self) -> dict[str, Characteristic]:
        """By the key of their limit."""

        def figure(key: str, name: str, what: str, unit: str, side: Side = "at-most") -> Characteristic:
            label = join(": ", [self.quantity or self.title, _FIGURES[what]])
            too_good = NEVER_ZERO if key == "rsd" else None
            return Characteristic(
                name,
                label,
                unit,
                side,
                optional=True,
                limit_name=key,
                too_good=too_good,
                names_its_step=not self.quantity,
            )

        figures = (
            figure("error", f"{self.id}_error", "error", self.unit, "either"),
            figure("spread", f"spread_{self.id}", "spread", self.unit),
            figure("rsd", f"rsd_{self.id}", "rsd", "%"),
            figure("change", f"change_{self.id}", "change", self.unit, "either"),
            figure("relative_error", f"{self.id}_error", "error", "%", "either"),
        )
        return {each.limit_key: each for each in figures}

    def characteristics(self) -> list[Characteristic]:
        return list(self._figures.values())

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
            fields.append(quantity("set", SET, self.unit, sign="any", many=True, default=as_typed(measurand.rows, 12)))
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
        chance, allowed, measurand = dice(context, self.id), self.allowed, self._measurand(context)
        faulty, readings = self.faulty(context), list[float]()
        for point in self.set_points:
            bounds = [self._allowance(point), *(allowed.get(name, 0) for name in ("spread", "change"))]
            room = min(filter(None, [*bounds, abs(point) * allowed.get("rsd", 0) / 100]))
            offset = (bounds[0] or room) * (1.6 if faulty else chance.choice((-1, 1)) * chance.uniform(0.25, 0.4))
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
        if formula:
            out.note(join(": ", [self.title, formula]))
        out.doubts += self._doubts(out, COLUMNS[way], sets, got)
        results = [
            replace(result, qualifier=exact(point, self.unit) if len(self.points) > 1 else None)
            for point, readings in by_point.items()
            if readings
            for result in self._results(context, point, readings)
        ]
        for name in dict.fromkeys(result.name for result in results):
            out.results.append(worst(each for each in results if each.name == name))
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
            out.note(join(": ", [self.title, text(time=span(self.duration))]))
        elif self.duration and not at_least(out.values["elapsed"], self.duration):
            text = Msg("Only {a} of {b} have passed.")
            yield text(a=span(out.values["elapsed"]), b=span(self.duration))

    def _results(self, context: Context, point: float, readings: list[float]) -> Iterator[Result]:
        def held(key: str, value: float, formula: str, inputs: dict[str, float], limit: float | None = None) -> Result:
            named = (join(" = ", [name, exact(each, self.unit)]) for name, each in inputs.items())
            working = Working(join("; ", [formula, *named]))
            return self.hold(context, self._figures[key], value, limit=limit, working=working)

        x = fmean(readings) if self.averaged else max(readings, key=lambda each: abs(each - point))
        if "error" in self.allowed:
            yield held("error", x - point, "X − X0", {"X": x, "X0": point}, self._allowance(point))
        elif "relative_error" in self.allowed:
            yield held("relative_error", relative_error(x, point), "100·(X − X0)/X0", {"X": x, "X0": point})
        if len(readings) < 2:
            return
        if "spread" in self.allowed:
            low, high = min(readings), max(readings)
            yield held("spread", high - low, "Xmax − Xmin", {"Xmax": high, "Xmin": low})
        if "rsd" in self.allowed:
            value = abs(rsd(readings)) if fmean(readings) else float("inf")
            yield held("rsd", value, "100·s/X", {"X": fmean(readings)})
        if "change" in self.allowed:
            yield held("change", readings[-1] - readings[0], "Xn − X1", {"X1": readings[0], "Xn": readings[-1]})

    def _doubts(self, out: Judgement, key: str, sets: list[float], got: list[float]) -> list[Doubt]:
        doubts: list[Doubt] = []
        if not out.doubts:
            readings = [SetReading(point, self._allowance(point), x) for point, x in zip(sets, got, strict=True)]
            doubts += far_from_set(readings, self.unit, out.field_of(key), out.typed(key) if key == "readings" else "")
        copied = list(set_points_copied(key, got, sets)) if self.allowed.keys() & _ERRORS else []
        doubts += copied
        if not copied and self.allowed.keys() & {"spread", "rsd"} and self.readings > 2:
            doubts += readings_all_alike(key, got, len(self.points))
        if self.duration:
            doubts += long_test("elapsed", out.values.get("elapsed", 0), self.duration, "change" in self.allowed)
        return doubts

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields if one.many] if out.tables else []
