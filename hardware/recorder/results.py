"""The files in a job's folder, other than its runs."""

import json
import re
from pathlib import Path

from hardware.job import Job

JOB, ROOM, STAIRCASE, REFERENCE = "job.json", "room.csv", "staircase.csv", "reference.csv"
ROOM_COLUMNS = ("at", "temperature", "humidity", "pressure")


def read_job(folder: Path) -> Job:
    return Job.from_json(json.loads((folder / JOB).read_bytes())["job"])


def _rows(path: Path, width: int) -> list[list[str]]:
    """The whole rows below the header."""
    try:
        lines = path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]
    except FileNotFoundError:
        return []
    rows = [line.split(",") for line in lines if not line.startswith("#") and "\0" not in line]
    return [row for row in rows[1:] if len(row) == width]


def read_room(folder: Path) -> list[dict[str, str]]:
    """The room's log. "at" is an ISO time with its offset, and tells one row from another; the rest have units."""
    rows = _rows(folder / ROOM, len(ROOM_COLUMNS))
    return [{name: value for name, value in zip(ROOM_COLUMNS, row, strict=True) if value} for row in rows]


def room_tries(folder: Path) -> list[bool]:
    """Whether each try at reading the room gave a reading."""
    try:
        return [not mark for mark in re.findall(rb"(?m)^(# )?\d{4}-", (folder / ROOM).read_bytes())]
    except FileNotFoundError:
        return []


def read_staircase(folder: Path) -> list[tuple[float, float]]:
    """The voltmeter's and the converter's means in volts, for the levels done so far: all of them once "finished"."""
    return [(float(reference), float(converter)) for _, reference, converter in _rows(folder / STAIRCASE, 3)]
