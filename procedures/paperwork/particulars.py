"""What a protocol says of the lab, the instrument, the room and the standards."""

from chromtui.figures import exact, moment
from chromtui.messages import Msg, Wording, join
from procedures.paperwork.model import BLANK, Block, fields, lines
from procedures.session.library import OWN
from procedures.session.session import Session
from procedures.steps.conditions import CONDITIONS, reading
from procedures.verdict import header
from procedures.verdict.task import KINDS

DEMONSTRATION = Msg(
    "DEMONSTRATION with simulated data. This is not a verification.",
    "ДЕМОНСТРАЦИЯ: данные получены имитацией. Это не поверка.",
)
_DRAFT = Msg("DRAFT. The session is not closed; do not sign.", "ЧЕРНОВИК. Сеанс не закрыт, подписывать нельзя.")
# As both prescribed forms list them.
_ORDER = ("temperature", "pressure", "humidity")


def is_real(session: Session) -> bool:
    """Neither a demonstration nor under an example procedure."""
    return not (session.demo or session.procedure.example)


def banners(session: Session, draft: bool) -> list[Block]:
    blocks = [Block("banner", _DRAFT)] if draft else []
    if demo := session.demo:
        speeds = Msg(
            "Recordings ran {a} times faster than real time, and waits {b} times.",
            "Ускорение времени: при записи {a}×, при выдержках {b}×.",
        )(a=exact(demo.speed), b=exact(demo.wait_speed))
        blocks.insert(0, Block("banner", join(" ", [DEMONSTRATION, speeds])))
    return blocks


def number(session: Session) -> str:
    return str(session.context.header.get("protocol_number", BLANK))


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


def lab(session: Session) -> list[object]:
    known = session.context.header
    parts: list[object] = [known[key] for key in ("lab.name", "lab.address") if key in known]
    if "lab.accreditation" in known:
        parts.append(Msg("Accreditation: {x}", "Аккредитация: {x}", x=known["lab.accreditation"]))
    return parts


def has_detectors(session: Session) -> bool:
    return len(session.procedure.detectors) > 1


def details(session: Session) -> dict[str, tuple[Wording, object]]:
    """Every particular that a form may ask for. The value is None where it is not known."""
    known, procedure, assessment = session.context.header, session.procedure, session.assessment
    get = known.get
    detector = [session.context.detector.name, *([known["detector_model"].upper()] if get("detector_model") else [])]
    installed = [procedure.detectors[key].short for key in get("instrument.detectors", [])]
    days = dict.fromkeys(when.date() for when in (assessment.began, assessment.ended) if when)
    return {
        "lab": (
            Msg("Verifying laboratory", "Лаборатория, проводящая поверку"),
            join("; ", lab(session)) if lab(session) else None,
        ),
        "model": (Msg("Instrument type", "Тип средства измерений"), get("instrument.model")),
        "serial": (Msg("Serial number", "Заводской номер"), get("instrument.serial")),
        "detector": (Msg("Detector", "Детектор"), join(", ", detector) if has_detectors(session) else None),
        "installed": (Msg("All its detectors", "Все детекторы прибора"), join(", ", installed) if installed else None),
        "type_number": (Msg("Register number", "Номер в Госреестре"), get("instrument.type_number")),
        "manufacturer": (Msg("Manufacturer", "Изготовитель"), get("instrument.manufacturer")),
        "year": (Msg("Year of manufacture", "Год изготовления"), get("instrument.year")),
        "units": (Msg("Units and their numbers", "Наименование и номера блоков"), get("instrument.units")),
        "owner": (Msg("Owner", "Владелец"), get("instrument.owner")),
        "procedure": (
            Msg("Procedure", "Методика поверки"),
            join(
                ". ",
                [procedure.designation, join(", ", [procedure.title, *[OWN] * bool(session.facts.opening.own)])],
            ),
        ),
        "kind": (Msg("Kind of verification", "Вид поверки"), KINDS[known["kind"]]),
        "method": (Msg("Certified measurement method", "Аттестованная МВИ"), get("measurement_method")),
        "type_tests": (
            Msg("Under periodic type tests", "Периодические испытания"),
            {True: Msg("yes", "проводятся"), False: Msg("no", "не проводятся"), None: None}[get("type_tests")],
        ),
        "period": (
            Msg("Began and ended", "Дата начала и окончания поверки")
            if len(days) > 1
            else Msg("Date of verification", "Дата поверки"),
            join(" — ", map(moment, days)) if days else None,
        ),
    }


def conditions(session: Session) -> list[Block]:
    room = session.context.room
    pairs = [
        (CONDITIONS[name][0], reading(room, name))
        for name in dict.fromkeys([*_ORDER, *CONDITIONS])
        if name in room.readings
    ]
    return [
        Block("heading", Msg("Conditions", "Условия поверки")),
        *(fields(pairs) or [Block("text", Msg("Not measured.", "Не измерялись."))]),
    ]


def standards(session: Session) -> list[Block]:
    parts = {
        "name": Msg("{x}", "{x}"),
        "reference_material": Msg("a reference material", "стандартный образец"),
        "serial": Msg("No. {x}", "№ {x}"),
        "type_number": Msg("register number {x}", "номер в Госреестре {x}"),
        "year": Msg("issued in {x}", "выпуск {x} г."),
        "valid_until": Msg("valid until {x}", "срок действия до {x}"),
    }
    listed = (
        join(
            ", ",
            (
                text(x=moment(standard[key]) if key == "valid_until" else standard[key])
                for key, text in parts.items()
                if standard.get(key) not in (None, False, "-")
            ),
        )
        for standard in header.standards(session.context.header)
    )
    return [
        Block("heading", Msg("Standards", "Средства поверки")),
        *(lines("items", listed) or [Block("text", Msg("None are listed.", "Не указаны."))]),
    ]
