"""The parts that procedure files are made of."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PositiveFloat,
    PositiveInt,
    StringConstraints,
    model_validator,
)

from chromtui.messages import LANGUAGES, Lang, Msg, UserError, Wording, in_variant
from chromtui.metrology import glassware
from chromtui.metrology.formulas import gas_concentration
from chromtui.units import Unit, find_unit, parse_quantity, split_quantity, units_like
from chromtui.units.table import SIGNALS
from procedures.definition.fields import ONE_OF, REQUIRED, Range, signed
from procedures.definition.mistakes import Mistake, attempt

T = TypeVar("T")
Kind = Literal["initial", "after-repair", "periodic"]
Name = Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9_-]{0,39}$")]
Words = Annotated[str, StringConstraints(min_length=1)]

Parameters = Annotated[list[Literal["retention", "height", "area"]], Field(min_length=1)]

PARAMETERS = ("retention", "height", "area")
_IN_PER_CENT = (
    *(f"{figure}_{parameter}" for figure in ("rsd", "change") for parameter in PARAMETERS),
    *("attenuator_error", "linearity"),
)
# The limits that may stand with a detector, a substance or the whole file.
DETECTOR_LIMITS = ("noise", "drift", "detection_limit", "sensitivity", *_IN_PER_CENT)


def refusal(message: Wording, key: str) -> ValueError:
    """A fault at a key of a procedure file, in the form that pydantic can place."""
    return ValueError(UserError(message, key))


def checked(parse: Callable[[str], T], value: object, key: str = "") -> T:
    """`parse(value)`, failing the way that pydantic can place."""
    try:
        return parse(str(value))
    except UserError as error:
        raise ValueError(error.inside(key) if key else error) from None


def positive(unit: str) -> Callable[[str], float]:
    return lambda text: signed(parse_quantity(text, unit), "positive")


def _reads(parse: Callable[[str], Any]) -> BeforeValidator:
    return BeforeValidator(lambda value: checked(parse, value))


def _keeps(parse: Callable[[str], Any]) -> AfterValidator:
    return AfterValidator(lambda value: checked(parse, value).name)


def ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(Msg("the lower bound comes first"))
    return pair


def _detector_unit(text: str) -> str:
    """V, A, AU and RIU lose their prefix, as in files. Any other unit is kept, in our spelling if we know it."""
    if not re.fullmatch(r"[^\W\d_][^\s;]{0,19}", text):
        raise ValueError(Msg("a unit is expected, such as V, µS/cm or counts"))
    known = find_unit(text)
    return known.base if known and known.base in SIGNALS else units_like(text)[0]


SignalUnit = Annotated[str, AfterValidator(_detector_unit)]
Seconds = Annotated[float, _reads(positive("s"))]
Offset = Annotated[float, _reads(lambda text: parse_quantity(text, "s"))]
Percent = Annotated[float, _reads(positive("%"))]
Grams = Annotated[float, _reads(positive("g"))]
Volume = Annotated[float, _reads(positive("cm3"))]
Hertz = Annotated[float, _reads(positive("Hz"))]
Celsius = Annotated[float, _reads(positive("°C"))]
Concentration = Annotated[float, _reads(positive("g/cm3"))]
Concentrations = Annotated[tuple[Concentration, Concentration], AfterValidator(ascending)]
FlaskName = Annotated[str, _keeps(glassware.flask)]
PipetteName = Annotated[str, _keeps(glassware.pipette)]


class Model(BaseModel):
    # Deferred, so that start-up builds only the step kinds that it meets.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    def mistakes(self) -> Iterator[Mistake]:
        """What is wrong between its values, though each is of the right type."""
        yield from ()


class Text(Model):
    """A plain string in any one language, or a table with `en`, `ru` or both."""

    en: Words
    ru: Words

    @model_validator(mode="before")
    @classmethod
    def _one_language_serves_both(cls, given: object) -> object:
        if isinstance(given, dict):
            only = given.get("en") or given.get("ru")
            return dict.fromkeys(LANGUAGES, only) | given if isinstance(only, str) else given
        if not isinstance(given, str):
            raise ValueError(Msg("expected: {what}", what=Msg("text in quotes")))
        if not given.strip():
            raise ValueError(REQUIRED)
        return dict.fromkeys(LANGUAGES, given)

    def text(self, lang: Lang) -> str:
        return self.ru if lang == "ru" else self.en


# The default of a text that another one stands in for.
UNSAID = Text.model_construct(en="", ru="")


def in_place_of_unsaid(table: object, key: str, other: str) -> object:
    """The table with the text at `other` under `key` too, unless it has its own there."""
    try:
        return {key: Text.model_validate(table[other]), **table} if isinstance(table, dict) else table
    except (KeyError, ValueError):
        return table


class When(Model):
    """One case in which something applies. A key left out matches anything."""

    kind: list[Kind] | None = None
    detector: list[str] | None = None
    measurement_method: bool | None = None
    type_tests: bool | None = None
    # One of the file's `modules`, which the operator has said is fitted.
    module: str | None = None


class Plausible(Model):
    """A quantity's ranges and their reason. Outside `possible` it voids its step; outside `usual` it is a doubt."""

    possible: tuple[str, str] | None = None
    usual: tuple[str, str] | None = None
    why: Text

    def read(self, unit: str) -> tuple[Range | None, Range | None]:
        def pair(texts: tuple[str, str] | None) -> Range | None:
            return ascending((parse_quantity(texts[0], unit), parse_quantity(texts[1], unit))) if texts else None

        return pair(self.possible), pair(self.usual)

    @model_validator(mode="after")
    def _states_a_range(self) -> Self:
        if not (self.possible or self.usual):
            raise ValueError(Msg("`possible` or `usual` is needed"))
        return self


def mistakes_in_ranges(stated: dict[str, Plausible], units: dict[str, str]) -> Iterator[Mistake]:
    for name, each in stated.items():
        if name in units:
            yield from attempt(checked, each.read, units[name], f"plausible.{name}")
        else:
            yield Mistake(f"plausible.{name}", ONE_OF(known=", ".join(units)))


class Printed(Model):
    """The recipe as the document prints it, kept to warn where it misses the range."""

    mass: Grams | None = None
    flask: Volume = 100.0
    dilution: PositiveFloat = 1.0


class Substance(Model):
    name: Text
    solvent: Text | None = None
    range: Concentrations
    source: Literal["weighed", "certified", "gas"]
    molar_mass: float | None = None
    masses: Annotated[tuple[Grams, Grams], AfterValidator(ascending)] = (0.1, 0.1)
    printed: Printed | None = None
    # A typical certificate, for help and for the demonstration.
    content: str = ""
    error: str = "1 %"
    limits: dict[str, str] = {}
    # What the document asks of the reference material's `content` and relative `error`.
    plausible: dict[str, Plausible] = {}

    def mistakes(self) -> Iterator[Mistake]:
        units = {"content": "g/cm3" if self.source == "certified" else "%", "error": "%"}
        yield from mistakes_in_ranges(self.plausible, units)
        if self.source == "gas" and not (self.molar_mass or 0) > 0:
            yield Mistake("", Msg("a gas needs molar_mass, in g/mol"))

    def typical_content(self) -> str:
        """As the file gives it, or else one from which the range can be reached."""
        middle = math.sqrt(self.range[0] * self.range[1])
        if self.content or self.source == "weighed":
            return self.content or "99.5 %"
        if self.source == "certified":
            return f"{1e6 * middle:.3g} mg/dm3"
        return f"{middle / gas_concentration(1, self.molar_mass or 1, 20, 101.325):.3g} %"


class OwnRange(Model):
    """Where one detector takes a substance at another concentration than the rest."""

    range: Concentrations
    printed: Printed | None = None
    content: str = ""


class Detector(Model):
    name: Text
    # For lists and file names. By default, its name.
    short: Text = UNSAID
    # Of its signal: V, A, AU, RIU, or any other, such as µS/cm or counts.
    unit: SignalUnit
    # Other units that such a detector's software may report in.
    other_units: list[SignalUnit] = []
    # The unit that forms offer, where it is not the usual one.
    shown: str = ""
    # What a displayed unit stands for: { "1 mV" = "1 mAU" }.
    displayed: dict[str, str] = {}
    models: list[str] = []
    # The detection limit's formula: per volume of carrier, or per second.
    formula: Literal["concentration", "mass-flow"] = "mass-flow"
    factor: PositiveFloat = 1.0
    element: Text | None = None
    substances: list[str] = []
    ranges: dict[str, OwnRange] = {}
    settings: Text | None = None
    limits: dict[str, str] = {}
    # Typical values of a form's fields, for help and for the demonstration.
    examples: dict[str, str] = {}
    plausible: dict[str, Plausible] = {}

    @model_validator(mode="before")
    @classmethod
    def _its_name_serves_as_the_short_one(cls, table: object) -> object:
        return in_place_of_unsaid(table, "short", "name")

    def plausible_units(self) -> dict[str, str]:
        """Every quantity whose ranges can be stated, with its unit. Those of a limit hold for the typed limit."""
        of_series = {"volume": "cm3", "gas_volume": "cm3", "carrier_flow": "cm3/s", "retention": "s", "width": "s"}
        return self.limit_units(self.unit) | of_series | {"height": self.unit, "area": f"{self.unit}·s"}

    def limit_units(self, signal: str) -> dict[str, str]:
        """Every limit that can be stated, with its unit."""
        return {
            "noise": signal,
            "drift": f"{signal}/h",
            "detection_limit": "g/cm3" if self.formula == "concentration" else "g/s",
            "sensitivity": "mV·s/g",
            **dict.fromkeys(_IN_PER_CENT, "%"),
        }

    def read_limits(self, limits: dict[str, str]) -> dict[str, float]:
        units = self.limit_units(self.unit)
        for name in limits.keys() - units.keys():
            known = Msg("unknown limit; known: {known}", known=", ".join(units))
            raise refusal(known, f"limits.{name}")
        return {name: checked(positive(units[name]), text, f"limits.{name}") for name, text in limits.items()}

    def equivalents(self) -> dict[str, Unit]:
        pairs = (
            checked(lambda text: parse_scale(text, self.unit), f"{a} = {b}", "displayed")
            for a, b in self.displayed.items()
        )
        return dict(pairs)

    def mistakes_in_limits(self, limits: dict[str, str]) -> Iterator[Mistake]:
        for name, text in limits.items():
            yield from attempt(self.read_limits, {name: text})

    def mistakes(self) -> Iterator[Mistake]:
        yield from self.mistakes_in_limits(self.limits)
        yield from mistakes_in_ranges(self.plausible, self.plausible_units())
        equivalents = self.equivalents()
        if self.shown:
            yield from attempt(
                checked, lambda text: parse_quantity(f"1 {text}", self.unit, equivalents), self.shown, "shown"
            )


class Document(Model):
    """A procedure file but for its steps."""

    id: Name
    designation: Text
    title: Text
    # The instrument's model, where the document is for one.
    model: str = ""
    # The clause that allows verifying only some detectors.
    partial: str = ""
    # The prescribed form of the protocol, if any.
    form: Literal["free", "mi-2402", "stb-1287"] = "free"
    # What the flow is called, where it is not of a carrier gas.
    flow: Text | None = None
    # A qualification is no legal verification: its protocol does not use that word, and no certificate follows.
    purpose: Literal["verification", "qualification"] = "verification"
    # Parts that an instrument may have, each with its name. The operator says which are fitted.
    modules: Annotated[dict[Name, Text], Field(max_length=12)] = {}
    materials: list[Text] = []
    limits: dict[str, str] = {}
    substances: dict[Name, Substance] = {}
    detectors: Annotated[dict[Name, Detector], Field(min_length=1)]
    # For all detectors; a detector's own take their place.
    plausible: dict[str, Plausible] = {}
    # The interval between verifications, where the document fixes it.
    interval_months: PositiveInt | None = None
    # It only shows how a procedure is written, and is no basis for a legal verification.
    example: bool = False

    @property
    def is_qualification(self) -> bool:
        return self.purpose == "qualification"

    @property
    def is_legal(self) -> bool:
        """A certificate, a term of validity and a record in Аршин follow from it."""
        return not (self.example or self.is_qualification)

    def worded(self, words: Wording) -> Wording:
        """In the words that suit its purpose."""
        return in_variant(self.purpose, words) if self.is_qualification else words

    def mistakes(self) -> Iterator[Mistake]:
        for detector in self.detectors.values():
            yield from mistakes_in_ranges(self.plausible, detector.plausible_units())


def parse_scale(text: str, signal: str) -> tuple[str, Unit]:
    """`1 V = 100 pA`: a base unit, and what it stands for."""
    left, equals, right = text.partition("=")
    size, name = split_quantity(left) if equals else (0, "")
    # A file's own unit, such as counts, passes as written.
    unit = find_unit(name) or Unit(name, 1.0)
    if not name or size <= 0:
        raise UserError(Msg("expected something like 1 V = 100 pA"))
    return unit.base, Unit(signal, positive(signal)(right) / (size * unit.factor))
