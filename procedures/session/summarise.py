"""Works out what the list shows of a session, and the term of its verification."""

import calendar
from datetime import date, timedelta

from chromtui.messages import Msg, Wording, freeze
from chromtui.store.clock import Stamp
from procedures.definition.fields import Readings, parse
from procedures.session import order
from procedures.session.calls import calls
from procedures.session.registration import registration
from procedures.session.summary import Summary
from procedures.verdict.assessment import Assessment
from procedures.verdict.header import arshin_fields
from procedures.verdict.precedent import marks


def valid_until(day: date, months: int) -> date:
    """The date plus the interval, less one day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last) if day.day > last else date(year, month + 1, day.day) - timedelta(days=1)


def term(header: Readings, day: date) -> date | None:
    """The last day of validity: as the verifier stated it, or from the interval."""
    months = header.get("arshin.interval_months")
    return header.get("arshin.valid_until") or (valid_until(day, months) if months else None)


def summarise(assessment: Assessment, touched: Stamp) -> Summary:
    context = assessment.context
    header, facts, finish = context.header, context.facts, context.facts.finish
    verdict = finish.verdict if finish else assessment.verdict
    if not finish and (assessment.open_doubts or (facts.abandoned and verdict == "fit")):
        verdict = "incomplete"
    current, now = assessment.current, Stamp.now()
    live = [outcome.facts for outcome in assessment.outcomes if facts.is_open]
    busy = next((each for each in reversed(assessment.outcomes) if each.facts.recording or each.facts.watched), current)
    wait = order.running_wait(assessment)
    ends = wait.due(context, facts.of(wait.id), now) if wait else None
    action: Wording = current.step.title if current else Msg("Conclusion", "Заключение")
    day = assessment.day
    supplied = parse(arshin_fields(), facts.supplied).values
    due = (
        term({"arshin.interval_months": context.procedure.interval_months} | header | supplied, day)
        if verdict == "fit"
        else None
    )
    return Summary(
        procedure=context.procedure.id,
        designation=freeze(context.procedure.designation),
        detector=header.get("detector", ""),
        detector_name=freeze(context.detector.short),
        model=header["instrument.model"],
        serial=header["instrument.serial"],
        owner=header.get("instrument.owner", ""),
        verifier=header["verifier"],
        group=facts.opening.group,
        demo=bool(facts.opening.demo),
        closed=bool(finish),
        verdict=verdict,
        step=None if not facts.is_open else current.step.id if current else "verdict",
        action=freeze(action),
        day=day.isoformat(),
        due=due.isoformat() if due else "",
        touched=touched.at.timestamp(),
        results=dict(finish.results) if finish else {},
        registration=registration(context),
        marks=marks(assessment.outcomes),
        abandoned=facts.abandoned.reason if facts.abandoned else "",
        recordings=[each.recording for each in live if each.recording],
        watching=next((each.watched.folder for each in live if each.watched), ""),
        wait_ends=str(ends or ""),
        injections=busy.facts.retained if busy and facts.is_open else 0,
        calls=list(calls(assessment)) if facts.is_open else [],
    )
