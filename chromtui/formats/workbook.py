"""The sheets of an `.xlsx`, `.xls` or `.ods` workbook, as rows of text."""

import json
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from chromtui.messages import Msg, UserError

_MOST_UNPACKED, _MOST_PARTS, _PATIENCE = 10_000_000, 2000, 20
_FIX = Msg("copy the table to a new workbook, or save it as CSV")
_FAULTS = {
    "large": Msg("the workbook is larger than the limit of 300,000 cells or 10 MB: {fix}", fix=_FIX),
    "locked": Msg("the workbook has a password: {fix}", fix=_FIX),
    "unreadable": Msg("the workbook cannot be read: {fix}", fix=_FIX),
}


def sheets_of(path: Path) -> dict[str, list[list[str]]]:
    """The visible sheets by name. A number has a decimal point, and a formula gives its last result."""
    _check_unpacked_size(path)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_cells.py")), str(path.absolute())]
    try:
        done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=_PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        raise UserError(_FAULTS["large"]) from None
    if done.returncode:
        raise UserError(_FAULTS["large" if b"memory allocation" in done.stderr else "unreadable"])
    answer: dict[str, list[list[str]]] | str = json.loads(done.stdout)
    if isinstance(answer, str):
        raise UserError(_FAULTS[answer])
    return answer


def _check_unpacked_size(path: Path) -> None:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return
    try:
        with zipfile.ZipFile(path) as archive:
            parts = [part for part in archive.infolist() if not any(map(part.filename.count, ("media/", "Pictures/")))]
            if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > _MOST_UNPACKED:
                raise UserError(_FAULTS["large"])
            # A part that holds more than it states fails its checksum here.
            for part in parts:
                with archive.open(part) as packed:
                    packed.read(part.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError):
        raise UserError(_FAULTS["unreadable"]) from None
