"""Tables of injections, pasted or in a file. No row joins a series, or is left out of it, in silence."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError, freeze, inside
from procedures.definition.fields import Values, parse
from procedures.definition.source import Details, LeftOut, Source
from procedures.intake import injections
from procedures.intake.files import attached
from procedures.session.session import Session
from procedures.steps.base import Series

if TYPE_CHECKING:
    from chromtui.formats.injection_table import InjectionTable, Row

# By line: whether the row is an injection.
Answers = Mapping[int, bool]


def preview(what: str | Path, sheet: str | None = None) -> "InjectionTable | None":
    """What would become of each row of a paste or a file. None for a file that is no table of injections."""
    from chromtui.formats.injection_table import table_in_text
    from chromtui.formats.tables import table_in_file

    return table_in_file(what, sheet) if isinstance(what, Path) else table_in_text(what)


def mark(row: "Row") -> str:
    """What tells a row from any other, wherever its table has put it."""
    return hashlib.sha256(repr(sorted(row.figures.items()) or row.cells).encode()).hexdigest()[:12]


def row_marks(path: Path) -> list[str]:
    """Of a table's possible injections. Any other file has none."""
    try:
        table = preview(path)
    except (UserError, OSError):
        return []
    return [mark(row) for row in (*table.taken, *table.unclear)] if table else []


def add_table(
    session: Session, step: Series, what: str | Path, answers: Answers | None = None, sheet: str | None = None
) -> None:
    """Refuses while an unclear row has no answer."""
    if isinstance(what, str):
        table = preview(what)
        assert table
        injections.add(session, step, rows_of(session, step, table.answered(answers or {}), Source()), {})
        return
    with attached(session, what, Source("file", options={"sheet": sheet} if sheet else {})) as (source, files):
        if not (table := preview(session.folder / source.file, sheet)):
            raise UserError(Msg("this is no table of injections"), what)
        injections.add(session, step, rows_of(session, step, table.answered(answers or {}), source), files)


def rows_of(
    session: Session, step: Series, table: "InjectionTable", source: Source, unasked: bool = False
) -> injections.Rows:
    """With nobody to ask, an unclear row goes the likelier way, and is marked so that it becomes a doubt."""
    guessed = {row.line: row for row in table.unclear} if unasked else {}
    table = table.answered({line: row.likely for line, row in guessed.items()})
    taken = table.injections()
    rows = [_figures(session, step, row) for row in taken]
    for row, values in zip(taken, rows, strict=True):
        with inside(row.place):
            injections.check_rows(session, step, [values], lenient=False)
    figures = [parse(step.row_fields(session.context), values).values for values in rows]
    times = [each["retention"] for each in figures if "retention" in each]
    if times and max(times) > 1.2 * min(times):
        raise UserError(Msg("these rows are different peaks; give one row for each injection of the control peak"))
    details = [
        Details(row=n, line=row.line, fingerprint=_fingerprint(each))
        for n, (row, each) in enumerate(zip(taken, figures, strict=True), 1)
    ]
    for each in details:
        if (guess := guessed.get(each["line"])) and guess.why:
            each["unclear"] = freeze(guess.why)
    if table.left_out:
        details[0]["left_out"] = [_left_out(guessed.get(row.line, row)) for row in table.left_out]
    return [(values, replace(source, details=each)) for values, each in zip(rows, details, strict=True)]


def _figures(session: Session, step: Series, row: "Row") -> Values:
    """Columns that the series does not use are dropped."""
    keys = {one.key for one in step.row_fields(session.context)}
    return {key: text for key, text in row.figures.items() if key in keys}


def _fingerprint(figures: Mapping[str, float]) -> str:
    return hashlib.sha256(repr([f"{figures[key]:.9g}" for key in sorted(figures)]).encode()).hexdigest()


def _left_out(row: "Row") -> LeftOut:
    assert row.why
    cells = [cell[:40] for cell in row.cells[:12]]
    return LeftOut(place=freeze(row.place), cells=cells, why=freeze(row.why), unclear=row.fate == "unclear")


def row_again(session: Session, step: Series, table: "InjectionTable | None", details: Details) -> Values:
    """The figures of the row that an injection came from. Release 1.0.0 kept only its place among those taken."""
    rows = [row for row in (table.rows if table else ()) if row.line == details.get("line")]
    if table and "line" not in details:
        rows = [row for row in table.rows if row.fate != "left out"][details["row"] - 1 :]
    return _figures(session, step, rows[0]) if rows else {}
