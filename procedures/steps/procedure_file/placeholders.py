"""A step's texts may quote its own settings: `{least}`, `{duration}`, `{noise.length}`, `{limits.error}`."""

import re
from collections.abc import Mapping

from chromtui.figures import Figure, exact
from chromtui.messages import LANGUAGES, Lang, UserError, say
from chromtui.units import find_unit, split_quantity, units_like
from procedures.definition.model import Text
from procedures.steps.base import Step

_NAME = re.compile(r"\{([a-z_]+(?:\.[a-z_]+)*)\}")
_TEXTS = ("title", "instruction", "help", "note")


def filled(step: Step, table: Mapping[str, object]) -> Step:
    """`table` is the step as its file has it. Braces that name no figure among its settings stay as they are."""
    counts = {name: value for name, value in step if type(value) is int}

    def fill(text: Text, lang: Lang) -> str:
        return _NAME.sub(
            lambda found: _worded(_setting({**counts, **table}, found[1]), lang) or found[0], text.text(lang)
        )

    texts = {name: text for name in _TEXTS if (text := getattr(step, name)) and "{" in text.en + text.ru}
    update = {
        name: text.model_copy(update={each: fill(text, each) for each in LANGUAGES}) for name, text in texts.items()
    }
    return step.model_copy(update=update) if update else step


def unfilled(step: Step) -> list[tuple[str, str]]:
    """The texts that still hold something like a setting's name, with that name."""
    texts = ((name, text) for name in _TEXTS if (text := getattr(step, name)))
    return [
        (f"{name}.{lang}", each)
        for name, text in texts
        for lang in LANGUAGES
        for each in _NAME.findall(text.text(lang))
    ]


def _setting(table: object, key: str) -> object:
    for part in key.split("."):
        table = table.get(part) if isinstance(table, dict) else None
    return table


def _figure(value: object) -> Figure | None:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    try:
        number, unit = split_quantity(str(value))
    except UserError:
        return None
    return exact(number, unit and units_like(unit)[0], 12) if not unit or find_unit(unit) else None


def _worded(value: object, lang: Lang) -> str:
    written = value if isinstance(value, list) else [value]
    figures = [figure for each in written if (figure := _figure(each))]
    if not figures or len(figures) < len(written):
        return ""
    *first, last = figures
    parts = [each.number(lang) if each.unit == last.unit else say(each, lang) for each in first]
    parts.append(say(last, lang))
    return ("; " if any("," in part for part in parts) else ", ").join(parts)
