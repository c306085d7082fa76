"""The small text files that people write (records, procedures, tables), read within limits of time and memory."""

import re
import tomllib
from itertools import accumulate
from pathlib import Path
from typing import Any

from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, explained

LARGEST_BYTES = 1_000_000
TOO_LARGE = Msg("larger than the limit of 1 MB")
# tomllib's work grows as the square of a key's parts, and it recurses on brackets.
_DEEPEST, _MOST_MARKS, _LONGEST_WORD = 16, 50_000, 200
_QUOTED = (
    r'(?s)#[^\n]*|"""(?:[^"\\]++|\\.?|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\[^\n]?)*+"?'
    r"|'[^'\n]*+'?"
)


def read_small(path: Path) -> bytes:
    with explained(path), path.open("rb") as file:
        data = file.read(LARGEST_BYTES + 1)
    if len(data) > LARGEST_BYTES:
        raise UserError(TOO_LARGE, path)
    return data


def parse_toml(data: bytes) -> dict[str, Any]:
    if len(data) > LARGEST_BYTES:
        raise UserError(TOO_LARGE)
    content = decode(data)
    if "\ufffd" in content:
        spoilt = Msg("line {n} has a damaged character")
        raise UserError(spoilt(n=content.partition("\ufffd")[0].count("\n") + 1))
    _check_shape(content)
    try:
        return tomllib.loads(content)
    except ValueError as error:
        line = re.search(r"line (\d+)", str(error))
        text = Msg("line {line} is not valid TOML ({detail}); text and quantities go in straight quotes")
        raise UserError(text(line=line[1] if line else content.count("\n") + 1, detail=str(error)[:100])) from None


def _check_shape(content: str) -> None:
    """Refuse, unparsed, what no record or procedure has and what would take long to parse."""
    bare, strings = re.subn(_QUOTED, lambda found: "_" + "\n" * found[0].count("\n"), content, count=_MOST_MARKS)
    if strings + sum(map(bare.count, ".,=[{")) >= _MOST_MARKS:
        text = Msg("there are too many values: the limit is about {limit}")
        raise UserError(text(limit=_MOST_MARKS // 4))
    brackets = list(re.finditer(r"[][{}]", bare))
    depths = accumulate(1 if found[0] in "[{" else -1 for found in brackets)
    nested = next((found for found, depth in zip(brackets, depths, strict=True) if depth > _DEEPEST), None)
    dotted = re.search(rf"(?:\.[\w \t-]*+){{{_DEEPEST}}}", bare, re.ASCII)
    if found := nested or dotted:
        text = Msg("line {n}: a key or a value is nested deeper than {limit} levels")
        raise UserError(text(n=bare.count("\n", 0, found.start()) + 1, limit=_DEEPEST))
    if found := re.search(rf"(?<!\w)\w{{{_LONGEST_WORD}}}", bare):
        text = Msg("line {n}: a key or a number is longer than {limit} characters")
        raise UserError(text(n=bare.count("\n", 0, found.start()) + 1, limit=_LONGEST_WORD))
