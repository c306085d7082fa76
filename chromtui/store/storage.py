"""A TinyDB file that a kill or a full disk cannot damage."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tinydb import Storage, TinyDB
from tinydb.middlewares import CachingMiddleware

from chromtui.messages import Msg, UserError, explained
from chromtui.store.files import sweep_temps, write_atomic
from chromtui.store.locks import take

_LOCK_PATIENCE_S = 5
DAMAGED = Msg("the file is damaged and was left untouched; restore it from a copy")


class Newer(UserError):
    def __init__(self, path: Path) -> None:
        super().__init__(Msg("written by a newer chromtui and left untouched; update the program"), path)


class AtomicStorage(Storage):
    """TinyDB's own storage rewrites the file in place, and takes an empty file for an empty database."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self) -> dict[str, dict[str, Any]] | None:
        try:
            tables = json.loads(self.path.read_bytes())
        except FileNotFoundError:
            return None
        except (ValueError, RecursionError):
            raise UserError(DAMAGED, self.path) from None
        if not isinstance(tables, dict) or not tables:
            raise UserError(DAMAGED, self.path)
        return tables

    def write(self, data: dict[str, dict[str, Any]]) -> None:
        # A row to a line: it can be read, and an indented file takes Python ten times as long to write.
        dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
        tables = (
            f"{dump(name)}: {{\n" + ",\n".join(f"{dump(key)}: {dump(row)}" for key, row in rows.items()) + "\n}"
            for name, rows in data.items()
        )
        write_atomic(self.path, ("{" + ",\n".join(tables) + "}\n").encode())


def read_database(path: Path) -> TinyDB:
    """The file as it is now. A reader needs no lock, since the file is only ever replaced whole."""
    return TinyDB(path, storage=CachingMiddleware(AtomicStorage))  # type: ignore[no-untyped-call]


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The right to write the file. It lasts no longer than one write."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if (lock := take(path.with_suffix(".lock"), _LOCK_PATIENCE_S)) is None:
        raise UserError(Msg("another login is writing; try again"), path)
    try:
        sweep_temps(path.parent)
        yield
    finally:
        os.close(lock)


@contextmanager
def transaction(path: Path) -> Iterator[TinyDB]:
    """All changes in one write, or none."""
    with locked(path):
        database = read_database(path)
        yield database
        database.close()


@contextmanager
def saved_json(path: Path, latest: int, damaged: Msg) -> Iterator[dict[str, Any]]:
    """The lab's own settings, empty where none are saved. What the block cannot make sense of is `damaged`."""
    try:
        with explained(path):
            saved = json.loads(path.read_bytes()) if path.exists() else {}
        if path.exists() and saved["format"] > latest:
            raise Newer(path)
        yield saved
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UserError(damaged, path) from None
