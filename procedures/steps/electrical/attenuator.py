"""The error of the output signal's attenuation factors. МИ 2402-97 3.3.2."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from pydantic import PositiveInt

from chromtui.figures import Figure, exact
from chromtui.messages import Counted, Msg, Wording, join
from chromtui.metrology.formulas import attenuator_error
from chromtui.units import find_unit, unit_of
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values, count, grouped, groups, number, quantity, words
from procedures.definition.outcome import Judgement, Table
from procedures.steps.base import Step

# Readings of one steady input agree far better than this.
_READINGS_APART = 1.1
_SKIP = words(
    "not_applicable",
    Msg("Not done, because"),
    telling=True,
    optional=True,
    help=Msg("Fill this in only if the instrument has no attenuator."),
)
_FACTOR, _INPUT, _READINGS = (
    Msg("Attenuation factor"),
    Msg("voltage or current applied"),
    Counted("{n} reading", "{n} readings"),
)


class Point(NamedTuple):
    factor: float
    input: float
    readings: list[float]

    @property
    def gain(self) -> float:
        return fmean(self.readings) * self.factor / self.input


def _points(values: Readings) -> list[Point]:
    return [Point(**each) for each in grouped(values, "points")]


class Attenuator(Step):
    readings: PositiveInt = 5

    grounds = ("conditions",)

    def judges(self) -> list[tuple[str, ...]]:
        return [("attenuator_error",)]

    def fields(self, context: Context, values: Values) -> list[Field]:
        if values.get(_SKIP.key):
            return [_SKIP]
        counter = count("points", Msg("Number of factors"), 2, 24, default="3")
        first = find_unit(unit_of(values.get("points.1.input", "")) or "")
        # The first point decides for all whether the source is one of current.
        unit = ("A", "pA") if first and first.base == "A" else ("V", "mV")
        fields = [_SKIP, counter]
        for n in groups(counter, values):
            readings = "; ".join(f"{200 + 0.2 * n + 0.1 * (i % 3):.1f}" for i in range(self.readings))
            key, factor, bounds = f"points.{n}", 2 ** (n - 1), usual.GENERAL[f"attenuator {unit[0]}"]
            fields += [
                number(f"{key}.factor", join(". ", [n, _FACTOR]), example=str(factor), heading=_FACTOR),
                quantity(f"{key}.input", _INPUT, *unit, example=f"{0.8 * factor:g}", bounds=bounds, indented=True),
                number(f"{key}.readings", _READINGS(n=self.readings), many=True, example=readings, indented=True),
            ]
        return fields

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        factors = [point.factor for point in _points(values)]
        text = Msg("this factor is listed twice")
        return ((f"points.{n + 1}.factor", text) for n, factor in enumerate(factors) if factor in factors[:n])

    def advice(self, context: Context, values: Values) -> list[Wording]:
        text = Msg("! To test it, first add its limit in the step with the limits (Esc).")
        return [] if "attenuator_error" in context.limits(self.id) or "not_applicable" in values else [text]

    def judge(self, context: Context, out: Judgement) -> None:
        if reason := out.values.get("not_applicable"):
            text = Msg("The attenuator was not tested: {why}", why=reason)
            out.notes.append(text)
            if "attenuator_error" in context.limits(self.id):
                given = Msg("the papers give a limit for it")
                text = join(" — ", [text, given])
            out.doubt("skipped", text, "not_applicable")
            return
        points = sorted(_points(out.values))
        if len(points) < 2:
            out.problems.append(Msg("At least two factors are needed."))
            return
        if any(len(point.readings) < self.readings for point in points):
            out.problems.append(
                Counted("Each factor needs {n} reading.", "Each factor needs {n} readings.", n=self.readings)
            )
        if len({tuple(point.readings) for point in points}) == 1:
            text = Msg("Every factor has the same readings.")
            out.doubt("identical", text, "points.1.readings")
        for n, point in enumerate(_points(out.values), 1):
            if max(point.readings) > _READINGS_APART * min(point.readings):
                text = Msg("The readings at factor {x} are far apart.")
                out.doubt("far-from-others", text(x=exact(point.factor)), f"points.{n}.readings")
        errors = [attenuator_error(point.gain, points[0].gain) for point in points]
        error, worst = max(zip(errors[1:], points[1:], strict=True), key=lambda pair: abs(pair[0]))
        working = join("", ["100·(Li·Mi·U1/(L1·M1·Ui) − 1), Mi = ", exact(worst.factor)])
        self.hold(context, out, "attenuator_error", error, working=working)
        unit = next(one.base for one in out.fields if one.key == "points.1.input")
        rows = [
            [
                exact(point.factor),
                exact(point.input, unit).scaled(),
                Figure(fmean(point.readings), digits=5),
                replace(out.results[-1], value=each).cell(),
            ]
            for point, each in zip(points, errors, strict=True)
        ]
        heading = [
            Msg("Factor"),
            Msg("Input"),
            Msg("Mean reading"),
            "ΔM, %",
        ]
        out.tables.append(Table(self.title, heading, rows))
