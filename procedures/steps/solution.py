"""Judging a control solution or gas mixture as it was really made."""

import math
from dataclasses import replace

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, Wording
from chromtui.metrology.formulas import gas_concentration
from chromtui.metrology.solution import Solution
from chromtui.metrology.statistics import at_least, at_most, within
from procedures.definition.context import Context
from procedures.definition.fields import Readings
from procedures.definition.findings import Mixture, Room
from procedures.definition.model import Substance
from procedures.definition.outcome import Judgement, Result
from procedures.steps import recipe, solution_text
from procedures.steps.conditions import from_to
from procedures.steps.solution_form import SolutionForm
from procedures.steps.solution_text import stale


class ControlSolution(SolutionForm):
    def judge(self, context: Context, out: Judgement) -> Mixture | None:
        mixture = self._reuse(context, out) if out.values.get("same") else self._make(context, out)
        if out.facts.from_record and mixture and not mixture.gas:
            out.notes.append(
                Msg(
                    "The verifier attests the solution's conditioning and age.",
                    "Выдержку и свежесть раствора подтверждает поверитель.",
                )
            )
        return mixture and replace(mixture, later=self.later)

    def _reuse(self, context: Context, out: Judgement) -> Mixture | None:
        mixture = self.earlier(context)
        out.judged = mixture is not None
        out.notes.append(
            Msg(
                "The second series is taken at the first one's concentration.",
                "Концентрация во второй серии та же, что в первой.",
            )
        )
        if mixture and out.facts.updated and not out.facts.from_record:
            out.problems += stale(context, mixture, out.facts.updated)
        return mixture

    def _make(self, context: Context, out: Judgement) -> Mixture | None:
        substance = context.substance(out.values["substance"])
        gas = out.values["source"] == "gas"
        concentration = self._gas(context, out, substance) if gas else self._liquid(out, substance)
        if concentration is None:
            return None
        for bounds, complaints in (
            (substance.range, out.problems if self.binding else out.warnings),
            (None if gas else self.bounds, out.problems),
        ):
            if bounds and not within(concentration, bounds):
                text = Msg("{c} is outside the range {range}.", "{c} вне диапазона {range}.")
                shown = Result(
                    "concentration",
                    concentration,
                    "g/cm3",
                    bounds[concentration > bounds[1]],
                    concentration < bounds[0],
                )
                complaints.append(
                    text(c=shown.figures()[0].to("mg/dm3"), range=from_to([1e6 * b for b in bounds], "mg/dm3"))
                )
        keeps = self.stock_keeps if self.stock_keeps and at_least(concentration, self.stock) else self.keeps
        limits = context.detector.read_limits(substance.limits)
        made = out.facts.entered
        return Mixture(out.values["substance"], concentration, gas, made, None if gas else keeps, limits=limits)

    def _gas(self, context: Context, out: Judgement, substance: Substance) -> float | None:
        fraction, error = recipe.certified_value(out.values)
        room = (context.found(self.id, Room) or Room()).readings
        temperature, pressure = room.get("temperature", -math.inf), room.get("pressure")
        if not pressure or temperature <= -273 or not substance.molar_mass:
            out.problems.append(
                Msg(
                    "A gas needs the room's temperature and pressure.",
                    "Для газа нужны температура и давление в помещении.",
                )
            )
            return None
        if not at_most(error, self.largest_gas_error):
            text = Msg(
                "The mixture must be certified to {limit} or better.",
                "Погрешность аттестации смеси должна быть не более {limit}.",
            )
            out.problems.append(text(limit=exact(self.largest_gas_error, "%")))
        concentration = gas_concentration(fraction, substance.molar_mass, temperature, pressure)
        working = Msg(
            "C = x·p·M/(R·T), x = {x}, p = {p}, M = {m} g/mol, t = {t}",
            "C = x·p·M/(R·T), x = {x}, p = {p}, M = {m} г/моль, t = {t}",
        )(x=exact(fraction, "%"), p=exact(pressure, "kPa"), m=exact(substance.molar_mass), t=exact(temperature, "°C"))
        out.results.append(Result("concentration", concentration, "g/cm3", working=working, qualifier=substance.name))
        return concentration

    def _liquid(self, out: Judgement, substance: Substance) -> float:
        solution: Solution = recipe.prepared(out.values, self.balance_readings)
        parts = solution.budget
        error = Result(
            "solution_error",
            solution.error,
            "%",
            self.largest_error,
            working=solution_text.root_sum("δ = ", [p.limit for p in parts]),
            of_instrument=False,
        )
        out.results += [
            Result(
                "concentration",
                solution.concentration,
                "g/cm3",
                working=solution_text.arithmetic(solution),
                qualifier=substance.name,
            ),
            error,
            Result(
                "solution_uncertainty",
                solution.uncertainty,
                "%",
                working=solution_text.root_sum("U = 2·", [p.limit / p.divisor for p in parts]),
            ),
        ]
        out.tables.append(solution_text.budget(solution))
        made = out.facts.entered
        out.reminder = solution_text.label(substance, solution, made.at.date() if made else None)
        if error.passed is False:
            text = Msg(
                "The error of preparation, {x}, exceeds {limit}.", "Погрешность приготовления {x} больше {limit}."
            )
            out.problems.append(text(x=error.figures()[0], limit=error.figures()[1]))
        out.problems += self._broken_rules(out.values)
        return solution.concentration

    def _broken_rules(self, values: Readings) -> list[Wording]:
        broken: list[Wording] = []
        if values.get("conditioned") is False:
            broken.append(
                Msg(
                    "The materials must first stand in the room.",
                    "Исходные вещества нужно сначала выдержать в помещении.",
                )
            )
        if self.temperature and not within(values.get("temperature", self.temperature[0]), self.temperature):
            broken.append(
                Msg(
                    "Prepare it at {range}.",
                    "Смесь готовят при температуре {range}.",
                    range=from_to(self.temperature, "°C"),
                )
            )
        if (most := self.largest_temperature_change) and not at_most(values.get("temperature_change", 0), most):
            broken.append(
                Msg(
                    "The temperature may change by {x} at most.",
                    "Температура может измениться не более чем на {x}.",
                    x=Figure(most, "°C", trim=True),
                )
            )
        return broken
