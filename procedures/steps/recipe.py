"""The form of a control solution, with the planner's proposal as its defaults."""

import math
from functools import partial

from chromtui.figures import exact
from chromtui.messages import Msg
from chromtui.metrology import glassware
from chromtui.metrology.solution import Dilution, Solution, Weighing
from procedures.definition import usual
from procedures.definition.fields import Field, Readings, Values, count, grouped, groups, quantity
from procedures.definition.model import Substance

SOURCES = {
    "weighed": Msg("weighed substance", "навеска вещества"),
    "certified": Msg("certified solution", "аттестованный раствор"),
    "gas": Msg("gas mixture", "газовая смесь"),
}
# By source: the key of the certified value, its base unit and the unit shown.
CONTENT = {
    "weighed": ("weighed.purity", "%", "%"),
    "certified": ("certified.concentration", "g/cm3", "mg/dm3"),
    "gas": ("gas.fraction", "%", "%"),
}
_CONTENT_LABELS = {
    "weighed": Msg("Mass fraction by certificate", "Массовая доля по паспорту"),
    "certified": Msg("Concentration by certificate", "Концентрация по паспорту"),
    "gas": Msg("Volume fraction by certificate", "Объёмная доля по паспорту"),
}
_GLASS_HELP = Msg(
    "A designation (flask 2-100-2, pipette 1-2-2-5), or the volume and tolerance from the item's certificate: "
    "20 cm3 +- 0.08 cm3. The lab's memory keeps what you enter.",
    "Обозначение (колба 2-100-2, пипетка 1-2-2-5) либо объём и допуск по паспорту: 20 см3 +- 0,08 см3. "
    "Введённое запоминается.",
)
_flask = partial(
    Field, label=Msg("   into flask", "   в колбу"), parse=glassware.flask, example="2-100-2", help=_GLASS_HELP
)
_pipette = partial(_flask, label=Msg("   by pipette", "   пипеткой"), parse=glassware.pipette, example="1-2-2-5")


def material_fields(source: str, substance: Substance, values: Values) -> list[Field]:
    key, base, shown = CONTENT[source]
    own = source == substance.source
    stated = substance.plausible if own else {}
    absolute = f"{source}.absolute_error"
    either = Msg(
        "A certificate gives the error relative to the value, or in the value's own unit. Fill in one of the two.",
        "В паспорте погрешность относительная либо в единицах самой величины. Заполните одно из двух полей.",
    )
    content = usual.narrowed(usual.GENERAL[f"{source}.content"], stated.get("content"), base)
    error = usual.narrowed(usual.GENERAL[f"{source}.error"], stated.get("error"), "%")
    relative = Msg("   its relative error", "   относительная погрешность")
    field = partial(quantity, remember="substance")
    return [
        field(
            key,
            _CONTENT_LABELS[source],
            base,
            shown,
            most=100,
            example=substance.content if own else "",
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
            help=either,
        ),
        field(absolute, Msg("   or its absolute error", "   или абсолютная"), base, shown, optional=True, help=either),
    ]


def balance_field(example: str) -> Field:
    about = Msg(
        "The limit of error at this load, from its certificate.", "Предел погрешности при данной нагрузке, по паспорту."
    )
    label, bounds = Msg("Balance's error", "Погрешность весов"), usual.GENERAL["balance_error"]
    return quantity(
        "weighed.balance_error", label, "g", "mg", example=example, help=about, bounds=bounds, remember="lab"
    )


def shelf_fields(flasks: list[str], pipettes: list[str]) -> list[Field]:
    """The glassware that the planner may use."""
    shelf = partial(Field, many=True, optional=True, help=_GLASS_HELP, remember="lab")
    return [
        shelf("flasks", Msg("Flasks at hand", "Колбы в наличии"), glassware.flask, default="; ".join(flasks)),
        shelf("pipettes", Msg("Pipettes at hand", "Пипетки в наличии"), glassware.pipette, default="; ".join(pipettes)),
    ]


def preparation_fields(source: str, values: Values, proposal: Solution | None) -> list[Field]:
    fields = []
    if source == "weighed":
        weighing = proposal.weighing if proposal else None
        about = Msg("What the balance really showed.", "То, что на самом деле показали весы.")
        # No default: a mass that nobody weighed must not be confirmed by a stray Enter.
        aim = f"{weighing.mass * 1e3:.1f}" if weighing else ""
        fields += [
            quantity(
                "weighed.mass",
                Msg("Mass weighed", "Масса навески"),
                "g",
                "mg",
                example=aim,
                hint=Msg("aim for {x}", "нужно около {x}", x=exact(float(aim))) if aim else None,
                help=about,
                device="balance",
                bounds=usual.GENERAL["mass"],
            ),
            _flask("weighed.flask", default=weighing.flask.name if weighing else ""),
        ]
    planned = proposal.dilutions if proposal else ()
    counter = count(
        "dilutions", Msg("Number of dilutions", "Число разбавлений"), 0, 8, attested=True, default=str(len(planned))
    )
    fields.append(counter)
    for n in groups(counter, values):
        step = planned[n - 1] if n <= len(planned) else None
        aliquot, pipette, flask = (f"{step.aliquot:g}", step.pipette.name, step.flask.name) if step else ("", "", "")
        fields += [
            quantity(
                f"dilutions.{n}.aliquot", Msg("{n}. Aliquot", "{n}. Аликвота", n=n), "cm3", default=aliquot, example="5"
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
