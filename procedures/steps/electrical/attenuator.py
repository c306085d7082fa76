"""The error of the output signal's attenuation factors. МИ 2402-97 3.3.2."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from pydantic import PositiveInt

from chromtui.figures import Figure, exact
from chromtui.messages import Counted, Msg, Wording, join
from chromtui.metrology.formulas import attenuator_error
from chromtui.units import find_unit, unit_of
from procedures.definition import usual
from procedures.definition.characteristics import ATTENUATOR_ERROR
from procedures.definition.context import Context
from procedures.definition.facts import StepFacts
from procedures.definition.fields import Field, Readings, Values, count, grouped, groups, number, quantity, words
from procedures.definition.outcome import Advice, Judgement, Table
from procedures.definition.result import Characteristic, Formula, Working
from procedures.definition.section import Page, Section
from procedures.doubts.answers import skipped_test
from procedures.doubts.coincidences import same_at_every_factor
from procedures.doubts.odd_figures import readings_apart
from procedures.steps.base import Step

_FORMULA = Formula(
    "100·(Li·Mi·U1/(L1·M1·Ui) − 1)", "Delta M_i = ((L_i dot M_i dot U_1) / (L_1 dot M_1 dot U_i) - 1) dot 100"
)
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
    topic = "attenuation"

    def characteristics(self) -> list[Characteristic]:
        return [ATTENUATOR_ERROR]

    def skipped(self, facts: StepFacts) -> bool:
        return _SKIP.key in (facts.values or {})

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

    def advice(self, context: Context, values: Values) -> list[Advice]:
        text = Msg("To test it, first add its limit in the step with the limits (Esc).")
        return (
            []
            if "attenuator_error" in context.limits(self.id) or "not_applicable" in values
            else [Advice(text, warns=True)]
        )

    def judge(self, context: Context, out: Judgement) -> None:
        if reason := out.values.get("not_applicable"):
            text = Msg("The attenuator was not tested: {why}", why=reason)
            out.note(text, printed=False)
            out.doubts.append(skipped_test(_SKIP.key, text, has_limit="attenuator_error" in context.limits(self.id)))
            return
        points = sorted(_points(out.values))
        if len(points) < 2:
            out.problems.append(Msg("At least two factors are needed."))
            return
        if any(len(point.readings) < self.readings for point in points):
            out.problems.append(
                Counted("Each factor needs {n} reading.", "Each factor needs {n} readings.", n=self.readings)
            )
        out.doubts += same_at_every_factor("points.1.readings", (point.readings for point in points))
        for n, point in enumerate(_points(out.values), 1):
            out.doubts += readings_apart(f"points.{n}.readings", point.factor, point.readings)
        errors = [attenuator_error(point.gain, points[0].gain) for point in points]
        error, worst = max(zip(errors[1:], points[1:], strict=True), key=lambda pair: abs(pair[0]))
        working = Working(join("", ["Mi = ", exact(worst.factor)]), _FORMULA, lead=f"{_FORMULA.plain}, ")
        out.results.append(self.hold(context, ATTENUATOR_ERROR, error, working=working))
        unit = out.field_of("points.1.input").base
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

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        """The reason for skipping it stands among the departures."""
        return [_SKIP.key]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section = super().section(context, out, page)
        return replace(section, performed=False) if self.skipped(out.facts) else section
