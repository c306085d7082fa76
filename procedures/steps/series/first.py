"""The first series of injections, and its scatter."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import split_ratio
from chromtui.metrology.statistics import deviation, grubbs, within
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Readings, Values, parse, quantity, stated_time
from procedures.definition.findings import Dose, Mixture, Readout, Replicates
from procedures.definition.model import PARAMETERS, Parameters, Volume, When
from procedures.definition.outcome import Judgement, Row
from procedures.definition.result import LABELS, Result
from procedures.doubts.coincidences import resolution
from procedures.doubts.times import check_against_room
from procedures.steps.reading import readout
from procedures.steps.series.common import SYMBOLS, Series, column, means, scatter
from procedures.steps.solution.report import stale


class Injections(Series):
    parameters: Parameters = ["retention", "area"]
    # Where the scatter is judged; elsewhere the injections serve the detection limit alone.
    rsd_when: list[When] = []
    # The sample may be split before the column.
    split: bool = False
    # The volume of a liquid dose, where the document fixes it.
    dose: Volume | None = None
    analog: bool = False

    grounds = ("conditions", "solution", "settle")
    stated_time = stated_time("finished", Msg("The series ended at"))

    def cases(self) -> list[When]:
        return [*self.when, *self.rsd_when]

    def judges(self) -> list[tuple[str, ...]]:
        return [tuple(f"rsd_{parameter}" for parameter in self.parameters)]

    def wanted_limits(self, context: Context) -> list[tuple[str, ...]]:
        return self.judges() if context.matches(self.rsd_when) else []

    def wanted(self, context: Context) -> set[str]:
        judged = [("rsd", self.id)] * context.matches(self.rsd_when)
        judged += [("change", later) for later in context.resting_on(self.id, "stability")]
        return {"area", *(name for name in PARAMETERS for of, step in judged if f"{of}_{name}" in context.limits(step))}

    def readout(self, context: Context) -> Readout:
        values = context.facts.of(self.id).values or {}
        return readout.of(parse(self.fields(context, values), values).values if self.analog else {})

    def mixture(self, context: Context) -> Mixture | None:
        return context.found(self.id, Mixture)

    def fields(self, context: Context, values: Values) -> list[Field]:
        mixture = self.mixture(context)
        gas = bool(mixture and mixture.gas)
        about = Msg("The volume that is really injected.")
        fields = [
            quantity(
                "volume",
                Msg("Volume injected"),
                "cm3",
                "cm3" if gas else "µL",
                example="0.125" if gas else context.detector.examples.get("volume", "1"),
                help=about,
                bounds=usual.bounds(context, "gas_volume" if gas else "volume") if mixture else None,
                remember="instrument",
            )
        ]

        def flow(key: str, label: Wording, example: str, **more: Any) -> Field:
            more |= {"example": example, "bounds": usual.bounds(context, key), "remember": "instrument"}
            return quantity(key, label, "cm3/s", "cm3/min", **more)

        needed = context.detector.formula == "concentration" and context.resting_on(self.id, "detection")
        carrier = context.procedure.flow or Msg("Flow of carrier gas")
        fields.append(
            flow("carrier_flow", carrier, context.detector.examples.get("carrier_flow", "30"), optional=not needed)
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
                check_against_room(context, self.id, out, times[-1].at, sum(column(rows, "retention")))
        liquid = mixture and not mixture.gas
        if self.dose and liquid and not out.impossible and not within(out.values["volume"], (self.dose, self.dose)):
            out.problems.append(Msg("The dose must be {x}.", x=exact(self.dose * 1e3, "µL")))
        self._judge_scatter(context, out)
        values = out.values
        split = split_ratio(values["split_flow"], values["column_flow"]) if "split_flow" in values else 1
        dose = Dose(values["volume"], values.get("carrier_flow"), split)
        end, limits = times[-1] if times and out.facts.closing else None, mixture.limits if mixture else {}
        return Replicates(mixture, dose, readout.of(values), rows, means(rows), end, limits=limits)

    def _judge_scatter(self, context: Context, out: Judgement) -> None:
        rows, limits = out.rows, context.limits(self.id)
        over = any(value > limits.get(f"rsd_{name}", value) for name, value in scatter(rows).items())
        if over and not self.wanted_limits(context):
            text = Msg("The RSD is over its limit, but the document does not judge it at this verification.")
            out.warnings.append(text)
        for group in self.wanted_limits(context):
            if limits.keys().isdisjoint(group) and not self.awaits_limits(context, group):
                out.problems.append(Msg("No limit of RSD is entered."))
            for name, value in scatter(rows).items():
                if name in self.parameters:
                    limit = limits.get(f"rsd_{name}")
                    working = _working(context, name, column(rows, name))
                    # Figures rounded coarsely may honestly show no scatter.
                    rounded = resolution(rows, name) > (limit or 0) / 30
                    out.results.append(
                        Result(f"rsd_{name}", value, "%", limit, working=working, may_be_far_inside=rounded)
                    )
                    if out.facts.closing and out.results[-1].passed is False:
                        out.doubts += _deciding(rows, name, limit or 0)


def _deciding(rows: Sequence[Row], name: str, limit: float) -> list[Doubt]:
    """One mistyped digit must not make an instrument unfit."""
    retained = [row for row in rows if row.retained]
    if (test := grubbs(column(retained, name))) and not (row := retained.pop(test[0])).injection.has_chromatogram:
        text = Msg("Injection {n} alone puts “{what}” over its limit. Check that it is typed right.")(
            n=row.injection.number, what=LABELS[f"rsd_{name}"]
        )
        if scatter(retained)[name] <= limit:
            return [Doubt("deciding", text, name, row.injection.number)]
    return []


def _working(context: Context, name: str, values: list[float]) -> Wording:
    unit = context.signal.units(name)[0]
    mean = Figure(fmean(values), unit, 5).scaled()
    spread = Figure(deviation(values), unit, 4).to(mean.unit)
    return join("", [f"100·s/{SYMBOLS[name]} = 100 · ", spread, " / ", mean, f", n = {len(values)}"])
