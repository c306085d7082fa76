"""What the list of sessions shows of one session."""

import calendar
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from chromtui.messages import Msg, Wording
from procedures.definition.facts import freeze
from procedures.definition.fields import parse
from procedures.session.catalog import Summary
from procedures.verdict.header import arshin_fields

if TYPE_CHECKING:
    from procedures.session.session import Session


def valid_until(day: date, months: int) -> date:
    """The date plus the interval, less one day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last) if day.day > last else date(year, month + 1, day.day) - timedelta(days=1)


def term(header: dict[str, Any], day: date) -> date | None:
    """The last day of validity: as the verifier stated it, or from the interval."""
    months = header.get("arshin.interval_months")
    return header.get("arshin.valid_until") or (valid_until(day, months) if months else None)


def verification_day(session: "Session") -> date:
    return (session.assessment.ended or session.journal.entries[0].stamp.at).date()


def summarise(session: "Session") -> Summary:
    assessment, header, finish = session.assessment, session.context.header, session.facts.finish
    current = assessment.current
    action: Wording = current.step.title if current else Msg("Conclusion", "Заключение")
    day = verification_day(session)
    supplied = parse(arshin_fields(), session.facts.supplied).values
    due = term(header | supplied, day) if session.verdict == "fit" else None
    return Summary(
        procedure=session.procedure.id,
        designation=freeze(session.procedure.designation),
        detector=header.get("detector", ""),
        detector_name=freeze(session.context.detector.short),
        model=header["instrument.model"],
        serial=header["instrument.serial"],
        owner=header.get("instrument.owner", ""),
        verifier=header["verifier"],
        group=session.group,
        demo=bool(session.demo),
        closed=bool(finish),
        verdict=session.verdict,
        step=None if finish else current.step.id if current else "verdict",
        action=freeze(action),
        day=day.isoformat(),
        due=due.isoformat() if due else "",
        touched=session.journal.entries[-1].stamp.at.timestamp(),
        results=finish.data["results"] if finish else {},
    )
