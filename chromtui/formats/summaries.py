"""Which rows of a table are injections, and which are its means, sums and scatters: by label and by figures."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import fsum, prod, sqrt
from statistics import fmean, median
from typing import Literal, NamedTuple

from chromtui.formats.columns import Quantity
from chromtui.messages import Msg
from chromtui.metrology.statistics import deviation

Fate = Literal["taken", "left out", "unclear"]
_SummaryLabel = Literal["sure", "loose", None]

# Words that name a summary wherever they stand; words that may also name a sample; words that may stand beside them.
_SURE = (
    r"tot(als?)?|sum|mean|av(era)?ge?|ave?r?|median|r?sd|st ?d?\.? ?dev\w*|deviation|variance|cv|σ|[xх][̄̅]|[xхsth] ?ср"
    r"|итого?|всего|сумма|ср|средн(ее|яя|ий)?|сред|ср ?знач\w*|медиана|о?ско(сз)?|отклонение|откл|ст(анд)?отклон\w*"
    r"|дисперсия|размах|вариации|погрешность|maximum|minimum|максимум|минимум|limit|допуск|предел|норматив"
)
_LOOSE = r"std|min|max|range|count|n|s|sr|мин|макс|норма|результат|result|критерий|spec\w*"
_FILLER = (
    r"all|signals|value|of|rel|relative|standard|area|height|time|арифм\w*|знач\w*|отн\w*|ст|станд\w*|коэф\w*"
    r"|квадр\w*|по|из|серии|площад\w*|высот\w*|времени"
)
_SUSPECT = r"blank|exclu\w*|reject\w*|outlier|void|bad|холост\w*|брак\w*|исключ\w*|выброс|промах|пробн\w*|промывка"
# A row this many times larger or smaller than the usual one is no replicate of it.
_FAR = 1.8
# How seldom a true injection must equal the others' mean, for that to count against it.
_SELDOM, _SELDOM_IF_NUMBERED = 0.03, 0.01


class Value(NamedTuple):
    """A figure, and the worth of its last digit."""

    size: float
    digit: float


@dataclass(frozen=True)
class Candidate:
    """A row that has figures. `others` are its cells in the columns that hold none."""

    label: str
    others: list[str]
    values: dict[Quantity, Value]


class Ruling(NamedTuple):
    """`likely` says whether an unclear row is more likely an injection than not."""

    fate: Fate
    why: Msg | None = None
    likely: bool = True


_Statistics = list[tuple[Msg, Callable[[list[float]], float]]]
_MEAN = Msg("mean", "equal to")
_SCATTER = Msg("scatter")
_STATISTICS: _Statistics = [
    (_MEAN, fmean),
    (Msg("sum"), fsum),
    (_SCATTER, deviation),
    (_SCATTER, lambda sizes: deviation(sizes) * sqrt(1 - 1 / len(sizes))),
    (_SCATTER, lambda sizes: 100 * deviation(sizes) / (fmean(sizes) or 1)),
    (_SCATTER, lambda sizes: deviation(sizes) / (fmean(sizes) or 1)),
    (_SCATTER, lambda sizes: max(sizes) - min(sizes)),
]
# An injection may well repeat another, so these count only against a row that is already odd.
_EXTREMES: _Statistics = [
    (Msg("median"), median),
    (Msg("least"), min),
    (Msg("greatest"), max),
]
_EQUALS = Msg("its figures equal the other rows' {what}")
_NAMED = Msg("it is labelled as a summary")
_NAMED_ONLY = Msg("it is labelled as a summary, but its figures look like an injection's")
_UNLIKE = Msg("neither its label nor its figures are like the other rows'")
_UNNUMBERED = Msg("unlike the other rows, it has no number or name")
_MARKED = Msg("it is marked as a blank or a rejected run")


def summary_label(label: str) -> _SummaryLabel:
    """`Ср. знач.` is sure; `Max` and `Total caffeine` are loose; `Std 11` is a sample."""
    label = re.sub(r"(?i)(\bn ?=|\bиз|\bof|\bпо) ?\d+( \w+)?", "", label)
    text = re.sub(
        r"[\W_]+", " ", label.lower().replace("\u0304", "ср").replace("\u0305", "ср").replace("∑", "σ")
    ).strip()
    if re.search(rf"\b({_SURE})\b", text):
        return "loose" if re.sub(rf"\b({_SURE}|{_LOOSE}|{_FILLER})\b| ", "", text) else "sure"
    return "loose" if re.fullmatch(rf"({_LOOSE})( ({_FILLER}))*", text) else None


class _Traits(NamedTuple):
    """How a row compares with the others, before any statistic is worked out."""

    # How surely its label names a summary.
    label: _SummaryLabel
    # Its figures are of the same size as the other rows'.
    alike: bool
    # It has a number in the column that counts the rows.
    numbered: bool
    # It lacks the number that the other rows have or, where they have none, their name.
    odd: bool
    # Its label calls it a blank or a rejected run.
    marked: bool


class _Match(NamedTuple):
    what: Msg
    # That a true injection would match as closely.
    chance: float
    # It has more digits than the rows that it sums up.
    finer: bool


def rule(rows: list[Candidate]) -> list[Ruling]:
    """The fate of each row. A row is never left out for its sample's name alone, or for its figures alone."""
    all_traits = _traits(rows)
    body = [at for at, traits in enumerate(all_traits) if traits.alike and not traits.label]
    rulings: list[Ruling] = []
    for at, (row, traits) in enumerate(zip(rows, all_traits, strict=True)):
        match = None
        if _may_be_summary(rows, at, traits, body):
            above = [other for other, ruling in zip(rows, rulings, strict=False) if ruling.fate == "taken"]
            rest = [rows[other] for other in body if other != at]
            statistics = _STATISTICS + _EXTREMES if traits.odd or traits.label else _STATISTICS
            match = _match(row, [above, rest], statistics)
        rulings.append(_ruling(row, traits, match))
    return _with_bare_means(rulings)


def _traits(rows: list[Candidate]) -> list[_Traits]:
    usual_name = _usual_name(rows)
    # What most rows are called is a sample's name, even if it reads like a summary's.
    labels = [None if _name(row) == usual_name else summary_label(row.label) for row in rows]
    unlabelled = [row for row, label in zip(rows, labels, strict=True) if not label]
    usual_sizes = _usual_sizes(unlabelled)
    counter = _counter([row for row in unlabelled if _is_alike(row, usual_sizes)])
    found = []
    for row, label in zip(rows, labels, strict=True):
        named_otherwise = _name(row) != usual_name
        if counter is None:
            numbered = False
            odd = usual_name is not None and named_otherwise
        else:
            numbered = _is_row_number(row.others[counter])
            odd = not numbered
        marked = named_otherwise and bool(re.search(rf"(?i)\b({_SUSPECT})\b|^#(?!\d)", row.label))
        found.append(_Traits(label, alike=_is_alike(row, usual_sizes), numbered=numbered, odd=odd, marked=marked))
    return found


def _name(row: Candidate) -> str:
    """The label without digits and signs, so that `Std 1` and `Std-2` have the same name."""
    return re.sub(r"\d|[^\w#]", "", row.label.lower())


def _usual_name(rows: list[Candidate]) -> str | None:
    """The name that more than half of the rows share, if there is one."""
    if len(rows) < 2:
        return None
    name, count = Counter(map(_name, rows)).most_common(1)[0]
    return name if count > len(rows) / 2 else None


def _usual_sizes(rows: list[Candidate]) -> dict[Quantity, float]:
    """The typical size of each figure that most of the rows have."""
    usual = {}
    for key in {key for row in rows for key in row.values}:
        sizes = [abs(row.values[key].size) for row in rows if key in row.values]
        if len(sizes) > len(rows) / 2:
            # The first rows set the scale, since summaries gather at the foot.
            odd_count = max(3, len(sizes) // 2) | 1
            usual[key] = median(sizes[:odd_count])
    return usual


def _is_alike(row: Candidate, usual_sizes: dict[Quantity, float]) -> bool:
    return all(
        key in row.values and size / _FAR <= abs(row.values[key].size) <= size * _FAR
        for key, size in usual_sizes.items()
    )


def _is_row_number(cell: str) -> bool:
    """`Mean of 5` ends in a number too, but does not count a row."""
    return _ordinal(cell) is not None and summary_label(cell) != "sure"


def _may_be_summary(rows: list[Candidate], at: int, traits: _Traits, body: list[int]) -> bool:
    """Whether to compare a row with the others' statistics. `body` lists the rows that look like injections."""
    # Each comparison goes over all the rows, so in a long table only the ends are tried. Summaries stand there.
    if len(rows) >= 100 and min(at, len(rows) - at) >= 12:
        return False
    if traits.odd or traits.label or not traits.alike:
        return True
    return at in (body[0], body[-1]) or _finer(rows[at], rows[body[0]])


def _ruling(row: Candidate, traits: _Traits, match: _Match | None) -> Ruling:
    """The label is weighed first, then the statistic that the figures equal, then how the row looks."""
    if traits.label:
        return _ruling_by_label(traits, match)
    if match and (ruling := _ruling_by_figures(traits, match)):
        return ruling
    if traits.odd and not traits.alike:
        return Ruling("unclear", _UNLIKE)
    if traits.odd and not row.label:
        return Ruling("unclear", _UNNUMBERED)
    if traits.marked:
        return Ruling("unclear", _MARKED)
    return Ruling("taken")


def _ruling_by_label(traits: _Traits, match: _Match | None) -> Ruling:
    """A row that is labelled as a summary is left out if something else bears the label out."""
    sure = traits.label == "sure"
    if match:
        looks_like_injection = traits.numbered and traits.alike
        if sure or not looks_like_injection or match.chance < _SELDOM:
            return Ruling("left out", _EQUALS(what=match.what))
    elif not traits.numbered and (sure or not traits.alike):
        return Ruling("left out", _NAMED)
    return Ruling("unclear", _NAMED_ONLY, likely=traits.alike and not sure)


def _ruling_by_figures(traits: _Traits, match: _Match) -> Ruling | None:
    """For a row that equals a statistic but is not labelled as one. None where that may well be chance."""
    why = _EQUALS(what=match.what)
    if not traits.alike:
        return Ruling("unclear" if traits.numbered else "left out", why, likely=False)
    seldom = _SELDOM_IF_NUMBERED if traits.numbered else _SELDOM
    if match.what is _MEAN and match.chance < seldom:
        if traits.numbered:
            return Ruling("unclear", why, likely=not match.finer)
        return Ruling("left out" if traits.odd or match.finer else "unclear", why, likely=False)
    if traits.odd:
        return Ruling("unclear", why, likely=False)
    return None


def _with_bare_means(rulings: list[Ruling]) -> list[Ruling]:
    """A row that equals the mean is the mean, where a row of scatter follows it."""
    return [
        ruling._replace(fate="left out")
        if ruling.fate == "unclear" and not ruling.likely and _equals(ruling, _MEAN) and _equals(after, _SCATTER)
        else ruling
        for ruling, after in zip(rulings, [*rulings[1:], Ruling("taken")], strict=False)
    ]


def _equals(ruling: Ruling, what: Msg) -> bool:
    return bool(ruling.why and ruling.why.values.get("what") is what)


def _ordinal(cell: str) -> int | None:
    found = re.search(r"(?<![\d.,])(\d{1,9})\D{0,6}$", cell[-40:])
    return int(found[1]) if found else None


def _counter(rows: list[Candidate]) -> int | None:
    """The column, among the others, in which the rows are numbered: `3`, or `Caffeine 3`."""
    for at in range(len(rows[0].others) if rows else 0):
        numbers = [_ordinal(row.others[at]) for row in rows]
        steps = sum(one is not None and other == one + 1 for one, other in pairwise(numbers))
        if steps and steps >= (len(rows) - 1) / 2:
            return at
    return None


def _finer(row: Candidate, other: Candidate) -> bool:
    return any(key in other.values and value.digit < other.values[key].digit / 50 for key, value in row.values.items())


def _match(row: Candidate, groups: list[list[Candidate]], statistics: _Statistics) -> _Match | None:
    """The statistic of either group of rows that every figure of `row` equals, to the digits that are written."""
    for group in groups:
        columns = {key: [other.values[key] for other in group if key in other.values] for key in row.values}
        if not columns or min(map(len, columns.values())) < 2:
            continue
        sizes = {key: [value.size for value in values] for key, values in columns.items()}
        digits = {key: min(value.digit for value in values) for key, values in columns.items()}
        for what, statistic in statistics:
            chances = []
            for key, own in row.values.items():
                off = abs(own.size - statistic(sizes[key])) - 1e-9 * abs(own.size)
                # The summary may have been taken before the rows were rounded.
                slack = digits[key] * (sqrt(len(sizes[key])) / 2 if statistic is fsum else 0.25)
                if off > own.digit / 2 + slack:
                    break
                width = 2 * max(off, min(own.digit, digits[key]) / 2)
                chances.append(min(1, width / (2.5 * deviation(sizes[key]) or width)))
            else:
                finer = any(own.digit < digits[key] / 2 for key, own in row.values.items())
                return _Match(what, prod(chances), finer and prod(chances) < 1e-3)
    return None
