"""`register`."""

import gc
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import click

from chromtui.cli.common import command, json_option, needs_ascii, option, pairs, show, show_json, warn
from chromtui.figures import moment
from chromtui.messages import Msg, UserError, join, marked, say
from chromtui.store.clock import today
from procedures.paperwork.register import tables
from procedures.paperwork.register.due import Due, falling_due, standards_due
from procedures.paperwork.register.rows import OUTSTANDING, Row, load_register
from procedures.session.catalog import find_folder, signed_results
from procedures.session.summary import folded

_WIDEST, _BAR = 40, 26
_NOTHING = Msg("Nothing is listed.")


class _Selection(NamedTuple):
    """The part of the register that was asked for. With no `ids`, any session may be in it."""

    ids: set[str]
    serial: str | None
    unsent_only: bool

    def rows(self, rows: Sequence[Row]) -> list[Row]:
        return [row for row in rows if self._has_serial(row.session.serial) and self._wants(row)]

    def dues(self, rows: Sequence[Row], day: date, days: int) -> list[Due]:
        # All of an instrument's rows are needed here, since a later verification renews an earlier one.
        rows = [row for row in rows if self._has_serial(row.session.serial)]
        standards = []
        if not self.ids and not self.unsent_only:
            standards = [each for each in standards_due() if self._has_serial(each.serial)]
        return [due for due in falling_due(rows, standards, day, days) if not due.row or self._wants(due.row)]

    def _has_serial(self, serial: str) -> bool:
        return self.serial is None or folded(serial) == folded(self.serial)

    def _wants(self, row: Row) -> bool:
        if self.ids and row.session.id not in self.ids:
            return False
        return not self.unsent_only or row.state in OUTSTANDING


@command(
    "register",
    Msg("Closed verifications, with their numbers, terms and state at FGIS Arshin."),
)
@click.argument("ids", metavar="[ID]...", nargs=-1)
@option("--csv", "as_csv", is_flag=True, about=Msg("A table for Excel."))
@json_option
@option("--serial", metavar="S", about=Msg("One instrument, with its history."))
@option(
    "--due",
    type=click.IntRange(0, 36600),
    metavar="DAYS",
    about=Msg("Verifications and standards that lapse within so many days."),
)
@option("--unsent", is_flag=True, about=Msg("Only what Arshin has yet to accept."))
@option(
    "--mark",
    type=click.Choice(["sent", "accepted", "rejected", "unsent", "exempt"]),
    about=Msg("Record these sessions' state at Arshin."),
)
@option("--record", metavar="NUMBER", about=Msg("With --mark accepted: its number."))
@option("--reason", metavar="TEXT", about=Msg("With --mark: a remark."))
@option("--day", metavar="DATE", about=Msg("With --mark: when, if not today."))
@option(
    "--answer",
    metavar="FILE",
    about=Msg("Take the numbers from the portal's answer."),
)
@option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    about=Msg("Change a deadline, such as working_days=30."),
)
def register_command(
    ids: tuple[str, ...],
    as_csv: bool,
    as_json: bool,
    serial: str | None,
    due: int | None,
    unsent: bool,
    mark: str | None,
    answer: str | None,
    settings: tuple[str, ...],
    **mark_details: str | None,
) -> None:
    # In so short a process the garbage collector only costs time.
    gc.disable()
    if as_csv and as_json:
        raise _clash("--csv", "--json")
    if mark and answer:
        raise _clash("--mark", "--answer")
    details = _checked_details(mark, mark_details)

    folders = list(dict.fromkeys(map(find_folder, ids)))
    named = {folder.name for folder in folders}
    if settings:
        _set(settings)
    if mark:
        named = _mark(folders, {"state": mark, **details})
    if answer:
        named = _answer(Path(answer).expanduser(), named)

    rows, faults = load_register()
    warn(*marked(faults))
    selection, form, day = _Selection(named, serial, unsent), _form(as_csv, as_json), today()
    if due is None:
        _list(selection.rows(rows), form, day, with_history=serial is not None)
    else:
        _list_due(selection.dues(rows, day, due), form, day)


def _clash(first: str, second: str) -> UserError:
    return UserError(Msg("it does not go with {x}", x=second), first)


def _checked_details(mark: str | None, options: dict[str, str | None]) -> dict[str, str]:
    """Those of --record, --reason and --day that were given. Each is refused without the --mark that it belongs to."""
    given = {key: text for key, text in options.items() if text is not None}
    for key in given:
        if key == "record":
            needed, allowed = "--mark accepted", mark == "accepted"
        else:
            needed, allowed = "--mark", bool(mark)
        if not allowed:
            raise UserError(Msg("it goes only with {x}", x=needed), f"--{key}")
    return given


def _form(as_csv: bool, as_json: bool) -> str:
    if as_csv:
        return "csv"
    return "json" if as_json else "text"


def _list(rows: Sequence[Row], form: str, day: date, with_history: bool) -> None:
    if form == "csv":
        sys.stdout.buffer.write(tables.as_csv(rows))
    elif form == "json":
        show_json(
            [tables.as_json(row) | ({"results": signed_results(row.session)} if with_history else {}) for row in rows]
        )
    else:
        _table(
            ["ID", *tables.HEADINGS, ""],
            [[row.session.id[-6:], *tables.cells(row, day), row.remarks()] for row in rows],
        )
        if with_history:
            _history(rows)


def _list_due(dues: Sequence[Due], form: str, day: date) -> None:
    if form == "csv":
        sys.stdout.buffer.write(tables.due_csv(dues))
    elif form == "json":
        show_json([tables.due_json(each) for each in dues])
    else:
        _table(tables.DUE_HEADINGS, [tables.due_cells(each, day) for each in dues])


def _laid_out(cells: Sequence[Sequence[str]]) -> list[str]:
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(*cells, strict=True)]
    return [say("  ".join(map(str.ljust, row, widths))).replace("\n", " ").rstrip() for row in cells]


def _table(headings: Iterable[object], cells: Sequence[Sequence[str]]) -> None:
    click.echo("\n".join(_laid_out([list(map(say, headings)), *cells])) if cells else say(_NOTHING))


def _history(rows: Sequence[Row]) -> None:
    from procedures.paperwork.register.trends import LEGEND, trends

    if made := trends(rows):
        show(join("", ["\n", LEGEND]))
    lines = iter(
        _laid_out([list(map(say, point.cells(_BAR, needs_ascii()))) for trend in made for point in trend.points])
    )
    for trend in made:
        show(join("", ["\n", trend.row.session.instrument(), ": ", trend.label]))
        for _ in trend.points:
            show(" ", next(lines))


def _set(settings: Sequence[str]) -> None:
    from procedures.paperwork.register.deadline_fields import deadline_values, set_deadlines

    values = deadline_values()
    set_deadlines(values | pairs(settings, values))


def _mark(folders: Sequence[Path], values: dict[str, str]) -> set[str]:
    from procedures.paperwork.register.reporting import report
    from procedures.session.session import Session

    if not folders:
        raise UserError(Msg("name the sessions by their ids"), "--mark")
    try:
        return {session.id for session in report([Session(folder) for folder in folders], values)}
    except UserError as error:
        error.where = f"--{error.where}" if error.where in ("record", "reason", "day") else error.where
        raise


def _answer(path: Path, named: set[str]) -> set[str]:
    from procedures.paperwork.register.answer_file import read_answer
    from procedures.paperwork.register.answers import NO_UPLOAD, candidates, take_answer

    replies = read_answer(path)
    found = [(each, [name for sent in each.records for name in sent.sessions]) for each in candidates(replies)]
    found = [each for each in found if named <= set(each[1])]
    if not found:
        raise UserError(NO_UPLOAD, path)
    if found[1:]:
        text = Msg("it may answer any of these uploads; add the id of a session that only the right one held:")
        lines = (
            join("  ", ["", moment(each.made), each.records[0].instrument, *names[:5]]) for each, names in found[:20]
        )
        raise UserError(join("\n", [text, *lines]), path)
    warn(*marked(take_answer(found[0][0], replies)))
    return set(found[0][1])
