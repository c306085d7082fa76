"""Figures for a demonstration, found by search: any formula must be able to show a fit instrument, and an unfit one."""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from statistics import fmean
from typing import NamedTuple

from chromtui.messages import join
from chromtui.metrology.formulas import GAUSSIAN_AREA
from chromtui.metrology.statistics import within
from chromtui.units import split_quantity
from procedures.definition.context import Context
from procedures.definition.fields import items
from procedures.definition.quantities import Quantity, Value, items_of
from procedures.definition.result import Characteristic, Result
from procedures.steps.calculation import functions
from procedures.steps.calculation.dimensions import coherent, in_unit, measure_of
from procedures.steps.calculation.formula import arguments_of
from procedures.steps.calculation.meaning import Meaning, meaning_of
from procedures.steps.calculation.sheet import Input, Sheet, SheetRow
from procedures.steps.calculation.working_out import Found, NotComputable, lines_of

# The shares of a limit that are aimed at.
_SOUND, _FAULTY = (0.25, 0.7), (1.4, 2.5)
_STEPS = (1e6, 1000, 30, 3, 1.5, 1.1, 1.03, 1.01, 1.003, 1.001, 1.0003, 1.0001)
_ROUNDS = 60
_TRIALS = 16
_NO_VALUE = 1e9
_ANY = Characteristic("", join("", []), "")


class _Guess(NamedTuple):
    """An input's size, and for a list how far its items scatter as a share of that."""

    size: float
    scatter: float = 0.002


def _miss(found: Found, aim: tuple[float, float]) -> float:
    """How far a figure is from the shares of its limit that are aimed at, on a scale that serves any size."""
    result = Result(_ANY, found.unrounded or found.value).between(found.at_least, found.at_most)
    if result.limit is None:
        return 0
    low, high = aim
    # A floor near 1, such as a correlation's, cannot be passed by much.
    if aim == _SOUND and result.opposite is None and result.of.side == "at-least" and 0.9 <= result.limit <= 1:
        low, high = 0, 1 - (1 - result.limit) / 2
    share = result.share if math.isfinite(result.share) else 1e3 + abs(result.excess)
    # To miss a limit is far worse than to meet it too well.
    failing = 10 if aim == _SOUND and share > 1 else 0
    if share > high:
        return failing + math.log1p(share - high)
    return (1 if aim == _FAULTY else 0.01) * min(math.log(low / max(share, 1e-30)), 70) if share < low else 0


def _distance(sheet: Sheet, meaning: Meaning, row: SheetRow, known: Mapping[str, Quantity], faulty: bool) -> float:
    try:
        lines = [line for line in lines_of(sheet, meaning, row, known) if line.rule.limits]
    except NotComputable:
        return _NO_VALUE
    # A faulty instrument misses its first limit.
    aims = [_FAULTY if faulty and not n else _SOUND for n in range(len(lines))]
    return sum(_miss(found, aim) for line, aim in zip(lines, aims, strict=True) for found in line.found)


class _Search:
    """For the inputs of one row."""

    def __init__(self, sheet: Sheet, row: SheetRow, cited: Mapping[str, Quantity], faulty: bool) -> None:
        self._sheet, self._row, self._cited, self._faulty = sheet, row, cited, faulty
        self._meaning = meaning_of(sheet, cited)
        self._trends = {name: self._trend(name) for name in sheet.inputs}

    def _trend(self, name: str) -> list[float]:
        """A list that is fitted by a line rises with the stated list beside it, or else evenly."""
        count = self._sheet.inputs[name].count or 1
        if not any(name in arguments_of(rule.formula, functions.OF_A_LINE) for rule in self._sheet.rules):
            return [1] * count
        stated = [items_of(each.value) for each in self._sheet.given(self._row).values()]
        stated += [items_of(each.value or 0) for each in self._cited.values()]
        rising = next((each for each in stated if len(each) == count and any(each)), tuple(range(1, count + 1)))
        return [each / max(map(abs, rising)) for each in rising]

    def _start(self, place: int, each: Input) -> _Guess:
        """The writer's example, or else near a stated figure of the same kind, such as its set point."""
        if each.example:
            return _Guess(fmean(split_quantity(one)[0] for one in items(each.example)) or 1)
        alike = (
            in_unit(coherent(items_of(given.value)[-1], given.unit), each.unit, False)
            for name, given in self._sheet.given(self._row).items()
            if name in self._sheet.names_in_results and measure_of(given.unit).powers == measure_of(each.unit).powers
        )
        low, high = each.bounds.usual if each.bounds else (0, math.inf)
        usual = math.sqrt(low * high) if 0 < low < high < math.inf else min(max(20, low), high)
        return _Guess((next(alike, usual) or 0.01) * (1 + 0.0013 * (place + 1)))

    def figures(self, guesses: Mapping[str, _Guess]) -> dict[str, Value]:
        figures: dict[str, Value] = {}
        for place, (name, (size, scatter)) in enumerate(guesses.items()):
            listed = self._sheet.inputs[name].count is not None
            wobble = [math.sin(2.4 * n + place) * scatter * listed for n in range(len(self._trends[name]))]
            values = (size * (rise or scatter) * (1 + by) for rise, by in zip(self._trends[name], wobble, strict=True))
            rounded = tuple(float(f"{value:.6g}") for value in values)
            figures[name] = rounded if listed else rounded[0]
        return figures

    def _distance(self, guesses: Mapping[str, _Guess]) -> float:
        entered = {name: self._sheet.inputs[name].quantity(value) for name, value in self.figures(guesses).items()}
        for name, each in self._sheet.inputs.items():
            if each.bounds and not all(within(x, each.bounds.possible) for x in items_of(entered[name].value or 0)):
                return 2 * _NO_VALUE
        return _distance(self._sheet, self._meaning, self._row, {**self._cited, **entered}, self._faulty)

    def _neighbours(self, guesses: dict[str, _Guess], step: float) -> Iterator[dict[str, _Guess]]:
        for times in (step, 1 / step):
            for name, guess in reversed(guesses.items()):
                yield guesses | {name: guess._replace(size=guess.size * times)}
                if self._sheet.inputs[name].count and guess.scatter * times < 0.3:
                    yield guesses | {name: guess._replace(scatter=guess.scatter * times)}
            # Figures that are compared with each other must move together.
            yield {name: guess._replace(size=guess.size * times) for name, guess in guesses.items()}
        for name, guess in guesses.items():
            yield guesses | {name: guess._replace(size=-guess.size)}

    def best(self) -> dict[str, Value]:
        guesses = {name: self._start(place, each) for place, (name, each) in enumerate(self._sheet.inputs.items())}
        distance = self._distance(guesses)
        for _ in range(_ROUNDS):
            # The smallest step that does as well is kept, so that the figures stay near their start.
            tried = (
                (self._distance(each), each) for step in reversed(_STEPS) for each in self._neighbours(guesses, step)
            )
            nearer, moved = min(tried, key=lambda pair: round(pair[0], 9)) if distance else (0, guesses)
            if nearer >= distance - 1e-9:
                break
            distance, guesses = nearer, moved
        return self.figures(guesses)


_FOUND: dict[tuple[object, ...], tuple[Sheet, dict[str, str]]] = {}


def typed(sheet: Sheet, context: Context, step: str, faulty: bool) -> dict[str, str]:
    """The text of each field. A form asks for each at every key, so the answer is kept."""
    cited = context.cited(step)
    if any("." in name and (name not in cited or cited[name].value is None) for name in sheet.names):
        return {}
    key = id(sheet), faulty, *(cited[name].value for name in sheet.names if name in cited)
    if key not in _FOUND:
        texts = {}
        for number, row in enumerate(sheet.rows):
            for name, value in _Search(sheet, row, cited, faulty and not number).best().items():
                texts[sheet.key(number, name)] = "; ".join(f"{figure:.6g}" for figure in items_of(value))
        # The sheet is kept with it, so that its id is not given to another.
        _FOUND[key] = sheet, texts
    return _FOUND[key][1]


def with_made_up_figures(context: Context, step: str) -> Iterator[Context]:
    """The earlier steps' figures in sizes of all kinds, to see whether a formula can have a value at all."""
    cited = {name: each for name, each in context.cited(step).items() if name in context.plan[step].cites}
    dice = random.Random(0)

    def made_up(quantity: Quantity, orders: int) -> Quantity:
        size, length = 10 ** dice.uniform(-orders, orders), quantity.length
        if isinstance(length, str):
            length = context.plan[length].injections or 2
        values = tuple(size * dice.uniform(0.99, 1.01) for _ in range(length or 1))
        return replace(quantity, value=values if length else values[0])

    for orders in range(_TRIALS if cited else 1):
        figures = {name: made_up(each, orders) for name, each in cited.items()}
        yield replace(context, figures={**context.figures, **figures})


def peak(
    sheet: Sheet, context: Context, step: str, series: str, usual: Mapping[str, float], faulty: bool
) -> dict[str, float]:
    """The simulated peak's size and scatter, for a step that is computed from a series and has nothing to type."""
    cited, injections = context.cited(step), context.plan[series].injections

    def distance(settings: Mapping[str, float]) -> float:
        known = {name: _as_simulated(name, each, {**usual, **settings}, injections) for name, each in cited.items()}
        if any(name in known and known[name].value is None for name in sheet.names):
            return 0
        meaning = meaning_of(sheet, known)
        return sum(_distance(sheet, meaning, row, known, faulty) for row in sheet.rows)

    sizes = sorted((2.0**power for power in range(-16, 17)), key=lambda times: abs(math.log(times)))
    tried = (
        {"area": usual["area"] * size, "area_rsd": usual["area_rsd"] * scatter}
        for size, scatter in product(sizes, (1, 0.3, 0.1, *([3, 10] if faulty else [])))
    )
    return min(tried, key=lambda settings: round(distance(settings), 1))


def _as_simulated(name: str, quantity: Quantity, settings: Mapping[str, float], injections: int) -> Quantity:
    """A figure that is still to be measured, as the simulator's settings should give it."""
    height = settings["area"] / settings["width"] / GAUSSIAN_AREA
    means = {**settings, "height": height}
    figure = name.partition(".")[2]
    if quantity.value is not None and quantity.length is None:
        return quantity
    if figure not in ("retention", "height", "area", "width", "noise", "drift"):
        return quantity
    if quantity.length is None:
        return replace(quantity, value=means[figure])
    # A few real injections may scatter twice as much as they were set to.
    scatter = 2 * settings["retention_rsd" if figure == "retention" else "area_rsd"] / 100
    return replace(quantity, value=tuple(means[figure] * (1 + scatter * (-1) ** n) for n in range(injections)))
