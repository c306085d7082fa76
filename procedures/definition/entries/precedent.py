"""What the laboratory's other sessions say of this one. It is journalled, so that the verdict needs no other folder."""

from procedures.definition.entries.base import Entry
from procedures.definition.entries.closing import SignedResult


class Precedent(Entry):
    session: str
    day: str


class Recalled(Precedent, kind="recalled"):
    """The results of this detector's last verification."""

    results: dict[str, SignedResult]


class SeenBefore(Precedent, kind="seen-before"):
    """Figures or files that another verification has too."""

    instrument: str
    marks: list[str]
