"""What every step does that is readings, formulas and limits. A kind of it says only what its sheet is."""

import math
from abc import abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from chromtui.messages import Msg, Wording, join
from chromtui.units import parse_number
from procedures.definition.context import Context, NotYet
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Readings, Values, parse, quantity, signed
from procedures.definition.outcome import Advice, Judgement
from procedures.definition.quantities import Quantity, Value, items_of
from procedures.definition.result import Result
from procedures.definition.section import Page, Section
from procedures.doubts.coincidences import readings_all_alike, set_points_copied
from procedures.doubts.odd_figures import stray_reading
from procedures.steps.base import Step
from procedures.steps.calculation import functions, report, sample_figures
from procedures.steps.calculation.dimensions import coherent, in_unit, is_celsius, measure_of
from procedures.steps.calculation.formula import arguments_of, is_a_product
from procedures.steps.calculation.meaning import given_quantities, meaning_of
from procedures.steps.calculation.report import Held, deciding
from procedures.steps.calculation.sheet import Input, Rule, Sheet, SheetRow
from procedures.steps.calculation.signs import weigh_signs
from procedures.steps.calculation.working_out import Found, Line, NotComputable, lines_of

# A wrong prefix is a thousandfold, so this also catches one that hides a failing result.
_TOO_GOOD = 300
# Readings that are typed by hand are doubted sooner than figures that we measured.
_TOO_BAD = 10
_OF_SCATTER = ("sd", "rsd")


class Calculated(Step):
    grounds = ("conditions",)
    faults: ClassVar[tuple[str, ...]] = ("calculation",)

    @abstractmethod
    def sheet(self, values: Values) -> Sheet:
        """It may depend on what has been typed so far."""

    def can_fail(self, context: Context) -> bool:
        return any(rule.limits for rule in self.sheet({}).rules)

    def fields(self, context: Context, values: Values) -> list[Field]:
        sheet = self.sheet(values)
        return [
            _field(sheet.key(number, name), each, row)
            for number, row in enumerate(sheet.rows)
            for name, each in sheet.inputs.items()
        ]

    def judge(self, context: Context, out: Judgement) -> None:
        sheet, cited = self.sheet(out.facts.values or {}), context.cited(self.id)
        for name in self.cites():
            self._require(context, out, name, cited.get(name))
        if out.problems and any(name not in cited or cited[name].value is None for name in self.cites()):
            return
        held, lacking = self._work_out(context, sheet, out.values)
        if lacking and not context.cited_work_is_done(self.id):
            # The scatter of a series' first injection is no fault.
            raise NotYet
        out.problems += lacking
        for rule in sheet.rules:
            results = [result for each in held if each.line.rule is rule for result in each.results]
            out.results += [deciding(results)] if results else []
        if len(sheet.rows) > 1 and held:
            out.tables.append(report.table(self.title, held, sheet))
        weigh_signs(sheet, held, out)
        if not out.impossible:
            out.doubts += self.doubts(sheet, out)

    def _require(self, context: Context, out: Judgement, name: str, quantity: Quantity | None) -> None:
        if quantity and quantity.value is not None:
            return
        if not context.cited_work_is_done(self.id):
            raise NotYet
        text = Msg("“{what}” is needed here, and its own step does not give it. Add it there.")
        out.problems.append(text(what=quantity.label if quantity else name))

    def _work_out(self, context: Context, sheet: Sheet, values: Readings) -> tuple[list[Held], list[Wording]]:
        """Of each row whose inputs are all among the `values`: its results, and why any has no value."""
        cited, held, lacking = context.cited(self.id), list[Held](), list[Wording]()
        meaning = meaning_of(sheet, cited)
        for number, row in enumerate(sheet.rows):
            typed = {name: values.get(sheet.key(number, name)) for name in sheet.inputs}
            if None in typed.values():
                continue
            entered = {name: each.quantity(_value(typed[name])) for name, each in sheet.inputs.items()}
            try:
                for line in lines_of(sheet, meaning, row, cited | entered):
                    held.append(Held(line, [self._held(context, sheet, line, each) for each in line.found]))
            except NotComputable as fault:
                lacking.append(_why_not(fault, row))
        return held, lacking

    def _held(self, context: Context, sheet: Sheet, line: Line, found: Found) -> Result:
        of = replace(line.rule.of, **_likelihood(sheet, line.rule, found), digits=_digits(line.rule, found))
        result = self.hold(
            context,
            of,
            found.value,
            between=(found.at_least, found.at_most),
            working=report.working(line),
            qualifier=line.row.label,
        )
        return replace(result, unrounded=found.unrounded, decimals=found.decimals)

    def doubts(self, sheet: Sheet, out: Judgement) -> Iterator[Doubt]:
        """Beside those that any result may earn."""
        formulas = [rule.formula for rule in sheet.rules]
        on_a_line = {name for each in formulas for name in arguments_of(each, functions.OF_A_LINE)}
        scattering = {name for each in formulas for name in arguments_of(each, _OF_SCATTER)}
        for name in (name for name, each in sheet.inputs.items() if each.count and name not in on_a_line):
            for key in (sheet.key(number, name) for number in range(len(sheet.rows))):
                yield from stray_reading(out.field_of(key), out.typed(key))
                if name in scattering and len(out.values[key]) > 2:
                    yield from readings_all_alike(key, out.values[key], 1)
        yield from _copied_from_the_file(sheet, out.values)

    def advice(self, context: Context, values: Values) -> list[Advice]:
        """The results of the rows that are filled in, until all of them are."""
        sheet, parsed = self.sheet(values), parse(self.fields(context, values), values)
        cited = context.cited(self.id)
        if not parsed.complaints or any(name not in cited or cited[name].value is None for name in self.cites()):
            return []
        held = self._work_out(context, sheet, parsed.values)[0]
        results = [each.deciding for each in held if each.line.row is held[-1].line.row]
        return [Advice(join(": ", [each.full_label, report.cell(each)]), each.passed is False) for each in results]

    def marks(self, out: Judgement) -> list[object]:
        """A few readings near a set point come again by chance, and many different ones do not."""
        figures = [figure for value in out.values.values() for figure in items_of(_value(value))]
        return [figures] if len(set(figures)) >= 6 else []

    def offers(self, context: Context) -> dict[str, Quantity]:
        sheet = self.sheet({})
        meaning = meaning_of(sheet, context.cited(self.id))
        offered = {name: each.quantity() for name, each in sheet.inputs.items()}
        offered = given_quantities(sheet, sheet.rows[0]) | offered
        for rule in sheet.rules:
            length, is_difference = meaning.shapes[rule.of.name].length, not meaning.is_temperature(rule)
            offered[rule.of.name] = Quantity(rule.of.label, rule.of.unit, None, length, is_difference)
        if not sheet.has_rows:
            return offered
        # The figures of all rows make one list.
        return {
            name: each if name in sheet.constants else _over_rows(each, len(sheet.rows), self.id)
            for name, each in offered.items()
        }

    def figures(self, context: Context, out: Judgement) -> dict[str, Quantity]:
        sheet, offered = self.sheet(out.facts.values or {}), self.offers(context)
        held = self._work_out(context, sheet, out.values)[0] if out.results else []
        if len(held) < len(sheet.rows) * len(sheet.rules):
            return offered
        rows = [
            {**each.line.figures, each.line.rule.of.name: each.line.result}
            for each in held
            if each.line.rule is sheet.rules[-1]
        ]
        figures = {}
        for name, declared in offered.items():
            among = rows[:1] if name in sheet.constants else rows
            values = tuple(figure for row in among for figure in _in_unit_of(declared, row[name]))
            figures[name] = replace(declared, value=values[0] if declared.length is None else values)
        return figures

    def sample(self, context: Context, field: Field) -> str:
        return sample_figures.typed(self.sheet({}), context, self.id, self.faulty(context)).get(
            field.key, field.example
        )

    def simulated(self, context: Context, step: Step, usual: Mapping[str, float]) -> Mapping[str, float]:
        series = (context.source(step.id, "injections") or step.id) if step.as_series else None
        if series not in context.plan[self.id].grounds or not self.computed:
            return {}
        return sample_figures.peak(self.sheet({}), context, self.id, series, usual, self.faulty(context))

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section = replace(super().section(context, out, page), form=(), tables=())
        if not out.judged:
            return section
        sheet, cited = self.sheet(out.facts.values or {}), context.cited(self.id)
        named = {name: cited[name] for name in self.cites() if name in cited}
        held = self._work_out(context, sheet, out.values)[0] if out.results else []
        return replace(
            section,
            results=[each.deciding for rule in sheet.rules for each in held if each.line.rule is rule and rule.limits]
            or section.results,
            entered=[*report.legend(sheet, out, named), *section.entered],
            workings=list(report.workings(held, sheet)),
        )


def _value(typed: float | list[float] | None) -> Value:
    assert typed is not None
    return tuple(typed) if isinstance(typed, list) else typed


def _field(key: str, given: Input, row: SheetRow) -> Field:
    label = join(", ", [given.label, row.label]) if row.label is not None else given.label
    one = Field(key, label, lambda text: signed(parse_number(text), given.sign), is_figure=True)
    if given.unit:
        one = quantity(key, label, given.unit, given.shown, sign=given.sign)
    return replace(
        one,
        many=given.count is not None,
        length=given.count,
        heading=given.label,
        row_label=row.label,
        bounds=given.bounds,
        device=given.device,
        example=given.example,
        help=given.help,
    )


def _why_not(fault: NotComputable, row: SheetRow) -> Wording:
    what = join(", ", filter(None, [fault.rule.of.label, row.label]))
    if fault.limits_cross:
        return Msg("With these figures the lower limit of “{what}” is above its upper one. Check them.", what=what)
    return Msg("“{what}” has no value with these figures, as after a division by zero. Check them.", what=what)


def _digits(rule: Rule, found: Found) -> int:
    """One more than its limits have, so that r = 0.99994 does not read as 1.00."""
    limits = (abs(each) for each in (found.at_least, found.at_most) if each)
    needed = (next((n for n in range(1, 7) if math.isclose(float(f"{each:.{n}g}"), each)), 0) for each in limits)
    # A temperature's tenths matter, whatever its hundreds.
    least = 4 if is_celsius(rule.of.unit) and abs(found.value) >= 100 else rule.of.digits
    return max(least, *(each + 1 for each in needed)) if rule.limits and any((found.at_least, found.at_most)) else least


def _likelihood(sheet: Sheet, rule: Rule, found: Found) -> dict[str, Any]:
    """How far from its limit, and from last time's figure, this result may be before it is taken for a slip."""
    one_sided = (found.at_least is None) != (found.at_most is None)
    limit = found.at_most if found.at_least is None else found.at_least
    # A difference may be near zero by chance, and a signal that we measured may be far above its least.
    never_zero = (
        is_a_product(rule.formula) and one_sided and (limit or 0) > 0 and (found.at_least is None or sheet.inputs)
    )
    return {
        "too_good": _TOO_GOOD if never_zero and found.value > 0 else None,
        "too_bad": _TOO_BAD if sheet.inputs else rule.of.too_bad,
        "steady": bool(never_zero and found.value and not sheet.has_rows),
    }


def _copied_from_the_file(sheet: Sheet, values: Readings) -> Iterator[Doubt]:
    """An input that equals a stated figure in every row was more likely read off the instrument than the standard."""
    rows = range(len(sheet.rows))
    for name, entered in sheet.inputs.items():
        for other in (each for each in sheet.given(sheet.rows[0]) if each in sheet.names_in_results):
            given = [sheet.given(row)[other] for row in sheet.rows]
            if measure_of(given[0].unit).powers != measure_of(entered.unit).powers or isinstance(given[0].value, tuple):
                continue
            pairs = [
                (coherent(figure, entered.unit), coherent(items_of(given[row].value)[0], given[row].unit))
                for row in rows
                for figure in items_of(_value(values[sheet.key(row, name)]))
            ]
            if len(pairs) > 1:
                yield from set_points_copied(sheet.key(0, name), *zip(*pairs, strict=True))


def _over_rows(quantity: Quantity, rows: int, step: str) -> Quantity:
    return replace(
        quantity, value=None, length=step if isinstance(quantity.length, str) else rows * (quantity.length or 1)
    )


def _in_unit_of(declared: Quantity, quantity: Quantity) -> Iterator[float]:
    """Rows may state one figure in different units."""
    assert quantity.value is not None
    for figure in items_of(quantity.value):
        if quantity.unit != declared.unit:
            figure = in_unit(
                coherent(figure, quantity.unit, quantity.is_difference), declared.unit, declared.is_difference
            )
        yield figure
