"""Entries about the work on one step."""

from typing import Literal

from typing_extensions import TypedDict

from procedures.definition.entries.base import Entry
from procedures.definition.fields import Values
from procedures.definition.source import Details, Source

Cause = Literal["outlier", "technical"]


class Figured(Entry):
    """An entry that brings figures."""

    values: Values
    source: Source = Source()
    # The version of the analysis that worked the figures out. Release 1.0.0 stored none.
    analysis: int = 1
    # It mends what was typed into a series that had not been closed yet, and so corrects nothing that was confirmed.
    mended: bool = False


class Entered(Figured, kind="values"):
    """A step's form."""

    # It was measured now. A correction keeps the time of what it corrects.
    anew: bool = True
    # When the work was done, by the verifier's word, if not now.
    at: str = ""


class Started(Entry, kind="start"):
    """A wait has begun, now or so long ago."""

    already: str = ""


class Unbroken(Entry, kind="unbroken"):
    """After an absence, the verifier confirms that the instrument kept running."""


class Repeated(Entry, kind="repeat"):
    """A step is begun again, and its earlier attempt no longer counts."""


class Injected(Figured, kind="injection"):
    """The next row of a series."""


class Revised(Figured, kind="revise"):
    injection: int


class Reworked(TypedDict):
    values: Values
    details: Details


class Reintegrated(Entry, kind="reintegrate"):
    """The program has integrated a series' peaks by one rule. It corrects nothing that a person did."""

    analysis: int = 1
    # The injections that the rule was drawn from, each with its peak's time.
    members: dict[int, float]
    peaks: dict[int, Reworked]


class Withdrawn(Entry, kind="withdraw"):
    """The last typed row of a series that had not been closed yet was no injection."""


class Excluded(Entry, kind="exclude"):
    injection: int
    # Release 1.0.0 did not ask.
    cause: Cause | None = None


class Restored(Entry, kind="restore"):
    injection: int


class SeriesClosed(Entry, kind="close"):
    # The time that the verifier stated: the first series' end, or a later one's start.
    finished: str = ""
    started: str = ""
    in_record: bool = False

    @property
    def stated(self) -> str:
        return self.finished or self.started


class SeriesReopened(Entry, kind="reopen"):
    """A closed series takes injections again."""


class Confirmed(Entry, kind="confirm"):
    """The verifier stands by a doubted figure."""

    doubt: str
    # What the doubt was about, and what its field held. Once either changes, the confirmation lapses.
    # Formats 1 and 2 had neither, and their figures are found as they are read.
    figures: list[str] | None = None
    typed: str | None = None
