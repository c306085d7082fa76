"""Who verifies what, and with which standards."""

from dataclasses import replace
from datetime import date

from chromtui.figures import headed, moment
from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, Wording, join, say
from procedures.definition import standards as standard
from procedures.definition.context import Context
from procedures.definition.fields import (
    LONGEST_TEXT,
    Field,
    Readings,
    Values,
    choice,
    count,
    grouped,
    groups,
    peek,
    whole,
    words,
    yes_no,
)
from procedures.definition.model import Document, Text
from procedures.definition.paper import Setting
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.task import task_fields

_YEAR = Msg("Year of manufacture")
_TYPE_NUMBER = Msg("Type's register number")
_SERIAL = Msg("Serial number")


# Of a record, under a procedure that has no reading of the room to date it.
_DATE = Field("date", Msg("Date of the work"), typed_day, optional=True)
NUMBER = words("protocol_number", Msg("Protocol number"), optional=True)
REVIEWER = words(
    "reviewer",
    Msg("Reviewed by"),
    optional=True,
    help=Msg("A second person who has read the protocol. It gets a line for their signature."),
)


def _installed_field(procedure: Document) -> Field:
    short = {key: detector.short for key, detector in procedure.detectors.items()}
    field = choice(
        "instrument.detectors",
        Msg("All its detectors"),
        short,
        many=True,
        optional=True,
        example="; ".join(list(short)[:2]),
        help=Msg(
            "Fill this in if the instrument has several detectors, to keep track of those still to verify: {known}.",
            known=join(", ", short.values()),
        ),
    )
    spelled = {name.lower(): key for key, label in short.items() for name in (label.en, label.ru)}
    return replace(field, parse=lambda text: field.parse(spelled.get(text.lower(), text)))


def installed(context: Context) -> list[str]:
    """All the instrument's detectors, where the header or a later entry lists them."""
    return peek(_installed_field(context.procedure), context.facts.stated) or []


def subject_fields(procedure: Procedure) -> list[Field]:
    """The instrument, its owner and the verifier. The first four are required."""
    fields = [
        words("instrument.serial", _SERIAL, example="0001"),
        words("instrument.model", Msg("Model", "header"), default=procedure.model, example="GC-1"),
        words("instrument.owner", Msg("Owner"), attested=True),
        words("verifier", Msg("Verifier"), remember="lab"),
        words("instrument.owner_address", Msg("Owner's address"), optional=True),
        words("instrument.place", Msg("Place of verification"), optional=True),
        words("instrument.manufacturer", Msg("Manufacturer"), optional=True),
        whole("instrument.year", _YEAR, 1950, 2999, optional=True, example="2024"),
        words("instrument.units", Msg("Units and their numbers"), optional=True),
        words("instrument.type_number", _TYPE_NUMBER, optional=True, example="12345-25", help=standard.FOR_ARSHIN),
    ]
    if any(step.gives_limits == "typed" for step in procedure.steps):
        about = Msg("The passport, manual or type description that you will copy the limits from, with its number.")
        label = Msg("Paper with its limits")
        fields.append(words("instrument.papers", label, optional=True, help=about))
    if len(procedure.detectors) > 1:
        fields.append(_installed_field(procedure))
    if procedure.partial:
        about = Msg(
            "Only for verifying some of the detectors: the date or number of the owner's written request. "
            "That is allowed at a periodic verification alone (clause {clause}).",
            clause=procedure.partial,
        )
        label = Msg("Request for partial scope")
        fields.append(words("owner_request", label, telling=True, optional=True, help=about))
    return fields


def lab_fields() -> list[Field]:
    labels = {
        "name": Msg("Verifying laboratory"),
        "address": Msg("Its address and telephone"),
        "accreditation": Msg("Its accreditation number"),
        "head_post": Msg("Post of its head"),
        "head": Msg("Name of its head"),
    }
    return [words(f"lab.{key}", label, optional=True, remember="lab") for key, label in labels.items()]


def detector_of(procedure: Procedure, values: Values) -> str:
    named = values.get("detector", "").lower()
    return named if named in procedure.detectors else next(iter(procedure.detectors))


def mode(procedure: Procedure, values: Values) -> list[Setting]:
    """The lines of this detector's mode. A file that lists none has its `settings` as one."""
    key = detector_of(procedure, values)
    if not procedure.paper.mode and (settings := procedure.detectors[key].settings):
        return [Setting(key="settings", label=Text(en="Mode", ru="Режим"), value=settings)]
    return [setting for setting in procedure.paper.mode if key in (setting.detector or [key])]


def mode_fields(procedure: Procedure, values: Values) -> list[Field]:
    """Each comes filled in from the document, to be confirmed or changed."""
    free = Msg("Enter what is really set. The protocol prints it.")
    fixed = Msg("The document gives {x}. Another value is printed above the signature, as a departure.")
    return [
        words(
            f"mode.{setting.key}",
            headed(setting.label, setting.unit),
            optional=True,
            default=(printed := say(setting.printed(detector_of(procedure, values)))[:LONGEST_TEXT]),
            help=fixed(x=printed) if setting.fixed else free,
            remember="instrument",
        )
        for setting in mode(procedure, values)
    ]


def _other_modes(procedure: Procedure, values: Values) -> list[Field]:
    """A header copied from another detector's may hold lines that this one lacks. They are not printed."""
    others = (each for each in procedure.paper.mode if each not in mode(procedure, values))
    return [words(f"mode.{each.key}", each.label, optional=True) for each in others if f"mode.{each.key}" in values]


def roles(*procedures: Procedure) -> dict[str, Wording]:
    """What a standard may be used for under these procedures."""
    known: dict[str, Wording] = {}
    for procedure in procedures:
        known |= {key: standard.material_role(each.name) for key, each in procedure.substances.items()}
        known |= {need.role: need.name for need in procedure.paper.standards if need.name}
    return standard.ROLES | known


def standard_fields(values: Values, procedure: Procedure) -> list[Field]:
    label = Msg("Number of standards")
    counter = count("standards", label, 1, 20, default="1", help=standard.WHICH, attested=True)
    known = roles(procedure)
    return [counter, *(one for n in groups(counter, values) for one in standard.fields(known, values, n))]


def arshin_fields() -> list[Field]:
    cipher, sticker = Msg("Cipher of the mark"), Msg("Sticker number")
    interval = Msg("Interval, months")
    until = Msg("Valid until, if not as computed")
    flags = {
        "mark_in_passport": Msg("Mark in the passport"),
        "mark_on_instrument": Msg("Mark on the instrument"),
        "calibrated": Msg("Calibration results were used"),
    }
    return [
        words("arshin.cipher", cipher, "[А-Я]{1,3}", optional=True, example="АБВ", remember="lab"),
        whole("arshin.interval_months", interval, 1, 240, optional=True, example="12", remember="instrument"),
        Field("arshin.valid_until", until, typed_day, optional=True),
        words("arshin.sticker", sticker, "[0-9]{11}", optional=True, example="12345678901"),
        *(yes_no(f"arshin.{key}", label, optional=True, default="no") for key, label in flags.items()),
    ]


def header_fields(procedure: Procedure, values: Values) -> list[Field]:
    return [
        *task_fields(procedure, values),
        *subject_fields(procedure),
        *mode_fields(procedure, values),
        *_other_modes(procedure, values),
        *standard_fields(values, procedure),
        *([_DATE] if _DATE.key in values and not procedure.measures_the_room else []),
        NUMBER,
        REVIEWER,
        *lab_fields(),
        *arshin_fields(),
    ]


def for_next_detector(procedure: Procedure, values: Values) -> dict[str, str]:
    """What one detector's header hands on to the next: not its task, its mode or its protocol's own number."""
    own = {one.key for one in (*task_fields(procedure, values), NUMBER, REVIEWER)}
    return {key: text for key, text in values.items() if key not in own and not key.startswith("mode.")}


def standards(header: Readings) -> list[Readings]:
    return grouped(header, "standards")


def header_faults(header: Readings, last_day: date) -> dict[str, Wording]:
    """What would void a verification that ends on `last_day`, by key."""
    faults: dict[str, Wording] = {}
    for n, one in enumerate(standards(header), 1):
        if one.get("valid_until", last_day) < last_day:
            faults[f"standards.{n}.valid_until"] = Msg(
                "“{name}” is valid until {until}, but the measurements run to {day}.",
                name=one.get("name", ""),
                until=moment(one["valid_until"]),
                day=moment(last_day),
            )
    if "owner_request" in header and header.get("kind") != "periodic":
        faults["owner_request"] = Msg("Only a periodic verification may cover just some of the detectors.")
    if "detector" in header and header["detector"] not in header.get("instrument.detectors", [header["detector"]]):
        faults["instrument.detectors"] = Msg("The detector being verified is not among the instrument's detectors.")
    return faults
