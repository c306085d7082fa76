"""A kind of doubt. Each is declared once, in the module that holds its threshold and its wording."""

from dataclasses import dataclass

from chromtui.messages import Wording
from procedures.definition.doubt import Doubt


@dataclass(frozen=True)
class Code:
    # Records confirm a doubt by this name, so it never changes.
    name: str
    # When it is raised, in whole sentences. docs/doubts.md is made from these.
    reason: str
    # It names the very figure that put a step's results off, so that one slip asks for one reason.
    explains_results: bool = False

    def doubt(self, text: Wording, key: str = "", injection: int = 0, *, correction: str = "", case: str = "") -> Doubt:
        """The figures that it is about must be the `text`'s values: a confirmation holds for as long as they do."""
        return Doubt(self.name, text, key, injection, correction, case, self.explains_results)
