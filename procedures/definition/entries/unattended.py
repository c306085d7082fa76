"""Entries about the recorder, the logged room and watched folders."""

import re
from pathlib import PurePosixPath

from chromtui.messages import Frozen
from procedures.definition.entries.base import Entry
from procedures.definition.faults import Fault, code_of
from procedures.definition.fields import Values


class RecordingStarted(Entry, kind="record"):
    # Inside the session's folder.
    folder: str
    options: Values = {}


class RecordingEnded(Entry, kind="recorded"):
    state: str = "finished"
    problem: Frozen = {}


class Halted(Entry, kind="halt"):
    """The keeper stopped a series that could no longer give figures."""

    why: Frozen


class RoomLogged(Entry, kind="room", whole="extremes"):
    # The least and the greatest reading of each condition.
    extremes: dict[str, list[float]]


class LoneReading(Entry, kind="lone-reading"):
    """Out of range between readings that were in it, and therefore kept apart from the log's extremes."""

    condition: str
    value: float
    at: str


class Watching(Entry, kind="watch"):
    # Empty where the watching ends.
    folder: str
    pattern: str = "*"
    # Inside the session's folder: the list of what was there before, and the files not yet taken.
    place: str = ""
    # Release 1.0.0 kept only the newest file's time.
    after: int = 0
    options: Values = {}


class FileSeen(Entry, kind="seen"):
    # Its name and its time of writing.
    file: str
    name: str = ""
    digest: str = ""
    # Why it was refused.
    fault: Fault = {}
    # When it came into the folder, in seconds since 1970.
    came: float = 0
    # Of a table: the mark of each row that may be an injection.
    rows: list[str] = []

    @property
    def cause(self) -> tuple[str, str]:
        """The code of its refusal and its kind of file, which one run's export shares with the next run's."""
        return code_of(self.fault), re.sub(r"\d", "", PurePosixPath(self.name).suffix.lower())
