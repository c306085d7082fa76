"""Prints the cells of a workbook as JSON. It is run as a process of its own, which a limit on memory may end.

A sheet is held as a full rectangle, so a few bytes naming a far cell can ask for gigabytes, and the library aborts.
"""

import json
import resource
import sys
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

_MOST_BYTES, _MOST_CELLS, _MOST_CHARACTERS = 150_000_000, 300_000, 4_000_000


def _text(value: object) -> str:
    # Spreadsheets keep fifteen digits.
    return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value)[:500].split())


def _sheets(path: Path) -> dict[str, list[list[str]]] | str:
    sheets, cells, characters = {}, 0, 0
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            if cells > _MOST_CELLS:
                return "large"
            sheets[about.name] = rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            if (characters := characters + sum(len(cell) for row in rows for cell in row)) > _MOST_CHARACTERS:
                return "large"
    return sheets


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    try:
        answer = _sheets(Path(sys.argv[1]))
    except PasswordError:
        answer = "locked"
    except CalamineError as error:
        answer = "large" if "limit exceeded" in str(error) else "unreadable"
    except MemoryError:
        answer = "large"
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
