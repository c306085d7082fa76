"""Ids made from what people call things."""

import re
from collections.abc import Container
from itertools import count

_LATIN = str.maketrans(
    dict(zip("абвгдеёзийклмнопрстуфыэ", "abvgdeeziyklmnoprstufye", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "yu", "я": "ya", "ь": "", "ъ": ""}
)
# An id may have 40 characters, and a number may have to follow.
_LONGEST = 34


def new_id(name: str, otherwise: str, taken: Container[str]) -> str:
    """The name in Latin letters, with a number after it if that is taken. `otherwise` serves a name with no letters."""
    stem = "-".join(re.findall("[a-z0-9]+", name.lower().translate(_LATIN)))[:_LONGEST].rstrip("-") or otherwise
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(each for each in candidates if each not in taken)
