"""A figure against what is possible and what is usual."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from chromtui.figures import exact, from_to, moment
from chromtui.messages import Counted, Msg, Wording, capitalised
from chromtui.metrology.statistics import within
from chromtui.units import convert
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Range, Readings, Values, items
from procedures.definition.outcome import Judgement
from procedures.definition.rows import of_injection
from procedures.doubts.code import Code
from procedures.doubts.slips import asking, likely, spelt

_USUAL_MONTHS = (6, 36)
# No certificate runs this long, and a mistyped year would keep an expired standard valid.
_LONGEST_TERM = timedelta(days=3660)
# A method's limit of error, as a share of the content.
_USUAL_TOLERANCE = (5e-4, 0.5)

UNUSUAL = Code(
    "unusual",
    "A figure is outside its usual range. So is an interval between verifications that is not from "
    f"{_USUAL_MONTHS[0]} to {_USUAL_MONTHS[1]} months, a standard that is valid for over ten years, and an instrument "
    "made after its verification.",
)
# It is a problem and cannot be confirmed. It takes a doubt's form so that it has a field and a correction.
_IMPOSSIBLE = Code("impossible", "A figure is outside its possible range.")


def name_of(field: Field) -> Wording:
    """Its label, for the start of a sentence."""
    return capitalised(field.label) if field.indented else field.label


def weigh(out: Judgement, field: Field, value: float, typed: str = "", injection: int = 0) -> bool:
    """Add a problem or a doubt to `out` if the value is off its field's bounds. Returns whether it is."""
    bounds = field.bounds
    # A drift has either sign, and none at all is no slip.
    if not bounds or (value == 0 and bounds.possible[0] >= 0):
        return False
    size = abs(value) if bounds.possible[0] >= 0 else value
    if not within(size, bounds.possible):
        text = Msg("{what} cannot be {value}, only {range} ({why}).", why=bounds.why)
        impossible = _off_bounds(_IMPOSSIBLE, text, field, bounds.possible, value, typed, injection)
        out.impossible.append(impossible)
        out.problems.append(impossible.text)
    elif not within(size, bounds.usual):
        text = Msg("{what} is {value}, but usually {range} ({why}).", why=bounds.why_usual or bounds.why)
        out.doubts.append(_off_bounds(UNUSUAL, text, field, bounds.usual, value, typed, injection))
    else:
        return False
    return True


def _off_bounds(code: Code, text: Msg, field: Field, missed: Range, value: float, typed: str, injection: int) -> Doubt:
    scale, unit = _shown_in(field)
    text = text(
        what=name_of(field),
        value=spelt(typed) if typed else exact(value * scale, unit, 4),
        range=from_to((missed[0] * scale, missed[1] * scale), unit),
    )
    doubt = code.doubt(of_injection(injection, text) if injection else text, field.key, injection)
    return asking(doubt, _meant(field, typed) if typed else "")


def _meant(field: Field, typed: str) -> str:
    assert field.bounds
    expected = field.bounds.expected
    return (expected and likely(field, typed, expected)) or likely(field, typed, field.bounds.usual)


def _shown_in(field: Field) -> tuple[float, str]:
    """How a value in the base unit is shown. A displayed mV that stands for another unit is not used."""
    if field.base and field.unit != field.base and not field.equivalents:
        return convert(1, field.base, field.unit), field.unit
    return 1, field.base


def weigh_all(out: Judgement, fields: Iterable[Field], values: Readings, typed: Values, injection: int = 0) -> bool:
    """Every bounded field, and of a list its first value that is off. `typed` is empty for measured figures."""
    off = False
    for field in fields:
        if field.bounds and values.get(field.key) is not None:
            figures = values[field.key] if field.many else [values[field.key]]
            texts = items(typed[field.key]) if field.key in typed else [""] * len(figures)
            off |= any(weigh(out, field, *pair, injection) for pair in zip(figures, texts, strict=True))
    return off


def tolerance_share(tolerance: float, content: float) -> Msg:
    text = Msg("The limit of error is {share} of the content. It is absolute, in the content's own unit.")
    return text(share=exact(100 * tolerance / content, "%", 3))


def unusual_tolerance(key: str, tolerance: float, content: float, unit: str) -> Iterator[Doubt]:
    least, most = _USUAL_TOLERANCE
    # Beside a content in %, a few per cent are more likely the relative limit.
    if unit == "%" and tolerance >= 1:
        most = 0.1
    if not within(tolerance / content, (least, most)):
        yield UNUSUAL.doubt(tolerance_share(tolerance, content), key)


def unusual_interval(key: str, months: float) -> Iterator[Doubt]:
    least, most = _USUAL_MONTHS
    if not least <= round(months) <= most:
        text = Counted(
            "The interval is {n} month, but usually {a} to {b}.", "The interval is {n} months, but usually {a} to {b}."
        )
        yield UNUSUAL.doubt(text(n=round(months), a=least, b=most), key)


def unusual_terms(standards: Sequence[Readings], day: date) -> Iterator[Doubt]:
    text = Msg("“{name}” is valid until {until}. Check that year and the work's.")
    for number, standard in enumerate(standards, 1):
        if (until := standard.get("valid_until", day)) - day > _LONGEST_TERM:
            said = text(name=standard.get("name", ""), until=moment(until))
            yield UNUSUAL.doubt(said, f"standards.{number}.valid_until")


def made_afterwards(year: int, day: date) -> Iterator[Doubt]:
    if year > day.year:
        yield UNUSUAL.doubt(Msg("The year of manufacture is after the verification."), "instrument.year")
