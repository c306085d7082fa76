"""Problems and doubts of the header's answers."""

import re
from collections.abc import Iterator
from datetime import date

from chromtui.messages import Counted, Msg, Wording
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.doubts.answers import method_is_the_procedure, method_without_number, other_model
from procedures.doubts.magnitudes import made_afterwards, unusual_interval, unusual_terms
from procedures.verdict.header import standards

_NO_METHOD = re.compile(r"(?i)\b(не|нет|нету|без|отсутств\w*|no|not|none|without|absent)\b")


def _is_unclear(method: str) -> bool:
    """A method drops the tests of scatter and change, and every real one has a number."""
    return bool(method and not re.search(r"\d", method))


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


def header_doubts(context: Context, day: date) -> Iterator[Doubt]:
    header, procedure = context.header, context.procedure
    method = header.get("measurement_method", "")
    if _is_unclear(method) and not _NO_METHOD.search(method):
        yield method_without_number(method)
    yield from method_is_the_procedure(method, procedure)
    if procedure.model:
        yield from other_model(header["instrument.model"], procedure.model)
    key, months = _months(context, day)
    # One that is longer than the document fixes is a problem already.
    if months and months <= (procedure.interval_months or months):
        yield from unusual_interval(key, months)
    yield from unusual_terms(standards(header), day)
    yield from made_afterwards(header.get("instrument.year", 0), day)
