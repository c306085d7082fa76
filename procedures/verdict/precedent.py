"""Figures that another verification has too."""

import hashlib
from collections.abc import Iterable

from chromtui.figures import moment
from chromtui.messages import Msg
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import SeenBefore
from procedures.definition.facts import Facts
from procedures.verdict.outcome import Outcome


def _plain(mark: object) -> object:
    """The same figures in another order or unit are the same figures."""
    return sorted(f"{value:.8e}" for value in mark) if isinstance(mark, list) else mark


def marks(outcomes: Iterable[Outcome]) -> list[str]:
    found = (mark for outcome in outcomes if outcome.judged for mark in outcome.step.marks(outcome))
    return [hashlib.sha256(repr(_plain(mark)).encode()).hexdigest()[:12] for mark in found]


def copies(facts: Facts, outcome: Outcome) -> list[Doubt]:
    seen = facts.all(SeenBefore)
    own = set(marks([outcome])) if seen else set()
    text = Msg("The same figures or file are in the verification of {instrument} of {day} (session {session}).")
    return [
        Doubt("seen-before", text(instrument=e.instrument, day=moment(e.day), session=e.session))
        for e in seen
        if not own.isdisjoint(e.marks)
    ][:1]
