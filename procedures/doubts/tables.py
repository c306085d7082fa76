"""A series never gains or loses a row in silence."""

from collections.abc import Iterator, Sequence

from chromtui.messages import Msg, join, thaw
from procedures.definition.doubt import Doubt
from procedures.definition.outcome import Row
from procedures.definition.source import LeftOut
from procedures.doubts.code import Code

TABLE_ROW = Code(
    "table-row",
    "A row that was taken may be a mean or no injection, a row that was left out may be one, or earlier rows of a "
    "watched table were changed.",
)
FILE_GROWN = Code("file-grown", "A watched file of many injections was begun before the series, so some may be old.")
EXCLUSION = Code("exclusion", "A record gives no cause for an exclusion, and being an outlier cannot be the cause.")


def left_out_text(row: LeftOut) -> Msg:
    return Msg("The table's {place} was left out: {why}.", place=thaw(row["place"]), why=thaw(row["why"]))


def unclear_rows(rows: Sequence[Row]) -> Iterator[Doubt]:
    if edited := [row.injection.number for row in rows if row.retained and row.injection.source.edited]:
        text = Msg("Earlier rows of the watched table were changed, so these injections may only repeat them: {n}.")
        yield TABLE_ROW.doubt(text(n=join(", ", edited)), "edited")
    taken = Msg("Injection {n} was taken from a table, but it may be none: {why}.")
    for row in rows:
        number, details = row.injection.number, row.injection.source.details
        if row.retained and "unclear" in details:
            yield TABLE_ROW.doubt(taken(n=number, why=thaw(details["unclear"])), injection=number)
        for place, other in enumerate(details.get("left_out", ()), 1):
            if other["unclear"]:
                yield TABLE_ROW.doubt(left_out_text(other), f"left-out-{place}", number)


def equals_the_mean(number: int) -> Doubt:
    text = Msg("Injection {n} equals the mean of the others.", n=number)
    return TABLE_ROW.doubt(text, injection=number, case="mean")


def grown_files(rows: Sequence[Row]) -> Iterator[Doubt]:
    if grown := [row.injection.number for row in rows if row.retained and row.injection.source.grown]:
        text = Msg("The watched file was begun before this series, so some of these injections may be old: {n}.")
        yield FILE_GROWN.doubt(text(n=join(", ", grown)))


def no_outlier(number: int, outliers_allowed: bool) -> Msg:
    """Why being an outlier cannot be the cause of an exclusion."""
    by_the_test, by_the_document = (
        Msg("by Grubbs' test it is no outlier"),
        Msg("this document lets none be dropped as an outlier"),
    )
    text = Msg("Injection {n} is excluded, but {why}. Only a technical fault can be the cause.")
    return text(n=number, why=by_the_test if outliers_allowed else by_the_document)


def excluded_without_cause(number: int, outliers_allowed: bool) -> Doubt:
    return EXCLUSION.doubt(no_outlier(number, outliers_allowed), injection=number)
