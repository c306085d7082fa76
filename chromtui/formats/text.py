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
# A later block holds enough rows to share between two cores.
_HEAD, _BLOCK, _LATER_BLOCK = 1 << 16, 1 << 20, 6 << 20


def encoding_of(data: bytes, whole: bool) -> str:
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
        # One spoilt byte must not turn a whole Russian UTF-8 text into cp1251 gibberish.
        text = data.decode("utf-8", "replace")
        return "utf-8" if len(re.findall("[а-я]{2}", text)) > 2 * text.count("\ufffd") else "cp1251"
    return "utf-8"


def decode(data: bytes, whole: bool = True) -> str:
    """Text with `\\n` for every line end. A byte that fits no letter becomes U+FFFD."""
    return _tidy(data.decode(encoding_of(data, whole), "replace"))


def blocks(path: Path) -> Iterator[str]:
    """The same text as `decode` gives, in pieces that end with a line, for files too large to hold."""
    with path.open("rb") as file:
        data = file.read(_BLOCK)
        decoder = codecs.getincrementaldecoder(encoding_of(data, whole=len(data) < _BLOCK))("replace")
        rest = ""
        while data:
            text, data = rest + decoder.decode(data), file.read(_LATER_BLOCK)
            end = text.rfind("\n")
            # A final CR may be half of a CR LF.
            end = max(end, text.rstrip("\r").rfind("\r", max(0, end)))
            cut = end + 1 if data and end >= 0 else len(text)
            yield _tidy(text[:cut])
            rest = text[cut:]


def head_of(path: Path) -> tuple[bytes, str]:
    """The beginning of a file, as bytes and as text. The last line may be cut."""
    with path.open("rb") as file:
        data = file.read(_HEAD)
    return data, decode(data, whole=len(data) < _HEAD)


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff")
