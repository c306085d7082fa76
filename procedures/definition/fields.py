"""A field is declared once; the form, the record file and the journal all read it the same way.

Values travel as text under dotted keys (`weighed.mass`, `dilutions.1.flask`), a list as `a; b; c`.
"""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from chromtui.figures import exact, moment
from chromtui.formats.dates import typed_day, typed_moment
from chromtui.messages import Counted, Msg, UserError, Wording, join, say
from chromtui.store.clock import Stamp
from chromtui.units import Unit, find_unit, parse_number, parse_quantity, split_quantity, unit_of

Values = Mapping[str, str]
# Values once parsed. Each has the type that its field reads, and fields are made from a procedure's data.
Readings = dict[str, Any]
Device = Literal["", "balance", "room", "voltmeter", "stopwatch"]
Sign = Literal["positive", "not-negative", "any"]

LONGEST_TEXT = 500
LONGEST_LIST = 200
YES_NO = {"yes": Msg("yes"), "no": Msg("no")}
REQUIRED = Msg("a value is needed")
ONE_OF = Msg("must be one of: {known}")
UNKNOWN_KEY = Msg("unknown key")
NOT_SPECIFIED = Msg("not specified")
_DATES = (typed_day, typed_moment)
_WAIVER = re.compile(r"(?i)\s*([-–—]|none|no|n/a|not specified|нет|н/?н|не ?норм\w*)\.?\s*")


class Unquoted(str):
    """What a record wrote without quotes: `false`, or a fraction whose trailing zeros are therefore lost."""


Range = tuple[float, float]


class Bounds(NamedTuple):
    """In the base unit. Outside `possible` a figure voids its step, and outside `usual` it is a doubt."""

    possible: Range
    usual: Range
    why: Wording
    why_usual: Wording | None = None
    # Where to look first for the figure that was meant, if more is known than what is usual.
    expected: Range | None = None


@dataclass(frozen=True)
class Field:
    key: str
    label: Wording
    parse: Callable[[str], Any]
    # The unit that the form shows, and gives to a bare number.
    unit: str = ""
    choices: Mapping[str, Wording] = field(default_factory=dict)
    many: bool = False
    # Of a list: how many items it must have, where that is fixed.
    length: int | None = None
    # It reads as a number, or a list of numbers, that a formula can use.
    is_figure: bool = False
    # A list of words, which a comma separates too.
    commas: bool = False
    optional: bool = False
    # The screens ask for it; a record may leave it to the verifier's word.
    attested: bool = False
    default: str = ""
    example: str = ""
    help: Wording | None = None
    # A few words that always stand beside it.
    hint: Wording | None = None
    # What the lab's memory files it under, to offer it next time.
    remember: Literal["", "lab", "instrument", "substance"] = ""
    # The bench device that can read it.
    device: Device = ""
    bounds: Bounds | None = None
    # Of a quantity: the unit that it is read in, and what other displayed units stand for.
    base: str = ""
    equivalents: Mapping[str, Unit] | None = None
    # “Not specified” is an answer to it, and reads as None.
    waivable: bool = False
    # It only decides which fields follow, or what is proposed in them, so a protocol need not print it.
    steers: bool = False
    # It belongs to the field above it.
    indented: bool = False
    # Over its column in a sheet, where the label has its row's number.
    heading: Wording | None = None
    # Before its row in a sheet, in place of the row's number.
    row_label: Wording | None = None

    @property
    def prompt(self) -> Wording:
        """The label as a form shows it."""
        return join("", ["   ", self.label]) if self.indented else self.label

    def complete(self, typed: str) -> str:
        """What was typed into a form, with the shown unit given to bare numbers."""
        if self.parse in _DATES:
            return _dated(typed.strip(), self.parse)
        listed = typed.replace(",", ";") if self.commas else typed
        parts = items(listed) if self.many else [typed.strip()]
        if not self.unit or not any(parts):
            return "; ".join(parts)
        units = [unit_of(part) for part in parts]
        # In "1; 2; 3 mV" the one unit serves all.
        unit = units[-1] if units[-1] and not any(units[:-1]) else self.unit
        return "; ".join(f"{part} {unit}" if own == "" else part for part, own in zip(parts, units, strict=True))

    def read(self, text: str) -> Any:
        if self.waivable and _WAIVER.fullmatch(text):
            return None
        if not self.many:
            return self.parse(text)
        parts, parsed = items(text), []
        if self.length and len(parts) != self.length:
            text_ = Counted("{n} value is needed, and there are {got}", "{n} values are needed, and there are {got}")
            raise UserError(text_(n=self.length, got=len(parts)))
        if not 0 < len(parts) <= LONGEST_LIST:
            raise UserError(Counted("from 1 to {n} value is needed", "from 1 to {n} values are needed", n=LONGEST_LIST))
        for number, part in enumerate(parts, 1):
            try:
                parsed.append(self.parse(part))
            except UserError as error:
                raise UserError(Msg("value {n}: {error}", n=number, error=error)) from None
        return parsed

    def shown(self, text: str) -> Wording:
        """A stored value for reading, in the reader's language."""
        return join("; ", (self._shown(part) for part in (items(text) if self.many else [text])))

    def _shown(self, text: str) -> object:
        if self.waivable and _WAIVER.fullmatch(text):
            return NOT_SPECIFIED
        if text in self.choices:
            return self.choices[text]
        if self.parse in _DATES:
            return moment(self.parse(text))
        if self.unit and (unit := unit_of(text)):
            value, same = split_quantity(text)[0], find_unit(unit)
            shown = find_unit(self.unit)
            if same and shown and same.base == shown.base:
                converted = value * same.factor / shown.factor
                # 10 s does not read better as 0.166667 min.
                if float(f"{value:.4g}") != value or math.isclose(float(f"{converted:.6g}"), converted):
                    return exact(converted, self.unit)
            return exact(value, unit)
        return text


def _dated(typed: str, read: Callable[..., date]) -> str:
    """“Yesterday” would mean another day tomorrow, so the date itself is kept."""
    with contextlib.suppress(UserError):
        read(typed)
        return typed
    with contextlib.suppress(UserError):
        return read(typed, Stamp.now().at).isoformat()
    return typed


def items(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"[;\t\r\n]", text) if part.strip()]


def signed(value: float, sign: Sign) -> float:
    if sign == "positive" and value <= 0:
        raise UserError(Msg("must be greater than zero"))
    if sign == "not-negative" and value < 0:
        raise UserError(Msg("cannot be negative"))
    return value


# Every figure of a session is read again at each key that is typed.
_plain_quantity = lru_cache(maxsize=4096)(parse_quantity)


def quantity(
    key: str,
    label: Wording,
    base: str,
    shown: str = "",
    *,
    sign: Sign = "positive",
    most: float | None = None,
    equivalents: Mapping[str, Unit] | None = None,
    **more: Any,
) -> Field:
    """A number with a unit, read as a float in `base`."""

    def parse(text: str) -> float:
        value = signed(parse_quantity(text, base, equivalents) if equivalents else _plain_quantity(text, base), sign)
        if most is not None and value > most:
            raise UserError(Msg("cannot exceed {most}", most=exact(most, base)))
        return value

    return Field(key, label, parse, shown or base, base=base, equivalents=equivalents, is_figure=True, **more)


def number(key: str, label: Wording, **more: Any) -> Field:
    return Field(key, label, lambda text: signed(parse_number(text), "positive"), is_figure=True, **more)


def whole(key: str, label: Wording, least: int, most: int, **more: Any) -> Field:
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or not least <= int(text) <= most:
            raise UserError(Msg("a whole number from {a} to {b}", a=least, b=most))
        return int(text)

    return Field(key, label, parse, **more)


def count(key: str, label: Wording, least: int, most: int, **more: Any) -> Field:
    """How many groups of fields follow, as `key.1.…`, `key.2.…`."""
    choices = {str(n): join("", [n]) for n in range(least, most + 1)}
    return replace(whole(key, label, 0, most, **more), choices=choices, steers=True)


def groups(counter: Field, values: Values) -> range:
    """The numbers of the groups that a `count` field asks for."""
    return range(1, (peek(replace(counter, default=""), values) or 0) + 1)


def grouped(values: Readings, counter: str) -> list[Readings]:
    """The values of each such group, under their own short keys."""
    prefixes = (f"{counter}.{n}." for n in range(1, values.get(counter, 0) + 1))
    return [{key.removeprefix(each): values[key] for key in values if key.startswith(each)} for each in prefixes]


def words(key: str, label: Wording, pattern: str = "", *, telling: bool = False, **more: Any) -> Field:
    """Free text. A `telling` one changes the operations by being filled in, so "no" must not count as text."""

    def parse(text: str) -> str:
        if isinstance(text, Unquoted):
            raise UserError(Msg("text in quotes is expected"))
        if telling and re.fullmatch(r"(?i)\W*(|no|none|false|n/a|нет|н/д|отсутствует)\W*", text):
            raise UserError(Msg("leave it empty if there is none"))
        if len(text) > LONGEST_TEXT:
            raise UserError(Counted("longer than {n} character", "longer than {n} characters", n=LONGEST_TEXT))
        if pattern and not re.fullmatch(pattern, text):
            raise UserError(Msg("expected something like {x}", x=more["example"]))
        return text

    return Field(key, label, parse, **more)


def choice(key: str, label: Wording, choices: Mapping[str, Wording], **more: Any) -> Field:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            complaint = Msg("“{text}” is not one of: {known}")
            raise UserError(complaint(text=text[:60], known=", ".join(choices)))
        return text.lower()

    return Field(key, label, parse, choices={} if more.get("many") else choices, commas=True, **more)


def yes_no(key: str, label: Wording, **more: Any) -> Field:
    answer = choice(key, label, YES_NO, **{"example": "yes", **more})
    return replace(answer, parse=lambda text: answer.parse(text) == "yes")


def folder(key: str, label: Wording, **more: Any) -> Field:
    def parse(text: str) -> Path:
        if not os.path.isdir(path := os.path.expanduser(text)):  # noqa: PTH111, PTH112 (these two never raise)
            raise UserError(Msg("there is no such folder"))
        return Path(path).absolute()

    return Field(key, label, parse, **more)


def stated_time(key: str, label: Wording, example: str = "", help: Wording | None = None) -> Field:
    """When something was done, if not now."""
    return Field(key, label, typed_moment, optional=True, example=example, help=help)


def peek(one: Field, values: Values) -> Any:
    """A field's value so far, or None. For deciding which fields follow it."""
    text = values.get(one.key) or one.default
    try:
        return one.read(text) if text else None
    except UserError:
        return None


@dataclass
class Parsed:
    values: Readings = field(default_factory=dict)
    errors: dict[str, Wording] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)

    @property
    def complaints(self) -> dict[str, Wording]:
        return dict.fromkeys(self.missing, REQUIRED) | self.errors

    def require(self, gaps: bool = False) -> Readings:
        """With `gaps`, a value may be missing."""
        for key, complaint in (self.errors if gaps else self.complaints).items():
            raise UserError(complaint, key)
        return self.values


def parse(fields: Iterable[Field], values: Values, from_record: bool = False) -> Parsed:
    parsed, known = Parsed(), set()
    for one in fields:
        known.add(one.key)
        if text := values.get(one.key, ""):
            try:
                parsed.values[one.key] = one.read(text)
            except UserError as error:
                parsed.errors[one.key] = error.message
        elif not (one.optional or (one.attested and from_record)):
            parsed.missing.append(one.key)
    # A wrong choice hides the fields that depend on it, so it is named before them.
    parsed.errors |= {key: UNKNOWN_KEY for key in values if key not in known}
    return parsed


Declaration = Callable[[Values], list[Field]]


def settle(
    declare: Declaration, typed: Values, fill: Callable[[Field, Values], str]
) -> tuple[list[Field], dict[str, str]]:
    """The fields that follow from what was typed, and their values, with `fill` supplying the untouched ones."""
    values = dict(typed)
    for _ in range(8):
        fields = declare(values)
        texts = {
            one.key: one.complete(say(typed[one.key]) if one.key in typed else fill(one, values)) for one in fields
        }
        previous, values = values, {key: text for key, text in texts.items() if text}
        if values == previous:
            break
    return fields, values


def stored(value: float, unit: str) -> str:
    """A measured figure as text that reads back to the same float."""
    return f"{float(value)!r} {unit}"


def unequal(values: Readings, *keys: str) -> dict[str, Wording]:
    """Complaints about the lists that are not as long as the first."""
    given = [key for key in keys if key in values]
    text = Counted("{n} value, but the first list has {m}", "{n} values, but the first list has {m}")
    return {
        key: text(n=len(values[key]), m=len(values[given[0]]))
        for key in given
        if len(values[key]) != len(values[given[0]])
    }
