"""Closing a session, and the protocol files in its folder."""

import contextlib
import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui import __version__
from chromtui.messages import LANGUAGES, Lang, Msg, UserError, explain, join
from chromtui.store.files import write_atomic
from chromtui.store.journal import Entry
from procedures.definition.facts import freeze
from procedures.session.summary import verification_day

if TYPE_CHECKING:
    from procedures.session.session import Session

DRAFT = "protocol-draft.md"
SIGNED_NAME = re.compile(r"protocol(-rev\d+)?(-en|-ru)?\.md")
NOT_SIGNED = Msg(
    "this is not the protocol that was signed; move it away, and `chromtui export` gives the right one",
    "это не тот протокол, который был подписан; уберите файл, а верный даст `chromtui export`",
)
# A protocol prints the hash of the entry that holds its checksum, so the checksum is taken with this in its place.
_NO_HASH = "-" * 64


def finish(session: "Session", lang: Lang) -> Path:
    """Sign the results into the journal, then write the protocol."""
    from procedures.paperwork import layout, model, to_markdown

    assessment = session.assessment
    if session.facts.finish:
        return write_protocol(session, lang)
    if assessment.verdict == "incomplete":
        text = Msg("The verification is not complete.", "Поверка не завершена.")
        raise UserError(join(" ", [text, *assessment.problems[:3]]))
    blocks = layout.compose(session, draft=False)
    spelled = {each: model.spell(blocks, each) for each in LANGUAGES}
    data = {
        "verdict": assessment.verdict,
        "results": assessment.results_json(),
        "reasons": [freeze(reason) for reason in assessment.reasons],
        "day": verification_day(session).isoformat(),
        "program": __version__,
        "lang": lang,
        "protocol": {each: model.pack(spelled[each]) for each in LANGUAGES},
        "markdown": {each: _checksum(to_markdown.render(spelled[each], _NO_HASH).encode()) for each in LANGUAGES},
    }
    session.write(Entry("finish", data=data))
    return write_protocol(session, lang)


def write_protocol(session: "Session", lang: Lang) -> Path:
    """The signed protocol of a closed session, or the draft of an open one."""
    from procedures.paperwork import markdown

    closing = session.facts.finish
    path = session.folder / (_name(closing, session.facts.revision, lang) if closing else DRAFT)
    try:
        if not closing or not path.exists():
            write_atomic(path, markdown(session, lang).encode())
        elif not is_signed(path.read_bytes(), closing, lang):
            raise UserError(NOT_SIGNED, path)
    except OSError as error:
        raise explain(error, path) from None
    if closing:
        with contextlib.suppress(OSError):
            (session.folder / DRAFT).unlink()
    return path


def protocol_files(entries: Sequence[Entry]) -> dict[str, tuple[Entry, Lang]]:
    """The name of every protocol that was ever signed, with its closing entry and language."""
    closings = (entry for entry in entries if entry.kind == "finish")
    return {
        _name(closing, sum(e.kind == "amend" and e.number < closing.number for e in entries), lang): (closing, lang)
        for closing in closings
        for lang in LANGUAGES
    }


def is_signed(text: bytes, closing: Entry, lang: Lang) -> bool:
    """Whether this is the signed protocol, as laid out by the release that signed it or by this one."""
    from procedures.paperwork import model, to_markdown

    printed = closing.hash.encode()
    if printed in text and _checksum(text.replace(printed, _NO_HASH.encode())) == closing.data["markdown"][lang]:
        return True
    return text == to_markdown.render(model.unpack(closing.data["protocol"][lang]), closing.hash).encode()


def _name(closing: Entry, revision: int, lang: Lang) -> str:
    parts = ["protocol", f"rev{revision}" if revision else "", "" if lang == closing.data["lang"] else lang]
    return "-".join(filter(None, parts)) + ".md"


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
