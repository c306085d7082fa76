"""The Russian of every message, read from the gettext catalogue `ru.po`.

The catalogue is read as it stands. With no compiled copy, there is nothing to build at install and nothing to go stale.
"""

import json
import re
from functools import cache
from pathlib import Path

CATALOGUE = Path(__file__).with_name("ru.po")
# As in gettext, this stands between a message's context and its English.
_AFTER_CONTEXT = "\x04"
_LINE = re.compile(r'^(msgctxt|msgid|msgstr)(?:\[\d\])? "(.*)"\s*$', re.MULTILINE)
_CONTINUED = re.compile(r'"[ \t\r]*\n"')


def russian(english: str, context: str = "", count: int | None = None) -> str | None:
    """The template in Russian, in the form that suits `count`. None where the catalogue lacks it."""
    forms = translations().get(context + _AFTER_CONTEXT + english)
    if not forms:
        return None
    return forms[0 if count is None else min(plural_form(count), len(forms) - 1)] or None


def reworded(variant: str, lang: str, english: str, context: str = "") -> str | None:
    """The template in a variant of a language, such as `ru@qualification.po`. None where it is as usual."""
    forms = translations(CATALOGUE.with_name(f"{lang}@{variant}.po")).get(context + _AFTER_CONTEXT + english)
    return forms[0] if forms and english else None


def plural_form(count: int) -> int:
    """0 for 1 and 21, 1 for 2 to 4 and 22 to 24, and 2 for the rest, as the catalogue's header says."""
    last, last_two = count % 10, count % 100
    if 11 <= last_two <= 14:
        return 2
    return 0 if last == 1 else 1 if 2 <= last <= 4 else 2


@cache
def translations(catalogue: Path = CATALOGUE) -> dict[str, list[str]]:
    """Babel reads a catalogue many times slower than this, which every command would wait for."""
    found: dict[str, list[str]] = {}
    context = key = ""
    for keyword, quoted in _LINE.findall(_CONTINUED.sub("", catalogue.read_text(encoding="utf-8"))):
        text = json.loads(f'"{quoted}"', strict=False) if "\\" in quoted else quoted
        if keyword == "msgctxt":
            context = text
        elif keyword == "msgid":
            key, context = context + _AFTER_CONTEXT + text, ""
        else:
            found.setdefault(key, []).append(text)
    return found
