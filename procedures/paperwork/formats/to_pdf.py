"""Lays protocols out on A4 with typst. Their text reaches it as data, so none of it is ever markup."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from chromtui.messages import Msg, UserError, say
from procedures.definition.blocks import Document
from procedures.paperwork.formats.to_markdown import numeric

_TEMPLATE = [Path(__file__).with_name(name) for name in ("plot.typ", "protocol.typ")]
_PAGE = Msg("Page {a} of {b}")
# typst's own fonts cover Latin, Greek, Cyrillic and the signs below this.
_LAST_COVERED = "\u2bff"


def render(documents: Sequence[Document]) -> bytes:
    try:
        import typst

        compile_pdf = typst.compile
    except (ImportError, AttributeError):
        text = Msg("PDF needs the optional extra “pdf”. Run: {python} -m pip install typst")
        raise UserError(text(python=sys.executable)) from None
    protocols = [
        {
            "lang": lang,
            "hash": journal_hash,
            "page": say(_PAGE, lang),
            "blocks": [
                block._asdict() | {"right": [numeric(column) for column in zip(*block.rows, strict=True)]}
                for block in blocks
            ],
        }
        for blocks, journal_hash, lang in documents
    ]
    data = json.dumps(protocols, ensure_ascii=False)
    # The PC's fonts would make the bytes depend on the PC, so they serve only for a name in, say, Chinese.
    template = b"".join(part.read_bytes() for part in _TEMPLATE)
    pdf = compile_pdf(template, sys_inputs={"protocols": data}, ignore_system_fonts=max(data) <= _LAST_COVERED)
    assert isinstance(pdf, bytes)
    return pdf
