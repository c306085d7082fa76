"""Works out what the list shows of a session, and the term of its verification."""

import calendar
from datetime import date, timedelta

from chromtui.messages import Msg, freeze
from chromtui.store.clock import Stamp
from procedures.definition.entries.arshin import AtArshin
from procedures.definition.entries.closing import Amended
from procedures.definition.fields import Readings, parse
from procedures.definition.model import Document
from procedures.session import order
from procedures.session.calls import calls
from procedures.session.summary import Summary
from procedures.verdict.assessment import Assessment
from procedures.verdict.header import arshin_fields, installed
from procedures.verdict.precedent import marks


def valid_until(day: date, months: int) -> date:
    """The date plus the interval, less one day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last) if day.day > last else date(year, month + 1, day.day) - timedelta(days=1)


def term(procedure: Document, values: Readings, day: date) -> date | None:
    """The last day of validity: as the verifier stated it, or from the interval."""
    if procedure.is_qualification:
        return None
    months = values.get("arshin.interval_months", procedure.interval_months)
    return values.get("arshin.valid_until") or (valid_until(day, months) if months else None)


def summarise(assessment: Assessment, name: str, journal: str, touched: Stamp) -> Summary:
    context = assessment.context
    header, facts, finish = context.header, context.facts, context.facts.finish
    verdict = finish.verdict if finish else assessment.verdict
    if not finish and (assessment.open_doubts or (facts.abandoned and verdict == "fit")):
        verdict = "incomplete"
    due = term(context.procedure, header | parse(arshin_fields(), facts.supplied).values, assessment.day)
    summary = Summary(
        id=name,
        journal=journal,
        procedure=context.procedure.id,
        designations=freeze(context.procedure.designation),
        example=context.procedure.example,
        qualification=context.procedure.is_qualification,
        detector=header.get("detector", ""),
        detector_names=freeze(context.detector.short),
        model=header["instrument.model"],
        serial=header["instrument.serial"],
        type_number=facts.stated.get("instrument.type_number", ""),
        owner=header.get("instrument.owner", ""),
        verifier=header["verifier"],
        number=facts.stated.get("protocol_number", ""),
        kind=header["kind"],
        group=facts.opening.group,
        installed=" ".join(installed(context)),
        partial=header["kind"] == "periodic" and "owner_request" in facts.stated,
        demo=bool(facts.opening.demo),
        closed=bool(finish),
        abandoned=facts.abandoned.reason if facts.abandoned else "",
        revision=facts.revision,
        verdict=verdict,
        day=assessment.day.isoformat(),
        due=due.isoformat() if due and verdict == "fit" else "",
        touched=touched.at.timestamp(),
        marks=" ".join(marks(assessment.outcomes)),
    )
    for entry in facts.entries:
        if isinstance(entry, AtArshin):
            summary = summary._replace(at_arshin=entry.state, stated_on=entry.day, remark=entry.reason)
            summary = summary._replace(record=entry.record, certificate=entry.certificate)
        elif isinstance(entry, Amended) and summary.at_arshin in ("sent", "accepted"):
            summary = summary._replace(at_arshin="amended")
    return _going_on(summary, assessment) if facts.is_open else summary


def _going_on(summary: Summary, assessment: Assessment) -> Summary:
    context, current, wait = assessment.context, assessment.current, order.running_wait(assessment)
    live = [each.facts for each in assessment.outcomes if each.facts.recording or each.facts.watched]
    return summary._replace(
        step=current.step.id if current else "verdict",
        action=freeze(current.step.title if current else Msg("Conclusion")),
        recordings=[each.recording for each in live if each.recording],
        watching=next((each.watched.folder for each in live if each.watched), ""),
        wait_ends=str(wait.due(context, context.facts.of(wait.id), Stamp.now())) if wait else "",
        injections=live[-1].retained if live else current.facts.retained if current else 0,
        calls=list(calls(assessment)),
    )
