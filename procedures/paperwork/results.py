"""Tables of results and of operations. A figure that a problem has voided never gets a pass or a fail."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chromtui.figures import Figure
from chromtui.messages import Lang, Msg, Wording, join, say
from chromtui.units import UnitName
from procedures.definition.context import Context
from procedures.definition.findings import Replicates
from procedures.definition.outcome import MARKS, Result
from procedures.paperwork.history import VOID, in_lines
from procedures.paperwork.model import Block
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome

_NOT_DONE = Msg("not performed", "не проводилась")
_VOID_MEANS = Msg(
    "“Void” marks what was not done as the procedure requires. It says nothing of the instrument.",
    "«Не зачтено» — выполнено с отступлением от методики; о пригодности прибора по этим данным не судят.",
)


class Bare(NamedTuple):
    """A figure or a limit in a table whose heading has the unit."""

    figure: Wording
    unit: str

    def text(self, lang: Lang) -> str:
        return say(self.figure, lang).removesuffix(UnitName(self.unit).text(lang)).rstrip()


def with_unit(label: object, unit: str) -> Wording:
    return join(", ", [label, UnitName(unit)])


def name(result: Result) -> Wording:
    if not result.qualifier:
        return result.label
    # An element reads on from the label; a substance or a peak's number is an aside.
    template = "{a} {b}" if result.name == "detection_limit" else "{a} ({b})"
    return Msg(template, template, a=result.label, b=result.qualifier)


def mark(outcome: Outcome, result: Result) -> object:
    return VOID if not outcome.valid else "—" if result.passed is None else MARKS[result.passed]


def table(outcomes: Sequence[Outcome], columns: tuple[Msg, Msg] | None = None) -> list[Block]:
    """The instrument's figures. A prescribed form names the two `columns`, and has the limit first."""
    measured = [outcome for outcome in outcomes if outcome.step.kind != "solution" and outcome.results]
    names = [result.name for outcome in measured for result in outcome.results]
    heading = columns or (Msg("Measured", "Измерено"), Msg("Allowed", "Допускается"))
    rows: list[list[object]] = [[Msg("Characteristic", "Характеристика"), *heading, Msg("Result", "Вывод")]]
    for outcome in measured:
        # Two tests may yield figures of one name.
        if len(set(names)) < len(names):
            rows.append([outcome.step.title, "", "", ""])
        for result in outcome.results:
            value, limit = result.figures()
            cells = [Bare(value, value.unit), Bare(result.allowed(), value.unit) if limit else "—"]
            rows.append(
                [with_unit(name(result), value.unit), *(cells[::-1] if columns else cells), mark(outcome, result)]
            )
    return [Block("table", rows=rows)] if names else []


_DONE = {"conditions": Msg("kept", "соблюдены"), "solution": Msg("prepared", "приготовлено")}


def state(outcome: Outcome) -> Wording:
    if "not_applicable" in outcome.values or not (outcome.judged or outcome.facts.begun):
        return _NOT_DONE
    if outcome.status == "todo":
        return Msg("not finished", "не закончена")
    if not outcome.valid:
        return VOID
    if outcome.status == "failed":
        return Msg("DOES NOT CONFORM", "НЕ СООТВЕТСТВУЕТ")
    judged = outcome.checks or any(result.of_instrument and result.limit is not None for result in outcome.results)
    return Msg("conforms", "соответствует") if judged else _DONE.get(outcome.step.kind, Msg("done", "выполнено"))


def operations(session: Session) -> list[Block]:
    outcomes = session.assessment.outcomes
    heading = [Msg("Operation", "Операция"), Msg("Clause", "Пункт"), Msg("Outcome", "Результат")]
    blocks = [Block("table", rows=[heading, *([each.step.title, each.step.clause, state(each)] for each in outcomes)])]
    if any(state(outcome) is VOID for outcome in outcomes):
        blocks.append(Block("text", _VOID_MEANS))
    for outcome in outcomes:
        if outcome.step.kind == "software" and outcome.checks:
            found = join(", ", (check.found for check in outcome.checks))
            blocks.append(Block("text", Msg("Software: {x}", "Программное обеспечение: {x}", x=found)))
    return blocks


def form_inputs(context: Context, outcome: Outcome) -> Iterator[tuple[Wording, object]]:
    """What a prescribed form prints beside a result."""
    if outcome.step.kind == "detection" and outcome.results and (series := context.found(outcome.step.id, Replicates)):
        area = Figure(series.means["area"], f"{context.signal.unit}·s", 5).scaled()
        yield Msg("Output signal, mean peak area", "Значение выходного сигнала (средняя площадь пика)"), area
    elif outcome.step.kind == "accuracy" or "not_applicable" in outcome.values:
        yield from in_lines(outcome.fields, outcome.facts.values or {})


def section_verdict(outcomes: Sequence[Outcome]) -> Wording:
    text = Msg("Result: {x}.", "Вывод: {x}.")
    if any(outcome.status == "failed" for outcome in outcomes):
        return text(x=Msg("UNFIT", "НЕГОДЕН"))
    if all(state(outcome) is _NOT_DONE for outcome in outcomes):
        return Msg("Not performed.", "Операция не проводилась.")
    if not all(outcome.valid for outcome in outcomes):
        return text(x=VOID)
    if any(result.passed for outcome in outcomes for result in outcome.results):
        return text(x=Msg("fit", "годен"))
    return Msg("Not judged at this verification.", "При данной поверке не оценивается.")
