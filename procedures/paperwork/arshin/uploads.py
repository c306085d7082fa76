"""Which records each upload file held, in order. The portal's answer names no instrument, so only this tells."""

import contextlib
import hashlib
import json
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from chromtui.store.files import home, read_cache, write_json

# Sessions further apart than this are unlikely to be one verification.
TOGETHER = timedelta(days=31)


class Sent(NamedTuple):
    # Each session's id, with its revision at the time.
    sessions: dict[str, int]
    instrument: str
    day: str
    cipher: str
    fit: bool


class Upload(NamedTuple):
    made: datetime
    records: list[Sent]


def remember_upload(records: Sequence[Sent]) -> None:
    content = {"format": 1, "records": [each._asdict() for each in records]}
    name = hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
    # Without it the file is as good, and its numbers can still be typed in.
    with contextlib.suppress(OSError):
        write_json(home() / "uploads" / f"{name}.json", content)


def uploads() -> list[Upload]:
    """The latest first."""
    found = []
    for path in home().glob("uploads/*.json"):
        with contextlib.suppress(OSError, KeyError, TypeError):
            records = [Sent(**each) for each in read_cache(path)["records"]]
            found.append(Upload(datetime.fromtimestamp(path.stat().st_mtime).astimezone(), records))
    return sorted(found, key=lambda each: each.made, reverse=True)
