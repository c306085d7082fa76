"""All that a reader must know before the signature: departures from the document, doubts and warnings."""

from collections.abc import Iterator
from dataclasses import replace

from chromtui.figures import Figure, moment
from chromtui.messages import ByLanguage, Msg, Wording, freeze, join, say, thaw
from procedures.definition.blocks import Block, lines
from procedures.definition.doubt import Doubt
from procedures.definition.entries.opening import Abandoned
from procedures.definition.entries.work import Repeated, SeriesReopened
from procedures.definition.rows import scatter
from procedures.paperwork.protocol import conditions, series
from procedures.paperwork.protocol.history import HistoryLine
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome

_OF = {
    "retention": Msg("of retention time"),
    "height": Msg("of height"),
    "area": Msg("of area"),
}


def compose(session: Session, corrections: list[HistoryLine]) -> list[Block]:
    assessment = session.assessment
    found = [*_of_session(session), *(_doubt(doubt) for doubt in assessment.header_doubts)]
    for outcome in assessment.outcomes:
        own = [*_of_series(outcome), *_of_step(session, outcome), *outcome.warnings]
        found += [_sentences([outcome.step.title, text]) for text in own]
        for doubt in outcome.doubts:
            found.append(_doubt(doubt) if doubt.names_its_step else _sentences([outcome.step.title, _doubt(doubt)]))
    if corrections:
        text = Msg("Corrections, repeats and interruptions: {n}. An annex lists each with its reason.")
        found.append(text(n=len(corrections)))
    none = Block("text", Msg("There were no departures from the procedure."))
    title = Block("heading", Msg("Departures and remarks"))
    if assessment.problems and not found:
        return []
    return [title, *(lines("items", found) or [none])]


def _sentences(parts: list[object]) -> Wording:
    """Each ends with a full stop, whether or not it had one."""

    def stop(part: object) -> Wording:
        return ByLanguage(lambda lang: " " if say(part, lang).rstrip().endswith((".", "?", "!")) else ". ")

    return join("", [*(piece for part in parts[:-1] for piece in (part, stop(part))), parts[-1]])


def _doubt(doubt: Doubt) -> Wording:
    # In the very words that the verifier saw.
    parts: list[object] = [thaw(freeze(doubt.text))]
    parts += [doubt.excuse] if doubt.excuse else []
    confirmed = Msg("Confirmed by the verifier: {x}", x=doubt.confirmed)
    unconfirmed = Msg("Not confirmed by the verifier.")
    return _sentences([*parts, confirmed if doubt.confirmed else unconfirmed])


def _of_session(session: Session) -> Iterator[Wording]:
    text = Msg("The mode differs from the document's. {what}: {used} in place of {printed}.")
    for label, used, instead_of in conditions.mode_used(session):
        if instead_of:
            yield text(what=label, used=used, printed=instead_of)
    for entry in session.facts.all(Abandoned):
        text = Msg("The verification was given up on {day}: {x}")
        yield text(day=moment(entry.stamp.at.date()), x=entry.reason)


def _of_series(outcome: Outcome) -> Iterator[Wording]:
    excluded = [row for row in outcome.rows if row.injection.excluded]
    one = Msg("Injection {n} is excluded: {why}", "departures")
    parts: list[object] = [one(n=row.injection.number, why=row.injection.excluded) for row in excluded]
    if any(row.figures for row in excluded):
        every = [row._replace(injection=replace(row.injection, excluded="")) for row in outcome.rows if row.figures]
        shown = {result.name.removeprefix("rsd_") for result in outcome.results} | {"area"}
        figures = [join(" ", [_OF[name], Figure(x, "%")]) for name, x in scatter(every).items() if name in shown]
        text = Msg("RSD of all {n} injections: {x}.")
        parts += [text(n=len(every), x=join(", ", figures))] if figures else []
    if parts:
        yield _sentences(parts)
    if by_hand := [row.injection.number for row in outcome.rows if row.injection.source.details.get("manual")]:
        text = Msg("Peaks integrated by hand, in injections: {n}.")
        yield text(n=join(", ", by_hand))
    for entry in outcome.facts.all(SeriesReopened):
        yield Msg("The series was reopened: {x}", x=entry.reason)


def _of_step(session: Session, outcome: Outcome) -> Iterator[Wording]:
    source = outcome.facts.source
    if "noise_from" in source.options and (stretch := source.details.get("noise")):
        start, end = (Figure(round(edge / 60, 2), trim=True) for edge in stretch)
        text = Msg("The verifier chose the stretch for the noise: minutes {a} to {b}.")
        yield text(a=start, b=end)
    if outcome.results and (scale := series.rescaling(session.context, outcome)):
        text = Msg("This series' solution has another concentration, so its heights and areas are multiplied by {x}.")
        yield text(x=Figure(scale, digits=5))
    if outcome.facts.attempt > 1:
        repeats = (each for each in session.entries if isinstance(each, Repeated) and each.step == outcome.step.id)
        text = Msg("This is attempt {n}; repeated because: {x}")
        yield text(n=outcome.facts.attempt, x=join("; ", (each.reason for each in repeats)))
