"""The lab's register of standards. A session keeps its own copy of those that it used."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

from tinydb import TinyDB

from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, UserError, Wording, explained, join
from chromtui.store.files import home
from chromtui.store.storage import Newer, read_database, transaction
from procedures.definition.fields import Values

_FILE, _FORMAT = "standards.json", 1


class Standard(NamedTuple):
    # As the fields of `definition.standards` read them.
    values: Values

    @property
    def name(self) -> str:
        return self.values.get("name", "")

    @property
    def serial(self) -> str:
        return self.values.get("serial", "")

    @property
    def role(self) -> str:
        return self.values.get("role", "")

    @property
    def valid_until(self) -> date | None:
        return typed_day(self.values["valid_until"]) if "valid_until" in self.values else None

    @property
    def identity(self) -> tuple[str, str]:
        return self.name.casefold(), self.serial.casefold()

    def title(self) -> Wording:
        return Msg("{a} No. {b}", a=self.name, b=self.serial) if self.serial else join("", [self.name])


def registered() -> list[Standard]:
    """The one last saved or used comes last."""
    return _read(read_database(home() / _FILE))


def _read(database: TinyDB) -> list[Standard]:
    heads = database.table("head").all()
    if any(row["format"] > _FORMAT for row in heads):
        raise Newer(home() / _FILE)
    return [Standard(dict(row)) for row in database.table("standards")] if heads else _remembered()


def _remembered() -> list[Standard]:
    """Release 1.0.0 had no register, but remembered each standard that was typed."""
    found: dict[str, dict[str, str]] = {}
    for row in read_database(home() / "lab.json").table("values"):
        if (place := re.fullmatch(r"standard\|(.+)\|(\w+)", row["place"])) and row["text"]:
            found.setdefault(place[1], {"name": place[1]})[place[2]] = row["text"]
    return [Standard(values) for values in found.values()]


@contextmanager
def _editing() -> Iterator[dict[tuple[str, str], Standard]]:
    path = home() / _FILE
    with explained(path), transaction(path) as database:
        register = {each.identity: each for each in _read(database)}
        yield register
        database.drop_tables()
        database.table("head").insert({"format": _FORMAT})
        database.table("standards").insert_multiple(dict(each.values) for each in register.values())


def save(standard: Standard, replacing: Standard | None = None) -> None:
    with _editing() as register:
        if replacing:
            register.pop(replacing.identity, None)
        if standard.identity in register:
            text = Msg("the register has one with this name and number")
            raise UserError(text, "serial")
        register[standard.identity] = standard


def remove(standard: Standard) -> None:
    with _editing() as register:
        register.pop(standard.identity, None)


def enrol(header: Values) -> None:
    """Keep the standards that a header lists, so that none is typed twice."""
    with _editing() as register:
        for standard in listed(header):
            known = register.pop(standard.identity, standard)
            # A dash stands for "none" in the upload file, and is no value to keep.
            given = {key: text for key, text in standard.values.items() if text != "-"}
            # Correcting last year's session must not bring back last year's certificate.
            older = (standard.valid_until or date.max) < (known.valid_until or date.min)
            register[standard.identity] = (
                known if older else Standard(given if known is standard else {**known.values, **given})
            )


def named(register: Sequence[Standard], name: str) -> Values:
    return next((each.values for each in reversed(register) if each.name == name), {})


def listed(header: Values) -> list[Standard]:
    found: dict[str, dict[str, str]] = {}
    for key, text in header.items():
        if text and (part := re.fullmatch(r"standards\.(\d+)\.(.+)", key)):
            found.setdefault(part[1], {})[part[2]] = text
    return [Standard(values) for values in found.values() if "name" in values]


def as_header(standards: Sequence[Standard], roles: Iterable[str]) -> dict[str, str]:
    """The header's keys for these standards. A role that is not among the procedure's `roles` is left out."""
    known = set(roles)
    return ({"standards": str(len(standards))} if standards else {}) | {
        f"standards.{n}.{key}": text
        for n, standard in enumerate(standards, 1)
        for key, text in standard.values.items()
        if key != "role" or text in known
    }
