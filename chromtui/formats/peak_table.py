"""A data system's table of results, as Clarity's: a row for each peak, of one injection or of several."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from chromtui.formats.grid import Grid
from chromtui.formats.injection_table import Row, table_in_grid
from chromtui.formats.summaries import summary_label
from chromtui.units import split_quantity

# For each signal, the rows of each injection.
Runs = dict[str, list[list[Row]]]


def runs_in(grid: Grid) -> Runs | None:
    """None where the rows are not different peaks or signals, but one peak in different injections."""
    column = next((at for at, column in enumerate(grid.columns) if column.names_signal), None)
    signals: Runs = defaultdict(list)
    for row in table_in_grid(grid).rows:
        if "retention" in row.figures and not (row.fate == "left out" and any(map(summary_label, row.cells))):
            # A signal's name may stand in its first row only.
            name = "1" if column is None else "".join(row.cells[column : column + 1]) or next(reversed(signals), "1")
            runs = signals[next((each for each in signals if each.casefold() == name.casefold()), name)]
            if runs and _time(row) > _time(runs[-1][-1]):
                runs[-1].append(row)
            else:
                runs.append([row])
    counted = any(re.match(r"(?i)peak ?(no|#)|№ пика|пик", column.title) for column in grid.columns)
    if any(all(_are_peaks(run, 1.05 if counted else 1.2) for run in runs) for runs in signals.values()):
        return signals if len({len(runs) for runs in signals.values()}) == 1 else None
    counts = {sum(map(len, runs)) for runs in signals.values()}
    if len(signals) > 1 and len(counts) == 1 and counts != {1}:
        return {name: [[row] for run in runs for row in run] for name, runs in signals.items()}
    return None


def _time(row: Row) -> float:
    return split_quantity(row.figures["retention"])[0]


def _are_peaks(rows: list[Row], spread: float) -> bool:
    """One mistyped time among replicates does not make them different peaks."""
    times = list(map(_time, rows))
    return times[-1] > spread * times[0] > 0 and median(b / a for a, b in pairwise(times)) > 1.01
