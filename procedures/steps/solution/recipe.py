"""The form of a control solution, with the planner's proposal as its defaults."""

import math
from functools import partial

from chromtui.figures import exact
from chromtui.messages import Msg, join
from chromtui.metrology import glassware
from chromtui.metrology.solution import Dilution, Solution, Weighing
from procedures.definition import usual
from procedures.definition.fields import Field, Readings, Values, count, grouped, groups, quantity
from procedures.definition.model import Substance

SOURCES = {
    "weighed": Msg("weighed substance"),
    "certified": Msg("certified solution"),
    "gas": Msg("gas mixture"),
}
# By source: the key of the certified value, its base unit and the unit shown.
CONTENT = {
    "weighed": ("weighed.purity", "%", "%"),
    "certified": ("certified.concentration", "g/cm3", "mg/dm3"),
    "gas": ("gas.fraction", "%", "%"),
}
_CONTENT_LABELS = {
    "weighed": Msg("Mass fraction by certificate"),
    "certified": Msg("Concentration by certificate"),
    "gas": Msg("Volume fraction by certificate"),
}
_GLASS_HELP = Msg(
    "A designation (flask 2-100-2, pipette 1-2-2-5), or the volume and tolerance from the item's certificate: "
    "20 cm3 +- 0.08 cm3. The lab's memory keeps what you enter."
)
_ALIQUOT = Msg("Aliquot")
_flask = partial(
    Field, label=Msg("into flask"), parse=glassware.flask, example="2-100-2", help=_GLASS_HELP, indented=True
)
_pipette = partial(_flask, label=Msg("by pipette"), parse=glassware.pipette, example="1-2-2-5")


def material_fields(source: str, substance: Substance, values: Values) -> list[Field]:
    key, base, shown = CONTENT[source]
    own = source == substance.source
    stated = substance.plausible if own else {}
    absolute = f"{source}.absolute_error"
    either = Msg(
        "A certificate gives the error relative to the value, or in the value's own unit. Fill in one of the two."
    )
    general = usual.GENERAL[f"{source}.content"]
    if source == "certified":
        # What the document itself asks for is not unusual.
        general = general._replace(
            usual=(min(general.usual[0], substance.range[0]), max(general.usual[1], substance.range[1]))
        )
    content = usual.narrowed(general, stated.get("content"), base)
    error = usual.narrowed(usual.GENERAL[f"{source}.error"], stated.get("error"), "%")
    relative = Msg("its relative error")
    field = partial(quantity, remember="substance")
    return [
        field(
            key,
            _CONTENT_LABELS[source],
            base,
            shown,
            most=100,
            example=substance.typical_content() if own else "",
            bounds=content,
        ),
        field(
            f"{source}.error",
            relative,
            "%",
            most=100,
            optional=absolute in values,
            example=substance.error,
            bounds=error,
            indented=True,
            help=either,
        ),
        field(absolute, Msg("or its absolute error"), base, shown, optional=True, help=either, indented=True),
    ]


def balance_field(example: str) -> Field:
    about = Msg("The limit of error at this load, from its certificate.")
    label, bounds = Msg("Balance's error"), usual.GENERAL["balance_error"]
    return quantity(
        "weighed.balance_error", label, "g", "mg", example=example, help=about, bounds=bounds, remember="lab"
    )


def shelf_fields(flasks: list[str], pipettes: list[str]) -> list[Field]:
    """The glassware that the planner may use."""
    shelf = partial(Field, many=True, optional=True, help=_GLASS_HELP, remember="lab", steers=True)
    return [
        shelf("flasks", Msg("Flasks at hand"), glassware.flask, default="; ".join(flasks)),
        shelf("pipettes", Msg("Pipettes at hand"), glassware.pipette, default="; ".join(pipettes)),
    ]


def preparation_fields(source: str, values: Values, proposal: Solution | None) -> list[Field]:
    fields = []
    if source == "weighed":
        weighing = proposal.weighing if proposal else None
        about = Msg("What the balance really showed.")
        # No default: a mass that nobody weighed must not be confirmed by a stray Enter.
        aim = f"{weighing.mass * 1e3:.1f}" if weighing else ""
        fields += [
            quantity(
                "weighed.mass",
                Msg("Mass weighed"),
                "g",
                "mg",
                example=aim,
                hint=Msg("aim for {x}", x=exact(float(aim))) if aim else None,
                help=about,
                device="balance",
                bounds=usual.GENERAL["mass"],
            ),
            _flask("weighed.flask", default=weighing.flask.name if weighing else ""),
        ]
    planned = proposal.dilutions if proposal else ()
    counter = count("dilutions", Msg("Number of dilutions"), 0, 8, attested=True, default=str(len(planned)))
    fields.append(counter)
    for n in groups(counter, values):
        step = planned[n - 1] if n <= len(planned) else None
        aliquot, pipette, flask = (f"{step.aliquot:g}", step.pipette.name, step.flask.name) if step else ("", "", "")
        fields += [
            quantity(
                f"dilutions.{n}.aliquot",
                join(". ", [n, _ALIQUOT]),
                "cm3",
                default=aliquot,
                example="5",
                heading=_ALIQUOT,
            ),
            _pipette(f"dilutions.{n}.pipette", default=pipette),
            _flask(f"dilutions.{n}.flask", default=flask),
        ]
    return fields


def certified_value(values: Readings) -> tuple[float, float]:
    """The content and its relative error in %. NaN for what is not entered yet."""
    source = values["source"]
    content: float = values.get(CONTENT[source][0], math.nan)
    return content, values.get(f"{source}.error") or 100 * values.get(f"{source}.absolute_error", math.nan) / content


def dilutions(values: Readings) -> tuple[Dilution, ...]:
    return tuple(Dilution(**each) for each in grouped(values, "dilutions"))


def prepared(values: Readings, readings: int) -> Solution:
    weighing = None
    if values["source"] == "weighed":
        weighing = Weighing(values["weighed.mass"], values["weighed.balance_error"], values["weighed.flask"], readings)
    return Solution(*certified_value(values), weighing, dilutions(values))
