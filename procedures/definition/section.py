"""A step's own part of the protocol. The step says what is printed, and the protocol's layout says where."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from chromtui.figures import moment, rounded
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.statistics import at_least
from procedures.definition.answers import in_lines
from procedures.definition.blocks import Block
from procedures.definition.fields import Field
from procedures.definition.outcome import Check, Judgement, Table
from procedures.definition.paper import Touch
from procedures.definition.provenance import story
from procedures.definition.result import Formula, Result

# The parts of the forms that МИ 2402-97 and СТБ 1287-2001 prescribe.
Topic = Literal["zero-signal", "detection", "scatter", "change", "attenuation", "accuracy"]
# A label and its value.
Pair = tuple[object, object]


class Page(NamedTuple):
    """What a step may know of the protocol that it is printed in."""

    # The number of each of the session's files, by its path.
    files: Mapping[str, int]
    # A prescribed form has a part for this step's topic, which takes its tables.
    in_form: bool
    # Results are printed in units without a prefix.
    plain_units: bool
    # The names of all the results that the protocol has.
    results: frozenset[str]


class Waited(NamedTuple):
    """The seconds that passed before a later series, and those that the document asks for."""

    seconds: float
    required: float

    @property
    def kept(self) -> bool:
        return at_least(self.seconds, self.required)


class Worked(NamedTuple):
    """A line of the calculations. Its formula is set above it, unless the protocol has set that one already."""

    formula: Formula | None
    line: Wording


@dataclass(frozen=True, kw_only=True)
class Section:
    # In the signed part.

    # Under "Conditions": the room, and after the instrument's mode what was prepared and injected.
    room: Sequence[Pair] = ()
    set_up: Sequence[Pair] = ()
    # The lines of the table of results.
    checks: Sequence[Check] = ()
    waited: Waited | None = None
    results: Sequence[Result] = ()
    # Only in its part of a prescribed form: tables, and figures that stand beside its results.
    form: Sequence[Block] = ()
    beside: Sequence[Pair] = ()
    # What a reader must know before the signature, beside its warnings and doubts.
    departures: Sequence[Wording] = ()
    performed: bool = True
    # Passing it means "conforms", and not merely "done".
    judges: bool = False
    # A prescribed form lists it among the operations though it has no line of results.
    listed: bool = False

    # In the annex, in this order.

    # What was answered "yes", each of which reads as a sentence.
    statements: Sequence[object] = ()
    entered: Sequence[Pair] = ()
    tables: Sequence[Block] = ()
    workings: Sequence[Worked] = ()
    notes: Sequence[Wording] = ()
    # The cases that hold, of those in which the procedure file may ask for the step's note.
    touches: frozenset[Touch] = frozenset()


def usual_section(title: Wording, out: Judgement, page: Page, elsewhere: Collection[str]) -> Section:
    """Everything that was entered and found, less the fields that are printed `elsewhere`."""
    fields = [one for one in out.fields if not one.steers and one.key not in elsewhere]
    affirmed = [one for one in fields if out.values.get(one.key) is True]
    others = [one for one in fields if one not in affirmed and not _is_a_result(one, out)]
    return Section(
        checks=out.checks,
        results=out.results,
        form=[_block(table) for table in out.tables] if page.in_form else (),
        performed=out.judged or out.facts.begun,
        judges=_judges(out),
        statements=[one.label for one in affirmed],
        entered=[*in_lines(others, out.facts.values or {}), *_time_and_source(out, page)],
        tables=() if page.in_form else titled_tables(title, out.tables),
        workings=[_worked(result) for result in out.results if result.working],
        notes=[note.words for note in out.notes if note.printed],
        touches=_touches(out),
    )


def _judges(out: Judgement) -> bool:
    return bool(out.checks) or any(result.of.of_instrument and result.passed for result in out.results)


def _touches(out: Judgement) -> frozenset[Touch]:
    cases: dict[Touch, object] = {
        "computed": out.facts.source.file,
        "queried": out.doubts or out.warnings,
        "negative": any(result.value < 0 for result in out.results),
    }
    return frozenset(case for case, holds in cases.items() if holds)


def _block(table: Table) -> Block:
    return Block("table", rows=[table.heading, *table.rows])


def _is_a_result(field: Field, out: Judgement) -> bool:
    """A figure that is a result as it stands is printed there, unless that would round away digits that were typed."""
    for result in out.results:
        if result.name == field.key and result.value == out.values.get(field.key):
            return bool(out.facts.source.file) or math.isclose(rounded(result.value, result.of.digits), result.value)
    return False


def _time_and_source(out: Judgement, page: Page) -> Iterator[Pair]:
    if out.facts.done_at:
        yield Msg("Done, by the verifier's word"), moment(datetime.fromisoformat(out.facts.done_at))
    if told := story(out.facts.source, page.files):
        yield Msg("Source"), join(", ", told)


def titled_tables(step_title: Wording, tables: Iterable[Table]) -> list[Block]:
    """One that has the step's own title needs none above it."""
    blocks = []
    for table in tables:
        if table.title is not step_title:
            blocks.append(Block("text", join("", [table.title, ":"])))
        blocks.append(_block(table))
    return blocks


def _worked(result: Result) -> Worked:
    assert result.working
    return Worked(result.working.formula, join(": ", [result.full_label, result.working.inputs]))
