"""A doubt: something possible, but more likely a slip; or a departure that the document permits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from chromtui.messages import Msg, Wording


@dataclass(frozen=True)
class Doubt:
    # Its kind, as docs/doubts.md lists them.
    code: str
    text: Wording
    # The field that it is about, and the injection where that is a cell of a series.
    key: str = ""
    injection: int = 0
    # The text that the field was probably meant to hold, to be offered in one key.
    correction: str = ""
    # The assessment fills in the rest: the step (none for the header), and the reason it was confirmed with.
    step: str = ""
    confirmed: str = ""

    @property
    def id(self) -> str:
        return ".".join(str(part) for part in (self.step or "header", self.injection, self.key, self.code) if part)


def nominal_copied(key: str, label: Wording, measured: Sequence[float], nominal: Sequence[float]) -> list[Doubt]:
    """A real measurement has an error, so figures that all equal their nominal ones were probably copied."""
    text = Msg("“{what}”: exactly the nominal figures.")
    same = all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(measured, nominal, strict=True))
    return [Doubt("equals-nominal", text(what=label), key)] if same else []
