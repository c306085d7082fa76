"""The words of the certificate and the notice, which the lab may edit as its rules change."""

import re
from dataclasses import replace

from chromtui.messages import Lang, Msg, UserError, join, say
from procedures.definition.fields import Field, Values, parse, words
from procedures.session.memory import Memory

INSTRUMENT = "{instrument}"
_ABOUT = Msg(
    "{x} stands for the instrument's name, number and detectors. Empty the field to get the usual words back.",
    x=INSTRUMENT,
)
# Each text's label, and its usual words.
_TEXTS = {
    "fit.title": (
        Msg("Certificate: title"),
        Msg("Certificate of verification"),
    ),
    "fit.statement": (
        Msg("Certificate: statement"),
        Msg("On the results of the verification, {instrument} is fit for use."),
    ),
    "fit.footnote": (Msg("Certificate: footnote"), join("", [])),
    "unfit.title": (
        Msg("Notice: title"),
        Msg("Notice of unfitness for use"),
    ),
    "unfit.statement": (
        Msg("Notice: statement"),
        Msg("On the results of the verification, {instrument} is unfit for use."),
    ),
    "unfit.footnote": (Msg("Notice: footnote"), join("", [])),
    # A lab outside Russia has another fund, or none.
    "record": (
        Msg("Line for the Fund's record; - for none"),
        Msg("Record No. in the Federal Information Fund"),
    ),
}


def _checked(one: Field) -> Field:
    def read(text: str) -> str:
        if re.search("[{}]", text.replace(INSTRUMENT, "")):
            raise UserError(Msg("only {x} may stand in braces", x=INSTRUMENT))
        return str(one.parse(text))

    return replace(one, parse=read)


def fields(lang: Lang) -> list[Field]:
    """For the papers in one language."""
    return [
        _checked(words(key, label, optional=True, default=say(usual, lang), help=_ABOUT))
        for key, (label, usual) in _TEXTS.items()
    ]


def _filed(one: Field, lang: Lang) -> Field:
    return replace(one, key=f"wording.{lang}.{one.key}", remember="lab")


def load(lang: Lang) -> dict[str, str]:
    memory = Memory()
    return {one.key: memory.recall(_filed(one, lang), "", {}) or one.default for one in fields(lang)}


def save(lang: Lang, values: Values) -> None:
    """Only what differs from the usual words is kept, so that those can still be improved."""
    parse(fields(lang), values).require()
    own = {_filed(one, lang).key: values.get(one.key, "") for one in fields(lang) if values.get(one.key) != one.default}
    Memory().save([_filed(one, lang) for one in fields(lang)], own)
