"""The trade's words and signs on paper, in place of the short ones of the screens."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from chromtui.figures import Figure
from chromtui.messages import Lang, Msg, Wording, join
from procedures.definition.blocks import Block
from procedures.definition.paper import Paper
from procedures.definition.result import MARKS, Term

CONFORMS = {True: Msg("conforms"), False: Msg("does not conform")}
_TERMS = {
    "noise": Msg("Noise of the zero signal"),
    "drift": Msg("Drift of the zero signal"),
    "solution_uncertainty": Msg("Expanded uncertainty, k = 2", "term on paper"),
    "attenuator_error": Msg("Error of the attenuation factor", "term on paper"),
    "accuracy_error": Msg("Error of measurement", "term on paper"),
    "linearity": Msg("Linearity error, of the range"),
    "height_error": Msg("Relative error of peak height"),
    "area_error": Msg("Relative error of peak area"),
    "retention_error": Msg("Absolute error of retention time"),
    "rsd_retention": Msg("RSD of retention time", "term on paper"),
    "rsd_height": Msg("RSD of peak height"),
    "rsd_area": Msg("RSD of peak area"),
    "change_retention": Msg("Change of retention time", "term on paper"),
    "change_height": Msg("Change of peak height"),
    "change_area": Msg("Change of peak area"),
}


class _TrueMinus(NamedTuple):
    figure: Figure

    def text(self, lang: Lang) -> str:
        text = self.figure.text(lang)
        return "−" + text[1:] if text.startswith("-") else text


def _replacements(paper: Paper) -> dict[str, Wording]:
    """By the name of the term that each stands for."""
    return {**_TERMS, **paper.terms, **{MARKS[passed].name: word for passed, word in CONFORMS.items()}}


def _set(what: object, replacements: Mapping[str, Wording]) -> object:
    if isinstance(what, Figure):
        return _TrueMinus(what)
    if isinstance(what, Term):
        return replacements.get(what.name, what)
    if isinstance(what, Msg) and what.values:
        return what(**{name: _set(value, replacements) for name, value in what.values.items()})
    return what


def in_terms(paper: Paper, text: Wording) -> Wording:
    return join("", [_set(text, _replacements(paper))])


def typeset(paper: Paper, blocks: Iterable[Block]) -> list[Block]:
    """Users' own words are strings, and stay as they are."""
    terms = _replacements(paper)
    return [
        block._replace(text=_set(block.text, terms), rows=[[_set(cell, terms) for cell in row] for row in block.rows])
        for block in blocks
    ]
