"""A step's outcome as lines: results against limits, and what is wrong."""

from collections.abc import Iterable, Sequence

from rich.text import Text

from chromtui.messages import Msg, join
from procedures.definition.outcome import MARKS, Result, Table
from procedures.verdict.outcome import Outcome, Status
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, columns, paragraphs, plain

_STATUSES: dict[Status, tuple[Msg, str]] = {
    "todo": (Msg("to do", "не выполнено"), FAINT),
    "problem": (Msg("in progress", "в работе"), CAUTION),
    "failed": (MARKS[False], BAD),
    "passed": (Msg("done", "выполнено"), GOOD),
}


def status(outcomes: Sequence[Outcome]) -> Text:
    """Of a step and those derived from it."""
    failed = any(outcome.status == "failed" for outcome in outcomes)
    begun = outcomes[0].status == "todo" and outcomes[0].facts.begun
    return plain(*_STATUSES["failed" if failed else "problem" if begun else outcomes[0].status])


def result_row(result: Result) -> list[object]:
    style = BAD if result.passed is False else CAUTION if result.near else GOOD
    value = result.figures()[0]
    return [
        result.label,
        value.to("mg/dm3") if result.name == "concentration" else value,
        result.allowed(),
        plain(result.mark, style),
    ]


def result_lines(outcomes: Iterable[Outcome], width: int) -> Lines:
    rows: list[list[object]] = []
    for outcome in outcomes:
        for check in outcome.checks:
            if check.required:
                rows.append(
                    [
                        check.label,
                        check.found,
                        check.required,
                        plain(MARKS[check.passed], GOOD if check.passed else BAD),
                    ]
                )
        rows += map(result_row, outcome.results)
    return paragraphs(columns(rows), width)


def flagged(messages: Iterable[object], width: int, style: str = BAD) -> Lines:
    return paragraphs((join(" ", ["!", message]) for message in messages), width, style)


def table_lines(table: Table) -> Lines:
    lines = columns([table.heading, *table.rows])
    lines[0].stylize(FAINT)
    return lines


def table_in_brief(table: Table, width: int) -> Lines:
    """Its first and last columns, run together."""
    cells = join("; ", (join(": ", [row[0], row[-1]]) for row in table.rows))
    return paragraphs([join(" — ", [table.heading[-1], cells])], width)


def findings(outcomes: Sequence[Outcome], width: int, height: int) -> Lines:
    """The most that fits: problems first, then results, then tables whole or in brief."""
    lines = [
        *result_lines(outcomes, width),
        *flagged((text for outcome in outcomes for text in outcome.problems), width),
        *flagged((text for outcome in outcomes for text in outcome.warnings), width, CAUTION),
    ]
    for table in (table for outcome in outcomes if outcome.results for table in outcome.tables):
        fitting = (
            each for each in (table_lines(table), table_in_brief(table, width)) if len(lines) + len(each) <= height
        )
        lines += next(fitting, [])
    return lines
