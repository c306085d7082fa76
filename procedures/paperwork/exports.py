"""Sessions as one file in one of the four formats."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from chromtui.messages import Lang, Msg, UserError, Wording, explain
from chromtui.store.files import write_atomic
from chromtui.store.journal import JOURNAL
from procedures.paperwork import to_arshin, to_json, to_pdf
from procedures.paperwork.documents import document, markdown
from procedures.paperwork.sources import checksums, intact
from procedures.session.session import Session

Format = Literal["md", "json", "pdf", "arshin"]
FORMATS: tuple[Format, ...] = ("md", "json", "pdf", "arshin")


class Export(NamedTuple):
    data: bytes
    suggested_name: str
    warnings: list[Wording]


class Exists(UserError):
    """Another file has the name. The caller may ask, and save again with `overwrite`."""


def export(sessions: Sequence[Session], format: Format, lang: Lang) -> Export:
    """The file for Аршин is always in Russian."""
    sessions = list({session.folder.resolve(): session for session in sessions}.values())
    if not sessions:
        raise UserError(Msg("no session is chosen", "не выбран ни один сеанс"))
    first = sessions[0]
    parts = [first.id, f"rev{first.facts.revision}" if first.facts.revision else ""]
    parts += [f"and-{len(sessions) - 1}-more"] if sessions[1:] else []
    parts += ["demo"] if any(session.demo for session in sessions) else []
    parts += ["draft"] if not all(session.facts.finish for session in sessions) else []
    stem, warnings = "-".join(filter(None, parts)), _damage(sessions)
    match format:
        case "md":
            data = "\n---\n\n".join(markdown(session, lang) for session in sessions).encode()
        case "json":
            whole = [to_json.describe(session, lang) for session in sessions]
            data = (json.dumps(whole if whole[1:] else whole[0], ensure_ascii=False, indent=1) + "\n").encode()
        case "pdf":
            data = to_pdf.render([document(session, lang) for session in sessions])
        case "arshin":
            return Export(to_arshin.render(sessions, warnings), f"arshin-{stem}.xml", warnings)
    return Export(data, f"protocol-{stem}-{lang}.{format}", warnings)


def _damage(sessions: Sequence[Session]) -> list[Wording]:
    text = Msg(
        "Session {id}: a data file is missing or was changed; see `chromtui check`.",
        "Сеанс {id}: файл данных отсутствует или изменён; см. `chromtui check`.",
    )
    return [
        text(id=session.id)
        for session in sessions
        if not all(intact(session.folder / name, digest) for name, digest in checksums(session).items())
    ]


def save(path: Path, data: bytes, overwrite: bool = False) -> None:
    try:
        if not path.parent.is_dir():
            raise UserError(Msg("no such folder", "нет такой папки"), path.parent)
        if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
            return
        if path.exists() and not path.is_file():
            raise UserError(Msg("this is not an ordinary file", "это не обычный файл"), path)
        if path.exists() and any((folder / JOURNAL).is_file() for folder in path.resolve().parents[:3]):
            text = Msg("a file in a session's folder is never replaced", "файлы в папке сеанса не перезаписываются")
            raise UserError(text, path)
        if path.exists() and not overwrite:
            raise Exists(Msg("another file already has this name", "уже есть другой файл с таким именем"), path)
        write_atomic(path, data)
    except OSError as error:
        raise explain(error, path) from None
