"""The forms of numbers in the Federal Information Fund's registers."""

import re
from typing import Literal

from chromtui.messages import Msg

# A type of measuring instrument, of reference material, an instrument approved as a standard, an approved standard.
Register = Literal["mi", "se", "mieta", "uve"]
Holder = Literal["instrument", "standard", "material"]

_FORMS: dict[Register, str] = {
    "mi": r"\d{1,6}-\d\d",
    "se": r"(?:(?:ГСО|МСО|ОСО|СОП|СО) ?)?(?:\d{1,6}[-:]\d\d(?:\d\d)?П?)(?:/\d{1,6}-\d\d(?:\d\d)?П?)?",
    "mieta": r"\d{1,6}\.\d\d\.[0-9А-Я]{1,3}\.\d{1,10}",
    "uve": r"\d\.\d\.[A-ZА-Я]{3}\.\d{4}\.\d{4}",
}
_EXPECTED: dict[Holder, tuple[tuple[Register, ...], str]] = {
    "instrument": (("mi",), "12345-25"),
    "standard": (("mi", "mieta", "uve"), "12345-25, 12345.25.3Р.00123456, 3.1.ZZБ.0123.2019"),
    "material": (("se",), "ГСО 1234-2025"),
}
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_LOOKALIKES = str.maketrans("ABCEHKMOPTX", "АВСЕНКМОРТХ")


def tidy(text: str) -> str:
    """As the Fund writes it: without «№», a word processor's dashes, or Latin letters typed for Russian ones."""
    bare = re.sub(r" ?([-./]) ?", r"\1", " ".join(text.replace("№", " ").translate(_DASHES).upper().split()))
    # An approved standard's code mixes the two alphabets on purpose.
    spellings = (bare, bare.translate(_LOOKALIKES))
    return next((each for each in spellings if any(re.fullmatch(form, each) for form in _FORMS.values())), text)


def register_of(text: str, holder: Holder) -> Register | None:
    return next((name for name in _EXPECTED[holder][0] if re.fullmatch(_FORMS[name], tidy(text))), None)


def complaint(text: str, holder: Holder) -> Msg | None:
    if register_of(text, holder):
        return None
    unlike = Msg("“{text}” does not look like a register number, such as {examples}")
    return unlike(text=text[:40], examples=_EXPECTED[holder][1])
