"""Makes a session from a record file."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path
from typing import Any, get_args

from chromtui.formats.small_files import parse_toml, read_small
from chromtui.messages import Counted, Msg, UserError, Wording, inside, say
from chromtui.store.clock import Stamp
from procedures.definition.entries.work import Cause
from procedures.definition.fields import (
    REQUIRED,
    UNKNOWN_KEY,
    Field,
    Readings,
    Unquoted,
    Values,
    choice,
    parse,
    unequal,
    whole,
    words,
)
from procedures.definition.rows import PARAMETER_NAMES
from procedures.definition.source import Source
from procedures.intake import injections, series_work
from procedures.intake.files import measure
from procedures.intake.series_files import take_file
from procedures.session import precedent
from procedures.session.beginning import new_session
from procedures.session.library import find_procedure, load_procedure
from procedures.session.session import Session
from procedures.steps.base import Series, Step
from procedures.steps.reading import picking

Table = dict[str, Any]
_RECORD = Source("record")
_NOT_A_TABLE = Msg("must be a table")
_NOT_A_LIST = Msg("must be a list in square brackets")


def _text(value: object, key: str) -> str:
    if isinstance(value, bool):
        return Unquoted("yes" if value else "no")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, dict | list):
        raise UserError(Msg("a single value is expected"), key)
    return Unquoted(value) if isinstance(value, float) else " ".join(say(value).split())


def flatten(table: Table, prefix: str = "", rows: bool = False) -> dict[str, str]:
    """A TOML table as the dotted keys and plain texts that fields read. With `rows`, a list may hold lists."""
    values: dict[str, str] = {}
    for name, value in table.items():
        key = prefix + name
        if isinstance(value, dict) and name in ("flask", "pipette") and value.keys() == {"volume", "tolerance"}:
            values[key] = f"{_text(value['volume'], key)} ± {_text(value['tolerance'], key)}"
        elif isinstance(value, dict):
            values |= flatten(value, f"{key}.")
        elif isinstance(value, list) and all(isinstance(each, dict) for each in value):
            values[key] = str(len(value))
            for number, each in enumerate(value, 1):
                values |= flatten(each, f"{key}.{number}.")
        elif rows and isinstance(value, list) and all(isinstance(each, list) for each in value):
            values |= flatten({str(number): each for number, each in enumerate(value, 1)}, f"{key}.")
        elif isinstance(value, list):
            values[key] = "; ".join(_text(each, key) or '""' for each in value)
        else:
            values[key] = _text(value, key)
    return values


@contextmanager
def _under(key: str) -> Iterator[None]:
    """Name a fault by its full key."""
    try:
        yield
    except UserError as error:
        where = say(error.where)
        is_key = where.replace(".", "").replace("_", "").isalnum() and where.isascii() and where.islower()
        raise UserError(error.message, f"{key}.{where}") if is_key else error.inside(key) from None


def _take_tables(record: Table, steps: list[Step]) -> dict[str, Table]:
    """Move each step's table out of the record, the innermost first."""
    tables = {}
    for step in sorted(steps, key=lambda step: -step.table.count(".")):
        table = _take_keys_of_a_wait(record, step) if step.as_timed else _take_table(record, step)
        if table is not None and not isinstance(table, dict):
            raise UserError(_NOT_A_TABLE, step.table)
        if table is not None:
            tables[step.id] = table
    for name, value in record.items():
        if name not in ("instrument", "lab", "standards", "arshin", "mode", "modules") and isinstance(
            value, dict | list
        ):
            raise UserError(UNKNOWN_KEY, name)
    return tables


def _take_keys_of_a_wait(record: Table, step: Step) -> Table:
    """A wait has no table: its keys stand in the table of the series after it."""
    holder = record.get(step.table.partition(".")[0])
    if not step.record or not isinstance(holder, dict):
        return {}
    return {key: holder.pop(key) for key in ("unbroken", "shortened_because") if key in holder}


def _take_table(record: Table, step: Step) -> object:
    """The step's table is `[name]`, `[outer.name]`, or one of the `[[name]]` by its number. None where it is absent."""
    outer, _, inner = step.table.partition(".")
    holder = record.get(outer)
    if not inner:
        if not step.computed:
            return record.pop(outer, None)
        # It has nothing to enter, and an empty table says no more than that.
        if holder == {}:
            del record[outer]
        return None
    if isinstance(holder, dict):
        return holder.pop(inner, None)
    if not (inner.isdigit() and isinstance(holder, list)):
        return None
    table = None
    if int(inner) <= len(holder):
        # Its place is kept, so that the others keep their numbers.
        table, holder[int(inner) - 1] = holder[int(inner) - 1], None
    if all(each is None for each in holder):
        del record[outer]
    return table


def import_record(path: Path) -> tuple[Session, list[Wording]]:
    """The new session, and remarks on what in the record was not used."""
    data = read_small(path)
    with inside(path):
        record = parse_toml(data)
        if "procedure" not in record:
            raise UserError(REQUIRED, "procedure")
        procedure_file = find_procedure(_text(record.pop("procedure"), "procedure").lower())
        confirmations = _list(record, "confirmed")
        tables = _take_tables(record, load_procedure(procedure_file).steps)
        with new_session(procedure_file, flatten(record), record=say(path.name)) as session:
            steps = [outcome.step for outcome in session.assessment.walk]
            for step in _steps_given(steps, tables):
                with _under(step.table):
                    _import_step(session, step, tables.get(step.id, {}), path.parent)
            unused = [step for step in session.procedure.steps if tables.get(step.id) and step not in steps]
            for step in unused:
                _check_unused(session, step, tables[step.id])
            precedent.compare(session)
            unheeded = list(_import_confirmations(session, confirmations))
    remark = Msg("[{table}] does not apply to this verification and was not used")
    remarks: list[Wording] = [*(remark(table=step.table) for step in unused), *unheeded]
    if not (session.procedure.measures_the_room or "date" in session.facts.header):
        remarks.append(Msg("the record has no `date`, so the protocol is dated by its other times or by today"))
    if session.assessment.ended and session.assessment.ended > Stamp.now().at:
        remarks.append(Msg("by this computer's clock, the record's date is in the future"))
    return session, remarks


def _steps_given(steps: list[Step], tables: dict[str, Table]) -> list[Step]:
    """The steps to enter, up to the last that has a table of its own."""
    given = [step for step in steps if step.id in tables and not step.as_timed]
    reached = steps[: steps.index(given[-1]) + 1] if given else []
    # A wait and a second solution that the record passes over are the verifier's word.
    has_later_series = any(step.as_series and step.as_series.is_later for step in given)
    return [step for step in reached if (has_later_series if step.between_series else step.id in tables)]


def _check_unused(session: Session, step: Step, table: Table) -> None:
    """A misprint in a form is still named, though the form does not count."""
    if not step.as_series and "file" not in table:
        with _under(step.table):
            values = step.from_record(session.context, flatten(table, rows=step.takes_rows))
            step.parse(session.context, values, from_record=True).require(gaps=True)


def _import_step(session: Session, step: Step, table: Table, base: Path) -> None:
    if series := step.as_series:
        _import_series(session, series, table, base)
    elif (measured := step.as_measured) and "file" in table:
        file = _path(base, table.pop("file"), "file")
        options = measured.usual_options(session.context) | flatten(table)
        parse(measured.options(session.context), options).require()
        with _under("file"):
            measure(session, measured, file, Source("file", options=options, in_record=True))
    else:
        session.enter(step, step.from_record(session.context, flatten(table, rows=step.takes_rows)), source=_RECORD)


def _path(base: Path, value: object, key: str) -> Path:
    if not isinstance(value, str) or not value.strip():
        raise UserError(Msg("a file's path is expected"), key)
    return base / say(value).strip().replace("\\", "/")


def _list(table: Table, key: str) -> list[Any]:
    if not isinstance(value := table.pop(key, []), list):
        raise UserError(_NOT_A_LIST, key)
    if len(value) > 200:
        raise UserError(Counted("more than {n} value", "more than {n} values", n=200), key)
    return value


def _import_file(session: Session, step: Series, file: object, base: Path, options: Values) -> None:
    """A path, or a table with the path and what is to be taken of that file."""
    own, answers = {}, {}
    if isinstance(file, dict):
        table, file, label = file, file.pop("file", None), Msg("Lines")
        own = flatten(table)
        lines = [whole(key, label, 1, 10**6, many=True, optional=True) for key in ("take", "leave")]
        said = parse(lines, {key: own.pop(key) for key in ("take", "leave") if key in own}).require()
        answers = {line: key == "take" for key, numbers in said.items() for line in numbers}
        parse(
            [one for one in injections.option_fields(session, step) if one.key in ("sheet", "injection")], own
        ).require()
    source = Source("file", options={**options, **own}, in_record=True)
    take_file(session, step, _path(base, file, "file" if own or answers else ""), source, answers=answers)


def _import_confirmations(session: Session, confirmations: list[Any]) -> Iterator[Wording]:
    """A doubt that is not raised is only remarked on, since a later release may raise fewer."""
    label = Msg("Confirmation")
    for number, each in enumerate(confirmations, 1):
        with _under(f"confirmed.{number}"):
            said = _read(each, [words("doubt", label), words("reason", label)])
            if any(doubt.id == said["doubt"] for doubt in session.assessment.doubts):
                session.confirm(said["doubt"], said["reason"])
            else:
                text = Msg("confirmed.{n}: there is no doubt “{id}”")
                yield text(n=number, id=said["doubt"])


def _read(table: object, fields: list[Field]) -> Readings:
    if not isinstance(table, dict):
        raise UserError(_NOT_A_TABLE)
    return parse(fields, flatten(table)).require()


def _import_series(session: Session, step: Series, table: Table, base: Path) -> None:
    columns = {name: _list(table, name) for name in PARAMETER_NAMES if name in table}
    files, excluded = _list(table, "files"), _list(table, "excluded")
    if files and columns:
        raise UserError(Msg("give either files or figures, not both"), "files")
    for key, complaint in unequal(columns, *columns).items():
        raise UserError(complaint, key)
    values = flatten(table)
    closing = {key: values.pop(key) for key in [step.stated_time.key] if key in values}
    reading = picking.peak_options(session.context.signal)
    options = {one.key: values.pop(one.key) for one in reading if one.key in values}
    parse(reading, options).require()
    at = parse([step.stated_time], closing).require().get(step.stated_time.key)
    session.enter(step, step.from_record(session.context, values), source=Source("record", options=options))

    rows = [
        {name: _text(cell, name) or '""' for name, cell in zip(columns, row, strict=True)}
        for row in zip(*columns.values(), strict=True)
    ]
    if rows:
        series_work.add_typed(session, step, rows, _RECORD)
    options = injections.usual_options(session, step) | options
    for number, file in enumerate(files, 1):
        with _under(f"files.{number}"):
            _import_file(session, step, file, base, options)
    label = Msg("Exclusion")
    cause = choice("cause", label, dict.fromkeys(get_args(Cause), label), optional=True)
    for number, each in enumerate(excluded, 1):
        with _under(f"excluded.{number}"):
            exclusion = _read(each, [whole("injection", label, 1, 999), words("reason", label), cause])
            series_work.exclude(session, step, exclusion["injection"], exclusion["reason"], exclusion.get("cause"))
    series_work.close(session, step, at, in_record=True)
