"""A doubt: something possible, but more likely a slip; or a departure that the document permits."""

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
    # The assessment fills in the rest: the step (none for the header), and the reason it was confirmed with.
    step: str = ""
    confirmed: str = ""

    @property
    def id(self) -> str:
        return ".".join(str(part) for part in (self.step or "header", self.injection, self.key, self.code) if part)
