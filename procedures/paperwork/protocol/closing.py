"""Closing a session, and the protocol files in its folder."""

import contextlib
import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from chromtui import __version__, analysis
from chromtui.messages import LANGUAGES, Lang, Msg, UserError, explained, freeze, join
from chromtui.store.clock import today
from chromtui.store.files import write_atomic
from procedures.definition.blocks import pack, spell, unpack
from procedures.definition.entries import Entry
from procedures.definition.entries.closing import Finished
from procedures.definition.entries.opening import HeaderCorrected
from procedures.definition.fields import Values
from procedures.paperwork.formats import to_markdown
from procedures.paperwork.protocol import layout, results
from procedures.paperwork.protocol.documents import markdown
from procedures.session import lab
from procedures.session.session import Session
from procedures.verdict.assessment import RULES

DRAFT = "protocol-draft.md"
SIGNED_NAME = re.compile(r"protocol(-rev\d+)?(-en|-ru)?\.md")
NOT_SIGNED = Msg("this is not the protocol that was signed; move it away, and `chromtui export` gives the right one")
# A protocol prints the hash of the entry that holds its checksum, so the checksum is taken with this in its place.
_NO_HASH = "-" * 64


def finish(session: Session, lang: Lang, *, strict: bool = False) -> Path:
    """Sign the results into the journal, then write the protocol. `strict` refuses while a doubt is open."""
    if session.facts.finish:
        return write_protocol(session, lang)
    refuse_unready(session, strict)
    if not session.demo and "lab.name" not in session.facts.header:
        complete_header(session, {**lab.details(), **session.facts.header})
    assessment = session.assessment
    blocks = layout.compose(session, issued=today())
    spelled = {each: spell(blocks, each) for each in LANGUAGES}
    session.write(
        Finished(
            verdict=assessment.verdict,
            results=assessment.results_json(),
            reasons=[freeze(session.procedure.worded(reason)) for reason in results.reasons(session)],
            day=assessment.day.isoformat(),
            program=__version__,
            rules=RULES,
            analysis=analysis.VERSION,
            lang=lang,
            protocol={each: pack(spelled[each]) for each in LANGUAGES},
            markdown={each: _checksum(to_markdown.render(spelled[each], _NO_HASH).encode()) for each in LANGUAGES},
        )
    )
    return write_protocol(session, lang)


def refuse_unready(session: Session, strict: bool) -> None:
    assessment = session.assessment
    if assessment.verdict == "incomplete":
        text = Msg("The verification is not complete.")
        raise UserError(join(" ", [text, *assessment.problems[:3]]))
    if strict and (doubts := assessment.open_doubts):
        text = Msg("Correct or confirm each doubt first.")
        raise UserError(join(" ", [text, *map(assessment.worded, doubts[:3])]))


def complete_header(session: Session, values: Values) -> None:
    """Add what is known only at the signing. With no reason, the entry counts as no correction."""
    header = {key: text for key, text in {**session.facts.header, **values}.items() if text}
    if header != session.facts.header:
        session.write(HeaderCorrected(header=header))


def write_protocol(session: Session, lang: Lang) -> Path:
    """The signed protocol of a closed session, or the draft of an open one."""
    closing = session.facts.finish
    path = session.folder / (_name(closing, session.facts.revision, lang) if closing else DRAFT)
    with explained(path):
        if not closing or not path.exists():
            write_atomic(path, markdown(session, lang).encode())
        elif not is_signed(path.read_bytes(), closing, lang):
            raise UserError(NOT_SIGNED, path)
    if closing:
        with contextlib.suppress(OSError):
            (session.folder / DRAFT).unlink()
    return path


def protocol_files(entries: Sequence[Entry]) -> dict[str, tuple[Finished, Lang]]:
    """The name of every protocol that was ever signed, with its closing entry and language."""
    closings = (entry for entry in entries if isinstance(entry, Finished))
    return {
        _name(closing, sum(e.kind == "amend" and e.number < closing.number for e in entries), lang): (closing, lang)
        for closing in closings
        for lang in LANGUAGES
    }


def is_signed(text: bytes, closing: Finished, lang: Lang) -> bool:
    """Whether this is the signed protocol, as laid out by the release that signed it or by this one."""
    printed = closing.hash.encode()
    if printed in text and _checksum(text.replace(printed, _NO_HASH.encode())) == closing.markdown[lang]:
        return True
    return text == to_markdown.render(unpack(closing.protocol[lang]), closing.hash).encode()


def _name(closing: Finished, revision: int, lang: Lang) -> str:
    parts = ["protocol", f"rev{revision}" if revision else "", "" if lang == closing.lang else lang]
    return "-".join(filter(None, parts)) + ".md"


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
