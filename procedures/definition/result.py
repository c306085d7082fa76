"""One figure against its limit."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, NamedTuple

from chromtui.figures import Figure, exact, handy_unit, rounded
from chromtui.messages import Lang, Msg, Pattern, Wording, join, say
from chromtui.metrology.statistics import at_least, at_most
from procedures.definition.entries.closing import SignedResult

# ≤, ≥, or ± about zero.
Side = Literal["at-most", "at-least", "either"]
_SIGNS: dict[Side, str] = {"at-most": "≤", "at-least": "≥", "either": "±"}
# A result that has used this share of its limit is marked.
NEAR = 0.9


class Term(Msg):
    """A short word of the screens. Papers have the trade's longer one, or the document's own under this `name`."""

    def __init__(self, name: str, short: Msg, on_paper: Msg | None = None) -> None:
        super().__init__("")
        self.name, self._short, self.on_paper = name, short, on_paper or short

    def _template(self, lang: Lang) -> str:
        return self._short.text(lang)


MARKS = {True: Term("pass", Msg("pass"), Msg("conforms")), False: Term("fail", Msg("FAIL"), Msg("does not conform"))}
_NEAR = Msg("pass, near the limit")


@dataclass(frozen=True)
class Characteristic:
    """Something that is measured and may have a limit: all that a result is, but for its figures."""

    # Its key in JSON and in the register, which never changes once a release has stored it.
    name: str
    label: Wording
    # Of its value and its limit; empty for a plain number.
    unit: str
    # Which way its limit points.
    side: Side = "at-most"
    _: KW_ONLY
    # The procedure need not give it a limit, as long as one of the step's optional characteristics has one.
    optional: bool = False
    # The key of its limit in the procedure file, where that is not its name.
    limit_name: str = ""
    # Its limit may stand with the detector, the substance or the instrument's papers, which also give its unit.
    of_detector: bool = False
    # False where a miss is the preparation's fault and not the instrument's.
    of_instrument: bool = True
    # The value of a perfect instrument, where that is not zero, and the digits that tell a good one from it.
    ideal: float | None = None
    digits: int = 3
    # A value this many times inside its limit is more likely a slip. None where a sound instrument can be so good.
    too_good: float | None = None
    # So is one this many times past it. Minutes taken for seconds are sixty times off.
    too_bad: float = 30
    # Its limits are a least and a most, as a calculation's are, and its JSON has both.
    has_bounds: bool = False
    # It stays about the same from one verification to the next.
    steady: bool = False
    # What usually makes an instrument fail it. For the screen only.
    cause: Wording | None = None
    # The unit that the screens show it in, where that is another.
    on_screen: str = ""
    # A result's qualifier reads on from the label, as "of sulphur" does, and is no aside in brackets.
    reads_on: bool = False
    # Its label is its step's title, or begins with that.
    names_its_step: bool = False

    @property
    def limit_key(self) -> str:
        return self.limit_name or self.name


class Formula(NamedTuple):
    # In plain signs, and as typst sets it in a PDF.
    plain: Wording | str
    # None where it is too long to set.
    math: Wording | str | None


@dataclass(frozen=True)
class Working:
    """How a result came about: what was put in, and the formula where a protocol is to set one above that."""

    inputs: Wording
    formula: Formula | None = None
    # What stands before the inputs on one line, where that is not the formula and a semicolon.
    lead: Wording | str | None = None

    def text(self, lang: Lang) -> str:
        usual = join("; ", [self.formula.plain, ""]) if self.formula else ""
        return say(usual if self.lead is None else self.lead, lang) + say(self.inputs, lang)


@dataclass(frozen=True)
class Result:
    """A step gets one with a limit from `Step.hold`, and makes one itself only to report a figure that has none."""

    of: Characteristic
    value: float
    limit: float | None = None
    working: Working | None = None
    # Such as "of sulphur", or which peak decided.
    qualifier: Wording | None = None
    # Where it has a limit on either side, `limit` is the nearer one and this is the other.
    opposite: float | None = None
    # Where the document rounds it before comparing: what it was, and the decimals that it now has.
    unrounded: float | None = None
    decimals: int | None = None

    def between(self, at_least: float | None, at_most: float | None) -> "Result":
        """The same figure with these limits."""
        if at_least is not None and at_most is not None and at_most > 0 and math.isclose(at_least, -at_most):
            return replace(self, of=replace(self.of, side="either"), limit=at_most)
        sides: tuple[tuple[Side, float | None, float | None], ...] = (
            ("at-most", at_most, at_least),
            ("at-least", at_least, at_most),
        )
        held = [
            replace(self, of=replace(self.of, side=side), limit=limit, opposite=opposite)
            for side, limit, opposite in sides
            if limit is not None
        ]
        return max(held, key=lambda each: (not each.passed, each.excess), default=self)

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        """The least and the most that it may be."""
        if self.of.side == "either" and self.limit is not None:
            return -self.limit, self.limit
        return (self.limit, self.opposite) if self.of.side == "at-least" else (self.opposite, self.limit)

    @property
    def excess(self) -> float:
        """How far it is past its limit, in shares of that limit; below zero it is inside."""
        if self.limit is None:
            return -math.inf
        value = abs(self.value) if self.of.side == "either" else self.value
        past = self.limit - value if self.of.side == "at-least" else value - self.limit
        return past / (abs(self.limit) or abs(self.opposite or 0) or 1)

    @property
    def name(self) -> str:
        return self.of.name

    @property
    def label(self) -> Wording:
        return self.of.label

    @property
    def unit(self) -> str:
        return self.of.unit

    @property
    def full_label(self) -> Wording:
        """With its qualifier."""
        if not self.qualifier:
            return self.label
        return Pattern("{a} {b}" if self.of.reads_on else "{a} ({b})", a=self.label, b=self.qualifier)

    def _meets(self, value: float, limit: float) -> bool:
        if self.of.side == "at-least":
            return at_least(value, limit)
        return at_most(abs(value) if self.of.side == "either" else value, limit)

    @property
    def passed(self) -> bool | None:
        return None if self.limit is None else self._meets(self.value, self.limit)

    @property
    def fails_the_instrument(self) -> bool:
        return self.of.of_instrument and self.passed is False

    @property
    def share(self) -> float:
        """How much of the limit is used; above 1 it is missed."""
        ideal, side = self.of.ideal, self.of.side
        if self.limit is None:
            return 0
        if not math.isfinite(self.value):
            return math.inf
        low, high = self.bounds
        if self.opposite is not None and low is not None and high is not None and low < high:
            middle = 0 if low < 0 < high else (low + high) / 2
            return (self.value - middle) / ((high if self.value >= middle else low) - middle)
        if self.limit <= 0 or self.opposite is not None:
            return max(1 + self.excess, 0)
        if ideal is not None and self.limit != ideal:
            return max((self.value - ideal) / (self.limit - ideal), 0)
        if side == "at-least":
            return self.limit / self.value if self.value > 0 else math.inf
        return (abs(self.value) if side == "either" else max(self.value, 0)) / self.limit

    @property
    def near(self) -> bool:
        return bool(self.passed) and self.share >= NEAR

    @property
    def mark(self) -> Wording:
        """Pass or fail in words, so that it never rests on colour."""
        return join("", []) if self.passed is None else _NEAR if self.near else MARKS[self.passed]

    def figures(self, handy: bool = True) -> tuple[Figure, Figure | None]:
        """The value and the limit, with enough digits that they compare as the unrounded ones do."""
        unit, digits = handy_unit(self.limit or self.value, self.unit) if handy else self.unit, self.of.digits
        if self.limit is None:
            return Figure(self.value, self.unit, digits).to(unit), None
        if self.decimals is not None:
            # As the document rounds it, and its limit with the same last digit.
            return self._to_decimals(self.value).to(unit), self._to_decimals(self.limit).to(unit)
        # A printed limit is shown as printed; a computed one to as many digits as the value.
        printed = math.isclose(float(rounded(self.limit, 6)), self.limit, rel_tol=1e-12)
        while digits < 12 and math.isfinite(self.value):
            shown = self.limit if printed else float(rounded(self.limit, digits))
            if self._meets(float(rounded(self.value, digits)), shown) == self.passed:
                break
            digits += 1
        limit = exact(self.limit, self.unit) if printed else Figure(self.limit, self.unit, digits)
        return Figure(self.value, self.unit, digits).to(unit), limit.to(unit)

    def _to_decimals(self, value: float) -> Figure:
        leading = math.floor(math.log10(abs(value))) if value else 0
        return Figure(value, self.unit, max(leading + 1 + (self.decimals or 0), 1))

    def signed(self) -> SignedResult:
        signed: SignedResult = {"value": self.value, "unit": self.unit, "limit": self.limit, "passed": self.passed}
        if self.of.has_bounds:
            signed["at_least"], signed["at_most"] = self.bounds
        if self.unrounded is not None:
            signed["unrounded"] = self.unrounded
        return signed

    def cell(self) -> Wording:
        """For a table of many peaks or points: three decimals, and a word where it misses its limit."""
        return join(" ", [exact(round(self.value, 3) + 0.0), *([MARKS[False]] if self.passed is False else [])])

    def allowed(self, handy: bool = True) -> Wording:
        limit = self.figures(handy)[1]
        if limit is None or self.opposite is None:
            return join(" ", [_SIGNS[self.of.side], limit] if limit else [])
        other = replace(self, limit=self.opposite, opposite=None, value=self.limit or 0).figures(handy=False)[1]
        assert other
        low, high = sorted([limit, other.to(limit.unit)], key=lambda each: each.value)
        return Msg("{a} to {b}", a=replace(low, unit=""), b=high)


def worst(results: Iterable[Result]) -> Result:
    """The one that has used most of its limit."""
    return max(results, key=lambda result: result.share)
