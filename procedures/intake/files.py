"""A file joins a session: the session keeps a copy, and reads only that."""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from chromtui.messages import UserError, explain, explained, inside, say
from chromtui.store.faults import log_fault
from chromtui.store.files import write_atomic
from chromtui.store.journal import NotWritten
from procedures.definition.context import Signal
from procedures.definition.entries import Entry
from procedures.definition.faults import fault_of
from procedures.definition.fields import Field, Values, parse
from procedures.definition.source import Source
from procedures.intake.channel import File, file_in_folder
from procedures.session.session import Session
from procedures.steps.base import Measured
from procedures.steps.reading.measurement import Unusable


def measure(
    session: Session,
    step: Measured,
    path: Path,
    source: Source,
    reason: str = "",
    *more: Entry,
    at: datetime | None = None,
) -> None:
    """Fill a step from a file or a recording. A record that gives no figure is kept too, with its fault."""
    fields = step.options(session.context)
    path, source = single_file(session, path, source, session.context.signal, fields)
    options = parse(fields, source.options).require()
    with attached(session, path, source) as (source, files):
        values: Values = {}
        try:
            file = File(session.folder / source.file, session.detector)
            values, details = step.measure(session.context, file, options)
            step.parse(session.context, values, from_record=True).require()
            source = replace(source, details=details)
        except Unusable as fault:
            source = replace(source, fault=fault_of(fault))
        except UserError as error:
            raise error if error.where else error.inside(path) from None
        session.write(session.values_entry(step, values, source, reason, files, at), *more)


def failure(error: Exception) -> UserError:
    """Why a file gave nothing, where nobody is there to be told. A journal that cannot be written is not its fault."""
    if isinstance(error, NotWritten):
        raise error
    if not isinstance(error, UserError):
        return UserError(log_fault(error), code="internal")
    return UserError(error.message, code=error.code)


def single_file(
    session: Session, path: Path, source: Source, signal: Signal, fields: list[Field]
) -> tuple[Path, Source]:
    """The path itself or, of an Agilent `.D` folder, this detector's file in it."""
    if path.suffix.lower() != ".d" or not path.is_dir():
        return path, source
    with explained(path):
        file, channel = file_in_folder(path, signal, parse(fields, source.options).require(), session.detector)
    options = {key: text for key, text in {**source.options, "channel": channel}.items() if text}
    return file, replace(source, options=options)


@contextlib.contextmanager
def attached(session: Session, path: Path, source: Source) -> Iterator[tuple[Source, dict[str, str]]]:
    """Copy a file in, and read only the copy: the original may change. It goes again if it cannot be read."""
    own = any(path.is_relative_to(session.folder / name) for name in ("files", "recordings"))
    copies, new = ([path], False) if own else _copy_in(session, path)
    name = source.name or say("/".join(path.parts[-2:]))
    try:
        yield replace(source, file=str(copies[0].relative_to(session.folder)), name=name), session.checksums(*copies)
    except NotWritten:
        raise
    except UserError as error:
        if new:
            for copy in copies:
                copy.unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                copies[0].parent.rmdir()
        error.where = say(error.where).replace(str(copies[0]), str(path))
        raise


def _copy_in(session: Session, path: Path) -> tuple[list[Path], bool]:
    """The copies of a file and of those that are read with it, and whether they are new to the session."""
    from chromtui import formats

    with explained(path), inside(path):
        formats.recognise(path)  # before the bytes are read: it refuses what is too large
        contents = {each.name: each.read_bytes() for each in (path, *formats.companions(path))}
    folder = session.folder / "files" / hashlib.sha256(b"".join(contents.values())).hexdigest()[:12]
    # They keep their names, since some formats name the channel, or find the companion, by it.
    copies = [folder / (re.sub(r"[^A-Za-z0-9._-]", "_", name)[-60:].lstrip(".") or "file") for name in contents]
    new = not any(copy.exists() for copy in copies)
    try:
        for copy, data in zip(copies, contents.values(), strict=True):
            if not copy.exists():
                write_atomic(copy, data)
    except OSError as error:
        raise NotWritten(explain(error).message, folder) from None
    return copies, new
