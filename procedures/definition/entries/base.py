"""What every entry has, and its form in the journal's file."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

from pydantic import BaseModel, ConfigDict

from chromtui.store import journal
from chromtui.store.clock import Stamp

_KINDS: dict[str, type["Entry"]] = {}


class Entry(BaseModel):
    """Stored sessions must keep opening, so a kind's fields are only ever added, each with a default."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    kind: ClassVar[str]
    # The one field whose keys are the stored data's own, if there is such a field.
    whole: ClassVar[str]

    step: str = ""
    reason: str = ""
    # Paths inside the session's folder, each with its SHA-256.
    files: Mapping[str, str] = {}
    # The journal fills in the rest.
    number: int = 0
    when: str = ""
    who: str = ""
    hash: str = ""

    def __init_subclass__(cls, kind: str = "", whole: str = "") -> None:
        if kind:
            cls.kind, cls.whole, _KINDS[kind] = kind, whole, cls

    @cached_property
    def stamp(self) -> Stamp:
        return Stamp.parse(self.when)

    def stored(self) -> journal.Entry:
        data = self.model_dump(mode="json", exclude=set(Entry.model_fields))
        return journal.Entry(self.kind, self.step, data[self.whole] if self.whole else data, self.reason, self.files)

    @staticmethod
    def read(row: journal.Entry) -> "Entry":
        model = _KINDS[row.kind]
        data = {model.whole: row.data} if model.whole else row.data
        return model.model_validate({**data, **{name: getattr(row, name) for name in Entry.model_fields}})
