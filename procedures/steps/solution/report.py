"""A solution in words: its recipe, its arithmetic, its budget and its label."""

import math
from datetime import date

from chromtui.figures import Figure, exact, moment
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.solution import Solution
from procedures.definition.model import Substance
from procedures.definition.outcome import Table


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


def label(substance: Substance, solution: Solution, day: date | None) -> Wording:
    """What to write on the flask. СТБ 1287-2001 Б.5."""
    parts = [
        join(" / ", filter(None, [substance.name, substance.solvent])),
        join(" ± ", [strength(solution.concentration), Figure(solution.error, "%", 2)]),
        *([moment(day)] if day else []),
    ]
    return Msg("Label: {text}", text=join("; ", parts))
