"""One figure against its limit."""

import math
from dataclasses import dataclass

from chromtui.figures import Figure, exact, handy_unit, rounded
from chromtui.messages import Lang, Msg, Wording, join
from chromtui.metrology.statistics import at_least, at_most
from procedures.definition.entries.closing import SignedResult


class Term(Msg):
    """A short word of the screens, which papers replace by the trade's or the document's own. `name` finds that."""

    def __init__(self, name: str, short: Msg) -> None:
        super().__init__("")
        self.name, self._short = name, short

    def _template(self, lang: Lang) -> str:
        return self._short.text(lang)


# A result that has used this share of its limit is marked.
NEAR = 0.9

MARKS = {True: Term("pass", Msg("pass")), False: Term("fail", Msg("FAIL"))}
_NEAR = Msg("pass, near the limit")

_LABELS = {
    "concentration": Msg("Concentration"),
    "solution_error": Msg("Error of preparation"),
    "solution_uncertainty": Msg("Expanded uncertainty, k = 2"),
    "noise": Msg("Noise"),
    "drift": Msg("Drift"),
    "detection_limit": Msg("Detection limit"),
    "sensitivity": Msg("Sensitivity"),
    "rsd_retention": Msg("RSD of retention time"),
    "rsd_height": Msg("RSD of height"),
    "rsd_area": Msg("RSD of area"),
    "change_retention": Msg("Change of retention time"),
    "change_height": Msg("Change of height"),
    "change_area": Msg("Change of area"),
    "attenuator_error": Msg("Attenuator error"),
    "accuracy_error": Msg("Error of measurement"),
    "linearity": Msg("Linearity error"),
    "height_error": Msg("Error of height"),
    "area_error": Msg("Error of area"),
    "retention_error": Msg("Error of retention time"),
}
LABELS = {name: Term(name, label) for name, label in _LABELS.items()}


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    unit: str
    limit: float | None = None
    # The limit is a floor, not a ceiling on the absolute value.
    floor: bool = False
    # The formula with its inputs.
    working: Wording | None = None
    # False where a miss is the preparation's fault and not the instrument's.
    of_instrument: bool = True
    # Such as "of sulphur", or which peak decided.
    qualifier: Wording | None = None
    # For a result that LABELS does not list.
    title: Wording | None = None
    # The value of a perfect instrument, where that is not zero, and the digits that tell a good one from it.
    ideal: float | None = None
    digits: int = 3
    # A sound instrument can be a hundred times inside the limit, so that is no sign of a slip.
    may_be_far_inside: bool = False

    @property
    def label(self) -> Wording:
        return self.title or LABELS[self.name]

    def _meets(self, value: float, limit: float) -> bool:
        return at_least(value, limit) if self.floor else at_most(abs(value), limit)

    @property
    def passed(self) -> bool | None:
        return None if self.limit is None else self._meets(self.value, self.limit)

    @property
    def share(self) -> float:
        """How much of the limit is used; above 1 it is missed."""
        if self.limit is None:
            return 0
        if self.ideal is not None and self.limit != self.ideal and math.isfinite(self.value):
            return max((self.value - self.ideal) / (self.limit - self.ideal), 0)
        if not math.isfinite(self.value) or (self.floor and self.value <= 0):
            return math.inf
        return self.limit / self.value if self.floor else abs(self.value) / self.limit

    @property
    def near(self) -> bool:
        return bool(self.passed) and self.share >= NEAR

    @property
    def mark(self) -> Wording:
        """Pass or fail in words, so that it never rests on colour."""
        return join("", []) if self.passed is None else _NEAR if self.near else MARKS[self.passed]

    def figures(self, handy: bool = True) -> tuple[Figure, Figure | None]:
        """The value and the limit, with enough digits that they compare as the unrounded ones do."""
        unit = handy_unit(self.limit or self.value, self.unit) if handy else self.unit
        digits = 4 if self.name == "concentration" else self.digits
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
        signed = self.name.startswith(("drift", "change_")) or (self.name.endswith("_error") and self.of_instrument)
        return join(" ", ["≥" if self.floor else "±" if signed else "≤", limit] if limit else [])
