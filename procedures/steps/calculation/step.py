"""Named readings, formulas, and limits on either side, for one row or several."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated

import pydantic

from chromtui.messages import Counted, Msg, UserError
from procedures.definition.context import Context
from procedures.definition.fields import Values, items, parse
from procedures.definition.mistakes import Mistake
from procedures.definition.quantities import items_of, symbol
from procedures.steps.base import Step
from procedures.steps.calculation import functions, sample_figures
from procedures.steps.calculation.dimensions import coherent
from procedures.steps.calculation.formula import Negated, Node, Number, Operation, arguments_of, names_in, walk
from procedures.steps.calculation.judging import Calculated
from procedures.steps.calculation.meaning import meaning_of
from procedures.steps.calculation.settings import MOST_FIGURES, InputSettings, ResultSettings, SheetReader, Stated
from procedures.steps.calculation.sheet import Given, Rule, Sheet, written_out


class Calculation(Calculated):
    """Named readings, formulas, and limits on either side, for one row or several."""

    # What the technician enters, by the names that formulas use.
    inputs: Annotated[dict[str, InputSettings], pydantic.Field(max_length=20)] = {}
    # The step is done once for each row. A row has named quantities, and perhaps words that name it.
    rows: Annotated[list[dict[str, Stated]], pydantic.Field(max_length=30)] = []
    # Named quantities, or lists of them.
    constants: Annotated[dict[str, Stated], pydantic.Field(max_length=50)] = {}
    # Worked out in this order.
    results: Annotated[dict[str, ResultSettings], pydantic.Field(min_length=1, max_length=20)]

    @cached_property
    def _read(self) -> tuple[Sheet, SheetReader]:
        reader = SheetReader()
        return reader.read(self.inputs, self.rows, self.constants, self.results), reader

    def sheet(self, values: Values) -> Sheet:
        return self._read[0]

    @property
    def computed(self) -> bool:
        return not self.inputs

    @property
    def has_formulas(self) -> bool:
        return True

    def cites(self) -> list[str]:
        return [name for name in self.sheet({}).names if "." in name]

    @property
    def takes_rows(self) -> bool:
        return bool(self.rows)

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        """With rows, a record gives each input as a list with an item for each row."""
        if not self.rows:
            return values
        sheet, by_field = self.sheet(values), dict(values)
        for name, each in sheet.inputs.items():
            cells = [by_field.pop(key) for key in values if re.fullmatch(rf"{re.escape(name)}\.\d+", key)]
            if name in by_field:
                flat = by_field.pop(name)
                cells = [flat] if (each.count or 1) > 1 and len(self.rows) == 1 else items(flat)
            if cells and len(cells) != len(self.rows):
                text = Counted("{n} item, but the step has {rows} rows", "{n} items, but the step has {rows} rows")
                raise UserError(text(n=len(cells), rows=len(self.rows)), name)
            by_field |= {sheet.key(row, name): cell for row, cell in enumerate(cells)}
        return by_field

    def mistakes(self) -> Iterator[Mistake]:
        yield from self._read[1].mistakes
        if self.own_limits:
            yield Mistake("limits", Msg("a calculation's limits stand in its results, as `at_least` and `at_most`"))
        if sum(each.count or 1 for each in self.inputs.values()) * len(self.rows or [1]) > 2 * MOST_FIGURES:
            yield Mistake("inputs", Counted("more than {n} value", "more than {n} values", n=2 * MOST_FIGURES))

    def mistakes_in_context(self, context: Context, unread: Collection[str]) -> Iterator[Mistake]:
        sheet = self.sheet({})
        mistakes = meaning_of(sheet, context.cited(self.id), {*unread, *self._read[1].unread}).mistakes
        yield from mistakes
        for rule in sheet.rules if not mistakes else ():
            if any(_limits_cross(rule, sheet.given(row)) for row in sheet.rows):
                yield Mistake(f"results.{rule.of.name}.at_least", Msg("it is above `at_most`, so nothing could pass"))

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        steps, sheet, cited = {symbol(step.id): step for step in earlier}, self.sheet({}), context.cited(self.id)
        for rule in sheet.rules:
            place = f"results.{rule.of.name}.formula"
            for name in (name for each in rule.formulas for name in names_in(each) if "." in name):
                source = steps.get(name.partition(".")[0])
                scattered = any(
                    name in arguments_of(each, ("sd", "rsd", *functions.OF_A_LINE)) for each in rule.formulas
                )
                if name not in cited or not source:
                    yield Mistake(place, Msg("it uses “{name}”, whose step does not apply", name=name))
                elif scattered and source.as_series and source.as_series.least < 2:
                    yield Mistake(
                        place, Msg("it needs at least two injections, and “{name}” may have one", name=source.id)
                    )
        if all(name in cited for name in self.cites()):
            trials = sample_figures.with_made_up_figures(context, self.id)
            if not any(map(self._has_values, trials)):
                yield Mistake("results", Msg("no figures were found with which all of them have a value"))

    def _has_values(self, context: Context) -> bool:
        fields = self.fields(context, {})
        typed = sample_figures.typed(self.sheet({}), context, self.id, faulty=False)
        values = parse(fields, {one.key: one.complete(typed[one.key]) for one in fields}).values
        return not self._work_out(context, self.sheet({}), values)[1]

    def rules_in_brief(self) -> Iterator[object]:
        for name, result in self.results.items():
            limits = (
                f"{sign} {limit}"
                for sign, limit in (("≥", result.at_least), ("≤", result.at_most))
                if limit is not None
            )
            yield ", ".join([f"{name} = {result.formula}", *limits])

    def remarks(self) -> Iterator[Mistake]:
        sheet = self.sheet({})
        stated = {"inputs": sheet.inputs, "constants": sheet.constants, "rows.1": sheet.rows[0].given}
        for place, names in stated.items():
            unused = (name for name in names if name not in sheet.names)
            yield from (Mistake(f"{place}.{name}", Msg("no formula uses it")) for name in unused)
        for rule in sheet.rules:
            place = f"results.{rule.of.name}"
            if rule.of.unit == "%" and _multiplies_by_a_hundred(rule.formula):
                text = Msg("the unit % already multiplies by 100; leave the 100 out, or the result is a hundredfold")
                yield Mistake(f"{place}.formula", text)
            if not rule.limits and rule.of.name not in sheet.names:
                yield Mistake(place, Msg("it has no limit, so it is reported and not judged"))


def _multiplies_by_a_hundred(formula: Node) -> bool:
    products = (each for each in walk(formula) if isinstance(each, Operation) and each.sign == "*")
    return any(Number(100) in (each.left, each.right) for each in products)


def _limits_cross(rule: Rule, given: Mapping[str, Given]) -> bool:
    """Of limits that are written out; others are known only with the figures."""
    bounds = []
    for limit in rule.limits.values():
        if figure := written_out(limit, given):
            size = coherent(items_of(figure.value)[0], figure.unit, is_difference=True)
            bounds.append(-size if isinstance(limit, Negated) else size)
    return len(bounds) == 2 and bounds[0] > bounds[1]
