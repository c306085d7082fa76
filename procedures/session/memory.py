"""The lab's memory: what was typed once is offered the next time. A session keeps its own copy of it."""

import re
from collections.abc import Iterable

from tinydb import Query

from chromtui.messages import UserError
from chromtui.store.files import home
from chromtui.store.storage import Newer, read_database, transaction
from procedures.definition.fields import Field, Values, items
from procedures.session import standards

_FORMAT = 1
_SUGGESTED = (
    "verifier",
    "instrument.serial",
    "instrument.owner",
    "instrument.model",
    "flask",
    "pipette",
)


def _kind(key: str) -> str:
    """One name for all the fields that take the same kind of value."""
    return key.rpartition(".")[2] if key.endswith(("flask", "pipette")) else re.sub(r"\.\d+", "", key)


class Memory:
    def __init__(self) -> None:
        self.path = home() / "lab.json"
        self._values: dict[str, str] = {}
        self._standards: list[standards.Standard] = []
        self.fault: UserError | None = None
        try:
            database = read_database(self.path)
            if any(row["format"] > _FORMAT for row in database.table("head")):
                raise Newer(self.path)
            self._values = {row["place"]: row["text"] for row in database.table("values")}
            self._standards = standards.registered()
        except UserError as error:
            self.fault = error

    @staticmethod
    def _place(field: Field, procedure: str, known: Values) -> str:
        """Where a field's value is filed, given the header and the rest of its form; empty if it is not kept."""
        key, instrument = field.key, f"{procedure}|{known.get('instrument.serial', '')}"
        if key.startswith("standards"):
            # The register has all but which ones were listed.
            return f"procedure|{procedure}|{key}" if key == "standards" or key.endswith(".name") else ""
        if key in ("flasks", "pipettes"):
            return f"procedure|{procedure}|{key}"
        if key.startswith("instrument.") and key != "instrument.serial":
            return f"instrument|{instrument}|{key}"
        scopes = {
            "lab": "",
            "instrument": f"{instrument}|{known.get('detector', '')}",
            "substance": f"{procedure}|{known.get('detector', '')}|{known.get('substance', '')}",
        }
        return f"{field.remember}|{scopes[field.remember]}|{key}" if field.remember else ""

    def recall(self, field: Field, procedure: str, known: Values) -> str:
        if part := re.fullmatch(r"(standards\.\d+\.)(?!name)(.+)", field.key):
            text = standards.named(self._standards, known.get(part[1] + "name", "")).get(part[2], "")
            return text if text in (field.choices or [text]) else ""
        return self._values.get(self._place(field, procedure, known), "")

    def suggestions(self, field: Field) -> list[str]:
        if _kind(field.key) == "standards.name":
            return list(dict.fromkeys(each.name for each in self._standards))
        prefix = f"seen|{_kind(field.key)}|"
        return [text for place, text in reversed(self._values.items()) if place.startswith(prefix)]

    def save(self, fields: Iterable[Field], values: Values) -> None:
        """The lab's own settings, which unlike a suggestion must not be dropped in silence."""
        if self.fault:
            raise self.fault
        self.keep(fields, "", values)

    def keep(self, fields: Iterable[Field], procedure: str, known: Values) -> None:
        fresh = {}
        fields = list(fields)
        for field in fields:
            text = known.get(field.key, "")
            if place := self._place(field, procedure, known):
                # A dash stands for "none" in the upload file, and is no value to offer.
                fresh[place] = "" if text == "-" and field.key.endswith("type_number") else text
            if text and _kind(field.key) in _SUGGESTED:
                fresh[f"seen|{_kind(field.key)}|{text}"] = text
        for shelf in ("flasks", "pipettes"):
            # Glassware that was used is at hand, with the tolerance from its certificate.
            if (place := f"procedure|{procedure}|{shelf}") in fresh:
                used = (known[one.key] for one in fields if f"{_kind(one.key)}s" == shelf and one.key in known)
                fresh[place] = "; ".join(dict.fromkeys([*items(fresh[place]), *used]))
        if not self.fault and any(field.key == "standards" for field in fields):
            standards.enrol(known)
            self._standards = standards.registered()
        fresh = {place: text for place, text in fresh.items() if self._values.get(place, "") != text}
        if not fresh or self.fault:
            return
        with transaction(self.path) as database:
            database.table("head").upsert({"format": _FORMAT}, Query().format == _FORMAT)
            database.table("values").remove(Query().place.one_of(list(fresh)))
            database.table("values").insert_multiple({"place": place, "text": text} for place, text in fresh.items())
        self._values |= fresh
