"""Who verifies what, and with which standards."""

from dataclasses import replace
from datetime import date

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.fields import (
    Field,
    Readings,
    Values,
    choice,
    count,
    groups,
    parse_day,
    peek,
    whole,
    words,
    yes_no,
)
from procedures.steps.procedure import Procedure
from procedures.verdict.task import task_fields

_FOR_ARSHIN = Msg(
    "Its number in the State Register. Needed only for the upload to FGIS Arshin, and can be given later.",
    "Регистрационный номер типа в Госреестре. Нужен только для выгрузки в ФГИС «Аршин», его можно указать позже.",
)
_YEAR = Msg("Year of manufacture", "Год изготовления")
_TYPE_NUMBER = Msg("Type's register number", "Номер в Госреестре")
_SERIAL = Msg("Serial number", "Заводской номер")


def instrument_fields(procedure: Procedure, values: Values) -> list[Field]:
    short = {key: detector.short for key, detector in procedure.detectors.items()}
    installed = choice(
        "instrument.detectors",
        Msg("All its detectors", "Все детекторы прибора"),
        short,
        many=True,
        optional=True,
        example="; ".join(list(short)[:2]),
        help=Msg(
            "Fill this in if the instrument has several detectors, to keep track of those still to verify: {known}.",
            "Заполните, если детекторов несколько: программа напомнит, какие ещё не поверены. Возможны: {known}.",
            known=join(", ", short.values()),
        ),
    )
    spelled = {name.lower(): key for key, label in short.items() for name in (label.en, label.ru)}
    fields = [
        words("instrument.serial", _SERIAL, example="0001"),
        words("instrument.model", Msg("Model", "Тип прибора"), default=procedure.model, example="GC-1"),
        words("instrument.owner", Msg("Owner", "Владелец"), attested=True),
        words("verifier", Msg("Verifier", "Поверитель"), remember="lab"),
        words("protocol_number", Msg("Protocol number", "Номер протокола"), optional=True),
        words("instrument.manufacturer", Msg("Manufacturer", "Изготовитель"), optional=True),
        whole("instrument.year", _YEAR, 1950, 2999, optional=True, example="2024"),
        words("instrument.units", Msg("Units and their numbers", "Блоки и их номера"), optional=True),
        words("instrument.type_number", _TYPE_NUMBER, optional=True, example="12345-25", help=_FOR_ARSHIN),
    ]
    if len(short) > 1:
        fields.append(replace(installed, parse=lambda text: installed.parse(spelled.get(text.lower(), text))))
    if procedure.partial:
        about = Msg(
            "Only for verifying some of the detectors: the date or number of the owner's written request. "
            "That is allowed at a periodic verification alone (clause {clause}).",
            "Только для поверки части детекторов: дата или номер письменного заявления владельца. "
            "Допускается лишь при периодической поверке (п. {clause}).",
            clause=procedure.partial,
        )
        fields.append(
            words(
                "owner_request",
                Msg("Request for partial scope", "Заявление о неполном объёме"),
                telling=True,
                optional=True,
                help=about,
            )
        )
    return [
        *fields,
        words("lab.name", Msg("Verifying laboratory", "Поверочная лаборатория"), optional=True, remember="lab"),
        words("lab.address", Msg("Its address and telephone", "Её адрес и телефон"), optional=True, remember="lab"),
        words("lab.accreditation", Msg("Its accreditation", "Аттестат аккредитации"), optional=True, remember="lab"),
    ]


def standard_fields(values: Values) -> list[Field]:
    about = Msg(
        "Every reference material and measuring instrument used: thermohygrometer, balance, pipettes and so on.",
        "Все применяемые стандартные образцы и средства измерений: термогигрометр, весы, дозаторы и прочее.",
    )
    counter = count(
        "standards", Msg("Number of standards", "Число средств поверки"), 1, 20, default="1", help=about, attested=True
    )
    fields = [counter]
    for n in groups(counter, values):
        key = f"standards.{n}."
        material = yes_no(
            key + "reference_material",
            Msg("   a reference material", "   стандартный образец"),
            optional=True,
            default="no",
        )
        fields += [
            words(key + "name", Msg("{n}. Name", "{n}. Наименование", n=n), help=about),
            words(key + "serial", Msg("   serial or lot number", "   заводской номер, партия"), optional=True),
            Field(key + "valid_until", Msg("   valid until", "   действительно до"), parse_day, example="31.03.2027"),
            words(
                key + "type_number", Msg("   register number", "   номер в Госреестре"), optional=True, help=_FOR_ARSHIN
            ),
            material,
        ]
        if peek(material, values) or key + "year" in values:
            fields.append(whole(key + "year", Msg("   year of issue", "   год выпуска"), 1950, 2999, optional=True))
    return fields


def arshin_fields() -> list[Field]:
    def flag(key: str, label: Msg) -> Field:
        return yes_no(f"arshin.{key}", label, optional=True, default="no")

    return [
        words(
            "arshin.cipher",
            Msg("Cipher of the mark", "Шифр знака поверки"),
            "[А-Я]{1,3}",
            optional=True,
            example="АБВ",
            remember="lab",
        ),
        whole(
            "arshin.interval_months",
            Msg("Interval, months", "Межповерочный интервал, мес."),
            1,
            240,
            optional=True,
            example="12",
            remember="instrument",
        ),
        Field(
            "arshin.valid_until",
            Msg("Valid until, if not as computed", "Действительна до, если иначе"),
            parse_day,
            optional=True,
        ),
        words(
            "arshin.sticker", Msg("Sticker number", "Номер наклейки"), "[0-9]{11}", optional=True, example="12345678901"
        ),
        flag("mark_in_passport", Msg("Mark in the passport", "Знак поверки в паспорте")),
        flag("mark_on_instrument", Msg("Mark on the instrument", "Знак поверки на приборе")),
        flag("calibrated", Msg("Calibration results were used", "По результатам калибровки")),
    ]


def header_fields(procedure: Procedure, values: Values) -> list[Field]:
    return [
        *task_fields(procedure, values),
        *instrument_fields(procedure, values),
        *standard_fields(values),
        *arshin_fields(),
    ]


def standards(header: Readings) -> list[Readings]:
    """The parsed header's standards, each with its own short keys."""
    return [
        {
            key.removeprefix(f"standards.{n}."): value
            for key, value in header.items()
            if key.startswith(f"standards.{n}.")
        }
        for n in range(1, header.get("standards", 0) + 1)
    ]


def header_faults(header: Readings, last_day: date) -> dict[str, Wording]:
    """What would void a verification that ends on `last_day`, by key."""
    faults: dict[str, Wording] = {}
    for n, standard in enumerate(standards(header), 1):
        if standard.get("valid_until", last_day) < last_day:
            faults[f"standards.{n}.valid_until"] = Msg(
                "“{name}” is valid until {until}, but the measurements run to {day}.",
                "«{name}»: срок действия до {until}, а измерения идут по {day}.",
                name=standard.get("name", ""),
                until=moment(standard["valid_until"]),
                day=moment(last_day),
            )
    if "owner_request" in header and header.get("kind") != "periodic":
        faults["owner_request"] = Msg(
            "Only a periodic verification may cover just some of the detectors.",
            "Поверка отдельных детекторов допускается только при периодической поверке.",
        )
    if "detector" in header and header["detector"] not in header.get("instrument.detectors", [header["detector"]]):
        faults["instrument.detectors"] = Msg(
            "The detector being verified is not among the instrument's detectors.",
            "Поверяемого детектора нет среди детекторов прибора.",
        )
    return faults
