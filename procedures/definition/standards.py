"""A standard: a reference material or a measuring instrument that a verification is done with."""

from collections.abc import Mapping
from dataclasses import replace

from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, Wording, capitalised
from procedures.definition.fields import Field, Values, choice, peek, whole, words, yes_no

# Stored sessions name these, so they are only ever added to. A reference material's role is its substance's id.
ROLES = {
    "room": Msg("temperature, humidity and pressure"),
    "hygrometer": Msg("temperature and humidity"),
    "barometer": Msg("atmospheric pressure"),
    "mains": Msg("mains voltage and frequency"),
    "balance": Msg("weighing"),
    "glassware": Msg("flasks and pipettes"),
    "syringe": Msg("microsyringe"),
    "source": Msg("source of voltage or current, DAC"),
    "voltmeter": Msg("reference voltmeter"),
    "other": Msg("auxiliary"),
}
# In a procedure's table of standards: a reference material of the control substance.
MATERIAL = "material"
_ALSO = {"room": ("hygrometer", "barometer")}

FOR_ARSHIN = Msg("Its number in the State Register. Needed only for the upload to FGIS Arshin, and can be given later.")
WHICH = Msg("Every reference material and measuring instrument used: thermohygrometer, balance, pipettes and so on.")


def covers(role: str) -> tuple[str, ...]:
    return (role, *_ALSO.get(role, ()))


def material_role(substance: Wording) -> Wording:
    return Msg("control substance, {x}", x=substance)


def fields(roles: Mapping[str, Wording], values: Values, number: int = 0) -> list[Field]:
    """Of one standard: alone, or under `standards.N.` in a header, where all but its name are indented."""
    prefix = f"standards.{number}." if number else ""
    name = Msg("{n}. Name", n=number) if number else Msg("Name")
    role = choice(prefix + "role", Msg("used for"), roles, optional=True)
    material = yes_no(prefix + "reference_material", Msg("a reference material"), optional=True, default="no")
    details = [
        role,
        words(prefix + "serial", Msg("serial or lot number"), optional=True),
        words(
            prefix + "certificate",
            Msg("certificate or passport"),
            optional=True,
            example="С-АБ/15-01-2027/123456789",
        ),
        Field(
            prefix + "valid_until",
            Msg("valid until"),
            typed_day,
            # Glassware is verified once, for life.
            optional=peek(role, values) == "glassware",
            example="31.03.2027",
        ),
        words(prefix + "characteristics", Msg("range and accuracy"), optional=True),
        words(prefix + "type_number", Msg("register number"), optional=True, help=FOR_ARSHIN),
        material,
    ]
    if peek(material, values) or prefix + "year" in values:
        details.append(whole(prefix + "year", Msg("year of issue"), 1950, 2999, optional=True))
    details = [replace(one, indented=True) if number else replace(one, label=capitalised(one.label)) for one in details]
    return [words(prefix + "name", name, help=WHICH), *details]
