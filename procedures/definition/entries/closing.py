"""Entries that close a session, and those that a closed one still takes."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from chromtui.messages import Frozen, Lang, Msg
from procedures.definition.entries.base import Entry
from procedures.definition.fields import Values

Verdict = Literal["fit", "unfit", "incomplete"]


class SignedResult(TypedDict):
    value: float
    unit: str
    limit: float | None
    passed: bool | None
    # Only a calculation's results have these.
    at_least: NotRequired[float | None]
    at_most: NotRequired[float | None]
    # Only where the document rounds the value before comparing it.
    unrounded: NotRequired[float]


class Finished(Entry, kind="finish"):
    verdict: Verdict
    results: dict[str, SignedResult]
    reasons: list[Frozen]
    day: str
    program: str
    # The versions of the rules and of the analysis that it was judged by. Release 1.0.0 stored neither.
    rules: int = 1
    analysis: int = 1
    lang: Lang
    # In each language: the protocol's blocks, packed, and the checksum of its Markdown.
    protocol: dict[Lang, str]
    markdown: dict[Lang, str]


class AfterClosing(Entry):
    """An entry that a closed session takes."""


class Amended(AfterClosing, kind="amend"):
    """A closed session is open again, as a new revision."""


class Supplied(AfterClosing, kind="supply", whole="values"):
    """Fields for ФГИС «Аршин», which change nothing in the protocol."""

    values: Values


ISSUED = {
    "certificate.number": Msg("Number of the certificate or notice"),
    "certificate.date": Msg("Date of issue"),
    "passport_entry": Msg("Entered in the passport on"),
    "reviewer": Msg("Reviewed by"),
}


class Issued(AfterClosing, kind="issue", whole="values"):
    """What followed the signature: the certificate or notice, the entry in the passport, a review."""

    values: Values
