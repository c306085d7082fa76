"""A series' table: a row for each injection, and the running RSD beneath."""

from chromtui.figures import Figure, handy_unit
from chromtui.messages import Msg, join
from chromtui.units import UnitName
from procedures.definition.context import Context
from procedures.definition.outcome import Row
from procedures.steps.injections import parameter_unit
from procedures.steps.series import SYMBOLS, scatter
from screens.menu import Cursor
from screens.text import FAINT, Lines, columns, line

LEGEND = Msg(
    "In the table: ? a straggler and ?? an outlier by Grubbs' test, x excluded, ! needs your decision, m integrated "
    "by hand. F2 opens the chosen row's peak, excludes it or corrects it.",
    "В таблице: ? — квазивыброс, ?? — выброс по критерию Граббса, x — исключён, ! — нужно ваше решение, m — ручная "
    "разметка. F2 открывает пик выбранного ввода, исключает или исправляет его.",
)
_SUSPECT = {"straggler": "?", "outlier": "??"}


def _mark(row: Row) -> str:
    injection = row.injection
    if injection.excluded or injection.source.fault:
        return "x" if injection.excluded else "!"
    return _SUSPECT.get(row.suspicion, "") + "m" * bool(injection.source.details.get("manual"))


def _column(context: Context, rows: list[Row], name: str) -> list[object]:
    base = parameter_unit(context, name)
    unit = "min" if name == "retention" else handy_unit(max(row.figures.get(name, 0) for row in rows), base)
    values = (Figure(row.figures[name], base).to(unit).value if name in row.figures else None for row in rows)
    rsd = scatter(rows).get(name)
    return [
        join(", ", [SYMBOLS[name], UnitName(unit)]),
        *("—" if value is None else Figure(value, digits=5) for value in values),
        "" if rsd is None else Figure(rsd),
    ]


def table(context: Context, rows: list[Row], judged: set[str], cursor: Cursor, height: int) -> Lines:
    timed = any("retention" in row.figures for row in rows)
    cells = [
        ["№", *(row.injection.number for row in rows), "%"],
        *(_column(context, rows, name) for name in SYMBOLS if name in judged or (name == "retention" and timed)),
        ["", *map(_mark, rows), Msg("RSD", "СКО")],
    ]
    heading, *lines, total = columns(list(zip(*cells, strict=True)))
    heading.stylize(FAINT)
    width = max(each.cell_len for each in (heading, total, *lines)) + 2
    return [line("  ", heading), *cursor.draw(lines, width, height - 2), line("  ", total if scatter(rows) else "")]
