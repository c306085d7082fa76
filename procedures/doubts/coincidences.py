"""Figures that agree too well to have been measured. Rounded ones agree by chance, so each test weighs that chance."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import fmean

from chromtui.figures import moment
from chromtui.messages import Msg
from chromtui.metrology.statistics import rsd
from chromtui.units import split_quantity
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import SeenBefore
from procedures.definition.fields import Field
from procedures.definition.outcome import Row
from procedures.definition.rows import column
from procedures.doubts.code import Code
from procedures.doubts.tables import equals_the_mean

# In %: no sound series scatters much less than this.
_LEAST_SCATTER = {"retention": 0.05, "height": 0.4, "area": 0.4}
# A doubt is raised where chance would do the same in fewer series than this.
_UNLIKELY = 0.02
_SIZES = ("area", "height")

IDENTICAL = Code(
    "identical",
    "Injections, levels or readings have the same figures, beyond what rounding would give by chance.",
    explains_results=True,
)
COPIED = Code("copied", "An injection of the second series has the very figures of one in the first.")
SEEN_BEFORE = Code("seen-before", "The same figures or the same file are in another verification.")
WRONG_COLUMN = Code(
    "wrong-column", "Areas or heights rise and fall exactly with the retention times, or the areas look like per cent."
)
EQUALS_NOMINAL = Code(
    "equals-nominal", "Measured figures are exactly the nominal ones, the set points or their limit, as none ever are."
)

Columns = dict[str, list[float]]


def last_digit_share(rows: Iterable[Row], name: str) -> float:
    """The last written digit of a column, in % of its figures. Zero for one that was not written."""
    numbers = [split_quantity(text)[0] for row in rows if (text := row.injection.values.get(name))]
    places = (min(int(Decimal(repr(number)).normalize().as_tuple().exponent), 0) for number in numbers)
    return 100 * 10.0 ** min(places) / fmean(numbers) if numbers else 0


def _chances(rows: Sequence[Row]) -> dict[str, float]:
    """For each column, the chance that two of its figures are written alike."""
    chances = {}
    for name, least in _LEAST_SCATTER.items():
        if len(having := [row for row in rows if name in row.figures]) > 1:
            spread = max(rsd([row.figures[name] for row in having]), least)
            chances[name] = min(last_digit_share(having, name) / (2 * math.sqrt(math.pi) * spread), 1)
    return chances


def within_a_series(rows: Sequence[Row]) -> Iterator[Doubt]:
    """Repeats flatter the scatter."""
    rows = [row for row in rows if row.retained]
    chances = {name: chance for name, chance in _chances(rows).items() if column(rows, name)}
    columns = {name: column(rows, name) for name in chances}
    sizes = [name for name in _SIZES if name in chances]
    for name in sizes:
        if len(set(columns[name])) == 1 and chances[name] ** (len(rows) - 1) < _UNLIKELY / 10:
            yield IDENTICAL.doubt(Msg("Every injection has the same figure."), name)
            return
    if not sizes:
        return
    whole_row = math.prod(chances.values())
    if whole_row * math.comb(len(rows), 2) < _UNLIKELY:
        yield from _repeated_rows(rows, columns)
    if len(rows) <= 3:
        return
    yield from _following_the_times(columns)
    # A table's own reader has asked about its rows.
    last = rows[-1].injection
    if not last.source.file and "area" in columns and last.values.get("area"):
        yield from _areas_in_per_cent(rows, columns["area"])
        if whole_row < _UNLIKELY / 2 and _ends_with_its_mean(rows, columns):
            yield equals_the_mean(last.number)


def _repeated_rows(rows: Sequence[Row], columns: Columns) -> Iterator[Doubt]:
    first: dict[tuple[float, ...], int] = {}
    for row, figures in zip(rows, zip(*columns.values(), strict=True), strict=True):
        number = row.injection.number
        if first.setdefault(figures, number) != number:
            text = Msg("Injections {a} and {b} have the same figures.", a=first[figures], b=number)
            yield IDENTICAL.doubt(text, injection=number)


def _following_the_times(columns: Columns) -> Iterator[Doubt]:
    times = columns.get("retention", [])
    if len(set(times)) <= 3:
        return
    for name in (name for name in columns if name in _SIZES):
        if rsd([time / size for time, size in zip(times, columns[name], strict=True)]) < rsd(times) / 50:
            text = Msg("This column rises and falls exactly with the retention times. Is it the right column?")
            yield WRONG_COLUMN.doubt(text, name, case="follows-times")


def _areas_in_per_cent(rows: Sequence[Row], areas: list[float]) -> Iterator[Doubt]:
    written = [split_quantity(row.injection.values.get("area", "0"))[0] for row in rows]
    if all(95 <= number <= 100 for number in written) and rsd(areas) < _LEAST_SCATTER["area"] / 2:
        text = Msg("Every area is just under 100. Is this the column “Area, %”?")
        yield WRONG_COLUMN.doubt(text, "area", case="per-cent")


def _ends_with_its_mean(rows: Sequence[Row], columns: Columns) -> bool:
    """Whether the last row is the others' mean in every column, to about half of its last digit."""
    return all(
        100 * abs(values[-1] / fmean(values[:-1]) - 1) <= 0.55 * last_digit_share(rows, name)
        for name, values in columns.items()
    )


def copied_from(rows: Sequence[Row], earlier: Sequence[Row]) -> Iterator[Doubt]:
    """A later series' column, or one of its rows, against the first series."""
    rows, earlier = ([row for row in each if row.retained] for each in (rows, earlier))
    chances = _chances(earlier)
    for name in (name for name in _SIZES if name in chances):
        if copy := _first_copy(rows, earlier, name, chances):
            text = Msg("Injection {n} has the very figures of one in the first series.", n=copy.injection.number)
            yield COPIED.doubt(text)
            return


def _first_copy(rows: Sequence[Row], earlier: Sequence[Row], name: str, chances: dict[str, float]) -> Row | None:
    known = {row.figures.get(name): row for row in earlier}
    twins = [(row, known[row.figures[name]]) for row in rows if name in row.figures and row.figures[name] in known]
    whole_column = min(len(known) * chances[name], 1) ** len(rows)
    if twins and len(twins) == len(rows) and whole_column < _UNLIKELY:
        return rows[0]
    for row, twin in twins:
        shared = row.figures.keys() & chances.keys()
        whole_row = math.prod(chances[each] for each in shared) * len(rows) * len(earlier)
        if whole_row < _UNLIKELY and all(row.figures[each] == twin.figures.get(each) for each in shared):
            return row
    return None


def seen_before(marks: Collection[str], others: Sequence[SeenBefore]) -> Iterator[Doubt]:
    """Of the first other session that has one of these marks."""
    text = Msg("The same figures or file are in the verification of {instrument} of {day} (session {session}).")
    for other in others:
        if not set(marks).isdisjoint(other.marks):
            yield SEEN_BEFORE.doubt(text(instrument=other.instrument, day=moment(other.day), session=other.session))
            return


def nominal_copied(field: Field, measured: Sequence[float], nominal: Sequence[float]) -> Iterator[Doubt]:
    """A real measurement has an error, so figures that all equal their nominal ones were probably copied."""
    if all(math.isclose(a, b) for a, b in zip(measured, nominal, strict=True)):
        yield EQUALS_NOMINAL.doubt(Msg("“{what}”: exactly the nominal figures.", what=field.label), field.key)


def set_points_copied(key: str, readings: Sequence[float], points: Sequence[float]) -> Iterator[Doubt]:
    if all(map(math.isclose, readings, points)):
        text = Msg("It equals the set point exactly. Was it read off the standard, not the instrument's own display?")
        yield EQUALS_NOMINAL.doubt(text, key)


def limit_copied(key: str, typed: float, limits: Iterable[float]) -> Iterator[Doubt]:
    if typed in limits:
        yield EQUALS_NOMINAL.doubt(Msg("It equals its limit. Is this the measured figure?"), key)


def exactly_proportional(key: str, rsd_of_factors: float) -> Iterator[Doubt]:
    if rsd_of_factors < 1e-4:
        text = Msg("The responses are exactly proportional to the amounts, as measured ones never are.")
        yield EQUALS_NOMINAL.doubt(text, key)


def readings_all_alike(key: str, readings: Sequence[float], points: int) -> Iterator[Doubt]:
    """Of a test of scatter, with more than two readings at each of so many set points."""
    if len(set(readings)) <= points:
        text = Msg("The readings are all alike: copied, or read too coarsely to show any scatter.")
        yield IDENTICAL.doubt(text, key)


def same_at_every_factor(key: str, readings: Iterable[Sequence[float]]) -> Iterator[Doubt]:
    if len(set(map(tuple, readings))) == 1:
        yield IDENTICAL.doubt(Msg("Every factor has the same readings."), key)


def same_response_twice(key: str, responses: Sequence[float]) -> Iterator[Doubt]:
    if len(set(responses)) < len(responses):
        yield IDENTICAL.doubt(Msg("Two rows have the very same response."), key)
