"""Whether a session's folder is as it was written, and its results follow from its raw data."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from chromtui import __version__
from chromtui.figures import Figure
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, Wording, explain, join
from chromtui.store import journal
from chromtui.store.journal import JOURNAL, read_entries
from chromtui.store.storage import DAMAGED, NEWER
from procedures.definition.entries import Entry
from procedures.definition.entries.closing import AfterClosing, Finished
from procedures.definition.entries.opening import Opened
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, Values, parse
from procedures.definition.outcome import LABELS
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.intake.channel import File
from procedures.paperwork import closing
from procedures.paperwork.sources import intact
from procedures.session.session import Session
from procedures.session.summary import VERDICTS
from procedures.steps.base import Measured
from procedures.steps.series import Series
from procedures.verdict.assessment import assess
from procedures.verdict.fold import fold
from procedures.verdict.outcome import Outcome

# Far above what two PCs' arithmetic differs by, and far below a printed digit.
_TOLERANCE = 1e-6


def check(folder: Path) -> list[Wording]:
    """Everything that is wrong with the folder; nothing where it is intact."""
    try:
        rows, breaks = read_entries(folder)
        entries = [] if breaks else [Entry.read(row) for row in rows]
        # Nothing is worked out from a journal or from files that cannot be trusted.
        if faults := [*breaks, *_files(folder, rows)]:
            return faults
        session = Session(folder)
        reworked = [*_figures(session), *_closings(session)]
        return [*_protocols(folder, entries), *reworked, *(_other_release(entries) if reworked else ())]
    except UserError as error:
        if error.message is NEWER:
            raise
        return [error]
    except OSError as error:
        raise explain(error) from None
    except (LookupError, TypeError, ValueError, AttributeError):
        # An entry that the program could not have written.
        return [UserError(DAMAGED, JOURNAL)]


def _other_release(entries: Sequence[Entry]) -> Iterator[Wording]:
    text = Msg(
        "the session was made with chromtui {a}, whose analysis may differ from {b}'s; check it with that version",
        "сеанс выполнен в chromtui {a}, где обработка могла быть иной, чем в {b}; проверьте его той версией",
    )
    versions = dict.fromkeys(entry.program for entry in entries if isinstance(entry, Opened | Finished))
    return (text(a=version, b=__version__) for version in versions if version != __version__)


def _files(folder: Path, entries: Sequence[journal.Entry]) -> Iterator[Wording]:
    for name, digest in dict.fromkeys(pair for entry in entries for pair in entry.files.items()):
        if not (folder / name).is_file():
            yield Msg("{name}: the file is missing", "{name}: файл отсутствует", name=name)
        elif not intact(folder / name, digest):
            yield Msg("{name}: the file was changed", "{name}: файл изменён", name=name)


def _protocols(folder: Path, entries: Sequence[Entry]) -> Iterator[Wording]:
    """A protocol that is absent is no fault, since the journal can print it again."""
    signed = closing.protocol_files(entries)
    for path in sorted(folder.glob("protocol*.md")):
        if path.name in signed and not closing.is_signed(path.read_bytes(), *signed[path.name]):
            yield join(": ", [path.name, closing.NOT_SIGNED])
        elif path.name not in signed and closing.SIGNED_NAME.fullmatch(path.name):
            text = Msg(
                "{name}: the journal has no entry that closes the session with this protocol",
                "{name}: в журнале нет записи, которой сеанс закрыт с этим протоколом",
            )
            yield text(name=path.name)


def _figures(session: Session) -> Iterator[Wording]:
    """Read the raw files again, for every figure that is in use."""
    differs = Msg(
        "{where}: reading {file} again does not give the figures in the journal",
        "{where}: повторная обработка файла {file} не даёт значений, записанных в журнале",
    )
    for outcome in session.assessment.outcomes:
        step, source = outcome.step, outcome.facts.source
        if isinstance(step, Measured) and source.file and not source.fault and not _step_holds(session, step, outcome):
            yield differs(where=step.title, file=source.file)
        for injection in outcome.facts.injections:
            if not (isinstance(step, Series) and injection.source.file and injection.values):
                continue
            if not _injection_holds(session, step, injection):
                where = Msg("{step}, injection {n}", "{step}, ввод {n}", step=step.title, n=injection.number)
                yield differs(where=where, file=injection.source.file)


def _step_holds(session: Session, step: Measured, outcome: Outcome) -> bool:
    source: Source = outcome.facts.source
    try:
        options = parse(step.options(session.context), source.options).require()
        # The window came from the injections as they stood then.
        if source.details.get("window"):
            options["window"] = source.details["window"]
        again = step.measure(session.context, File(session.folder / source.file), options).values
    except UserError:
        return False
    return _same_values(outcome.fields, outcome.facts.values or {}, again)


def _injection_holds(session: Session, step: Series, injection: Injection) -> bool:
    source = injection.source
    try:
        if "row" in source.details:
            text = decode((session.folder / source.file).read_bytes())
            again = series_work.table_rows(session, step, text)[source.details["row"] - 1]
        else:
            again = series_work.read_injection(session, step, source)[0]
    except (UserError, IndexError):
        return False
    return _same_values(step.row_fields(session.context), injection.values, again)


def _same_values(fields: list[Field], stored: Values, again: Values) -> bool:
    return stored == again or _same(parse(fields, stored).values, parse(fields, again).values)


def _same(a: Any, b: Any, least: float = 0) -> bool:
    """Equal but for the last bits. `least` is the scale of a figure that may come out near zero."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key], least) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(_same(x, y, least) for x, y in zip(a, b, strict=True))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * least)
    return bool(a == b)


def _closings(session: Session) -> Iterator[Wording]:
    """Judge the facts again as they stood at each closing."""
    entries, closed = session.entries, False
    for index, entry in enumerate(entries):
        if closed and not isinstance(entry, AfterClosing):
            text = Msg("entry {n} was added to a closed session", "запись {n} добавлена в закрытый сеанс")
            yield text(n=entry.number)
        closed = entry.kind == "finish" or (closed and entry.kind != "amend")
        if not isinstance(entry, Finished):
            continue
        assessment = assess(session.procedure, fold(entries[:index]))
        faults = list(_results(entry.results, assessment.results_json()))
        if assessment.verdict != entry.verdict:
            text = Msg("signed as “{a}”, but the data give “{b}”", "подписано «{a}», а из данных следует «{b}»")
            faults.append(text(a=VERDICTS[entry.verdict], b=VERDICTS[assessment.verdict]))
        yield from (Msg("entry {n}: {fault}", "запись {n}: {fault}", n=entry.number, fault=fault) for fault in faults)


def _results(signed: Mapping[str, Any], again: Mapping[str, Any]) -> Iterator[Wording]:
    text = Msg(
        "{what}: the signed result ({a}), its limit or its mark is not what the data give ({b})",
        "{what}: подписанный результат ({a}), его норма или оценка расходятся с данными ({b})",
    )
    for name in {**signed, **again}:
        pair = signed.get(name), again.get(name)
        if not _same(*pair, least=(pair[1] or {}).get("limit") or 0):
            a, b = (Figure(each["value"], each["unit"], 7) if each else "—" for each in pair)
            yield text(what=LABELS.get(name.removeprefix("later_"), name), a=a, b=b)
