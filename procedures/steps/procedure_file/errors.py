"""A fault in a procedure file, in words, with its key and its line."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, Wording
from procedures.definition.fields import ONE_OF, REQUIRED, UNKNOWN_KEY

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


def _line_of(text: str, key: Sequence[str]) -> int | None:
    """Counted from 1. For a key that is missing, the line of the table that lacks it.

    The parser keeps no positions, so ever longer beginnings of the file are parsed.
    """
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


def worded(error: ValidationError, data: bytes) -> UserError:
    # A misspelt key is both unknown and missing; the former says more.
    fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    place = [str(part + 1 if isinstance(part, int) else part) for part in fault["loc"]]
    details = fault.get("ctx", {})
    message: Wording
    if fault["type"] == "value_error":
        message = details["error"].args[0]
        if isinstance(message, UserError):
            place, message = [*place, *filter(None, [str(message.where)])], message.message
    elif "expected" in details:
        message = ONE_OF(known=details["expected"])
    else:
        other = Msg("wrong value ({detail})", detail=fault["msg"])
        message = {"missing": REQUIRED, "extra_forbidden": UNKNOWN_KEY}.get(fault["type"], _wrong_type(fault) or other)
    return placed(message, ".".join(place), data)


def _wrong_type(fault: ErrorDetails) -> Msg | None:
    """The commonest of pydantic's complaints, in the author's language."""
    expected = {
        "string": Msg("text in quotes"),
        "int": Msg("a whole number"),
        "bool": Msg("true or false"),
        **dict.fromkeys(("list", "tuple"), Msg("a list in square brackets")),
        **dict.fromkeys(("dict", "model"), Msg("a table in braces")),
    }
    what, _, how = fault["type"].partition("_")
    known = what in expected and how in ("type", "parsing", "from_float")
    return Msg("expected: {what}", what=expected[what]) if known else None


def placed(message: Wording, key: str, data: bytes) -> UserError:
    """A fault at a dotted key of a procedure file, with its line."""
    if line := _line_of(decode(data), key.split(".")):
        message = Msg("{fault} (line {n})", fault=message, n=line)
    return UserError(message, key)
