"""A data system's table of results, as Clarity's: a row for each peak, of one injection or of several."""

import re
from itertools import pairwise
from statistics import median

from chromtui.formats.grid import Grid
from chromtui.formats.injection_table import Row, table_in_grid
from chromtui.formats.summaries import summary_label
from chromtui.units import split_quantity

# For each signal, the rows of each injection.
Runs = dict[str, list[list[Row]]]


def runs_in(grid: Grid) -> Runs | None:
    """The table's peaks by signal and injection. None if the table is of one peak, with a row for each injection."""
    signals = _rows_by_signal(grid)
    runs = {name: _split_into_runs(rows) for name, rows in signals.items()}
    # Where a column numbers the peaks, a smaller spread of times is enough to tell them from replicates.
    spread = 1.05 if _numbers_peaks(grid) else 1.2
    if any(_has_several_peaks(own, spread) for own in runs.values()):
        run_counts = {len(own) for own in runs.values()}
        return runs if len(run_counts) == 1 else None
    return _run_for_each_row(signals)


def _rows_by_signal(grid: Grid) -> dict[str, list[Row]]:
    column = next((at for at, column in enumerate(grid.columns) if column.names_signal), None)
    signals: dict[str, list[Row]] = {}
    # A row that names no signal is of the same one as the row above it.
    name = "1"
    for row in filter(_is_peak, table_in_grid(grid).rows):
        if column is not None and column < len(row.cells) and row.cells[column]:
            written = row.cells[column]
            name = next((known for known in signals if known.casefold() == written.casefold()), written)
        signals.setdefault(name, []).append(row)
    return signals


def _is_peak(row: Row) -> bool:
    is_total = row.fate == "left out" and any(map(summary_label, row.cells))
    return "retention" in row.figures and not is_total


def _split_into_runs(rows: list[Row]) -> list[list[Row]]:
    """A run lists its peaks in order of time, so a time that does not rise begins the next run."""
    runs: list[list[Row]] = []
    for row in rows:
        if runs and _time(row) > _time(runs[-1][-1]):
            runs[-1].append(row)
        else:
            runs.append([row])
    return runs


def _numbers_peaks(grid: Grid) -> bool:
    return any(re.match(r"(?i)peak ?(no|#)|№ пика|пик", column.title) for column in grid.columns)


def _has_several_peaks(runs: list[list[Row]], spread: float) -> bool:
    return all(_are_peaks(run, spread) for run in runs)


def _run_for_each_row(signals: dict[str, list[Row]]) -> Runs | None:
    """Several signals with equally many rows are the detectors of one series, with one peak in each injection."""
    row_counts = {len(rows) for rows in signals.values()}
    if len(signals) > 1 and len(row_counts) == 1 and row_counts != {1}:
        return {name: [[row] for row in rows] for name, rows in signals.items()}
    return None


def _time(row: Row) -> float:
    return split_quantity(row.figures["retention"])[0]


def _are_peaks(rows: list[Row], spread: float) -> bool:
    """One mistyped time among replicates does not make them different peaks."""
    times = list(map(_time, rows))
    return times[-1] > spread * times[0] > 0 and median(b / a for a, b in pairwise(times)) > 1.01
