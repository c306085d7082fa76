"""Results against their limits, beside last time's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rich.text import Text

from chromtui.figures import moment
from chromtui.messages import Msg, marked
from procedures.definition.entries.closing import Finished
from procedures.definition.outcome import Table
from procedures.definition.result import MARKS, Result
from procedures.verdict.assessment import Assessment
from procedures.verdict.outcome import Outcome
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, columns, fit, line, paragraphs, plain, progress

_BAR = 8
_SO_FAR = Msg("so far")
Cells = list[object]


def _gauge(result: Result, style: str) -> Text:
    """How much of the limit is used."""
    return progress(min(result.share, 1) + 0.99 / _BAR, _BAR, style) if result.limit else Text()


def _then(result: Result, name: str, last: Finished | None) -> Text:
    before = last.results.get(name) if last and result.of.of_instrument else None
    if not before or before["unit"] != result.unit:
        return Text()
    return plain(replace(result, value=before["value"]).figures()[0], FAINT)


def result_row(result: Result, name: str = "", last: Finished | None = None, final: bool = True) -> Cells:
    """A figure that is not `final` is neither a pass nor a failure."""
    style = BAD if result.passed is False else CAUTION if result.near else GOOD
    value = result.figures()[0]
    return [
        result.label,
        plain(value.to(result.of.on_screen or value.unit), "bold"),
        result.allowed(),
        _gauge(result, style),
        "" if result.passed is None else plain(MARKS[result.passed], style) if final else plain(_SO_FAR, FAINT),
        _then(result, name or result.name, last),
    ]


def awaited_row(limit: Result, last: Finished | None) -> Cells:
    """A limit that has no figure yet."""
    then = _then(limit, limit.name, last)
    return [limit.label, plain("—", FAINT), limit.allowed(), plain("─" * _BAR, FAINT), "", then]


def outcome_rows(outcome: Outcome, last: Finished | None) -> list[Cells]:
    checks: list[Cells] = [
        [check.label, check.found, check.required, "", plain(MARKS[check.passed], GOOD if check.passed else BAD), ""]
        for check in outcome.checks
        if check.required
    ]
    return checks + [
        result_row(result, outcome.step.result_name(result.name), last, outcome.valid or not result.of.of_instrument)
        for result in outcome.results
    ]


def tabulated(rows: Sequence[Cells], width: int) -> Lines:
    """The gauge gives way first, and then the labels are cut."""
    if not rows:
        return []
    no_gauge = [[*row[:3], *row[4:]] for row in rows]
    for cells, gap in ((rows, 2), (no_gauge, 2), (no_gauge, 1)):
        lines = columns(cells, gap)
        if (over := max(each.cell_len for each in lines) - width) <= 0:
            return lines
    room = max(max(line(row[0]).cell_len for row in rows) - over, 12)
    return columns([[fit(line(row[0]), room), *row[1:]] for row in no_gauge], 1)


def panel(assessment: Assessment, own: Sequence[Outcome], last: Finished | None, room: int, width: int) -> Lines:
    """A step's own results and the limits that await it, below as many of the latest others as there is `room` for."""
    rows = [row for outcome in own for row in outcome_rows(outcome, last)]
    for outcome in own:
        had = {result.name for result in outcome.results}
        rows += [awaited_row(one, last) for one in outcome.step.limits(assessment.context) if one.name not in had]
    shown = {outcome.step.id for outcome in own}
    others = [
        result_row(result, outcome.step.result_name(result.name), last, outcome.valid)
        for outcome in assessment.outcomes
        if outcome.step.id not in shown
        for result in outcome.results
        if result.of.of_instrument and result.limit is not None
    ]
    rows = [*(others[len(rows) - room :] if room > len(rows) else []), *rows]
    return tabulated(rows, width) or [plain(Msg("None yet."), FAINT)]


def last_time(last: Finished | None) -> object:
    return Msg("grey: {day}", day=moment(last.day)) if last else ""


def flagged(messages: Iterable[object], width: int, style: str = BAD, mark: str = "!") -> Lines:
    return paragraphs(marked(messages, mark), width, style)


def table_lines(table: Table) -> Lines:
    heading, *rows = columns([table.heading, *table.rows])
    heading.stylize("bold cyan")
    return [heading, *rows]
