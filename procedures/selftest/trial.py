"""One known answer against what the installed program gives."""

import math
from collections.abc import Callable
from typing import NamedTuple

from chromtui.figures import Figure
from chromtui.messages import UserError, Wording, join


class Trial(NamedTuple):
    what: object
    expected: object
    got: object
    passed: bool


class Section(NamedTuple):
    title: Wording
    trials: list[Trial]

    @property
    def passed(self) -> bool:
        return all(trial.passed for trial in self.trials)


def broken(what: object, expected: object, error: Exception) -> Trial:
    """A damaged installation may raise anything, and must still get its report."""
    return Trial(what, expected, error if isinstance(error, UserError) else f"{type(error).__name__}: {error}", False)


def figure(what: object, compute: Callable[[], float | None], expected: float, percent: float = 0) -> Trial:
    """To seven digits, unless a tolerance is given."""
    shown: object = Figure(expected, digits=7, trim=True)
    if percent:
        shown = join(" ± ", [Figure(expected, digits=5, trim=True), Figure(percent, "%", trim=True)])
    try:
        got = compute()
    except Exception as error:
        return broken(what, shown, error)
    if got is None:
        return Trial(what, shown, "—", False)
    passed = math.isclose(got, expected, rel_tol=percent / 100 or 1e-7)
    return Trial(what, shown, Figure(float(got), digits=5 if percent else 7, trim=True), passed)
