"""One figure against its limit."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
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
    plain: str
    math: str


@dataclass(frozen=True)
class Working:
    """How a result came about: what was put in, and the formula where a protocol is to set one above that."""

    inputs: Wording
    formula: Formula | None = None
    # What stands before the inputs on one line, where that is not the formula and a semicolon.
    lead: str | None = None

    def text(self, lang: Lang) -> str:
        usual = f"{self.formula.plain}; " if self.formula else ""
        return (usual if self.lead is None else self.lead) + say(self.inputs, lang)


@dataclass(frozen=True)
class Result:
    """A step gets one with a limit from `Step.hold`, and makes one itself only to report a figure that has none."""

    of: Characteristic
    value: float
    limit: float | None = None
    working: Working | None = None
    # Such as "of sulphur", or which peak decided.
    qualifier: Wording | None = None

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
        # A printed limit is shown as printed; a computed one to as many digits as the value.
        printed = math.isclose(float(rounded(self.limit, 6)), self.limit, rel_tol=1e-12)
        while digits < 12 and math.isfinite(self.value):
            shown = self.limit if printed else float(rounded(self.limit, digits))
            if self._meets(float(rounded(self.value, digits)), shown) == self.passed:
                break
            digits += 1
        limit = exact(self.limit, self.unit) if printed else Figure(self.limit, self.unit, digits)
        return Figure(self.value, self.unit, digits).to(unit), limit.to(unit)

    def signed(self) -> SignedResult:
        return {"value": self.value, "unit": self.unit, "limit": self.limit, "passed": self.passed}

    def cell(self) -> Wording:
        """For a table of many peaks or points: three decimals, and a word where it misses its limit."""
        return join(" ", [exact(round(self.value, 3) + 0.0), *([MARKS[False]] if self.passed is False else [])])

    def allowed(self, handy: bool = True) -> Wording:
        limit = self.figures(handy)[1]
        return join(" ", [_SIGNS[self.of.side], limit] if limit else [])


def worst(results: Iterable[Result]) -> Result:
    """The one that has used most of its limit."""
    return max(results, key=lambda result: result.share)
