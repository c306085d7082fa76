"""What a paper says of the lab, the instrument, the room, the mode and the standards."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from chromtui.figures import Figure, exact, moment
from chromtui.messages import LANGUAGES, Msg, Wording, join, say
from chromtui.units import UnitName
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Readings, Values
from procedures.definition.findings import Mixture, Replicates, Room
from procedures.definition.magnitude import from_to
from procedures.paperwork import scope
from procedures.paperwork.model import BLANK, Block, fields, lines
from procedures.paperwork.scope import has_detectors
from procedures.session import lab
from procedures.session.library import EXAMPLE, OWN
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.steps.conditions import CONDITIONS, reading
from procedures.verdict import header
from procedures.verdict.task import KINDS

DEMONSTRATION = Msg(
    "DEMONSTRATION with simulated data. This is not a verification.",
    "ДЕМОНСТРАЦИЯ: данные получены имитацией. Это не поверка.",
)
AN_EXAMPLE = Msg("THE PROCEDURE IS {x}.", "МЕТОДИКА — {x}.", x=EXAMPLE)
_DRAFT = Msg("DRAFT. The session is not closed; do not sign.", "ЧЕРНОВИК. Сеанс не закрыт, подписывать нельзя.")
# As both prescribed forms list them.
_ORDER = tuple(dict.fromkeys(["temperature", "pressure", "humidity", *CONDITIONS]))


def is_real(session: Session) -> bool:
    """Neither a demonstration nor under an example procedure."""
    return not (session.demo or session.procedure.example)


def banners(session: Session, draft: bool) -> list[Block]:
    texts: list[Wording] = []
    if demo := session.demo:
        speeds = Msg(
            "Recordings ran {a} times faster than real time, and waits {b} times.",
            "Ускорение времени: при записи {a}×, при выдержках {b}×.",
        )(a=exact(demo.speed), b=exact(demo.wait_speed))
        texts.append(join(" ", [DEMONSTRATION, speeds]))
    return [Block("banner", text) for text in (*texts, *[AN_EXAMPLE] * session.procedure.example, *[_DRAFT] * draft)]


def last_day(session: Session, values: Readings, day: date) -> date | None:
    """Of a verification's validity."""
    return term({"arshin.interval_months": session.procedure.interval_months, **values}, day)


def revision(session: Session) -> list[Block]:
    amendments = [entry for entry in session.entries if entry.kind == "amend"]
    if not amendments:
        return []
    text = Msg(
        "Revision {n}, opened {day}. It replaces the earlier protocol. Reason: {reason}",
        "Редакция {n} от {day}, взамен ранее оформленного протокола. Причина: {reason}",
    )
    last = amendments[-1]
    return [Block("text", text(n=len(amendments), day=moment(last.stamp.at.date()), reason=last.reason))]


def letterhead(values: Values) -> list[Block]:
    name = values.get("lab.name") or Msg("Laboratory: {x}", "Лаборатория: {x}", x=BLANK * 3)
    accredited = Msg("Accreditation No. {x}", "Номер записи об аккредитации: {x}", x=values.get("lab.accreditation"))
    return lines(
        "letterhead", filter(None, [name, values.get("lab.address"), "lab.accreditation" in values and accredited])
    )


def document(session: Session) -> Wording:
    procedure = session.procedure
    title = Msg("{a} “{b}”", "{a} «{b}»", a=procedure.designation, b=procedure.paper.title or procedure.title)
    return join(", ", [title, *[OWN] * session.facts.opening.own])


def detector(session: Session) -> Wording:
    model = session.context.header.get("detector_model", "").upper()
    return join(", ", [session.context.detector.name, *[Msg("model {x}", "модель {x}", x=model)] * bool(model)])


def details(session: Session, blanks: tuple[str, ...]) -> list[Block]:
    """What every protocol must say is printed even where it is not known, and so is what `blanks` names."""
    known, assessment = session.context.header, session.assessment
    get = known.get
    days = dict.fromkeys(when.date() for when in (assessment.began, assessment.ended) if when)
    limited = any(outcome.step.kind == "limits" for outcome in assessment.outcomes)
    type_tests = {True: Msg("yes", "проводятся"), False: Msg("no", "не проводятся"), None: None}[get("type_tests")]

    def of_instrument(key: str, needed: bool = False) -> object:
        return get(f"instrument.{key}") or (BLANK if needed or key in blanks else None)

    return fields(
        [
            (Msg("Instrument", "Средство измерений"), scope.kind_and_model(session)),
            (Msg("Serial number", "Заводской номер"), get("instrument.serial")),
            (Msg("Register number of the type", "Регистрационный номер типа"), of_instrument("type_number")),
            (Msg("Detector", "Детектор"), detector(session) if has_detectors(session) else None),
            (Msg("Units and their numbers", "Наименование и номера блоков"), of_instrument("units")),
            (Msg("Manufacturer", "Изготовитель"), of_instrument("manufacturer")),
            (Msg("Year of manufacture", "Год изготовления"), of_instrument("year")),
            (Msg("Owner", "Владелец"), of_instrument("owner", True)),
            (Msg("Owner's address", "Адрес владельца"), of_instrument("owner_address", True)),
            (Msg("Place of verification", "Место поверки"), of_instrument("place", True)),
            (Msg("Kind of verification", "Вид поверки"), KINDS[known["kind"]]),
            (Msg("Procedure", "Методика поверки"), document(session)),
            (Msg("Limits are taken from", "Нормы взяты из документа"), of_instrument("papers", limited)),
            (Msg("Certified measurement method", "Аттестованная МВИ"), get("measurement_method")),
            (Msg("Under periodic type tests", "Периодические испытания"), type_tests),
            (
                Msg("Began and ended", "Дата начала и окончания поверки")
                if len(days) > 1
                else Msg("Date of verification", "Дата поверки"),
                join(" — ", map(moment, days or [assessment.day])),
            ),
        ]
    )


def _lower(label: Wording) -> Msg:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    en, ru = (label.text(lang) for lang in ("en", "ru"))
    return Msg(*(text[0].lower() + text[1:] if text[1:2].islower() else text for text in (en, ru)))


def room(readings: Room) -> Wording:
    present = (name for name in _ORDER if name in readings.readings)
    return join(", ", (join(" ", [_lower(CONDITIONS[name][0]), reading(readings, name)]) for name in present))


def conditions(session: Session) -> list[Block]:
    """The room as it was measured, and as it was at each later step that has a reading or a log."""
    context, pairs = session.context, []
    during = Msg("During “{step}”", "На этапе «{step}»")
    for outcome in session.assessment.outcomes:
        step = outcome.step
        if isinstance(found := context.findings.get(step.id), Room):
            when = Msg("Measured {x}", "Измерено {x}", x=moment(found.at.replace(tzinfo=None))) if found.at else None
            pairs.append((when or step.title, room(found)))
        elif outcome.rows and (again := {name: x for name, x in outcome.values.items() if name in CONDITIONS}):
            pairs.append((Msg("At the second series", "При второй серии"), room(Room(again, context.room.ranges))))
        logs = outcome.facts.all(RoomLogged)
        logged = {name: [x for log in logs for x in log.extremes.get(name, ())] for name in _ORDER}
        ranges = [
            join(" ", [_lower(CONDITIONS[name][0]), from_to((min(values), max(values)), CONDITIONS[name][1])])
            for name, values in logged.items()
            if values
        ]
        pairs += [(during(step=step.title), join(", ", ranges))] if ranges else []
    pairs = pairs or [(Msg("In the room", "В помещении"), Msg("not measured", "не измерялись"))]
    return [Block("heading", Msg("Conditions", "Условия поверки")), *fields([*pairs, *_work(session)])]


class Used(NamedTuple):
    """A line of the mode."""

    label: Wording
    # None where it is not stated.
    value: Wording | None
    # The document's value, where it allows no other and this one differs.
    instead_of: Wording | None


def mode_used(session: Session) -> Iterator[Used]:
    known = session.facts.header

    def bare(text: str) -> str:
        return re.sub(r"\s|°.?|[.,]0+\b", "", text).replace(",", ".").casefold()

    for setting in header.mode(session.procedure, known):
        used, printed = known.get(f"mode.{setting.key}"), setting.printed(header.detector_of(session.procedure, known))
        same = used and any(bare(used) == bare(say(printed, lang)) for lang in LANGUAGES)
        value = _with_unit(printed if same else used, setting.unit) if used else None
        yield Used(
            setting.label, value, _with_unit(printed, setting.unit) if setting.fixed and used and not same else None
        )


def _with_unit(value: object, unit: str) -> Wording:
    return join(" ", [value, UnitName(unit)] if unit and say(value)[-1:].isdigit() else [value])


def _work(session: Session) -> Iterator[tuple[Wording, object]]:
    """The chromatographic conditions, and what was injected."""
    context, procedure = session.context, session.procedure
    if mode := list(mode_used(session)):
        stated = (join(" — ", [_lower(each.label), each.value or BLANK]) for each in mode)
        given = any(each.value for each in mode)
        yield Msg("Instrument's mode", "Режим работы"), join("; ", stated) if given else BLANK * 3
    said = set()
    for outcome in session.assessment.outcomes:
        found = context.findings.get(outcome.step.id)
        if isinstance(found, Mixture) and outcome.results:
            strength = Figure(found.concentration, "g/cm3", 4).to("mg/dm3")
            yield outcome.step.title, join(", ", [procedure.substances[found.substance].name, strength])
        elif isinstance(found, Replicates) and found.dose not in said:
            said.add(dose := found.dose)
            gas = found.mixture and found.mixture.gas
            parts: list[object] = [exact(dose.volume, "cm3") if gas else exact(dose.volume * 1e3, "µL")]
            flow = _lower(procedure.flow or Msg("Flow of carrier gas", "Расход газа-носителя"))
            parts += [join(" ", [flow, exact(dose.carrier_flow * 60, "cm3/min")])] if dose.carrier_flow else []
            split = Msg("split ratio {x}", "коэффициент деления пробы {x}", x=exact(dose.split, digits=4))
            yield Msg("Dose", "Объём пробы"), join("; ", [*parts, *[split] * (dose.split != 1)])
        elif outcome.step.kind == "converter" and outcome.values:
            yield (
                outcome.step.title,
                join(
                    "; ",
                    (
                        one.shown((outcome.facts.values or {})[one.key])
                        for one in outcome.fields
                        if one.key in outcome.values
                    ),
                ),
            )


def standard(one: Readings) -> Wording:
    parts = {
        "name": Msg("{x}", "{x}"),
        "serial": Msg("No. {x}", "№ {x}"),
        "type_number": Msg("register No. {x}", "рег. № {x}"),
        "year": Msg("issued in {x}", "выпуск {x} г."),
    }
    return join(", ", (text(x=one[key]) for key, text in parts.items() if one.get(key) not in (None, "-")))


def standards(session: Session) -> list[Block]:
    procedure, known = session.procedure, session.facts.header
    roles, listed = header.roles(procedure), header.standards(session.context.header)
    rows: list[list[object]] = [
        [
            Msg("Standard", "Наименование"),
            Msg("Used for", "Назначение"),
            Msg("Range and accuracy", "Характеристики"),
            Msg("Certificate", "Свидетельство, паспорт"),
            Msg("Valid until", "Срок действия"),
        ],
        *(
            [
                standard(one),
                roles.get(one.get("role", ""), BLANK),
                one.get("characteristics", BLANK),
                one.get("certificate", BLANK if "valid_until" in one else "—"),
                moment(one["valid_until"]) if "valid_until" in one else "—",
            ]
            for one in listed
        ),
    ]
    blocks = [Block("roster", rows=rows) if listed else Block("text", Msg("None are listed.", "Не указаны."))]
    # Where no standard has a role, the blanks say enough.
    if any("role" in one for one in listed) and (names := lab.uncovered(procedure, known, session.context)):
        blocks.append(Block("text", lab.not_covered(names)))
    return [Block("heading", Msg("Standards", "Средства поверки")), *blocks]
