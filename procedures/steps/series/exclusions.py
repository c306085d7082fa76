"""Grubbs' test over a series, and whether each exclusion has the cause that it names."""

from collections.abc import Iterable, Sequence

from chromtui.messages import Msg
from chromtui.metrology.statistics import grubbs
from procedures.definition.outcome import Judgement, Row
from procedures.definition.resolution import resolution
from procedures.doubts.tables import excluded_without_cause, no_outlier

SUSPICIONS = {
    "straggler": Msg("a straggler (Grubbs, 5 %)"),
    "outlier": Msg("an outlier (Grubbs, 1 %)"),
}


def _apart(rows: Sequence[Row], among: list[int], parameters: Iterable[str]) -> dict[int, Row]:
    """Those of the rows that stand apart in some parameter, by index, each with its worse suspicion."""
    found: dict[int, Row] = {}
    for name in sorted(parameters):
        if not all(name in rows[n].figures for n in among):
            continue
        if test := grubbs([rows[n].figures[name] for n in among], resolution([rows[n] for n in among], name)):
            index = among[test[0]]
            if index not in found or found[index].suspicion != "outlier":
                found[index] = rows[index]._replace(suspicion=test[1], parameter=name)
    return found


def tested(rows: Sequence[Row], parameters: set[str]) -> list[Row]:
    """The rows with their suspicions: the retained among themselves, the excluded among all, one after another."""
    found = _apart(rows, [n for n, row in enumerate(rows) if row.retained], parameters)
    among = [n for n, row in enumerate(rows) if row.retained or (row.figures and parameters <= row.figures.keys())]
    while any(not rows[n].retained for n in among) and (
        excluded := {n: row for n, row in _apart(rows, among, parameters).items() if not row.retained}
    ):
        found |= excluded
        among = [n for n in among if n not in excluded]
    return [found.get(n, row) for n, row in enumerate(rows)]


def check_causes(out: Judgement, outliers_allowed: bool) -> None:
    for row in out.rows:
        number, cause = row.injection.number, row.injection.cause
        if not row.injection.excluded or not row.figures or cause == "technical":
            continue
        if outliers_allowed and row.suspicion:
            continue
        if cause == "outlier":
            out.problems.append(no_outlier(number, outliers_allowed))
        else:
            out.doubts.append(excluded_without_cause(number, outliers_allowed))
