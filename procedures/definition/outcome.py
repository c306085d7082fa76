"""What judging one step gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chromtui.messages import Msg, Wording, join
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

    def failure(self, operation: Wording) -> Wording:
        if self.required:
            text = Msg("{what}: {found}, required {required}")
            return text(what=self.label, found=self.found, required=self.required)
        text = Msg("{operation}: “no” to “{what}”")
        return join(". ", filter(None, [text(operation=operation, what=self.label), self.found]))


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
    # For the protocol: readings of the document, and what the verifier attests.
    notes: list[Wording] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # What the operator should do on leaving the step, such as label the flask.
    reminder: Wording | None = None
    # Of a series.
    rows: list[Row] = field(default_factory=list)

    @property
    def retained(self) -> int:
        return sum(row.retained for row in self.rows)

    def doubt(self, code: str, text: Wording, key: str = "", injection: int = 0) -> None:
        self.doubts.append(Doubt(code, text, key, injection))
