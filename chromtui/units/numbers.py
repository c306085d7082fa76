"""Numbers as people type them, and as they come out of a document's clipboard."""

import math
import re
from functools import lru_cache

from chromtui.messages import Msg, UserError

_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯−–—‐‑‒,", "0123456789+--------.", " \t\u00a0\u202f\u2009()")
_SIGN, _BLANK = "[-+−–—‐‑‒]", "[ \t\u00a0\u202f\u2009]"
_POWER = (
    rf"10(?:{_BLANK}*(?:\^|\*\*){_BLANK}*(?P<caret>\({_SIGN}?[0-9]+\)|{_SIGN}?[0-9]+)"
    rf"|{_BLANK}*(?P<raised>(?:[⁻⁺¯]|{_SIGN})?{_BLANK}?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    rf"|(?(mantissa){_BLANK}*(?P<level>\({_SIGN}[0-9]+\)|(?:[⁻¯]|{_SIGN}){_BLANK}?[0-9]+)|(?!)))"
)
# Compiled on first use: most commands start without it.
_NUMBER = (
    rf"\s*(?:(?!10{_BLANK}*(?:\^|\*\*|{_SIGN}?[⁻⁺¯⁰¹²³⁴⁵⁶⁷⁸⁹]))"
    rf"(?P<mantissa>{_SIGN}?(?:[0-9]{{1,3}}(?:{_BLANK}[0-9]{{3}})+(?![0-9])(?:[.,][0-9]+)?"
    r"|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)))?"
    rf"(?:(?(mantissa){_BLANK}?[eEеЕ](?P<e>{_SIGN}?[0-9]+)|(?!))|(?(mantissa){_BLANK}*[·⋅∙•×*xXхХ]{_BLANK}*){_POWER})?"
)
# Far past anything measured here, and small enough that no formula overflows.
_LARGEST, _SMALLEST = 1e30, 1e-30
_LONGEST = 1000


def split_number(text: str) -> tuple[str, str]:
    """The number at the start of `text` as it is written, which may be empty, and the rest."""
    found = None if text[:1].isalpha() else re.match(_NUMBER, text[:_LONGEST])
    end = found.end() if found else 0
    return text[:end].strip(), text[end:].strip()


@lru_cache(maxsize=4096)
def split_quantity(text: str) -> tuple[float, str]:
    """The number at the start of `text`, and the rest."""
    written, rest = split_number(text)
    if not written or not (found := re.fullmatch(_NUMBER, written)) or re.match(r"[\d.,⁰¹²³⁴⁵⁶⁷⁸⁹](?![CС])", rest):
        raise UserError(Msg("“{text}” is not a number", text=text[:60]))
    exponent = found["e"] or found["caret"] or found["raised"] or found["level"] or "0"
    value = float(f"{found['mantissa'] or 1}e{exponent}".translate(_PLAIN))
    vanished = not value and re.search("[1-9]", found["mantissa"] or "1")
    if not math.isfinite(value) or abs(value) > _LARGEST or 0 < abs(value) < _SMALLEST or vanished:
        raise UserError(Msg("“{text}” is out of any real range", text=text[:60]))
    return value, rest


def last_digit(text: str) -> float:
    """What one unit of a figure's last written digit is worth: 0.001 for `4.210 min`, and 1e-13 for `2.5e-12 A`."""
    if not (found := re.fullmatch(_NUMBER, split_number(text)[0])):
        return 0
    exponent = found["e"] or found["caret"] or found["raised"] or found["level"] or "0"
    decimals = len((found["mantissa"] or "").translate(_PLAIN).partition(".")[2])
    return 10.0 ** (int(exponent.translate(_PLAIN)) - decimals)


def unit_of(text: str) -> str | None:
    """As it is written: empty for a bare number, and None where the text is no figure."""
    try:
        return split_quantity(text)[1]
    except UserError:
        return None


def parse_number(text: str) -> float:
    value, rest = split_quantity(text)
    if rest:
        raise UserError(Msg("“{text}” must be a plain number", text=text[:60]))
    return value


def other_reading(text: str) -> str | None:
    """`436000 fA·s` for `436,000 fA·s`, whose mark we read as decimal but which could part thousands; else None."""
    written, rest = split_number(text)
    if not re.fullmatch(rf"{_SIGN}?[1-9][0-9]{{0,2}}[.,][0-9]{{3}}", written):
        return None
    return f"{re.sub('[.,]', '', written)} {rest}".rstrip()
