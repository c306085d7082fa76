"""A protocol as a flat list of blocks. Markdown and PDF are both laid out from it, and the journal keeps it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from chromtui.messages import Lang, say

# A signed protocol must print as it did, so a kind is never laid out anew: a new look takes a new kind.
Kind = Literal[
    "letterhead",  # rows of one cell, centred in print
    "title",
    "banner",  # a draft or a demonstration: repeated on every printed page
    "heading",
    "annex",
    "subheading",
    "text",
    "strong",
    "items",  # rows of one cell
    "fields",  # rows of a label and a value
    "table",  # the first row is the heading
    "signature",  # rows of one cell, kept together
    "listing",  # rows of one cell, in a fixed-width font
    "plot",  # rows of one cell that draw it in text, and `drawing` for vectors
    "seal",  # the journal's hash, which is known only after the blocks are stored
    "results",  # a heading, then rows of a label, two figures and a mark; `drawing` has each row's level and stress
    "across",  # a table that print turns on its side
    "roster",  # a table of standards: a name, then particulars
    "mark",  # a frame for the verification mark
    "formula",  # in plain signs, and in `drawing` as typst sets it
    "small",  # small print
    "end",  # the mark of the end
]
BLANK = "____________"


class Block(NamedTuple):
    """Its texts are messages, figures or users' words, until `spell` makes strings of them."""

    kind: Kind
    text: Any = ""
    rows: Sequence[Sequence[Any]] = ()
    drawing: Mapping[str, Any] | None = None


class Document(NamedTuple):
    """Spelled blocks, ready to be laid out."""

    blocks: list[Block]
    hash: str
    lang: Lang


def lines(kind: Kind, texts: Iterable[object]) -> list[Block]:
    """A block with a row for each text; nothing where there are none."""
    rows = [[text] for text in texts]
    return [Block(kind, rows=rows)] if rows else []


def fields(pairs: Iterable[Sequence[object]]) -> list[Block]:
    """Labels with values, leaving out those that have none."""
    rows = [pair for pair in pairs if pair[1] not in (None, "")]
    return [Block("fields", rows=rows)] if rows else []


def spell(blocks: Iterable[Block], lang: Lang) -> list[Block]:
    def word(text: object, kind: Kind) -> str:
        said = say(text, lang)
        return said.replace("\n", " ").rstrip() if kind in ("plot", "listing") else " ".join(said.split())

    return [
        Block(kind, word(text, kind), [[word(cell, kind) for cell in row] for row in rows], _spelled(drawing, lang))
        for kind, text, rows, drawing in blocks
    ]


def _spelled(value: Any, lang: Lang) -> Any:
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, dict):
        return {key: _spelled(each, lang) for key, each in value.items()}
    return [_spelled(each, lang) for each in value] if isinstance(value, list) else say(value, lang)


def pack(blocks: Sequence[Block]) -> str:
    """One line of JSON. Nested in the journal as it is, every cell would take a line."""
    return json.dumps(blocks, ensure_ascii=False, separators=(",", ":"))


def unpack(packed: str) -> list[Block]:
    return [Block(*block) for block in json.loads(packed)]
