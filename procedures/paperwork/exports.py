"""Sessions as one file in one of the four formats."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from chromtui.messages import Lang, Msg, UserError, Wording, explained, join, say
from chromtui.store.files import write_atomic
from chromtui.store.journal import JOURNAL
from procedures.definition.blocks import Document
from procedures.paperwork import to_json
from procedures.paperwork.arshin import to_arshin
from procedures.paperwork.certificate import certificate
from procedures.paperwork.formats import to_markdown, to_pdf
from procedures.paperwork.instrument.scope import has_detectors
from procedures.paperwork.protocol import documents
from procedures.paperwork.protocol.sources import checksums, intact
from procedures.session.session import Session
from procedures.session.summary import DEMO

Format = Literal["md", "json", "pdf", "arshin"]
# The whole protocol; its signed part; the certificate or the notice.
Paper = Literal["protocol", "summary", "certificate"]
MORE = Msg("and {n} more")
_NAMES = {
    "protocol": Msg("Protocol"),
    "summary": Msg("Protocol (signed part)"),
    "certificate": Msg("Certificate"),
    "notice": Msg("Notice"),
}


class Export(NamedTuple):
    data: bytes
    suggested_name: str
    warnings: list[Wording]
    # A file name for people.
    title: str = ""


class Exists(UserError):
    """Another file has the name. The caller may ask, and save again with `overwrite`."""


def export(sessions: Sequence[Session], format: Format, lang: Lang, document: Paper = "protocol") -> Export:
    """The file for Аршин is always in Russian."""
    sessions = list({session.folder.resolve(): session for session in sessions}.values())
    if not sessions:
        raise UserError(Msg("no session is chosen"))
    if document != "protocol" and format not in ("md", "pdf"):
        raise UserError(Msg("it goes only with --format md or pdf"), "--document")
    first = sessions[0]
    parts = [first.id, f"rev{first.facts.revision}" if first.facts.revision else ""]
    parts += [f"and-{len(sessions) - 1}-more"] if sessions[1:] else []
    parts += ["demo"] if any(session.demo for session in sessions) else []
    parts += ["draft"] if not all(session.facts.finish for session in sessions) else []
    stem, warnings = "-".join(filter(None, parts)), _damage(sessions)
    match format:
        case "md":
            papers = _documents(sessions, document, lang, warnings)
            data = "\n---\n\n".join(to_markdown.render(each.blocks, each.hash) for each in papers).encode()
        case "json":
            whole = [to_json.describe(session, lang) for session in sessions]
            data = (json.dumps(whole if whole[1:] else whole[0], ensure_ascii=False, indent=1) + "\n").encode()
        case "pdf":
            data = to_pdf.render(_documents(sessions, document, lang, warnings))
        case "arshin":
            name = f"arshin-{stem}.xml"
            return Export(to_arshin.render(sessions, warnings), name, warnings, name)
    name = "notice" if document == "certificate" and certificate.whole(first).verdict == "unfit" else document
    return Export(data, f"{name}-{stem}-{lang}.{format}", warnings, f"{_title(sessions, name, lang)}.{format}")


def _documents(sessions: Sequence[Session], paper: Paper, lang: Lang, warnings: list[Wording]) -> list[Document]:
    if paper == "certificate":
        # An instrument gets one, however many of its sessions are named.
        firsts = {certificate.whole(each).sessions[0].id: each for each in sessions}
        return [certificate.compose(each, lang, warnings) for each in firsts.values()]
    return [(documents.signed_part if paper == "summary" else documents.document)(each, lang) for each in sessions]


def _title(sessions: Sequence[Session], name: str, lang: Lang) -> str:
    first = sessions[0]
    known, revision = first.facts.header, first.facts.revision
    of_detector = name in ("protocol", "summary")
    parts = [
        DEMO if any(each.demo for each in sessions) else "",
        "" if all(each.facts.finish for each in sessions) else Msg("Draft"),
        _NAMES[name],
        known.get("protocol_number") if of_detector else "",
        Msg("rev {n}", n=revision) if revision else "",
        known["instrument.model"][:30],
        known["instrument.serial"][:30],
        first.context.detector.short if of_detector and has_detectors(first) else "",
        MORE(n=len(sessions) - 1) if sessions[1:] else "",
    ]
    return file_title(parts, lang)


def file_title(parts: Sequence[object], lang: Lang) -> str:
    """Nothing that a file system or a shell would read as more than a letter."""
    return re.sub(r"[^\w ()+,-]+", "-", say(join(" ", filter(None, parts)), lang))[:110].strip(" -")


def _damage(sessions: Sequence[Session]) -> list[Wording]:
    text = Msg("Session {id}: a data file is missing or was changed; see `chromtui check`.")
    return [
        text(id=session.id)
        for session in sessions
        if not all(intact(session.folder / name, digest) for name, digest in checksums(session).items())
    ]


def save(path: Path, data: bytes, overwrite: bool = False) -> None:
    with explained(path):
        if not path.parent.is_dir():
            raise UserError(Msg("no such folder"), path.parent)
        if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
            return
        if path.exists() and not path.is_file():
            raise UserError(Msg("this is not an ordinary file"), path)
        if path.exists() and any((folder / JOURNAL).is_file() for folder in path.resolve().parents[:3]):
            text = Msg("a file in a session's folder is never replaced")
            raise UserError(text, path)
        if path.exists() and not overwrite:
            raise Exists(Msg("another file already has this name"), path)
        write_atomic(path, data)
