"""A control solution's settings and form, and the advice given before anything is poured."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Annotated, Literal

from pydantic import AfterValidator

from chromtui.figures import exact, from_to, span
from chromtui.messages import Msg, UserError, Wording, join
from chromtui.metrology import planner
from chromtui.metrology.statistics import at_most, within
from procedures.definition.context import Context
from procedures.definition.facts import StepFacts
from procedures.definition.fields import (
    ONE_OF,
    Field,
    Range,
    Readings,
    Values,
    choice,
    parse,
    peek,
    quantity,
    stated_time,
    yes_no,
)
from procedures.definition.findings import Mixture, Replicates
from procedures.definition.mistakes import Mistake
from procedures.definition.model import (
    Celsius,
    Concentration,
    Concentrations,
    Document,
    FlaskName,
    Name,
    Percent,
    PipetteName,
    Seconds,
    Substance,
    ascending,
)
from procedures.definition.outcome import Advice
from procedures.steps.base import Step
from procedures.steps.solution import recipe, report
from procedures.steps.solution.report import strength


class SolutionForm(Step):
    # The second preparation, for the series after the wait.
    later: bool = False
    # Those of the detector's substances that it may be of; all of them if none is named.
    substances: list[Name] = []
    # Whether the substance's range is a requirement or only advice.
    binding: bool = True
    bounds: Concentrations | None = None
    largest_error: Percent | None = None
    largest_gas_error: Percent = 10
    balance_readings: Literal[1, 2] = 1
    balance_example: str = "0.1"
    flasks: list[FlaskName] = ["2-100-2"]
    pipettes: list[PipetteName] = ["1-2-2-1", "1-2-2-2", "1-2-2-5", "1-2-2-10"]
    # The planner proposes only a pipette's nominal capacity.
    whole_pipettes: bool = False
    conditioning: Seconds | None = None
    temperature: Annotated[tuple[Celsius, Celsius], AfterValidator(ascending)] | None = None
    largest_temperature_change: Celsius | None = None
    # How long a diluted solution may be used, and a stock of at least `stock`.
    keeps: Seconds | None = None
    stock: Concentration = 1e-3
    stock_keeps: Seconds | None = None

    grounds = ("conditions",)
    gives_limits = "derived"
    makes_mixture = True

    @property
    def between_series(self) -> bool:
        return self.later

    def shelf_life(self) -> float | None:
        return self.keeps and max(self.keeps, self.stock_keeps or 0)

    def material(self, facts: StepFacts) -> tuple[str, str]:
        values = facts.values or {}
        return values.get("substance", ""), values.get("source", "")

    def read_kinds(self) -> tuple[str, ...]:
        return ("injections", "solution", "wait") if self.later else ()

    def follow_kinds(self) -> tuple[str, ...]:
        return ("conditions", "wait") if self.later else self.grounds

    def needs(self) -> tuple[str, ...]:
        return ()

    def mistakes_among(self, document: Document, earlier: Sequence[Step]) -> Iterator[Mistake]:
        for name in (name for name in self.substances if name not in document.substances):
            yield Mistake("substances", Msg("“{name}” is not defined in this file", name=name))
        for name, detector in document.detectors.items():
            if not self.may_apply_to(name):
                continue
            if not detector.substances:
                yield Mistake("kind", Msg("the detector “{name}” lists no `substances` to make it of", name=name))
            elif self.substances and set(self.substances).isdisjoint(detector.substances):
                yield Mistake("substances", ONE_OF(known=", ".join(detector.substances)))

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        for name in self._offered(context):
            substance = context.substance(name)
            if substance.source == "gas" and not any(step.kind == "conditions" for step in earlier):
                text = Msg(
                    "a gas needs the room's temperature and pressure, so a “conditions” step must come before it"
                )
                yield Mistake("kind", text)
            elif (
                substance.source != "gas"
                and self.bounds
                and self.binding
                and not _overlap(self.bounds, substance.range)
            ):
                yield Mistake("bounds", Msg("they leave nothing of the range of “{name}”", name=name))
        if self.later and not context.source(self.id, "solution"):
            yield Mistake("later", Msg("a “{kind}” step must come before it", kind="solution"))

    def _offered(self, context: Context) -> list[str]:
        return [name for name in context.detector.substances if name in self.substances] or context.detector.substances

    def earlier(self, context: Context) -> Mixture | None:
        """Of a later solution: the one that the first series ran on."""
        series = context.found(self.id, Replicates)
        return series.mixture if series else context.found(self.id, Mixture)

    def result_name(self, name: str) -> str:
        return f"later_{name}" if self.later else name

    def _choices(self, context: Context, values: Values) -> tuple[list[Field], Substance, str]:
        known = context.procedure.substances
        ids = [earlier.substance] if (earlier := self.earlier(context)) else self._offered(context)
        names = {each: known[each].name for each in ids}
        which = choice("substance", Msg("Control substance"), names, default=ids[0])
        substance = context.substance(peek(which, values) or ids[0])
        kinds = {key: name for key, name in recipe.SOURCES.items() if (key == "gas") == (substance.source == "gas")}
        source = choice("source", Msg("Starting from"), kinds, default=substance.source, steers=True)
        return [which, source], substance, peek(source, values) or substance.source

    def _material(self, context: Context, values: Values) -> tuple[list[Field], Substance, str]:
        """The fields that the planner needs."""
        fields, substance, source = self._choices(context, values)
        fields += recipe.material_fields(source, substance, values)
        if source == "weighed":
            fields.append(recipe.balance_field(self.balance_example))
        if source != "gas":
            fields += recipe.shelf_fields(self.flasks, self.pipettes)
        return fields, substance, source

    def _request(self, context: Context, values: Values) -> planner.Request | None:
        fields, substance, source = self._material(context, values)
        parsed = parse(fields, {one.key: values[one.key] for one in fields if one.key in values})
        if parsed.complaints or not {"flasks", "pipettes"} <= parsed.values.keys():
            return None
        known = parsed.values
        return planner.Request(
            *recipe.certified_value(known),
            substance.range,
            tuple(known["flasks"]),
            tuple(known["pipettes"]),
            substance.masses if source == "weighed" else None,
            known.get("weighed.balance_error", 0),
            self.balance_readings,
            self.largest_error or math.inf,
            not self.whole_pipettes,
        )

    def fields(self, context: Context, values: Values) -> list[Field]:
        opening = []
        if self.later:
            keeps = (earlier := self.earlier(context)) and earlier.keeps
            waits = (context.plan[each] for each in context.plan[self.id].follows) if self.id in context.plan else ()
            reuse = "no" if keeps and any(each.seconds >= keeps for each in waits) else "yes"
            opening = [yes_no("same", Msg("The same mixture as before"), default=reuse, steers=True)]
            if peek(opening[0], values):
                return opening
        fields, _, source = self._material(context, values)
        if source == "gas":
            return [*opening, *fields]
        when = Msg("Prepared at, if not now")
        request = self._request(context, values)
        return [
            *opening,
            *fields,
            *recipe.preparation_fields(source, values, planner.plan(request) if request else None),
            *self._rules(),
            stated_time("prepared", when, "31.03.2027 09:00"),
        ]

    def _rules(self) -> Iterator[Field]:
        if self.conditioning:
            label = Msg("Kept in the room for {time}", time=span(self.conditioning))
            yield yes_no("conditioned", label, attested=True)
        if self.temperature:
            label = Msg("Temperature at preparation")
            yield quantity(
                "temperature", label, "°C", attested=True, example=f"{fmean(self.temperature):g}", device="room"
            )
        if self.largest_temperature_change:
            label = Msg("Temperature changed by")
            yield quantity("temperature_change", label, "°C", sign="not-negative", attested=True, example="0.5")

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        if self.later and not values:
            return {"same": "yes"}
        sources = [source for source in recipe.SOURCES if any(key.startswith(f"{source}.") for key in values)]
        if len(sources) != 1:
            raise UserError(Msg("exactly one of weighed, certified and gas is needed"))
        implied = {"source": sources[0]} | ({"same": "no"} if self.later else {})
        gas = sources[0] == "gas"
        fitting = [i for i in self._offered(context) if (context.procedure.substances[i].source == "gas") == gas]
        if earlier := self.earlier(context):
            fitting = [earlier.substance]
        if len(fitting) == 1 or len(self._offered(context)) == 1:
            implied["substance"] = (fitting or self._offered(context))[0]
        return implied | {key: text for key, text in values.items() if not (gas and (key, text) == ("dilutions", "0"))}

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        source = values.get("source")
        if f"{source}.error" in values and (key := f"{source}.absolute_error") in values:
            yield key, Msg("give one of the two errors, not both")
        for n, step in enumerate(recipe.dilutions(values), 1):
            key = f"dilutions.{n}.aliquot"
            if not at_most(step.aliquot, step.pipette.volume):
                yield key, Msg("more than the pipette holds")
            elif step.aliquot >= step.flask.volume:
                yield key, Msg("must be less than the flask holds")

    def advice(self, context: Context, values: Values) -> list[Advice]:
        if values.get("same") == "yes":
            return []
        _, substance, source = self._choices(context, values)
        target = from_to((1e6 * substance.range[0], 1e6 * substance.range[1]), "mg/dm3")
        request = self._request(context, values)
        if request is None:
            then = Msg("Enter the certificate to get a recipe.")
            return [Advice(Msg("Needed: {x}. {then}", x=target, then="" if source == "gas" else then))]
        advice: list[Advice] = []
        if (printed := substance.printed) and source == substance.source:
            gives = request.content * printed.dilution * (printed.mass / 100 / printed.flask if printed.mass else 1)
            if not within(gives, substance.range):
                text = Msg("The printed recipe{mass} gives {c} here, outside the range.")
                mass = join("", [" (", exact(printed.mass * 1e3, "mg"), ")"]) if printed.mass else ""
                advice.append(Advice(text(c=strength(gives), mass=mass), warns=True))
        if proposal := planner.plan(request):
            text = Msg("Recipe for {range}: {steps}")
            return [Advice(text(range=target, steps=report.recipe(proposal))), *advice]
        text = Msg("Pour nothing yet: this material and glassware cannot give {range} within the allowed error.")
        return [Advice(text(range=target), warns=True), *advice]


def _overlap(a: Range, b: Range) -> bool:
    return a[0] <= b[1] and b[0] <= a[1]
