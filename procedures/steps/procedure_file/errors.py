"""A fault in a procedure file, in words, with its key and its line."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, Wording
from procedures.definition.fields import ONE_OF, REQUIRED, UNKNOWN_KEY
from procedures.definition.mistakes import Mistake, mistake_of

_STATEMENT = re.compile(r"""\s*(\[\[?[\w."' -]+\]\]?\s*(#.*)?$|[\w."' -]+=)""")
# Past this, a file is no hand-written procedure, and its fault must still be named at once.
_LONGEST = 200_000
_TYPES = {
    "string": Msg("text in quotes"),
    "int": Msg("a whole number"),
    "float": Msg("a number"),
    "bool": Msg("true or false"),
    **dict.fromkeys(("list", "tuple"), Msg("a list in square brackets")),
    **dict.fromkeys(("dict", "model"), Msg("a table in braces")),
}
_BOUNDS = {
    "gt": Msg("must be greater than {n}"),
    "ge": Msg("must be at least {n}"),
    "le": Msg("must be at most {n}"),
    "min_length": Msg("too few items: the least is {n}"),
    "max_length": Msg("too long: the most is {n}"),
}
_OTHERS = {
    "missing": REQUIRED,
    "extra_forbidden": UNKNOWN_KEY,
    "string_too_short": REQUIRED,
    "string_pattern_mismatch": Msg("an id has up to 40 small Latin letters, digits, “-” and “_”"),
}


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
    if found == len(starts):
        return None
    return starts[found] + 1 + _line_in_list(lines[starts[found] : ends[found]], key[:wanted])


def _line_in_list(statement: Sequence[str], key: Sequence[str]) -> int:
    """How far down a list that has an item on each line is the one that the key names."""
    name = statement[0].partition("=")[0].strip().rpartition(".")[2]
    number = next((part for before, part in pairwise(key) if before == name and part.isdecimal()), "0")
    items = [n for n, line in enumerate(statement) if n and line.lstrip()[:1] in ("{", '"')]
    whole_list_below = statement[0].partition("#")[0].rstrip().endswith("[")
    return items[int(number) - 1] if whole_list_below and 0 < int(number) <= len(items) else 0


class FileFault(UserError):
    """A mistake at its place in the file."""

    def __init__(self, mistake: Mistake, step: str | None, line: int | None) -> None:
        words = mistake.words
        if step:
            words = Msg("{fault}, in the step “{id}”", id=step, fault=words)
        super().__init__(Msg("{fault} (line {n})", fault=words, n=line) if line else words, mistake.key)
        self.mistake, self.step, self.line = mistake, step, line


def placed(mistake: Mistake, data: bytes) -> FileFault:
    text, key = decode(data), mistake.key.split(".")
    table, step = tomllib.loads(text), None
    if key[0] == "steps" and _depth(table, [*key[:2], "id"]) == 3:
        step = str(table["steps"][int(key[1]) - 1]["id"])[:60]
    # What the file lacks altogether belongs at its top.
    return FileFault(mistake, step, _line_of(text, key) or (1 if len(text) <= _LONGEST else None))


def first_fault(error: ValidationError, data: bytes) -> UserError:
    # A misspelt key is both unknown and missing; the former says more.
    return placed(mistake_in_words(min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")), data)


def _key_of(fault: ErrorDetails) -> str:
    return ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"] if part != "[key]")


def unknown_key(fault: ErrorDetails, meant: str) -> Mistake:
    return Mistake(_key_of(fault), Msg("unknown key; is it `{name}`?", name=meant) if meant else UNKNOWN_KEY)


def mistake_in_words(fault: ErrorDetails) -> Mistake:
    """pydantic's complaint, in the writer's language."""
    details = fault.get("ctx", {})
    if fault["type"] == "value_error":
        return mistake_of(details["error"]).under(_key_of(fault))
    return Mistake(_key_of(fault), _complaint(fault["type"], details))


def _complaint(code: str, details: Mapping[str, Any]) -> Wording:
    if "expected" in details:
        return ONE_OF(
            known=", ".join(re.findall(r"'([^']*)'", details["expected"]) or re.findall(r"\d+", details["expected"]))
        )
    for name, text in _BOUNDS.items():
        if name in details and code != "string_too_short":
            return text(n=details[name])
    what, _, how = code.partition("_")
    if what in _TYPES and how in ("type", "parsing", "from_float"):
        return Msg("expected: {what}", what=_TYPES[what])
    return _OTHERS.get(code, Msg("this value cannot be used"))
