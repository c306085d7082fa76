"""A session's protocol: as it was signed, or as a draft."""

from itertools import takewhile

from chromtui.messages import Lang
from procedures.definition.blocks import Document, spell, unpack
from procedures.paperwork.formats import to_markdown
from procedures.paperwork.protocol import layout
from procedures.session.session import Session


def document(session: Session, lang: Lang) -> Document:
    if closing := session.facts.finish:
        return Document(unpack(closing.protocol[lang]), closing.hash, lang)
    return Document(spell(layout.compose(session, issued=None), lang), session.entries[-1].hash, lang)


def signed_part(session: Session, lang: Lang) -> Document:
    """All that stands before the annexes, and the hash that ties it to them."""
    whole = document(session, lang)
    seal = [block for block in whole.blocks if block.kind == "seal"]
    return whole._replace(blocks=[*takewhile(lambda block: block.kind != "annex", whole.blocks), *seal])


def markdown(session: Session, lang: Lang) -> str:
    blocks, journal_hash, _ = document(session, lang)
    return to_markdown.render(blocks, journal_hash)
