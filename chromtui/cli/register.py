"""`register`."""

import gc
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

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
    **told: str | None,
) -> None:
    # In so short a process the garbage collector only costs time.
    gc.disable()
    for first, second, both in (("--csv", "--json", as_csv and as_json), ("--mark", "--answer", mark and answer)):
        if both:
            raise UserError(Msg("it does not go with {x}", x=second), first)
    given = {key: text for key, text in told.items() if text is not None}
    if stray := [key for key in given if not mark or (key == "record" and mark != "accepted")]:
        needed = "--mark accepted" if stray[0] == "record" else "--mark"
        raise UserError(Msg("it goes only with {x}", x=needed), f"--{stray[0]}")
    folders = list(dict.fromkeys(map(find_folder, ids)))
    named = {folder.name for folder in folders}
    if settings:
        _set(settings)
    if mark:
        named = _mark(folders, {"state": mark, **given})
    if answer:
        named = _answer(Path(answer).expanduser(), named)
    rows, faults = load_register()
    warn(*marked(faults))
    rows = [row for row in rows if serial is None or folded(row.session.serial) == folded(serial)]
    form, day = "csv" if as_csv else "json" if as_json else "", today()

    def wanted(row: Row) -> bool:
        return (not named or row.session.id in named) and (not unsent or row.state in OUTSTANDING)

    if due is None:
        _list(list(filter(wanted, rows)), form, day, serial is not None)
        return
    standards = [] if named or unsent else standards_due()
    standards = [each for each in standards if serial is None or folded(each.serial) == folded(serial)]
    _list_due([one for one in falling_due(rows, standards, day, due) if not one.row or wanted(one.row)], form, day)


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
