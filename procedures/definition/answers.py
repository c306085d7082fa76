"""A form's stored answers, with their labels, for reading."""

from collections.abc import Sequence

from chromtui.figures import exact
from chromtui.messages import Msg, UserError, Wording, join
from procedures.definition.fields import Field, Values


def labelled(fields: Sequence[Field], values: Values) -> dict[str, tuple[Wording, object]]:
    """Stored values with their labels, by key. A form's indented field is named after the one above it."""
    lines: dict[str, tuple[Wording, object]] = {}
    above: object = ""
    for one in fields:
        label = one.label
        if one.indented:
            label = join(", ", [above, label])
        else:
            above = label
        if one.key in values:
            lines[one.key] = label, _shown(one, values[one.key])
    return lines | {key: (join("", [key]), text) for key, text in values.items() if key not in lines}


def in_lines(fields: Sequence[Field], values: Values) -> list[tuple[Wording, object]]:
    """The same for reading through: an indented field continues the line above."""
    lines: list[tuple[Wording, object]] = []
    for one in (one for one in fields if one.key in values):
        shown = _shown(one, values[one.key])
        if lines and one.indented:
            lines[-1] = lines[-1][0], join("", [lines[-1][1], ", ", one.label, ": " if one.many else " ", shown])
        else:
            lines.append((one.label, shown))
    return lines


def _shown(one: Field, text: str) -> object:
    try:
        value = one.read(text)
        numbers = value if one.many else [value]
        if not one.unit and all(isinstance(number, float) for number in numbers):
            return join("; ", map(exact, numbers))
        return one.shown(text)
    except UserError:
        return text


def listed(fields: Sequence[Field], values: Values) -> Wording:
    return join("; ", (join(" — ", pair) for pair in labelled(fields, values).values()))


def changes(fields: Sequence[Field], old: Values, new: Values) -> Wording:
    was, now = labelled(fields, old), labelled(fields, new)
    text = Msg("{what}: was {a}, now {b}")
    nothing = (None, Msg("empty"))
    changed = [
        text(what=label, a=was.get(key, nothing)[1], b=now.get(key, nothing)[1])
        for key, (label, _) in (was | now).items()
        if old.get(key) != new.get(key)
    ]
    return join("; ", changed or [Msg("the values are the same")])
