"""What a paper says of the lab, the instrument and the standards."""

from collections.abc import Iterator

from chromtui.figures import exact, moment
from chromtui.messages import Msg, Pattern, Wording, join
from procedures.definition.blocks import BLANK, Block, fields, lines
from procedures.definition.fields import Readings, Values
from procedures.paperwork.instrument import scope
from procedures.paperwork.instrument.scope import has_detectors
from procedures.session import lab
from procedures.session.library import EXAMPLE, OWN
from procedures.session.session import Session
from procedures.verdict import header
from procedures.verdict.task import KINDS

DEMONSTRATION = Msg("DEMONSTRATION with simulated data. This is not a verification.")
AN_EXAMPLE = Msg("THE PROCEDURE IS {x}.", x=EXAMPLE)
_DRAFT = Msg("DRAFT. The session is not closed; do not sign.")


def is_real(session: Session) -> bool:
    """Neither a demonstration nor under an example procedure."""
    return not (session.demo or session.procedure.example)


def banners(session: Session, draft: bool) -> list[Block]:
    texts: list[Wording] = []
    if demo := session.demo:
        speeds = Msg("Recordings ran {a} times faster than real time, and waits {b} times.")(
            a=exact(demo.speed), b=exact(demo.wait_speed)
        )
        texts.append(join(" ", [DEMONSTRATION, speeds]))
    return [Block("banner", text) for text in (*texts, *[AN_EXAMPLE] * session.procedure.example, *[_DRAFT] * draft)]


def revision(session: Session) -> list[Block]:
    amendments = [entry for entry in session.entries if entry.kind == "amend"]
    if not amendments:
        return []
    text = Msg("Revision {n}, opened {day}. It replaces the earlier protocol. Reason: {reason}")
    last = amendments[-1]
    return [Block("text", text(n=len(amendments), day=moment(last.stamp.at.date()), reason=last.reason))]


def letterhead(values: Values) -> list[Block]:
    name = values.get("lab.name") or Msg("Laboratory: {x}", x=BLANK * 3)
    accredited = Msg("Accreditation No. {x}", x=values.get("lab.accreditation"))
    return lines(
        "letterhead", filter(None, [name, values.get("lab.address"), "lab.accreditation" in values and accredited])
    )


def document(session: Session) -> Wording:
    procedure = session.procedure
    title = Msg("{a} “{b}”", a=procedure.designation, b=procedure.paper.title or procedure.title)
    return join(", ", [title, *[OWN] * session.facts.opening.own])


def detector(session: Session) -> Wording:
    model = session.context.header.get("detector_model", "").upper()
    return join(", ", [session.context.detector.name, *[Msg("model {x}", x=model)] * bool(model)])


def details(session: Session, blanks: tuple[str, ...]) -> list[Block]:
    """What every protocol must say is printed even where it is not known, and so is what `blanks` names."""
    known, assessment = session.context.header, session.assessment
    get = known.get
    days = dict.fromkeys(when.date() for when in (assessment.began, assessment.ended) if when)
    limited = any(outcome.step.gives_limits == "typed" for outcome in assessment.outcomes)
    type_tests = {True: Msg("yes", "protocol's details"), False: Msg("no", "protocol's details"), None: None}[
        get("type_tests")
    ]

    def of_instrument(key: str, needed: bool = False) -> object:
        return get(f"instrument.{key}") or (BLANK if needed or key in blanks else None)

    return fields(
        [
            (
                Msg("Instrument", "certificate"),
                scope.kind_and_model(session) if session.procedure.paper.subject else get("instrument.model"),
            ),
            (Msg("Serial number"), get("instrument.serial")),
            (Msg("Register number of the type"), of_instrument("type_number")),
            (Msg("Detector"), detector(session) if has_detectors(session) else None),
            (
                Msg("Units and their numbers", "protocol's details"),
                of_instrument("units", session.procedure.paper.units),
            ),
            *_modules(session),
            (Msg("Manufacturer"), of_instrument("manufacturer")),
            (Msg("Year of manufacture"), of_instrument("year")),
            (Msg("Owner"), of_instrument("owner", True)),
            (Msg("Owner's address"), of_instrument("owner_address", True)),
            (Msg("Place of verification"), of_instrument("place", True)),
            (Msg("Kind of verification"), KINDS[known["kind"]]),
            (Msg("Procedure"), document(session)),
            (Msg("Limits are taken from"), of_instrument("papers", limited)),
            (Msg("Certified measurement method"), get("measurement_method")),
            (Msg("Under periodic type tests", "protocol's details"), type_tests),
            (
                Msg("Began and ended") if len(days) > 1 else Msg("Date of verification"),
                join(" — ", map(moment, days or [assessment.day])),
            ),
        ]
    )


def _modules(session: Session) -> Iterator[tuple[Wording, object]]:
    """Those that are not fitted are named too, since their tests are left out."""
    for label, fitted in ((Msg("Modules fitted"), True), (Msg("Modules not fitted"), False)):
        modules = session.procedure.modules.items()
        names = [name for key, name in modules if session.context.header[f"modules.{key}"] is fitted]
        yield label, join("; ", names) if names else None


def standard(one: Readings) -> Wording:
    parts = {
        "name": Pattern("{x}"),
        "serial": Msg("No. {x}"),
        "type_number": Msg("register No. {x}"),
        "year": Msg("issued in {x}"),
    }
    return join(", ", (text(x=one[key]) for key, text in parts.items() if one.get(key) not in (None, "-")))


def standards(session: Session) -> list[Block]:
    procedure, known = session.procedure, session.facts.header
    roles, listed = header.roles(procedure), header.standards(session.context.header)
    rows: list[list[object]] = [
        [
            Msg("Standard"),
            Msg("Used for"),
            Msg("Range and accuracy"),
            Msg("Certificate", "protocol's details"),
            Msg("Valid until"),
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
    blocks = [Block("roster", rows=rows) if listed else Block("text", Msg("None are listed."))]
    # Where no standard has a role, the blanks say enough.
    if any("role" in one for one in listed) and (names := lab.uncovered(procedure, known, session.context)):
        blocks.append(Block("text", lab.not_covered(names)))
    return [Block("heading", Msg("Standards")), *blocks]
