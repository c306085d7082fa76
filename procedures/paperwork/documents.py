"""A session's protocol: as it was signed, or as a draft."""

from chromtui.messages import Lang
from procedures.paperwork import layout, to_markdown
from procedures.paperwork.model import Document, spell, unpack
from procedures.session.session import Session


def document(session: Session, lang: Lang) -> Document:
    if closing := session.facts.finish:
        return Document(unpack(closing.protocol[lang]), closing.hash, lang)
    return Document(spell(layout.compose(session, draft=True), lang), session.entries[-1].hash, lang)


def markdown(session: Session, lang: Lang) -> str:
    blocks, journal_hash, _ = document(session, lang)
    return to_markdown.render(blocks, journal_hash)
