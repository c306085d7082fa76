"""What judging one step gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chromtui.messages import Lang, Msg, Wording, join
from procedures.definition.doubt import Doubt
from procedures.definition.facts import Injection, StepFacts
from procedures.definition.fields import Field, Readings
from procedures.definition.result import Result
from procedures.definition.source import Figures


class Check(NamedTuple):
    """A requirement that is met or not, with no figure."""

    label: Wording
    passed: bool
    found: object = ""
    required: object = ""
    # It stands for a whole checklist, which a record answers with one word.
    whole_list: bool = False

    def failure(self, operation: Wording) -> Wording:
        if self.required:
            text = Msg("{what}: {found}, required {required}")
            return text(what=self.label, found=self.found, required=self.required)
        text = Msg("{operation}: “no” to “{what}”")
        return join(". ", filter(None, [text(operation=operation, what=self.label), self.found]))


class Note(NamedTuple):
    words: Wording
    # False where the protocol says the same in another place.
    printed: bool = True

    def text(self, lang: Lang) -> str:
        return self.words.text(lang)


class Advice(NamedTuple):
    words: Wording
    # Going on as it stands would spoil the step.
    warns: bool = False

    def text(self, lang: Lang) -> str:
        return "! " * self.warns + self.words.text(lang)


class Table(NamedTuple):
    title: Wording
    heading: Sequence[object]
    rows: Sequence[Sequence[object]]


class Row(NamedTuple):
    injection: Injection
    # Empty where the injection gave none.
    figures: Figures
    # What Grubbs' test says of it, and in which parameter. An excluded one is tested among all the injections.
    suspicion: str = ""
    parameter: str = ""

    @property
    def retained(self) -> bool:
        return bool(self.figures) and not self.injection.excluded


@dataclass
class Judgement:
    facts: StepFacts
    fields: list[Field] = field(default_factory=list)
    values: Readings = field(default_factory=dict)
    judged: bool = False
    results: list[Result] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    # What is impossible or against the document in how the step was done. None of it is the instrument's fault.
    problems: list[Wording] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    # Those of the problems that are about one figure, with its field and likely correction. None can be confirmed.
    impossible: list[Doubt] = field(default_factory=list)
    # Worth knowing.
    warnings: list[Wording] = field(default_factory=list)
    # How the figures were got, and what the verifier attests.
    notes: list[Note] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # What the operator should do on leaving the step, such as label the flask.
    reminder: Wording | None = None
    # Of a series.
    rows: list[Row] = field(default_factory=list)
    # The one of its problems that says how many injections it has so far.
    progress: Wording | None = None

    @property
    def retained(self) -> int:
        return sum(row.retained for row in self.rows)

    def field_of(self, key: str) -> Field:
        return next(one for one in self.fields if one.key == key)

    def typed(self, key: str) -> str:
        """A field's text as it was entered, with its unit."""
        return (self.facts.values or {}).get(key, "")

    def note(self, words: Wording, printed: bool = True) -> None:
        self.notes.append(Note(words, printed))


def with_clause(words: Wording, clause: str) -> Wording:
    return Msg("{title} (clause {n})", title=words, n=clause) if clause else words
