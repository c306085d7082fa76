"""A solution in words: its recipe, its arithmetic, its budget and its label."""

import math
from datetime import date

from chromtui.figures import Figure, exact, moment
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.solution import Solution
from procedures.definition.model import Substance
from procedures.definition.outcome import Table
from procedures.definition.result import Formula, Result
from procedures.definition.section import Page, Worked

BUDGET = Formula("δ = √(Σδi²), U = 2·√(Σui²)", "delta = sqrt(sum_i delta_i^2), quad U = 2 sqrt(sum_i u_i^2)")


def strength(concentration: float) -> Figure:
    return Figure(concentration, "g/cm3", 4).to("mg/dm3")


def recipe(solution: Solution) -> Wording:
    poured = Msg("{a} to {v}")
    parts = [poured(a=exact(step.aliquot, "cm3"), v=exact(step.flask.volume, "cm3")) for step in solution.dilutions]
    if weighing := solution.weighing:
        mass, flask = exact(weighing.mass * 1e3, "mg"), exact(weighing.flask.volume, "cm3")
        parts.insert(0, Msg("{m} into {v}", m=mass, v=flask))
    return join(" → ", parts or [Msg("use it undiluted")])


def workings(solution: Solution) -> tuple[Wording, Wording, Wording]:
    """Of its concentration, its error and its uncertainty."""
    stock: Wording = exact(solution.content, "g/cm3")
    if weighing := solution.weighing:
        substance = join(" · ", [exact(weighing.mass, "g"), exact(solution.content, "%")])
        stock = join(" / ", [substance, exact(weighing.flask.volume, "cm3")])
    steps = (join("/", [exact(step.aliquot), exact(step.flask.volume)]) for step in solution.dilutions)
    return (
        join("", ["C = ", join(" · ", [stock, *steps])]),
        _root_sum("δ = ", [part.limit for part in solution.budget]),
        _root_sum("U = 2·", [part.limit / part.divisor for part in solution.budget]),
    )


def _root_sum(symbol: str, parts: list[float]) -> Wording:
    return join("", [symbol, "√(", join(" + ", (join("", [Figure(part), "²"]) for part in parts)), ")"])


def budget(solution: Solution) -> Table:
    parts = [(part.source, part.limit, part.limit / part.divisor) for part in solution.budget]
    total = sum(u**2 for _, _, u in parts)
    heading = [Msg("Source"), Msg("Limit, %"), "u, %", Msg("Share, %")]
    rows = [[source, Figure(limit), Figure(u), math.floor(100 * u**2 / total + 0.5)] for source, limit, u in parts]
    return Table(Msg("Uncertainty budget"), heading, rows)


def worked(result: Result, page: Page) -> Worked:
    """A result's line in the annex."""
    assert result.working
    formula, inputs = result.working.formula, result.working.inputs
    value: Wording = result.figures(not page.plain_units)[0]
    if result.limit is not None:
        value = join(", ", [value, Msg("allowed {x}", x=result.allowed())])
    # The terms of the budget's sums are printed as a table. What follows another set formula is a list of its inputs.
    if formula is BUDGET:
        said = value
    elif formula:
        said = join("; ", [value, inputs])
    else:
        said = join(" = ", [inputs, value])
    return Worked(formula, join(": ", [result.full_label, said]))


def label(substance: Substance, solution: Solution, day: date | None) -> Wording:
    """What to write on the flask. СТБ 1287-2001 Б.5."""
    parts = [
        join(" / ", filter(None, [substance.name, substance.solvent])),
        join(" ± ", [strength(solution.concentration), Figure(solution.error, "%", 2)]),
        *([moment(day)] if day else []),
    ]
    return Msg("Label: {text}", text=join("; ", parts))
