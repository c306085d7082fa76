"""All that a reader must know before the signature: departures from the document, doubts and warnings."""

from collections.abc import Iterator, Sequence

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, freeze, join, sentences, thaw
from procedures.definition.blocks import Block, lines
from procedures.definition.doubt import Doubt
from procedures.definition.entries.opening import Abandoned
from procedures.definition.entries.work import Repeated
from procedures.paperwork.protocol import conditions
from procedures.paperwork.protocol.history import HistoryLine
from procedures.paperwork.protocol.parts import Part
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome


def compose(session: Session, parts: Sequence[Part], corrections: list[HistoryLine]) -> list[Block]:
    assessment = session.assessment
    found = [*_of_session(session), *(_doubt(doubt) for doubt in assessment.header_doubts)]
    for outcome, section in parts:
        own = [*section.departures, *_attempts(session, outcome), *outcome.warnings]
        found += [sentences([outcome.step.title, text]) for text in own]
        for doubt in outcome.doubts:
            found.append(_doubt(doubt) if doubt.names_its_step else sentences([outcome.step.title, _doubt(doubt)]))
    if corrections:
        text = Msg("Corrections, repeats and interruptions: {n}. An annex lists each with its reason.")
        found.append(text(n=len(corrections)))
    none = Block("text", Msg("There were no departures from the procedure."))
    title = Block("heading", Msg("Departures and remarks"))
    if assessment.problems and not found:
        return []
    return [title, *(lines("items", found) or [none])]


def _doubt(doubt: Doubt) -> Wording:
    # In the very words that the verifier saw.
    parts: list[object] = [thaw(freeze(doubt.text))]
    parts += [doubt.excuse] if doubt.excuse else []
    confirmed = Msg("Confirmed by the verifier: {x}", x=doubt.confirmed)
    unconfirmed = Msg("Not confirmed by the verifier.")
    return sentences([*parts, confirmed if doubt.confirmed else unconfirmed])


def _of_session(session: Session) -> Iterator[Wording]:
    text = Msg("The mode differs from the document's. {what}: {used} in place of {printed}.")
    for label, used, instead_of in conditions.mode_used(session):
        if instead_of:
            yield text(what=label, used=used, printed=instead_of)
    for entry in session.facts.all(Abandoned):
        text = Msg("The verification was given up on {day}: {x}")
        yield text(day=moment(entry.stamp.at.date()), x=entry.reason)


def _attempts(session: Session, outcome: Outcome) -> Iterator[Wording]:
    if outcome.facts.attempt > 1:
        repeats = (each for each in session.entries if isinstance(each, Repeated) and each.step == outcome.step.id)
        text = Msg("This is attempt {n}; repeated because: {x}")
        yield text(n=outcome.facts.attempt, x=join("; ", (each.reason for each in repeats)))
