"""A unit from its spelling: simple, or a product or quotient of simple ones."""

import re
from functools import cache, lru_cache
from math import prod
from typing import NamedTuple

from chromtui.units.table import CASE_MATTERS, SIGNALS, TABLE, UNITS, Unit

_LATIN, _CYRILLIC = "ABCMaceop", "АВСМасеор"
_ALPHABETS = (str.maketrans(_CYRILLIC, _LATIN), str.maketrans(_LATIN, _CYRILLIC))
_SIGNS = str.maketrans("³²¹⁻−–μ˚º⁰ᵒ", "321---µ°°°°", "^ \t\u00a0\u202f\u2009")
_TIMES = "·⋅∙•*×. xXхХ-"
_WORDS = (("micro", "µ"), ("milli", "m"), ("nano", "n"), ("pico", "p"))


class Parts(NamedTuple):
    """Our names of the simple units above the line and below it."""

    above: tuple[str, ...]
    below: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "/".join(("·".join(self.above), *self.below))


def _tidy(name: str) -> str:
    name = name.translate(_SIGNS)
    lower = name.lower()
    if not name.isascii() and any("а" <= letter <= "я" for letter in lower):
        # Russian abbreviations are written with full stops and without.
        name = name.replace(".", "")
    for word, sign in (("volts", "V"), ("volt", "V"), ("amps", "A"), ("amp", "A")):
        if lower.endswith(word):
            name = name[: -len(word)] + sign
            break
    for word, sign in _WORDS:
        name = sign + name[len(word) :] if lower.startswith(word) else name
    return ("µ" + name[1:] if name[:1] == "u" and name[1:] else name).rstrip(".")


@cache
def _names() -> dict[str, str]:
    return {_tidy(each): name for name, russian, _, _, others in TABLE for each in (name, russian, *others.split())}


@cache
def _by_lower_case() -> dict[str, dict[Unit, str]]:
    found: dict[str, dict[Unit, str]] = {}
    for spelling, name in _names().items():
        if name not in CASE_MATTERS:
            found.setdefault(spelling.lower(), {})[UNITS[name]] = name
    return found


def _as_spelt(text: str) -> str | None:
    if text in UNITS:
        return text
    text, names = _tidy(text), _names()
    spellings = (text, *(text.translate(alphabet) for alphabet in _ALPHABETS))
    return next((names[each] for each in spellings if each in names), None)


def misread(unit: str) -> tuple[str, str] | None:
    """A part whose capitals we would pass over, and what we would take it for: S is siemens, and we read seconds."""
    for part in re.split(r"[·⋅*×/()]", "" if _as_spelt(unit) else unit):
        if not _as_spelt(part) and (name := _simple(part)) and part.strip()[:1].isupper() and len(part.strip()) < 3:
            return part.strip(), name
    return None


def _simple(text: str) -> str | None:
    if name := _as_spelt(text):
        return name
    # Case may be sloppy only where it decides nothing: "PA" could be pA or Pa.
    alike = _by_lower_case().get(_tidy(text).lower(), {})
    return next(iter(alike.values())) if len(alike) == 1 else None


@lru_cache(maxsize=2048)
def parts_of(text: str, foreign: bool = False) -> Parts | None:
    """With `foreign`, the first simple unit may be one that we do not know."""
    if len(text) > 40:
        return None
    # All that stands in brackets after the line is below it: nS/(cm·h).
    text = re.sub(r"/\s*\(([^()/]*)\)", lambda below: "/" + re.sub("[·⋅∙•*×]", "/", below[1]), text)
    if name := _simple(text) or _simple(text := text.strip("() ")):
        return Parts((name,))
    for at in range(len(text) - 1, 0, -1):
        marked = text[at] in _TIMES + "/"
        last = _simple(text[at + marked :].strip("() "))
        if not last or not (marked or last in ("s", "min")):
            continue
        sure = text[at] in "·⋅∙•*×./"
        if not (head := parts_of(text[:at].strip(), foreign and sure)):
            continue
        if text[at] == "/":
            return Parts(head.above, (*head.below, last))
        # Only an area is written with no sign: pAs.
        if marked or _unit(head).base in SIGNALS:
            return Parts((*head.above, last), head.below)
    return Parts((_tidy(text),)) if foreign and re.match(r"[^\W\d]", text) else None


def _unit(parts: Parts) -> Unit:
    above, below = ([UNITS.get(name, Unit(name, 1.0)) for name in side] for side in parts)
    factor = prod(unit.factor for unit in above) / prod(unit.factor for unit in below)
    # A simple unit's base may itself be a quotient.
    tops = [unit.base.partition("/") for unit in above]
    base = str(Parts(tuple(top for top, _, _ in tops), (*(end for _, _, end in tops if end), *(u.base for u in below))))
    return Unit("%", 100 * factor) if base in ("g/g", "mol/mol") else Unit(base, factor)


@lru_cache(maxsize=512)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, such as `мкВ·с` or `mg/dm3`, or None."""
    parts = parts_of(text)
    return _unit(parts) if parts else None


@lru_cache(maxsize=512)
def any_unit(text: str) -> Unit:
    """As `find_unit`, but a unit that we do not know is its own base, as written: `LU·min` is 60 `LU·s`."""
    parts = parts_of(text) or parts_of(text, foreign=True)
    return _unit(parts) if parts else Unit(text.strip(), 1.0)


def typed_carelessly(text: str) -> Unit | None:
    """The unit that `text` spells if a capital in it was a slip, as in `250 mM` for a chart's width."""
    if not (parts := parts_of(text)):
        return None
    slips = {name: name.lower() for name in CASE_MATTERS if len(name) > 1 and name.lower() in UNITS}
    return _unit(Parts(*(tuple(slips.get(name, name) for name in side) for side in parts)))
