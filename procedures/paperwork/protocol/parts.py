"""Asks each step for its section of the protocol."""

from collections.abc import Collection
from typing import NamedTuple

from procedures.definition.section import Page, Section, Topic
from procedures.paperwork.protocol import sources
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome


class Part(NamedTuple):
    outcome: Outcome
    section: Section


def parts_of(session: Session, in_form: Collection[Topic | None] = ()) -> list[Part]:
    """`in_form` has the topics for which a prescribed form has a part."""
    outcomes, plain_units = session.assessment.outcomes, session.procedure.paper.plain_units
    files, results = sources.numbered(session), frozenset(result.name for each in outcomes for result in each.results)
    return [
        Part(
            each,
            each.step.section(session.context, each, Page(files, each.step.topic in in_form, plain_units, results)),
        )
        for each in outcomes
    ]
