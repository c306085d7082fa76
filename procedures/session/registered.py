"""What a session's cached summary holds for the register."""

from typing import TypedDict

# Raised with each change below, so that the caches are made again.
VERSION = 2


class Registration(TypedDict, total=False):
    """An empty value is left out."""

    number: str
    kind: str
    type_number: str
    revision: int
    example: bool
    # The instrument's detectors, where it names them, and whether its owner asked for only some.
    installed: str
    partial: bool
    # The latest word on Аршин; the state is `amended` where the session was reopened after the Fund had it.
    state: str
    stated_on: str
    record: str
    certificate: str
    remark: str
