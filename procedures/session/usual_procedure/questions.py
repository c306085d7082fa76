"""What the form asks, page by page. Each page's fields follow from all the values so far.

No limit or other figure of the document has a default, and no operation has: a stray Enter must not decide a verdict.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from chromtui.messages import Msg, Pattern, UserError, Wording, lowered
from chromtui.metrology.formulas import CHANGES
from chromtui.units import find_unit, units_like
from chromtui.units.table import SIGNALS
from procedures.definition.characteristics import CHANGE, LABELS, RSD
from procedures.definition.fields import (
    REQUIRED,
    Bounds,
    Declaration,
    Field,
    Values,
    number,
    peek,
    quantity,
    settle,
    whole,
    words,
    yes_no,
)
from procedures.definition.model import PARAMETERS
from procedures.definition.room import CONDITIONS
from procedures.definition.usual import GENERAL
from procedures.session.usual_procedure.detectors import DETECTORS, ELEMENTS, UNITS, USUAL

OTHER = "other"
_MINUTE, _HOUR = 60, 3600
_STATED = Msg("what procedures state")
_RECORD = Bounds((2 * _MINUTE, 24 * _HOUR), (5 * _MINUTE, 2 * _HOUR), _STATED)
_SETTLING = Bounds((_MINUTE, 72 * _HOUR), (5 * _MINUTE, 8 * _HOUR), _STATED)
_WAIT = Bounds((_MINUTE, 720 * _HOUR), (_HOUR, 48 * _HOUR), _STATED)
_MOLAR_MASS = Bounds((2, 400), (2, 150), Msg("what gases are like"))
_OF_SUBSTANCES = Msg("what control substances have")
_CARBON_SHARE = Bounds((0.01, 1), (0.2, 0.96), _OF_SUBSTANCES)
_OTHER_SHARE = Bounds((0.001, 1), (0.05, 0.95), _OF_SUBSTANCES)

_CHOOSE = Msg("←→ choose; Space opens the list.")
_YES_OR_NO = Msg("Does the document have this? Press y for yes, or n for no.")
_AS_PRINTED = Msg("As in the document, without ±. For 5·10⁻¹², type 5e-12; a unit may follow.")
_OF_RANGE = Msg("Where the document gives one value and a tolerance, type the two ends.")

OPERATIONS = {
    "inspection": Msg("External inspection"),
    "trial": Msg("Trial"),
    "software": Msg("Software identification"),
    "settle": Msg("Settling"),
    "baseline": Msg("Noise and drift"),
    "detection": LABELS["detection_limit"],
    "injections": Msg("Repeat injections"),
    "stability": Msg("Change of the signal over a wait"),
}
_NOISE_METHODS = {"peak-to-peak": Msg("the largest swing, period up to 20 s"), "astm": Msg("the mean swing, by ASTM")}
_DRIFT_METHODS = {
    "largest-shift": Msg("the largest shift, per hour"),
    "slope": Msg("the slope of a fitted line"),
    "end-to-end": Msg("from the record's start to its end"),
}
# The room's usual ranges. The mains are left out unless they are asked for.
ROOM = {
    "temperature": ("15", "25"),
    "humidity": ("20", "80"),
    "pressure": ("84", "106"),
    "voltage": ("198", "242"),
    "frequency": ("49", "51"),
}
_MAINS = ("voltage", "frequency")


class Page(NamedTuple):
    # A detector's fields have its page's key before their own.
    key: str
    title: Wording
    intro: Wording
    fields: Declaration


def pages(values: Values) -> list[Page]:
    document = Msg("Have the verification procedure at hand: every answer is copied from it.")
    operations = Msg("Say which operations the document has. The limits come on later pages.")
    room = Msg("These are the usual ranges. Correct them by the document, and answer “no” to what it does not limit.")
    detector = Msg("Copy the limits with care: every verdict will rest on them.")
    return [
        Page("document", Msg("Document"), document, _document),
        Page("operations", Msg("Operations"), operations, _operations),
        Page("room", Msg("Room conditions", "procedure"), room, _room),
        *(
            Page(key, Msg("Detector {n}", n=n), detector, partial(_detector, key))
            for n, key in enumerate(detector_keys(values), 1)
        ),
    ]


def all_fields(values: Values) -> list[Field]:
    return [field for page in pages(values) for field in page.fields(values)]


def answered(typed: Values) -> dict[str, str]:
    """The values that count: with their units and defaults, and without those of questions no longer asked."""
    return settle(all_fields, typed, lambda field, _: field.default)[1]


def has(values: Values, key: str) -> bool:
    return values.get(key) == "yes"


def detector_key(number: int) -> str:
    return f"detector{number}"


def detector_keys(values: Values) -> list[str]:
    return [detector_key(n) for n in range(1, (peek(_DETECTOR_COUNT, values) or 1) + 1)]


def parameters(values: Values, operation: str) -> list[str]:
    """Those of a peak that a series judges."""
    return [name for name in PARAMETERS if has(values, operation) and has(values, f"{operation}.{name}")]


def judged(values: Values) -> list[str]:
    """The names of the limits that the chosen operations need."""
    return [
        *(name for name in ("noise", "drift") if has(values, "baseline") and has(values, f"baseline.{name}")),
        *["detection_limit"] * has(values, "detection"),
        *(RSD[name].name for name in parameters(values, "injections")),
        *(CHANGE[name].name for name in parameters(values, "stability")),
    ]


def signal_units(values: Values, key: str) -> tuple[str, str]:
    """Of a detector: the unit that its signal is kept in, and the one that was chosen."""
    chosen = values.get(f"{key}.unit", "")
    if chosen not in UNITS:
        chosen = units_like(values.get(f"{key}.own_unit", "?"))[0]
    known = find_unit(chosen)
    return known.base if known and known.base in SIGNALS else chosen, chosen


def _pick(key: str, label: Wording, choices: Mapping[str, Wording], **more: Any) -> Field:
    """An answer that an earlier page has made impossible counts as none."""

    def parse(text: str) -> str:
        if text not in choices:
            raise UserError(REQUIRED)
        return text

    return Field(key, label, parse, choices=choices, **{"help": _CHOOSE, **more})


def _name(key: str, label: Wording, **more: Any) -> Field:
    """Text that must say something: a dash for the software's name would match any program."""
    text = words(key, label, **more)

    def parse(typed: str) -> str:
        if not re.search(r"[^\W_]", typed):
            raise UserError(Msg("letters or digits are expected"))
        return str(text.parse(typed))

    return replace(text, parse=parse)


def _clause(key: str) -> Field:
    """It follows a yes or a no, so the answer to the next question is easily typed into it."""
    text = words(f"{key}.clause", Msg("clause", "question"), optional=True, example="8.3", indented=True)

    def parse(typed: str) -> str:
        if re.fullmatch("[ynдн]+|yes|no|да|нет", typed):
            raise UserError(Msg("give the clause's number, or leave it empty"))
        return str(text.parse(typed))

    return replace(text, parse=parse)


_DETECTOR_COUNT = whole(
    "detectors", Msg("Number of detectors"), 1, 8, help=Msg("Those of the document's that you will verify.")
)


def _document(values: Values) -> list[Field]:
    kinds = {"gas": Msg("gas", "chromatograph"), "liquid": Msg("liquid", "chromatograph")}
    purposes = {"verification": Msg("verification", "purpose"), "qualification": Msg("qualification", "purpose")}
    of_purpose = Msg("A qualification is no legal verification, and no certificate follows it.")
    of_model = Msg("Where the document is for one model.")
    of_interval = Msg("Between verifications, where the document fixes it.")
    return [
        _name("designation", Msg("Designation"), help=Msg("As on its cover, such as МП 123-2025.")),
        _name("title", Msg("Title"), help=Msg("As on its cover. The protocol prints both.")),
        words("model", Msg("Instrument's model"), optional=True, help=of_model),
        _pick("chromatograph", Msg("Chromatograph"), kinds, default="gas", help=None),
        _pick("purpose", Msg("Purpose"), purposes, default="verification", help=of_purpose),
        whole("interval", Msg("Interval, months"), 1, 240, optional=True, help=of_interval),
        _DETECTOR_COUNT,
    ]


def _operations(values: Values) -> list[Field]:
    settings = {
        "software": _software,
        "settle": _settling,
        "baseline": _baseline,
        "injections": _injections,
        "stability": _stability,
    }
    fields = []
    for key, label in OPERATIONS.items():
        fields.append(yes_no(key, label, help=_YES_OR_NO))
        if has(values, key):
            own = settings[key](values) if key in settings else []
            fields += [_clause(key), *(replace(field, indented=True) for field in own)]
    return fields


def _software(values: Values) -> list[Field]:
    rules = {"described": Msg("as in the type description"), "least": Msg("not lower than a given one")}
    numbered = r"[0-9]{1,9}(\.[0-9]{1,9})*"
    fields = [_name("software.name", Msg("program's name")), _pick("software.rule", Msg("version", "question"), rules)]
    if values.get("software.rule") == "least":
        fields.append(words("software.version", Msg("lowest version"), numbered, example="3.1"))
    fields.append(yes_no("software.checked", Msg("checksum is checked"), help=_YES_OR_NO))
    if has(values, "software.checked"):
        about = Msg("If left empty, the verifier copies it from the type description.")
        fields.append(_name("software.checksum", Msg("checksum"), optional=True, help=about))
    return fields


def _settling(values: Values) -> list[Field]:
    about = Msg("The time to reach the working mode, before anything is measured.")
    return [quantity("settle.duration", Msg("lasts"), "s", "min", bounds=_SETTLING, help=about)]


def _baseline(values: Values) -> list[Field]:
    of_noise = Msg("Answer “no” if the noise only serves to work out the detection limit.")
    fields = [
        quantity("baseline.duration", Msg("length of the record"), "s", "min", bounds=_RECORD),
        _pick("baseline.noise_method", Msg("the noise is"), _NOISE_METHODS, default="peak-to-peak"),
        yes_no("baseline.noise", Msg("the noise has a limit"), help=of_noise),
        yes_no("baseline.drift", Msg("the drift has a limit"), help=_YES_OR_NO),
    ]
    if has(values, "baseline.drift"):
        fields.append(_pick("baseline.drift_method", Msg("the drift is"), _DRIFT_METHODS, default="largest-shift"))
    return fields


def _count(operation: str, label: Msg) -> Field:
    about = Msg("Where the document allows a range, the least number.")
    return whole(f"{operation}.count", label, 1, 100, help=about)


def _injections(values: Values) -> list[Field]:
    return [
        _count("injections", Msg("number of injections")),
        *(yes_no(f"injections.{name}", RSD[name].label, help=_YES_OR_NO) for name in PARAMETERS),
    ]


def _stability(values: Values) -> list[Field]:
    formulas = {key: Pattern(change.formula) for key, change in CHANGES.items()}
    legend = Msg("←→ choose. X is the mean before the wait, and Xt the mean after it.")
    return [
        quantity("stability.wait", Msg("the wait"), "s", "h", bounds=_WAIT),
        _count("stability", Msg("injections after it")),
        *(yes_no(f"stability.{name}", lowered(CHANGE[name].label), help=_YES_OR_NO) for name in PARAMETERS),
        _pick("stability.formula", Msg("formula", "question"), formulas, help=legend),
    ]


def _room(values: Values) -> list[Field]:
    fields = []
    for name, (low, high) in ROOM.items():
        key, (label, unit) = f"room.{name}", CONDITIONS[name]
        fields.append(yes_no(key, label, default="no" if name in _MAINS else "yes", help=_YES_OR_NO))
        if peek(fields[-1], values):
            end = partial(quantity, base=unit, bounds=GENERAL[name], indented=True)
            if name == "temperature":
                end = partial(end, sign="any")
            elif name == "humidity":
                end = partial(end, sign="not-negative", help=Msg("For “no more than”, give the range from 0."))
            fields += [
                end(f"{key}.from", Msg("from", "range"), default=low),
                end(f"{key}.to", Msg("to", "range"), default=high),
            ]
    if not any(peek(field, values) for field in fields if field.choices):
        return fields
    return [*fields, words("room.clause", Msg("Clause of the document"), optional=True, example="3.1")]


def _detector(key: str, values: Values) -> list[Field]:
    keys = detector_keys(values)
    earlier = [values.get(each) for each in keys[: keys.index(key)]]
    usual = DETECTORS.get(values.get("chromatograph", ""), DETECTORS["gas"])
    names = {name: each.name for name, each in usual.items() if name not in earlier}
    which = _pick(key, Msg("Detector"), names | {OTHER: Msg("another", "detector")})
    if not peek(which, values):
        return [which]
    fields = [which]
    if values[key] == OTHER:
        about = Msg("A short one, as the protocol should print it.")
        fields.append(_name(f"{key}.name", Msg("its name"), help=about, indented=True))
    fields += _signal(key, values)
    if has(values, "detection"):
        fields += _detection(key, values)
    if has(values, "injections"):
        fields += _substance(key, values)
    return [*fields, *_limits(key, values)]


def _own_unit(text: str) -> str:
    if not re.fullmatch(r"[^\W\d_][^\s;]{0,19}", text):
        raise UserError(Msg("a unit is expected, such as V, µS/cm or counts"))
    return text


def _signal(key: str, values: Values) -> list[Field]:
    usual = USUAL.get(values[key])
    about = Msg("←→ choose the one that the document gives the noise in.")
    units = UNITS | {OTHER: Msg("another", "unit")}
    fields = [_pick(f"{key}.unit", Msg("Unit of the signal"), units, default=usual.unit if usual else "", help=about)]
    if values.get(f"{key}.unit") == OTHER:
        fields.append(Field(f"{key}.own_unit", Msg("which", "unit"), _own_unit, example="LU", indented=True))
    return fields


def _detection(key: str, values: Values) -> list[Field]:
    usual = USUAL.get(values[key])
    formulas = {
        "mass-flow": Msg("2·Δx·G/S, by mass flow, in g/s"),
        "concentration": Msg("2·Δx·G/(S·Q), by concentration, in g/cm³"),
    }
    legend = Msg("Δx is the noise, G the mass injected, S the peak's area and Q the flow.")
    counted = {"substance": Msg("of the whole substance"), **ELEMENTS}
    default = usual.formula if usual else ""
    fields = [
        _pick(f"{key}.formula", Msg("Detection limit's formula"), formulas, default=default, help=legend),
        _pick(f"{key}.element", Msg("G is the mass"), counted, default="substance", indented=True),
    ]
    if (element := values.get(f"{key}.element")) in ELEMENTS:
        about = Msg("The factor in the document's formula: a fraction of 1, not per cent.")
        bounds = _CARBON_SHARE if element == "carbon" else _OTHER_SHARE
        fields.append(number(f"{key}.share", Msg("the element's share"), help=about, bounds=bounds, indented=True))
    return fields


def _substance(key: str, values: Values) -> list[Field]:
    sources = {"weighed": Msg("weighed substance"), "certified": Msg("certified solution"), "gas": Msg("gas mixture")}
    details = [_pick(f"{key}.source", Msg("made from"), sources)]
    if values.get(f"{key}.source") == "gas":
        measures = {"fraction": Msg("volume fraction"), "mass": Msg("mass concentration")}
        details += [
            number(f"{key}.molar_mass", Msg("molar mass, g/mol"), bounds=_MOLAR_MASS),
            _pick(f"{key}.measure", Msg("the range is of its"), measures, default="fraction"),
        ]
    else:
        details.append(words(f"{key}.solvent", Msg("solvent", "question"), optional=True))
    if by_fraction(values, key):
        end = partial(quantity, base="%", bounds=GENERAL["gas.content"], help=_OF_RANGE)
    else:
        bounds = GENERAL["certified.content"]._replace(why=_STATED)
        end = partial(quantity, base="g/cm3", shown="mg/dm3", bounds=bounds, help=_OF_RANGE)
    details += [end(f"{key}.from", Msg("content from")), end(f"{key}.to", Msg("content to"))]
    return [_name(f"{key}.substance", Msg("Control substance")), *(replace(one, indented=True) for one in details)]


def by_fraction(values: Values, key: str) -> bool:
    """Whether a detector's substance is a gas whose range is given as a volume fraction."""
    return values.get(f"{key}.source") == "gas" and values.get(f"{key}.measure") != "mass"


def _limits(key: str, values: Values) -> list[Field]:
    signal, shown = signal_units(values, key)
    per = "g/cm3" if values.get(f"{key}.formula") == "concentration" else "g/s"
    units = {"noise": (signal, shown), "drift": (f"{signal}/h", f"{shown}/h"), "detection_limit": (per, per)}
    ranges = {"noise": f"noise {signal}", "drift": f"drift {signal}", "detection_limit": f"detection_limit {per}"}
    return [
        quantity(
            f"{key}.{name}",
            LABELS[name],
            *units.get(name, ("%", "%")),
            bounds=GENERAL.get(ranges.get(name, name)),
            help=_AS_PRINTED,
        )
        for name in judged(values)
    ]
