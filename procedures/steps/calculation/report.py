"""A calculation on paper: each formula as it was computed, with its figures put in."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from chromtui.figures import Figure, exact, handy_unit
from chromtui.messages import Msg, Pattern, Wording, join
from procedures.definition.answers import in_lines
from procedures.definition.outcome import Judgement, Table
from procedures.definition.quantities import Quantity, items_of
from procedures.definition.result import MARKS, Formula, Result, Working
from procedures.definition.section import Pair, Worked
from procedures.steps.calculation.dimensions import coherent, is_celsius
from procedures.steps.calculation.formula import Call, Named, Negated, Node, Operation, names_in, renamed, walk
from procedures.steps.calculation.setting import in_print, plain, with_figures
from procedures.steps.calculation.sheet import Given, Rule, Sheet
from procedures.steps.calculation.working_out import Line, plain_number

# Enough to redo the sums by hand, for figures that were worked out. Typed ones have fewer.
_DIGITS = 7


class Held(NamedTuple):
    line: Line
    # One for each of the line's figures.
    results: list[Result]

    @property
    def deciding(self) -> Result:
        return deciding(self.results)


def deciding(results: Iterable[Result]) -> Result:
    """The one that is furthest past its limit, or else nearest to it. With no limit, the largest."""
    return max(results, key=lambda each: (each.passed is False, each.excess, abs(each.value)))


def figures_of(quantity: Quantity, in_kelvins: bool = False) -> list[Figure]:
    assert quantity.value is not None
    if in_kelvins and is_celsius(quantity.unit):
        kelvins = (coherent(each, quantity.unit, quantity.is_difference) for each in items_of(quantity.value))
        return [exact(each, "K", _DIGITS + 2) for each in kelvins]
    figures = [exact(each, quantity.unit, _DIGITS) for each in items_of(quantity.value)]
    unit = handy_unit(max(abs(each.value) for each in figures), quantity.unit)
    # An earlier step keeps its signal in amperes or volts, whatever the prefix that it was typed with.
    return [each.to(unit) for each in figures]


def _put_in(formula: Node, known: Mapping[str, Quantity]) -> Wording:
    """Degrees Celsius would give another figure as soon as a temperature is multiplied or divided."""
    scales = any(
        (isinstance(each, Operation) and each.sign not in ("+", "-"))
        or (isinstance(each, Call) and each.function == "rsd")
        for each in walk(formula)
    )
    return with_figures(formula, {name: figures_of(known[name], in_kelvins=scales) for name in names_in(formula)})


def _in_print(rule: Rule) -> Formula:
    return in_print(rule.symbols.get(rule.of.name, rule.of.name), renamed(rule.formula, rule.symbols))


def working(line: Line) -> Working:
    rule = line.rule
    return Working(
        _put_in(rule.formula, line.figures),
        _in_print(rule),
        join("", [plain(renamed(rule.formula, rule.symbols)), " = "]),
    )


def workings(held: Sequence[Held], sheet: Sheet) -> Iterator[Worked]:
    """Result by result, so that each formula stands once, above all its rows."""
    for rule in sheet.rules:
        formula = _in_print(rule)
        for each in (each for each in held if each.line.rule is rule):
            title = join(", ", filter(None, [rule.of.label, each.line.row.label]))
            yield Worked(formula, join(": ", [title, _equation(each)]))
            yield from (Worked(None, text) for text in (*_worked_limits(each.line), *_coefficients(each.line)))


def _equation(held: Held) -> Wording:
    line = held.line
    values = join("; ", (_value(each) for each in held.results))
    if isinstance(line.rule.formula, Named) and not line.rule.rounded:
        return values
    return join(" = ", [_put_in(line.rule.formula, line.figures), values])


def _value(result: Result) -> Wording:
    if result.unrounded is None:
        return result.figures()[0]
    exactly = exact(result.unrounded, result.unit, _DIGITS)
    return Msg("{value}, rounded to {rounded}", value=exactly, rounded=result.figures()[0])


def _worked_limits(line: Line) -> Iterator[Wording]:
    """A limit that is one figure stands beside its result in the signed part."""
    for key, limit in line.rule.limits.items():
        if isinstance(limit, Given) or isinstance(limit.operand if isinstance(limit, Negated) else limit, Named):
            continue
        bounds = dict.fromkeys(each.at_least if key == "at_least" else each.at_most for each in line.found)
        values = join("; ", (exact(bound or 0, line.rule.of.unit, 4) for bound in bounds))
        equation = join(" = ", [plain(limit), *([_put_in(limit, line.in_limits)] if names_in(limit) else []), values])
        yield Msg("Its lower limit: {x}", x=equation) if key == "at_least" else Msg("Its upper limit: {x}", x=equation)


def _coefficients(line: Line) -> Iterator[Wording]:
    """An assessor can redo a mean, but would need a table for Student's coefficient."""
    parts = (part for formula in line.rule.formulas for part in walk(formula))
    for call in dict.fromkeys(part for part in parts if isinstance(part, Call) and part.function == "student"):
        values = (exact(each, digits=5) for each in items_of(plain_number(call, line.in_limits)))
        yield join(" = ", [_put_in(call, line.in_limits), join("; ", values)])


def legend(sheet: Sheet, out: Judgement, cited: Mapping[str, Quantity]) -> Iterator[Pair]:
    """What each name in the formulas stood for."""
    typed = out.facts.values or {}
    symbols = {name: symbol for rule in sheet.rules for name, symbol in rule.symbols.items()}
    for number, row in enumerate(sheet.rows):
        said: list[object] = [_stated(name, each) for name, each in row.given.items()]
        if row.label is not None and said:
            yield row.label, join("; ", said)
        for name, each in sheet.inputs.items():
            if (key := sheet.key(number, name)) in typed:
                label = join(
                    ", ", filter(None, [Pattern("{a} ({b})", a=each.label, b=symbols.get(name, name)), row.label])
                )
                yield from ((label, shown) for _, shown in in_lines([out.field_of(key)], typed))
    if sheet.constants:
        yield Msg("Constants"), join("; ", (_stated(name, each) for name, each in sheet.constants.items()))
    for name, quantity in cited.items():
        if quantity.value is not None:
            yield Pattern("{a} ({b})", a=quantity.label, b=name), join("; ", figures_of(quantity))


def _stated(name: str, given: Given) -> Wording:
    return join(" = ", [name, join("; ", (exact(each, given.unit, 12) for each in items_of(given.value)))])


def table(title: Wording, held: Sequence[Held], sheet: Sheet) -> Table:
    """For the screen: every row's results, of which the list of results has only the deciding ones."""
    rows = []
    for row in sheet.rows:
        if results := [each.deciding for each in held if each.line.row is row]:
            rows.append([row.label, *map(cell, results), *[""] * (len(sheet.rules) - len(results))])
    return Table(title, ["", *(rule.of.label for rule in sheet.rules)], rows)


def cell(result: Result) -> Wording:
    return join(" ", [result.figures()[0], *([MARKS[False]] if result.passed is False else [])])
