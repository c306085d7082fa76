"""A doubt: something possible, but more likely a slip; or a departure that the document permits.

Only `procedures.doubts` makes them.
"""

from dataclasses import dataclass

from chromtui.messages import Wording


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
    # Which of its code's grounds it has, where neither its key nor its figures tell.
    case: str = ""
    # It names the very figure that put the step's results off, so those need no doubt of their own.
    explains_results: bool = False
    # Its words begin with what the step measures, so a list need not put the step's title before them.
    names_its_step: bool = False
    # What the verifier has said of it already.
    excuse: Wording | None = None
    # The assessment fills in the rest: the step (none for the header), and the reason it was confirmed with.
    step: str = ""
    confirmed: str = ""

    @property
    def id(self) -> str:
        return ".".join(str(part) for part in (self.step or "header", self.injection, self.key, self.code) if part)
