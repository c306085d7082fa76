"""Bytes to text, in the encodings that laboratories' computers write."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 20


def encoding_of(data: bytes, whole: bool = True) -> str:
    """The encoding of `data`, which is a whole file or its beginning."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # In UTF-16 the high byte of a Latin letter is 0 and of a Russian letter 4.
    head = data[:4096].rstrip(b"\0")
    even, odd = (half.count(0) + half.count(4) for half in (head[::2], head[1::2]))
    if max(even, odd) > max(len(head) / 4, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, whole)
    except UnicodeDecodeError:
        return "cp1251"
    return "utf-8"


def decode(data: bytes) -> str:
    """Text with `\\n` for every line end. A byte that fits no letter becomes U+FFFD."""
    return re.sub(r"\r+\n|\r", "\n", data.decode(encoding_of(data), "replace")).lstrip("\ufeff")


def blocks(path: Path) -> Iterator[str]:
    """The same text as `decode` gives, in pieces that end with a line, for files too large to hold."""
    with path.open("rb") as file:
        encoding = encoding_of(file.read(_BLOCK), whole=False)
    with path.open(encoding=encoding, errors="replace") as text:
        while block := text.read(_BLOCK):
            yield (block + text.readline(_BLOCK)).lstrip("\ufeff")
