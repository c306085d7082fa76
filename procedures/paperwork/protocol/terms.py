"""The trade's words and signs on paper, in place of the short ones of the screens."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from chromtui.figures import Figure
from chromtui.messages import Lang, Msg, Wording, join
from procedures.definition.blocks import Block
from procedures.definition.paper import Paper
from procedures.definition.result import Term
from procedures.steps.procedure_file.procedure import Procedure


class _TrueMinus(NamedTuple):
    figure: Figure

    def text(self, lang: Lang) -> str:
        text = self.figure.text(lang)
        return "−" + text[1:] if text.startswith("-") else text


def _set(what: object, replacements: Mapping[str, Wording]) -> object:
    if isinstance(what, Figure):
        return _TrueMinus(what)
    if isinstance(what, Term):
        return replacements.get(what.name, what.on_paper)
    if isinstance(what, Msg) and what.values:
        return what(**{name: _set(value, replacements) for name, value in what.values.items()})
    return what


def in_terms(paper: Paper, text: Wording) -> Wording:
    return join("", [_set(text, paper.terms)])


def typeset(procedure: Procedure, blocks: Iterable[Block]) -> list[Block]:
    """Users' own words are strings, and stay as they are."""

    def on_paper(what: object) -> object:
        words = _set(what, procedure.paper.terms)
        return procedure.worded(words) if isinstance(words, Msg) else words

    return [
        block._replace(text=on_paper(block.text), rows=[list(map(on_paper, row)) for row in block.rows])
        for block in blocks
    ]
