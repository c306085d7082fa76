"""The line of a TOML file on which a key stands. The parser keeps no positions, so beginnings are parsed."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Sequence

_STATEMENT = re.compile(r"""\s*(\[\[?[\w."' -]+\]\]?\s*(#.*)?$|[\w."' -]+=)""")
# Past this, a file is no hand-written procedure, and its fault must still be named at once.
_LONGEST = 200_000


def _depth(value: object, key: Sequence[str]) -> int:
    """How many parts of the key exist. Lists count from 1."""
    for depth, part in enumerate(key):
        if isinstance(value, dict) and part in value:
            value = value[part]
        elif isinstance(value, list) and part.isdecimal() and 0 < int(part) <= len(value):
            value = value[int(part) - 1]
        else:
            return depth
    return len(key)


def line_of(text: str, key: Sequence[str]) -> int | None:
    """Counted from 1. For a key that is missing, the line of the table that lacks it."""
    if len(text) > _LONGEST or not (wanted := _depth(tomllib.loads(text), key)):
        return None
    lines = text.split("\n")
    starts = [n for n, line in enumerate(lines) if _STATEMENT.match(line)]
    ends = [*starts[1:], len(lines)]

    def reached(statement: int) -> bool:
        # A line inside a long text may only look like a statement.
        for end in ends[statement : statement + 5]:
            try:
                return _depth(tomllib.loads("\n".join(lines[:end]) + "\n"), key) >= wanted
            except tomllib.TOMLDecodeError:
                continue
        return False

    found = bisect_left(range(len(starts)), True, key=reached)
    return starts[found] + 1 if found < len(starts) else None
