"""Entries about the session as a whole."""

from procedures.definition.entries.base import Entry
from procedures.definition.fields import Values
from procedures.definition.model import Model


class Demo(Model):
    """How many times faster recordings and waits run, and what is wrong with the simulated instrument."""

    speed: int | float = 1
    wait_speed: int | float = 1
    fault: str | None = None
    seed: int = 0


class Opened(Entry, kind="open"):
    header: Values
    # The procedure is the laboratory's own file.
    own: bool = False
    program: str = ""
    # Shared by the sessions of one instrument's detectors.
    group: str = ""
    demo: Demo | None = None
    # The name of the record file that the session was made from.
    record: str = ""


class HeaderCorrected(Entry, kind="header"):
    header: Values


class Abandoned(Entry, kind="abandon"):
    """The verification will not be finished."""


class TakenUp(Entry, kind="take-up"):
    """An abandoned session goes on after all."""


class ClockMoved(Entry, kind="clock"):
    # Seconds that the wall clock was set forward, or back if negative.
    stepped: int
    restarted: bool
