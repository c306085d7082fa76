"""Problems and doubts of the header's answers."""

import re
from datetime import date, timedelta
from difflib import SequenceMatcher

from chromtui.figures import moment
from chromtui.letters import IN_A_MODEL, bare
from chromtui.messages import Counted, Msg, Wording
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.verdict.header import standards

_NO_METHOD = re.compile(r"(?i)\b(не|нет|нету|без|отсутств\w*|no|not|none|without|absent)\b")
_USUAL_MONTHS = (6, 36)
# No certificate runs this long, and a mistyped year would keep an expired standard valid.
_LONGEST_TERM = timedelta(days=3660)


def _is_unclear(method: str) -> bool:
    """A method drops the tests of scatter and change, and every real one has a number."""
    return bool(method and not re.search(r"\d", method))


def _is_model(typed: str, model: str) -> bool:
    typed, model = bare(typed, IN_A_MODEL), bare(model, IN_A_MODEL)
    return SequenceMatcher(None, typed, model).find_longest_match().size >= min(len(model), 3)


def _months(context: Context, day: date) -> tuple[str, float]:
    """The key that sets the interval, and the interval."""
    if until := context.header.get("arshin.valid_until"):
        return "arshin.valid_until", (until - day).days / 30.5
    return "arshin.interval_months", context.header.get("arshin.interval_months", 0)


def header_problems(context: Context, day: date) -> list[Wording]:
    problems: list[Wording] = []
    if _is_unclear(method := context.header.get("measurement_method", "")) and _NO_METHOD.search(method):
        text = Msg("“{x}” says that there is no certified method, but stands as its name (measurement_method).")
        problems.append(text(x=method))
    key, months = _months(context, day)
    if (fixed := context.procedure.interval_months) and months > fixed:
        text = Counted(
            "The document fixes the interval at {n} month ({key}).",
            "The document fixes the interval at {n} months ({key}).",
        )
        problems.append(text(n=fixed, key=key))
    return problems


def header_doubts(context: Context, day: date) -> list[Doubt]:
    doubts, header = [], context.header
    if _is_unclear(method := header.get("measurement_method", "")) and not _NO_METHOD.search(method):
        text = Msg("“{x}” has no number. Is it a certified method? That decides which operations apply.")
        doubts.append(Doubt("method", text(x=method), "measurement_method"))
    if bare(context.procedure.designation.ru, IN_A_MODEL) in bare(method, IN_A_MODEL):
        text = Msg("“{x}” is the verification's own procedure, and no certified method.")
        doubts.append(Doubt("method", text(x=method), "measurement_method"))
    if (model := context.procedure.model) and not _is_model(header["instrument.model"], model):
        text = Msg("The instrument is “{x}”, and the document is for the {model}.")
        doubts.append(Doubt("other-model", text(x=header["instrument.model"], model=model), "instrument.model"))
    key, months = _months(context, day)
    fixed = context.procedure.interval_months
    if months and not (fixed and months > fixed) and not _USUAL_MONTHS[0] <= round(months) <= _USUAL_MONTHS[1]:
        text = Counted(
            "The interval is {n} month, but usually {a} to {b}.", "The interval is {n} months, but usually {a} to {b}."
        )
        doubts.append(Doubt("unusual", text(n=round(months), a=_USUAL_MONTHS[0], b=_USUAL_MONTHS[1]), key))
    for n, standard in enumerate(standards(header), 1):
        if (until := standard.get("valid_until", day)) - day > _LONGEST_TERM:
            text = Msg("“{name}” is valid until {until}. Check that year and the work's.")
            doubts.append(
                Doubt("unusual", text(name=standard.get("name", ""), until=moment(until)), f"standards.{n}.valid_until")
            )
    if header.get("instrument.year", 0) > day.year:
        text = Msg("The year of manufacture is after the verification.")
        doubts.append(Doubt("unusual", text, "instrument.year"))
    return doubts
