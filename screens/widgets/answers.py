"""What a form holds: the fields that follow from what is typed, their values and what is wrong with them."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from chromtui.messages import Wording, language, say
from procedures.definition.fields import Declaration, Field, Values, items, parse, settle
from screens.drafts import keep_draft, load_draft

Fill = Callable[[Field, Values], str]
_LONGEST_ENTRY = 8000


class Query(NamedTuple):
    """A doubt about a field, with the value that was probably meant."""

    key: str
    text: Wording
    correction: str = ""
    # It cannot be confirmed.
    impossible: bool = False


def usual(field: Field, values: Values) -> str:
    return field.default


def without(values: Values, field: Field) -> dict[str, str]:
    return {key: text for key, text in values.items() if key != field.key}


def as_typed(text: str, unit: str) -> str:
    """A stored quantity as the operator would type it: without the unit that stands beside it."""
    text = text.removesuffix(f" {unit}") if unit else text
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text) if unit and language() == "ru" else text


class Answers:
    def __init__(
        self,
        declare: Declaration | Sequence[Field],
        initial: Values | None = None,
        *,
        fill: Fill = usual,
        check: Callable[[Values], Mapping[str, Wording]] | None = None,
        suggest: Callable[[Field], list[str]] = lambda field: [],
        draft: Path | None = None,
    ) -> None:
        """`fill` supplies the untouched fields, `check` replaces plain parsing, and `draft` survives a hang-up."""
        self._declare = declare if callable(declare) else lambda _: list(declare)
        self._fill, self._check, self.suggest, self._draft = fill, check, suggest, draft
        drafted = load_draft(draft) if draft else {}
        self.typed = {key: text for key, text in (initial or {}).items() if key not in drafted} | drafted
        self.drafted = bool(drafted)
        # Complaints show only for fields that the operator has been through.
        self.visited: set[str] = set()
        self.refused: dict[str, Wording] = {}
        self.queries: Sequence[Query] = ()
        # Whether what `fill` gave is marked as last time's.
        self.recalls = True
        # Even its words are last time's, and worth a look.
        self.lasting = False
        # Fields that hold their values out of sight, for as long as nothing is wrong with them.
        self.folded: set[str] = set()
        # Headings, by the key of the field that they stand above.
        self.sections: dict[str, Wording] = {}
        self._settle()

    def _settle(self) -> None:
        self.fields, self.values = settle(self._declare, self.typed, self._fill)
        self.complaints = dict(self._check(self.values) if self._check else parse(self.fields, self.values).complaints)

    @property
    def shown(self) -> list[Field]:
        self.folded -= self.complaints.keys()
        return [field for field in self.fields if field.key not in self.folded]

    @property
    def complete(self) -> bool:
        return not self.complaints

    def complaint(self, key: str) -> Wording | None:
        return self.refused.get(key) or (self.complaints.get(key) if key in self.visited else None)

    def text(self, field: Field) -> str:
        text = self.values.get(field.key, "")
        parts = items(text) if field.many else [text]
        if field.unit and all(part.endswith(f" {field.unit}") for part in parts):
            return "; ".join(as_typed(part, field.unit) for part in parts)
        return text

    def is_recalled(self, field: Field) -> bool:
        """Whether it holds a figure from an earlier session, which the operator has not touched."""
        offered = self.values.get(field.key, "") not in ("", field.complete(field.default))
        return self.recalls and offered and field.key not in self.typed and field.remember != "lab"

    def put(self, values: Values) -> None:
        # The latest comes last.
        others = {key: text for key, text in self.typed.items() if key not in values}
        self.typed = others | {key: say(text)[:_LONGEST_ENTRY] for key, text in values.items()}
        self.visited -= values.keys()
        self.refused.clear()
        self._settle()
        if self._draft:
            keep_draft(self._draft, self.typed)

    def forget_draft(self) -> None:
        if self._draft:
            keep_draft(self._draft, None)
