"""What a procedure file says about its papers. All is optional: a session keeps the file that it began with."""

from collections.abc import Collection, Iterator
from typing import Literal

import pydantic

from procedures.definition.model import Model, Name, Text, Words
from procedures.definition.standards import MATERIAL, ROLES

Touch = Literal["computed", "pulses", "converted", "rescaled", "queried", "negative"]


class Operation(Model):
    """A line of the document's table of operations, and the steps that perform it."""

    title: Text
    clause: Words
    steps: list[Name] = pydantic.Field(min_length=1)


class Need(Model):
    """A line of the document's table of standards."""

    role: Name
    # For a role that the program does not know.
    name: Text | None = None
    # It is needed only where this step is performed.
    step: str = ""


class Setting(Model):
    """A line of the instrument's mode."""

    key: Name
    label: Text
    # Printed after a bare number.
    unit: str = ""
    # As the document gives it, and where a detector differs.
    value: Text | str = ""
    values: dict[str, Text | str] = {}
    # The detectors that have it, if not all.
    detector: list[str] = []
    # The document leaves no choice, so another value is a departure.
    fixed: bool = False

    def printed(self, detector: str) -> Text | str:
        return self.values.get(detector, self.value)


class NoteRule(Model):
    """When a step's note touches the result: for these detectors, or in any of these cases. With neither, never."""

    detector: list[str] = []
    cases: list[Touch] = []


class Paper(Model):
    # The document's full title.
    title: Text | None = None
    # What is verified. In Russian a masculine noun, with which the conclusion agrees.
    subject: Text | None = None
    operations: list[Operation] = []
    # The document's own names for results.
    terms: dict[str, Text] = {}
    # Limits are printed in units without a prefix, and results should be too.
    plain_units: bool = False
    standards: list[Need] = []
    mode: list[Setting] = []
    # By step. A step that is not named always prints its note.
    notes: dict[Name, NoteRule] = {}
    # Whether the mark may be put on the instrument.
    mark: bool = True
    # The protocol must list the instrument's units with their numbers.
    units: bool = False
    # Results go to Russia's Federal Information Fund, so a certificate has a line for its record.
    fund: bool = True

    def strangers(self, steps: Collection[str], detectors: Collection[str]) -> Iterator[tuple[str, str]]:
        """Each name that the file does not define, after its place."""
        for place, names, known in (
            ("operations", [name for each in self.operations for name in each.steps], steps),
            ("standards", [each.step for each in self.standards if each.step], steps),
            ("standards", [each.role for each in self.standards if not each.name], [*ROLES, MATERIAL]),
            ("mode", [name for each in self.mode for name in (*each.detector, *each.values)], detectors),
            ("notes", list(self.notes), steps),
            ("notes", [name for each in self.notes.values() for name in each.detector], detectors),
        ):
            yield from ((f"paper.{place}", name) for name in names if name not in known)
