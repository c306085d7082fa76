"""What the laboratory's other sessions say of this one. It is journalled, so that the verdict needs no other folder."""

from procedures.definition.entries.base import Entry
from procedures.definition.entries.closing import SignedResult


class Precedent(Entry):
    session: str
    day: str


class Recalled(Precedent):
    """The results of this detector's last verification."""

    kind = "recalled"
    results: dict[str, SignedResult]


class SeenBefore(Precedent):
    """Figures or files that another verification has too."""

    kind = "seen-before"
    instrument: str
    marks: list[str]
