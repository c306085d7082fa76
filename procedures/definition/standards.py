"""A standard: a reference material or a measuring instrument that a verification is done with."""

from collections.abc import Mapping

from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, Wording
from procedures.definition.fields import Field, Values, choice, peek, whole, words, yes_no

# Stored sessions name these, so they are only ever added to. A reference material's role is its substance's id.
ROLES = {
    "room": Msg("temperature, humidity and pressure", "температура, влажность и давление"),
    "hygrometer": Msg("temperature and humidity", "температура и влажность"),
    "barometer": Msg("atmospheric pressure", "атмосферное давление"),
    "mains": Msg("mains voltage and frequency", "напряжение и частота сети"),
    "balance": Msg("weighing", "взвешивание"),
    "glassware": Msg("flasks and pipettes", "мерная посуда и дозаторы"),
    "syringe": Msg("microsyringe", "микрошприц"),
    "source": Msg("source of voltage or current, DAC", "источник напряжения или тока, ЦАП"),
    "voltmeter": Msg("reference voltmeter", "образцовый вольтметр"),
    "other": Msg("auxiliary", "вспомогательное средство"),
}
# In a procedure's table of standards: a reference material of the control substance.
MATERIAL = "material"
_ALSO = {"room": ("hygrometer", "barometer")}

FOR_ARSHIN = Msg(
    "Its number in the State Register. Needed only for the upload to FGIS Arshin, and can be given later.",
    "Регистрационный номер типа в Госреестре. Нужен только для выгрузки в ФГИС «Аршин», его можно указать позже.",
)
WHICH = Msg(
    "Every reference material and measuring instrument used: thermohygrometer, balance, pipettes and so on.",
    "Все применяемые стандартные образцы и средства измерений: термогигрометр, весы, дозаторы и прочее.",
)


def covers(role: str) -> tuple[str, ...]:
    return (role, *_ALSO.get(role, ()))


def material_role(substance: Wording) -> Wording:
    return Msg("control substance, {x}", "контрольное вещество — {x}", x=substance)


def fields(roles: Mapping[str, Wording], values: Values, number: int = 0) -> list[Field]:
    """Of one standard: alone, or under `standards.N.` in a header, where all but its name are indented."""
    prefix, indent = (f"standards.{number}.", "   ") if number else ("", "")

    def label(en: str, ru: str) -> Msg:
        return Msg(indent + en, indent + ru) if number else Msg(en[0].upper() + en[1:], ru[0].upper() + ru[1:])

    name = Msg("{n}. Name", "{n}. Наименование", n=number) if number else Msg("Name", "Наименование")
    role = choice(prefix + "role", label("used for", "назначение"), roles, optional=True)
    material = yes_no(
        prefix + "reference_material", label("a reference material", "стандартный образец"), optional=True, default="no"
    )
    declared = [
        words(prefix + "name", name, help=WHICH),
        role,
        words(prefix + "serial", label("serial or lot number", "заводской номер, партия"), optional=True),
        words(
            prefix + "certificate",
            label("certificate or passport", "свидетельство или паспорт"),
            optional=True,
            example="С-АБ/15-01-2027/123456789",
        ),
        Field(
            prefix + "valid_until",
            label("valid until", "действительно до"),
            typed_day,
            # Glassware is verified once, for life.
            optional=peek(role, values) == "glassware",
            example="31.03.2027",
        ),
        words(prefix + "characteristics", label("range and accuracy", "диапазон и погрешность"), optional=True),
        words(prefix + "type_number", label("register number", "номер в Госреестре"), optional=True, help=FOR_ARSHIN),
        material,
    ]
    if peek(material, values) or prefix + "year" in values:
        declared.append(whole(prefix + "year", label("year of issue", "год выпуска"), 1950, 2999, optional=True))
    return declared
