"""Judging a control solution or gas mixture as it was really made."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from chromtui.figures import Figure, exact, from_to
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import gas_concentration
from chromtui.metrology.glassware import Glass
from chromtui.metrology.statistics import at_least, at_most, within
from chromtui.store.clock import Stamp
from procedures.definition import usual
from procedures.definition.characteristics import CONCENTRATION, SOLUTION_ERROR, SOLUTION_UNCERTAINTY
from procedures.definition.context import Context
from procedures.definition.fields import Field, Range, Readings
from procedures.definition.findings import Mixture, Room
from procedures.definition.model import Substance
from procedures.definition.outcome import Judgement
from procedures.definition.quantities import Quantity
from procedures.definition.result import Formula, Result, Side, Working
from procedures.definition.section import Page, Pair, Section
from procedures.doubts.magnitudes import weigh
from procedures.doubts.solutions import far_from_advice, other_material
from procedures.doubts.times import check_stated
from procedures.steps.solution import recipe, report
from procedures.steps.solution.form import SolutionForm
from procedures.steps.solution.shelf_life import stale

_OF_A_GAS = Formula("C = x·p·M/(R·T)", "C = (x dot p dot M) / (R dot T)")
_SAME = Msg("The second series is taken at the first one's concentration.")
_ATTESTED = Msg("The verifier attests the solution's conditioning and age.")


class ControlSolution(SolutionForm):
    def judge(self, context: Context, out: Judgement) -> Mixture | None:
        mixture = self._reuse(context, out) if out.values.get("same") else self._make(context, out)
        if out.facts.from_record and mixture and not (mixture.gas or mixture.made):
            out.note(_ATTESTED, printed=False)
        return mixture and replace(mixture, later=self.later, reused=bool(out.values.get("same")))

    def offers(self, context: Context) -> dict[str, Quantity]:
        found = (CONCENTRATION, SOLUTION_ERROR, SOLUTION_UNCERTAINTY)
        return super().offers(context) | {each.name: Quantity(each.label, each.unit) for each in found}

    def figures(self, context: Context, out: Judgement) -> dict[str, Quantity]:
        """One that is used again has no results of its own."""
        figures, mixture = super().figures(context, out), context.findings.get(self.id)
        if isinstance(mixture, Mixture):
            figures[CONCENTRATION.name] = replace(figures[CONCENTRATION.name], value=mixture.concentration)
        return figures

    def _reuse(self, context: Context, out: Judgement) -> Mixture | None:
        mixture = self.earlier(context)
        out.judged = mixture is not None
        out.note(_SAME)
        if mixture and out.facts.updated and not out.facts.from_record:
            out.problems += stale(context, mixture, out.facts.updated)
        return mixture

    def _make(self, context: Context, out: Judgement) -> Mixture | None:
        substance = context.substance(out.values["substance"])
        gas = out.values["source"] == "gas"
        concentration = self._gas(context, out, substance) if gas else self._liquid(context, out, substance)
        if concentration is None:
            return None
        self._check_material(out, substance)
        if not out.impossible:
            self._check_concentration(out, substance, concentration)
        keeps = self.stock_keeps if self.stock_keeps and at_least(concentration, self.stock) else self.keeps
        limits = context.detector.read_limits(substance.limits)
        made = out.facts.entered
        if prepared := out.values.get("prepared"):
            check_stated(out, "prepared", prepared, out.facts.updated, out.facts.from_record)
            made = made.shifted((prepared - made.at).total_seconds()) if made else Stamp(prepared)
        return Mixture(out.values["substance"], concentration, gas, made, None if gas else keeps, limits=limits)

    def _check_material(self, out: Judgement, substance: Substance) -> None:
        values, source = out.values, out.values["source"]
        if f"{source}.absolute_error" in values:
            relative = next(field for field in out.fields if field.key == f"{source}.error")
            weigh(out, replace(relative, key=f"{source}.absolute_error"), recipe.certified_value(values)[1])
        out.doubts += other_material("source", source, substance, recipe.SOURCES[substance.source])
        for field in out.fields:
            if isinstance(glass := values.get(field.key), Glass):
                label = Msg("Tolerance of {name}", name=glass.name)
                tolerance = Field(field.key, label, float, "%", bounds=usual.GENERAL["tolerance"], base="%")
                weigh(out, tolerance, 100 * glass.tolerance / glass.volume)

    def _check_concentration(self, out: Judgement, substance: Substance, concentration: float) -> None:
        def outside(bounds: Range) -> Msg:
            missed = bounds[concentration > bounds[1]]
            side: Side = "at-least" if concentration < bounds[0] else "at-most"
            # Held to the bound that it misses, it is shown with enough digits to see that.
            shown = Result(replace(CONCENTRATION, side=side), concentration, missed)
            text = Msg("The figures give {c}, which is outside the range {range}.")
            return text(c=shown.figures()[0].to("mg/dm3"), range=from_to((1e6 * bounds[0], 1e6 * bounds[1]), "mg/dm3"))

        if self.bounds and out.values["source"] != "gas" and not within(concentration, self.bounds):
            out.problems.append(outside(self.bounds))
        elif within(concentration, substance.range):
            return
        elif self.binding:
            out.problems.append(outside(substance.range))
        elif doubts := list(far_from_advice(concentration, substance.range, outside(substance.range))):
            out.doubts += doubts
        else:
            out.warnings.append(outside(substance.range))

    def _gas(self, context: Context, out: Judgement, substance: Substance) -> float | None:
        fraction, error = recipe.certified_value(out.values)
        room = context.needed(self.id, Room).readings
        temperature, pressure = room.get("temperature", -math.inf), room.get("pressure")
        if not pressure or temperature <= -273 or not substance.molar_mass:
            out.problems.append(Msg("A gas needs the room's temperature and pressure."))
            return None
        if not at_most(error, self.largest_gas_error):
            text = Msg("The mixture must be certified to {limit} or better.")
            out.problems.append(text(limit=exact(self.largest_gas_error, "%")))
        concentration = gas_concentration(fraction, substance.molar_mass, temperature, pressure)
        inputs = Msg("x = {x}, p = {p}, M = {m} g/mol, t = {t}")(
            x=exact(fraction, "%"), p=exact(pressure, "kPa"), m=exact(substance.molar_mass), t=exact(temperature, "°C")
        )
        working = Working(inputs, _OF_A_GAS, lead=f"{_OF_A_GAS.plain}, ")
        out.results.append(Result(CONCENTRATION, concentration, working=working, qualifier=substance.name))
        return concentration

    def _liquid(self, context: Context, out: Judgement, substance: Substance) -> float:
        solution, name = recipe.prepared(out.values, self.balance_readings), substance.name
        arithmetic, limits, deviations = report.workings(solution)
        error = self.hold(
            context,
            SOLUTION_ERROR,
            solution.error,
            limit=self.largest_error,
            working=Working(limits, report.BUDGET, lead=""),
        )
        out.results += [
            Result(CONCENTRATION, solution.concentration, working=Working(arithmetic), qualifier=name),
            error,
            Result(SOLUTION_UNCERTAINTY, solution.uncertainty, working=Working(deviations, report.BUDGET, lead="")),
        ]
        out.tables.append(report.budget(solution))
        made = out.facts.entered
        out.reminder = report.label(substance, solution, made.at.date() if made else None)
        if error.passed is False:
            text = Msg("The error of preparation, {x}, exceeds {limit}.")
            out.problems.append(text(x=error.figures()[0], limit=error.figures()[1]))
        out.problems += self._broken_rules(out.values)
        return solution.concentration

    def _broken_rules(self, values: Readings) -> Iterator[Wording]:
        if values.get("conditioned") is False:
            yield Msg("The materials must first stand in the room.")
        if self.temperature and not within(values.get("temperature", self.temperature[0]), self.temperature):
            yield Msg("Prepare it at {x}.", x=from_to(self.temperature, "°C"))
        if (most := self.largest_temperature_change) and not at_most(values.get("temperature_change", 0), most):
            text = Msg("The temperature may change by {x} at most.")
            yield text(x=Figure(most, "°C", trim=True))

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return ["substance"] if out.results else []

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        """The signed part has the instrument's results, so a solution's stand in the annex."""
        mixture, set_up = context.findings.get(self.id), list[Pair]()
        if isinstance(mixture, Mixture) and out.results:
            name = context.procedure.substances[mixture.substance].name
            set_up.append((self.title, join(", ", [name, report.strength(mixture.concentration)])))
        workings = [report.worked(result, page) for result in out.results]
        return replace(super().section(context, out, page), set_up=set_up, results=(), workings=workings)
