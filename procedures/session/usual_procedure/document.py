"""The tables of a procedure file, from answers that have no fault."""

import hashlib
import math
from collections.abc import Mapping

from chromtui.messages import Msg
from chromtui.metrology.formulas import gas_concentration
from chromtui.units import parse_number, parse_quantity
from procedures.definition.fields import Values
from procedures.definition.standards import ROLES
from procedures.definition.usual import GENERAL
from procedures.session.usual_procedure.detectors import ELEMENTS, USUAL
from procedures.session.usual_procedure.ids import new_id
from procedures.session.usual_procedure.questions import OTHER, by_fraction, detector_keys, has, judged, signal_units
from procedures.session.usual_procedure.steps import in_both_languages, step_tables, written
from procedures.session.usual_procedure.toml_text import Table, Value, toml_text

_HEAD = Msg("Made on chromtui's screens, in the laboratory's menu. Once edited by hand, it may not open there again.")
_SUBJECTS = {"gas": Msg("Gas chromatograph"), "liquid": Msg("Liquid chromatograph")}
# The recipe weighs this much, in mg, unless a flask of 100 cm³ needs more to reach the range.
_LEAST_MASS, _USUAL_MASS, _FLASK_DM3 = 20, 100, 0.1


def file_text(procedure_id: str, values: Values) -> str:
    made = tables(procedure_id, values)
    return toml_text(made, [*map(str, in_both_languages(_HEAD).values()), seal(made)])


def seal(made: Table) -> str:
    """It shows that nobody has edited the tables, even once a later release words the same steps otherwise."""
    return f"Checksum: {hashlib.sha256(toml_text(made).encode()).hexdigest()[:16]}"


def tables(procedure_id: str, values: Values) -> Table:
    substances: dict[str, Table] = {}
    detectors = {
        name: _detector(values, key, _enlisted(values, key, substances)) for name, key in detector_ids(values).items()
    }
    # Results are printed as the document prints its limits.
    plain_units = all(len(set(signal_units(values, key))) == 1 for key in detector_keys(values))
    return _given(
        id=procedure_id,
        designation=values["designation"],
        title=values["title"],
        model=values.get("model"),
        purpose=values["purpose"],
        interval_months=int(values.get("interval", 0)),
        flow=values["chromatograph"] == "liquid" and in_both_languages(Msg("Flow of eluent")),
        substances=substances,
        detectors=detectors,
        steps=step_tables(values),
        paper=_given(subject=in_both_languages(_SUBJECTS[values["chromatograph"]]), plain_units=plain_units),
    )


def detector_ids(values: Values) -> dict[str, str]:
    """Each detector's id in the file, with the key of its page."""
    ids: dict[str, str] = {}
    for key in detector_keys(values):
        usual = values[key] != OTHER
        ids[values[key] if usual else new_id(values[f"{key}.name"], "detector", [*USUAL, *ids])] = key
    return ids


def _given(**entries: "Value | None") -> Table:
    return {key: value for key, value in entries.items() if value}


def _detector(values: Values, key: str, substances: list[str]) -> Table:
    usual, (unit, chosen) = USUAL.get(values[key]), signal_units(values, key)
    element = ELEMENTS.get(values.get(f"{key}.element", ""))
    return _given(
        name=in_both_languages(usual.name) if usual else values[f"{key}.name"],
        short=usual and in_both_languages(usual.short),
        unit=unit,
        shown=chosen != unit and chosen,
        formula=values.get(f"{key}.formula"),
        element=in_both_languages(element) if element else None,
        factor=parse_number(values[f"{key}.share"]) if element else None,
        substances=substances,
        limits={name: written(values[f"{key}.{name}"]) for name in judged(values)},
        # Otherwise the help and the demonstration would offer a gas chromatograph's dose and flow.
        examples=values["chromatograph"] == "liquid" and {"volume": "20", "carrier_flow": "1"},
    )


def _enlisted(values: Values, key: str, substances: dict[str, Table]) -> list[str]:
    """Add a detector's substance to `substances`, unless another has the very same. Returns the detector's list."""
    if not has(values, "injections"):
        return []
    substance = _substance(values, key)
    name = next((name for name, each in substances.items() if each == substance), None)
    # The register of standards has a substance's id for a role.
    name = name or new_id(values[f"{key}.substance"], "substance", [*ROLES, *substances])
    substances[name] = substance
    return [name]


def _substance(values: Values, key: str) -> Table:
    source, ends = values[f"{key}.source"], [written(values[f"{key}.{end}"]) for end in ("from", "to")]
    molar_mass = parse_number(values[f"{key}.molar_mass"]) if source == "gas" else 0
    return _given(
        name=values[f"{key}.substance"],
        solvent=values.get(f"{key}.solvent"),
        source=source,
        molar_mass=molar_mass,
        masses=source == "weighed" and _masses(ends),
        **(_of_fraction(ends, molar_mass) if by_fraction(values, key) else {"range": ends}),
    )


def _masses(ends: list[str]) -> list[str]:
    most = max(_USUAL_MASS, math.ceil(parse_quantity(ends[1], "mg/dm3") * _FLASK_DM3))
    return [f"{_LEAST_MASS} mg", f"{most} mg"]


def _of_fraction(ends: list[str], molar_mass: float) -> Mapping[str, Value]:
    """The certificate is held to the document's fractions. The range only has what they give in any usual room."""
    low, high = (parse_quantity(each, "%") for each in ends)
    (cold, warm), (thin, dense) = GENERAL["temperature"].usual, GENERAL["pressure"].usual
    widest = gas_concentration(low, molar_mass, warm, thin), gas_concentration(high, molar_mass, cold, dense)
    return {
        "range": [f"{1e6 * each:.3g} mg/dm3" for each in widest],
        "content": f"{(low + high) / 2:.6g} %",
        "plausible": {"content": {"possible": ends, "why": in_both_languages(Msg("by the document"))}},
    }
