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


def summary_label(label: str) -> Literal["sure", "loose", None]:
    """`Ср. знач.` is sure; `Max` and `Total caffeine` are loose; `Std 11` is a sample."""
    label = re.sub(r"(?i)(\bn ?=|\bиз|\bof|\bпо) ?\d+( \w+)?", "", label)
    text = re.sub(
        r"[\W_]+", " ", label.lower().replace("\u0304", "ср").replace("\u0305", "ср").replace("∑", "σ")
    ).strip()
    if re.search(rf"\b({_SURE})\b", text):
        return "loose" if re.sub(rf"\b({_SURE}|{_LOOSE}|{_FILLER})\b| ", "", text) else "sure"
    return "loose" if re.fullmatch(rf"({_LOOSE})( ({_FILLER}))*", text) else None


def rule(rows: list[Candidate]) -> list[Ruling]:
    """The fate of each row. A sample's name alone never drops it, and nor do its figures alone."""
    shapes = [re.sub(r"\d|[^\w#]", "", row.label.lower()) for row in rows]
    common, times = Counter(shapes).most_common(1)[0] if rows else ("", 0)
    # What most rows are called is a sample's name, whatever it says.
    usual = common if times > max(len(rows) / 2, 1) else None
    labels = [None if shape == usual else summary_label(row.label) for row, shape in zip(rows, shapes, strict=True)]
    unlabelled = [row for row, label in zip(rows, labels, strict=True) if not label]
    # The first rows set the scale, since summaries gather at the foot.
    middle = {
        key: median(sizes[: max(3, len(sizes) // 2) | 1])
        for key in {key for row in unlabelled for key in row.values}
        if (sizes := [abs(row.values[key].size) for row in unlabelled if key in row.values])
        and len(sizes) > len(unlabelled) / 2
    }
    alike = [
        all(
            key in row.values and size / _FAR <= abs(row.values[key].size) <= size * _FAR
            for key, size in middle.items()
        )
        for row in rows
    ]
    body = [at for at, label in enumerate(labels) if alike[at] and not label]
    counter = _counter([rows[at] for at in body])
    rulings: list[Ruling] = []
    for at, row in enumerate(rows):
        numbered = (
            counter is not None and _ordinal(cell := row.others[counter]) is not None and summary_label(cell) != "sure"
        )
        odd = not numbered if counter is not None else usual is not None and shapes[at] != usual
        tested = odd or labels[at] or not alike[at] or at in (body[0], body[-1]) or _finer(row, rows[body[0]])
        # Each test goes over all the rows, and a long table has its summaries at its ends.
        tested = tested and (len(rows) < 100 or min(at, len(rows) - at) < 12)
        match = None
        if tested:
            above = [other for other, ruling in zip(rows, rulings, strict=False) if ruling.fate == "taken"]
            rest = [rows[other] for other in body if other != at]
            match = _match(row, [above, rest], _STATISTICS + _EXTREMES * bool(odd or labels[at]))
        rulings.append(_ruling(row, labels[at], match, odd=odd, numbered=numbered, alike=alike[at]))
        marked = re.search(rf"(?i)\b({_SUSPECT})\b|^#(?!\d)", row.label) and shapes[at] != usual
        if marked and rulings[at].fate == "taken":
            rulings[at] = Ruling("unclear", _MARKED)
    return _with_bare_means(rulings)


class _Match(NamedTuple):
    what: Msg
    # That a true injection would match as closely.
    chance: float
    # It has more digits than the rows that it sums up.
    finer: bool


def _ruling(
    row: Candidate, label: str | None, match: _Match | None, *, odd: bool, numbered: bool, alike: bool
) -> Ruling:
    why = _EQUALS(what=match.what) if match else None
    if label:
        telling = match and (not numbered or not alike or match.chance < _SELDOM)
        if telling or (label == "sure" and (match or not numbered)) or not (numbered or alike):
            return Ruling("left out", why or _NAMED)
        return Ruling("unclear", _NAMED_ONLY, likely=alike and label != "sure")
    if match and not alike:
        return Ruling("unclear" if numbered else "left out", why, likely=False)
    if match and match.what is _MEAN and match.chance < (_SELDOM_IF_NUMBERED if numbered else _SELDOM):
        certain = not numbered and (odd or match.finer)
        return Ruling("left out" if certain else "unclear", why, likely=numbered and not match.finer)
    if odd and match:
        return Ruling("unclear", why, likely=False)
    if odd and not alike:
        return Ruling("unclear", _UNLIKE)
    return Ruling("unclear", _UNNUMBERED) if odd and not row.label else Ruling("taken")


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
