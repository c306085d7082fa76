"""A file joins a session: the session keeps a copy, and reads only that."""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from chromtui.messages import UserError, explain, freeze, say
from chromtui.store.files import write_atomic
from chromtui.store.journal import NotWritten
from procedures.definition.entries import Entry
from procedures.definition.fields import Values, parse
from procedures.definition.source import Source
from procedures.intake.channel import File
from procedures.session.session import Session
from procedures.steps.base import Measured, Unusable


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
    options = parse(step.options(session.context), source.options).require()
    with attached(session, path, source) as (source, files):
        values: Values = {}
        try:
            values, details = step.measure(session.context, File(session.folder / source.file), options)
            step.parse(session.context, values, from_record=True).require()
            source = replace(source, details=details)
        except Unusable as fault:
            source = replace(source, fault=freeze(fault))
        except UserError as error:
            raise error if error.where else error.inside(path) from None
        session.write(session.values_entry(step, values, source, reason, files, at), *more)


@contextlib.contextmanager
def attached(session: Session, path: Path, source: Source) -> Iterator[tuple[Source, dict[str, str]]]:
    """Copy a file in, and read only the copy: the original may change. It goes again if it cannot be read."""
    copy, new = (path, False) if path.is_relative_to(session.folder) else _copy_in(session, path)
    name = str(copy.relative_to(session.folder))
    try:
        yield replace(source, file=name, name=source.name or say("/".join(path.parts[-2:]))), session.checksums(copy)
    except NotWritten:
        raise
    except UserError as error:
        if new:
            copy.unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                copy.parent.rmdir()
        error.where = say(error.where).replace(str(copy), str(path))
        raise


def _copy_in(session: Session, path: Path) -> tuple[Path, bool]:
    from chromtui import formats

    try:
        if not path.is_file() or path.stat().st_size > formats.MAX_FILE_BYTES:
            formats.read(path)  # its refusal says what is wrong
        data = path.read_bytes()
    except OSError as error:
        raise explain(error, path) from None
    # It keeps its name, since some formats name the channel by it.
    plain_name = re.sub(r"[^A-Za-z0-9._-]", "_", path.name)[-60:].lstrip(".") or "file"
    copy = session.folder / "files" / hashlib.sha256(data).hexdigest()[:12] / plain_name
    if new := not copy.exists():
        try:
            write_atomic(copy, data)
        except OSError as error:
            raise NotWritten(explain(error).message, copy.parent) from None
    return copy, new
