"""Tables as TOML that a person can read and edit. Whatever a text holds, it stays one text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

Value: TypeAlias = "str | int | float | Sequence[Value] | Table"
Table: TypeAlias = Mapping[str, Value]

_WIDTH = 120
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}
# Our reader takes this character for a sign of a damaged file.
_REPLACEMENT = "\ufffd"


def toml_text(tables: Table, comments: Sequence[str] = ()) -> str:
    lines, sections = [f"# {comment}" for comment in comments], []
    for key, value in tables.items():
        if own := _sections(_key(key), value):
            sections += own
        else:
            lines += _statements(_key(key), value)
    for heading, table in sections:
        lines += ["", heading, *(line for key, value in table.items() for line in _statements(_key(key), value))]
    return "\n".join([*lines, ""])


def _sections(key: str, value: Value) -> list[tuple[str, Table]]:
    """The tables that a value of the top level is written as, each under its heading. None for a plain value."""
    if isinstance(value, list) and all(isinstance(each, Mapping) for each in value):
        return [(f"[[{key}]]", each) for each in value]
    if not isinstance(value, Mapping) or _is_text(value):
        return []
    inner = {name: each for name, each in value.items() if isinstance(each, Mapping) and not _is_text(each)}
    if inner and len(inner) == len(value):
        return [(f"[{key}.{_key(name)}]", each) for name, each in inner.items()]
    return [(f"[{key}]", value)]


def _is_text(table: Table) -> bool:
    return table.keys() == {"en", "ru"} and all(isinstance(each, str) for each in table.values())


def _statements(key: str, value: Value) -> Iterator[str]:
    """One line, or a line for each part of what is too long for one."""
    whole = f"{key} = {_inline(value)}"
    if len(whole) <= _WIDTH or isinstance(value, str | int | float) or not value:
        yield whole
    elif isinstance(value, Mapping):
        for name, each in value.items():
            yield from _statements(f"{key}.{_key(name)}", each)
    else:
        yield from [f"{key} = [", *(f"  {_inline(each)}," for each in value), "]"]


def _inline(value: Value) -> str:
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(name)} = {_inline(each)}" for name, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return f"[{', '.join(map(_inline, value))}]"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _quoted(name)


def _quoted(text: str) -> str:
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable() and character != _REPLACEMENT:
        return character
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
