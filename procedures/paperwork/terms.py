"""The trade's words and signs on paper, in place of the short ones of the screens."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from chromtui.figures import Figure
from chromtui.messages import Lang, Msg, Wording
from procedures.definition.paper import Paper
from procedures.definition.result import LABELS, MARKS
from procedures.paperwork.model import Block

CONFORMS = {True: Msg("conforms", "соответствует"), False: Msg("does not conform", "не соответствует")}
_PARAMETERS = {
    "retention": ("retention time", "времени удерживания"),
    "height": ("peak height", "высоте пика"),
    "area": ("peak area", "площади пика"),
}
_TERMS = {
    "noise": Msg("Noise of the zero signal", "Уровень флуктуационных шумов нулевого сигнала"),
    "drift": Msg("Drift of the zero signal", "Дрейф нулевого сигнала"),
    "solution_uncertainty": Msg("Expanded uncertainty, k = 2", "Расширенная неопределённость при k = 2"),
    "attenuator_error": Msg("Error of the attenuation factor", "Погрешность коэффициента деления выходного сигнала"),
    "accuracy_error": Msg("Error of measurement", "Погрешность результата измерений"),
    "linearity": Msg("Linearity error, of the range", "Приведённая погрешность линейности преобразования"),
    "height_error": Msg("Relative error of peak height", "Относительная погрешность высоты пика"),
    "area_error": Msg("Relative error of peak area", "Относительная погрешность площади пика"),
    "retention_error": Msg("Absolute error of retention time", "Абсолютная погрешность времени удерживания"),
    **{
        f"{name}_{key}": Msg(f"{en} {parameter[0]}", f"{ru} выходного сигнала по {parameter[1]}")
        for name, en, ru in (("rsd", "RSD of", "Относительное СКО"), ("change", "Change of", "Относительное изменение"))
        for key, parameter in _PARAMETERS.items()
    },
}


class _TrueMinus(NamedTuple):
    figure: Figure

    def text(self, lang: Lang) -> str:
        text = self.figure.text(lang)
        return "−" + text[1:] if text.startswith("-") else text


def _replacements(paper: Paper) -> dict[str, Wording]:
    """By the Russian of the screens' label."""
    terms: dict[str, Wording] = {**_TERMS, **paper.terms}
    named = {LABELS[name].ru: term for name, term in terms.items() if name in LABELS}
    return named | {MARKS[passed].ru: word for passed, word in CONFORMS.items()}


def _set(what: object, replacements: Mapping[str, Wording]) -> object:
    if isinstance(what, Figure):
        return _TrueMinus(what)
    if not isinstance(what, Msg):
        return what
    if not what.values:
        return replacements.get(what.ru, what)
    return Msg(what.en, what.ru, **{name: _set(value, replacements) for name, value in what.values.items()})


def in_terms(paper: Paper, text: Wording) -> Wording:
    return Msg("{x}", "{x}", x=_set(text, _replacements(paper)))


def typeset(paper: Paper, blocks: Iterable[Block]) -> list[Block]:
    """Users' own words are strings, and stay as they are."""
    terms = _replacements(paper)
    return [
        block._replace(text=_set(block.text, terms), rows=[[_set(cell, terms) for cell in row] for row in block.rows])
        for block in blocks
    ]
