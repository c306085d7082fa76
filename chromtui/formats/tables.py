"""Files that are tables: of injections, of one run's peaks, or of a signal; as text or in a workbook."""

import re
from pathlib import Path

from chromtui.formats.columns import are_of_peaks
from chromtui.formats.grid import Grid, numbered, sheet_grid, split_pasted
from chromtui.formats.injection_table import InjectionTable, table_in_grid
from chromtui.formats.peak_table import runs_in
from chromtui.formats.recognition import recognise
from chromtui.formats.small_files import LARGEST_BYTES, TOO_LARGE
from chromtui.formats.text import decode, head_of
from chromtui.formats.workbook import sheets_of
from chromtui.messages import Msg, UserError, explained, inside

# The code of an error that naming a sheet would mend.
WHICH_SHEET = "which-sheet"


def table_in_file(path: Path, sheet: str | None = None) -> InjectionTable | None:
    """The table of injections in a text file or a workbook. None for any other file, which `read_all` reads."""
    with explained(path), inside(path):
        kind = recognise(path)
        grid = text_grid(path) if kind == "plain" else peak_grid(sheets_of(path), sheet) if kind == "sheet" else None
        return table_in_grid(grid) if grid and not runs_in(grid) else None


def text_grid(path: Path) -> Grid | None:
    if not are_of_peaks(split_pasted(head_of(path)[1][:10_000]).columns):
        return None
    if path.stat().st_size > LARGEST_BYTES:
        raise UserError(TOO_LARGE)
    return split_pasted(decode(path.read_bytes()))


def peak_grid(sheets: dict[str, list[list[str]]], sheet: str | None = None) -> Grid | None:
    """The sheet that is named, or else the only one with the figures of peaks."""
    if sheet is not None and not (
        sheets := {n: rows for n, rows in sheets.items() if n.casefold() == sheet.casefold()}
    ):
        raise UserError(Msg("the workbook has no sheet “{name}”", name=sheet), "sheet", code=WHICH_SHEET)
    grids = {name: sheet_grid(numbered(map(_pointed, rows))) for name, rows in sheets.items()}
    found = {name: grid for name, grid in grids.items() if are_of_peaks(grid.columns) and grid.rows}
    if len(found) > 1:
        text = Msg("several sheets hold such a table, so name one: {names}")
        raise UserError(text(names=", ".join(found)), "sheet", code=WHICH_SHEET)
    return next(iter(found.values()), None)


def _pointed(row: list[str]) -> list[str]:
    """A number that was typed with the wrong decimal mark is text to the spreadsheet, but is still plain to us."""
    return [cell.replace(",", ".") if re.fullmatch(r"(?![1-9]\d{0,2},\d{3}$)\d+,\d+", cell) else cell for cell in row]
