"""What became of a verification at ФГИС «Аршин»."""

from collections.abc import Sequence
from typing import Literal

from chromtui.messages import Msg
from procedures.definition.entries.base import Entry
from procedures.definition.entries.closing import AfterClosing, Amended

Reported = Literal["unsent", "sent", "accepted", "rejected", "exempt"]
_WORDS = {
    "unsent": Msg("Not sent to FGIS Arshin yet"),
    "sent": Msg("Sent to FGIS Arshin"),
    "accepted": Msg("Accepted by FGIS Arshin as record {record}"),
    "rejected": Msg("Rejected by FGIS Arshin"),
    "exempt": Msg("Not to be sent to FGIS Arshin"),
}


class AtArshin(AfterClosing, kind="arshin"):
    """The latest one holds. Its `reason` is the portal's, or the verifier's."""

    state: Reported
    day: str
    # The Fund's number of the record, and the number that the portal gives to its certificate or notice.
    record: str = ""
    certificate: str = ""

    def words(self) -> Msg:
        return _WORDS[self.state](record=self.record)


def accepted(entries: Sequence[Entry]) -> AtArshin | None:
    """The Fund's record of the present revision, if it has one."""
    last = next((each for each in reversed(entries) if isinstance(each, AtArshin | Amended)), None)
    return last if isinstance(last, AtArshin) and last.state == "accepted" else None
