"""Takes injections from the folder where the vendor's software exports them."""

from fnmatch import fnmatch
from pathlib import Path

from chromtui.formats.watch import Watcher
from chromtui.messages import Msg, UserError, freeze, say
from chromtui.store.journal import NotWritten
from procedures.definition import fields
from procedures.definition.entries.unattended import FileSeen, Watching
from procedures.definition.fields import Field, Values, words, yes_no
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.session.session import Session
from procedures.steps.series import Series


def watch_fields() -> list[Field]:
    about = Msg(
        "Which files to take, where each injection leaves several: *.ch or Report.TXT.",
        "Какие файлы брать, если на каждый ввод их несколько: *.ch или Report.TXT.",
    )
    return [
        fields.folder("folder", Msg("Folder", "Папка"), remember="instrument"),
        words("pattern", Msg("Names to take", "Шаблон имени"), default="*", help=about, remember="instrument"),
        yes_no("existing", Msg("Take the files already there", "Взять уже лежащие там файлы"), default="no"),
    ]


def _mark(path: Path, folder: Path) -> str:
    """Some programs export every injection under one name, so the time of writing is part of a file's identity."""
    return f"{say(path.relative_to(folder))} {path.stat().st_mtime_ns}"


def begin(session: Session, step: Series, folder: Path, pattern: str, existing: bool, options: Values) -> None:
    # By the folder's own times: a network share need not agree with our clock.
    newest = max((path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()), default=0)
    after = 0 if existing else newest
    session.write(Watching(step=step.id, folder=str(folder), pattern=pattern, after=after, options=options))


def end(session: Session, step: Series) -> None:
    session.write(Watching(step=step.id, folder=""))


def take_new_files(session: Session, step: Series, watchers: dict[str, Watcher]) -> None:
    """Add what has been fully written since we last looked. A refused file is journalled with the cause."""
    watched = session.facts.of(step.id).watched
    if not watched:
        return
    folder = Path(watched.folder)
    seen = {
        entry.file
        for entry in session.facts.of(step.id).all(FileSeen)
        if entry.number > watched.number or not entry.fault
    }
    for path in watchers.setdefault(str(folder), Watcher(folder)).ready():
        if sum(row.retained for row in session.outcome(step).rows) >= step.most:
            return
        mark = _mark(path, folder)
        if (
            mark in seen
            or path.stat().st_mtime_ns <= watched.after
            or not fnmatch(path.name.lower(), watched.pattern.lower())
        ):
            continue
        options = series_work.with_usual_peak(session, step, watched.options)
        try:
            series_work.add_file(
                session,
                step,
                path,
                Source("file", options=options),
                FileSeen(step=step.id, file=mark),
            )
        except NotWritten:
            raise
        except UserError as error:
            refusal = UserError(error.message, say(path.relative_to(folder)))
            session.write(FileSeen(step=step.id, file=mark, fault=freeze(refusal)))
