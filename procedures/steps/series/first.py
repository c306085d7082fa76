"""The first series of injections, and its scatter."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from statistics import fmean
from typing import Any

from chromtui.figures import Figure, exact, from_to, moment
from chromtui.messages import Msg, Wording, join, lowered
from chromtui.metrology.formulas import split_ratio
from chromtui.metrology.statistics import deviation, within
from procedures.definition import usual
from procedures.definition.characteristics import RSD
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Bounds, Field, Readings, Values, parse, quantity, stated_time
from procedures.definition.findings import Dose, Mixture, Readout, Replicates, Room
from procedures.definition.mistakes import Mistake
from procedures.definition.model import PARAMETERS, Parameters, Volume, When
from procedures.definition.outcome import Judgement
from procedures.definition.result import Characteristic, Formula, Working
from procedures.definition.rows import SYMBOLS, column, means, scatter
from procedures.definition.section import Page, Section
from procedures.doubts.coincidences import last_digit_share
from procedures.doubts.odd_figures import deciding_injection
from procedures.doubts.times import against_the_room
from procedures.steps.base import Step
from procedures.steps.reading import readout
from procedures.steps.series.common import InjectionSeries
from procedures.steps.solution.shelf_life import stale

_OF_GAS_CHROMATOGRAPHS = ("tcd", "fid", "ecd", "fpd", "tid", "pid", "crd", "ird", "tad")
_DOSE = Msg("Dose")
_RSD = Formula(
    "σ = 100·s/x̄, s = √(Σ(xi − x̄)²/(n − 1))",
    "sigma = s / overline(x) dot 100, quad s = sqrt((sum_(i=1)^n (x_i - overline(x))^2) / (n - 1))",
)


class Injections(InjectionSeries):
    parameters: Parameters = ["retention", "area"]
    # Where the scatter is judged; elsewhere the injections serve the detection limit alone.
    rsd_when: list[When] = []
    # The sample may be split before the column.
    split: bool = False
    # The volume of a liquid dose, where the document fixes it.
    dose: Volume | None = None
    analog: bool = False

    grounds = ("conditions", "solution", "settle")
    lasting = True
    topic = "scatter"
    faults = ("scatter", "bad-injection")
    stated_time = stated_time("finished", Msg("The series ended at"))

    def cases(self) -> list[When]:
        return [*self.when, *self.rsd_when]

    def characteristics(self) -> list[Characteristic]:
        return [RSD[parameter] for parameter in self.parameters]

    def may_lack_limit(self, group: tuple[str, ...], steps: Sequence[Step]) -> bool:
        return True

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        if self.least < 2 and context.plan[self.id].wanted:
            yield Mistake("least", Msg("an RSD needs at least two injections, and the file has a limit for it"))
        bounds = usual.bounds(context, "volume")
        if self.dose and bounds and not within(self.dose, bounds.possible):
            text = Msg("no such dose is possible, only {range}", range=from_to(bounds.possible, "cm3"))
            yield Mistake("dose", text)

    def wanted_limits(self, context: Context) -> list[tuple[str, ...]]:
        return self.judges() if context.matches(self.rsd_when) else []

    def wanted(self, context: Context) -> set[str]:
        judged = [("rsd", self.id)] * context.matches(self.rsd_when)
        judged += [("change", later) for later in context.resting_on(self.id, "stability")]
        limited = {name for name in PARAMETERS for of, step in judged if f"{of}_{name}" in context.limits(step)}
        return limited | self._wanted_anyway(context)

    def _wanted_anyway(self, context: Context) -> set[str]:
        """What later formulas cite, and the area unless the series is only there for other figures."""
        uses_areas = any(context.resting_on(self.id, kind) for kind in ("detection", "sensitivity", "carry_over"))
        judged = any(name in context.limits(self.id) for group in self.judges() for name in group)
        cited = self._cited_columns(context)
        stated = self.parameters if "parameters" in self.model_fields_set else ()
        if uses_areas or judged or "area" in stated or not (cited or stated):
            return {"area", *cited}
        return {*stated, *cited}

    def readout(self, context: Context) -> Readout:
        values = context.facts.of(self.id).values or {}
        return readout.of(parse(self.fields(context, values), values).values if self.analog else {})

    def first(self, context: Context) -> None:
        return None

    @property
    def form_instruction(self) -> Wording:
        return Msg("First say how the sample is injected.")

    def mixture(self, context: Context) -> Mixture | None:
        return context.found(self.id, Mixture)

    def fields(self, context: Context, values: Values) -> list[Field]:
        mixture = self.mixture(context)
        gas, cited = bool(mixture and mixture.gas), context.cited_of(self.id)
        about = Msg("The volume that is really injected.")
        fields = [
            quantity(
                "volume",
                Msg("Volume injected"),
                "cm3",
                "cm3" if gas else "µL",
                example="0.125" if gas else self._usual_dose(context),
                help=about,
                bounds=self._bounds_of_volume(context),
                optional=not (self.dose or context.source(self.id, "solution") or "volume" in cited),
                remember="instrument",
            )
        ]

        def flow(key: str, label: Wording, example: str, **more: Any) -> Field:
            more |= {"example": example, "bounds": usual.bounds(context, key), "remember": "instrument"}
            return quantity(key, label, "cm3/s", "cm3/min", **more)

        needed = context.detector.formula == "concentration" and context.resting_on(self.id, "detection")
        fields.append(
            flow(
                "carrier_flow",
                _flow_name(context),
                context.detector.examples.get("carrier_flow", "30"),
                optional=not (needed or "carrier_flow" in cited),
            )
        )
        if self.split:
            about = Msg("Only when the sample is split. Give both flows.")
            fields += [
                flow("split_flow", Msg("Split flow"), "48", optional=True, help=about),
                flow("column_flow", Msg("Column flow"), "12", optional=True, help=about),
            ]
        if self.analog:
            fields += readout.fields(context, values)
            if values.get("readout") == "chart":
                fields.append(quantity("chart.speed", Msg("Speed of the chart"), "mm/s", "mm/h", example="600"))
        return fields

    def _usual_dose(self, context: Context) -> str:
        return context.detector.examples.get("volume", f"{1e3 * self.dose:g}" if self.dose else "1")

    def _bounds_of_volume(self, context: Context) -> Bounds | None:
        if mixture := self.mixture(context):
            return usual.bounds(context, "gas_volume" if mixture.gas else "volume")
        if context.source(self.id, "solution"):
            return None
        # With no solution to tell by, it may be a liquid's or a gas's.
        liquid, gas = usual.GENERAL["volume"], usual.GENERAL["gas_volume"]
        either = Bounds((liquid.possible[0], gas.possible[1]), (liquid.usual[0], gas.usual[1]), liquid.why)
        return usual.narrowed(either, usual.stated(context, "volume"), "cm3")

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        return readout.implied(values)

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        if "split_flow" in values and "column_flow" not in values:
            yield "column_flow", Msg("needed with a split flow")

    def judge(self, context: Context, out: Judgement) -> Replicates:
        rows, mixture, times = self.review(context, out), self.mixture(context), self.times(out)
        out.notes += readout.notes(context, out.values)
        if times:
            if mixture and mixture.made and times[0].since(mixture.made) < 0:
                # Entered after the event: it is at least as old as its first use.
                mixture = replace(mixture, made=times[0])
            out.problems += stale(context, mixture, times[-1])
            if out.facts.closing:
                out.doubts += self._against_the_room(context, out, times[-1].at)
        liquid = not mixture.gas if mixture else not context.source(self.id, "solution")
        if self.dose and liquid and not out.impossible and not within(out.values["volume"], (self.dose, self.dose)):
            out.problems.append(Msg("The dose must be {x}.", x=exact(self.dose * 1e3, "µL")))
        self._judge_scatter(context, out)
        values = out.values
        split = split_ratio(values["split_flow"], values["column_flow"]) if "split_flow" in values else 1
        dose = Dose(values.get("volume"), values.get("carrier_flow"), split)
        end, limits = times[-1] if times and out.facts.closing else None, mixture.limits if mixture else {}
        return Replicates(mixture, dose, readout.of(values), rows, means(rows), end, limits=limits)

    def _against_the_room(self, context: Context, out: Judgement, ended: datetime) -> Iterator[Doubt]:
        room = context.found(self.id, Room)
        # A demonstration runs faster than the clock.
        if room and room.at and not context.demo:
            running = sum(column(out.rows, "retention"))
            yield from against_the_room(out.facts, room.at, ended, running, self._baselines_before(context))

    def _baselines_before(self, context: Context) -> float:
        """Settling may well begin before the room is measured, so only the records of the zero signal count."""
        earlier = list(context.plan.values())[: list(context.plan).index(self.id)]
        room = max((n for n, step in enumerate(earlier) if step.kind == "conditions"), default=0)
        return sum(step.seconds for step in earlier[room:] if step.kind == "baseline")

    def _judge_scatter(self, context: Context, out: Judgement) -> None:
        limits, found = context.limits(self.id), scatter(out.rows)
        if not self.wanted_limits(context):
            if any(value > limits.get(RSD[name].name, value) for name, value in found.items()):
                text = Msg("The RSD is over its limit, but the document does not judge it at this verification.")
                out.warnings.append(text)
            return
        (group,) = self.judges()
        if limits.keys().isdisjoint(group):
            if context.plan[self.id].wanted and not context.awaits_limits(self.id, group):
                out.problems.append(Msg("No limit of RSD is entered."))
        elif out.facts.closing and out.retained == self.least == 1:
            out.problems.append(Msg("An RSD needs at least two injections."))
        for name in (name for name in found if name in self.parameters):
            # Figures rounded coarsely may honestly show no scatter.
            coarse = last_digit_share(out.rows, name) > limits.get(RSD[name].name, 0) / 30
            characteristic = replace(RSD[name], too_good=None) if coarse else RSD[name]
            working = _working(context, name, column(out.rows, name))
            out.results.append(result := self.hold(context, characteristic, found[name], working=working))
            if out.facts.closing:
                out.doubts += deciding_injection(out.rows, name, result)

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return "volume", "carrier_flow"

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section = super().section(context, out, page)
        if stated := self.stated(out):
            section = replace(section, entered=[*section.entered, (self.stated_time.label, moment(stated.at))])
        series = context.findings.get(self.id)
        dose = _dose(context, series) if isinstance(series, Replicates) else []
        return replace(section, set_up=[(_DOSE, join("; ", dose))]) if dose else section


def _flow_name(context: Context) -> Wording:
    """Where nothing tells that it is a gas, the words that are true of any chromatograph."""
    is_a_gas = context.detector_id in _OF_GAS_CHROMATOGRAPHS
    return context.procedure.flow or (Msg("Flow of carrier gas") if is_a_gas else Msg("Flow of the mobile phase"))


def _dose(context: Context, series: Replicates) -> list[object]:
    dose, gas = series.dose, series.mixture and series.mixture.gas
    parts: list[object] = []
    if dose.volume:
        parts.append(exact(dose.volume, "cm3") if gas else exact(dose.volume * 1e3, "µL"))
    if dose.carrier_flow:
        parts.append(join(" ", [lowered(_flow_name(context)), exact(dose.carrier_flow * 60, "cm3/min")]))
    if dose.split != 1:
        parts.append(Msg("split ratio {x}", x=exact(dose.split, digits=4)))
    return parts


def _working(context: Context, name: str, values: list[float]) -> Working:
    unit = context.signal.units(name)[0]
    mean = Figure(fmean(values), unit, 5).scaled()
    spread = Figure(deviation(values), unit, 4).to(mean.unit)
    inputs = join("", ["100 · ", spread, " / ", mean, f", n = {len(values)}"])
    return Working(inputs, _RSD, lead=f"100·s/{SYMBOLS[name]} = ")
