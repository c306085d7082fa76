"""Figures that another verification has too."""

import hashlib
from collections.abc import Iterable

from procedures.verdict.outcome import Outcome


def _plain(mark: object) -> object:
    """The same figures in another order or unit are the same figures."""
    return sorted(f"{value:.8e}" for value in mark) if isinstance(mark, list) else mark


def marks(outcomes: Iterable[Outcome]) -> list[str]:
    found = (mark for outcome in outcomes if outcome.judged for mark in outcome.step.marks(outcome))
    return [hashlib.sha256(repr(_plain(mark)).encode()).hexdigest()[:12] for mark in found]
