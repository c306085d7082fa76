"""The verdict in words, its scope, and the place to sign."""

from collections.abc import Iterator

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.blocks import BLANK, Block, lines
from procedures.paperwork.instrument import scope
from procedures.paperwork.protocol import results
from procedures.paperwork.protocol.particulars import is_real
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.session.summary import VERDICTS

_RULE = Msg(
    "Decision rule: an unrounded result is compared with its limit, with no allowance for uncertainty; one equal to "
    "the limit conforms. The results are for this instrument only."
)
_RULE_WITH_ROUNDING = Msg(
    "Decision rule: a result is compared with its limit, with no allowance for uncertainty; one equal to the limit "
    "conforms. As the procedure requires, these are first rounded to the limit's last digit: {x}. The results are for "
    "this instrument only."
)
SIGNED_BY = Msg("{role} {blank} (signature) {name}", blank=BLANK * 2)


def _verdict(session: Session, draft: bool) -> Wording:
    verdict = session.assessment.verdict
    if verdict == "incomplete":
        return Msg("No conclusion: {state}.", state=VERDICTS[verdict])
    text = scope.found([session], verdict)
    if session.demo:
        text = Msg("{x} (Simulated data.)", x=text)
    return Msg("Provisionally: {x}", x=text) if draft else text


def compose(session: Session, draft: bool) -> list[Block]:
    assessment, whole = session.assessment, scope.scope(session)
    blocks = [
        Block("heading", Msg("Conclusion", "conclusion")),
        Block("strong", _verdict(session, draft)),
    ]
    lists: list[tuple[Msg, list[Wording]]] = [
        (Msg("Reasons:"), results.reasons(session)),
        (
            Msg("Also noted; the conclusion does not rest on it:")
            if assessment.verdict == "unfit"
            else Msg("What is lacking:"),
            assessment.problems,
        ),
        (
            Msg("The instrument's other detectors:"),
            [_other(each) for each in whole.sessions if each is not session],
        ),
    ]
    for title, texts in lists:
        if texts:
            blocks += [Block("text", title), *lines("items", texts)]
    if assessment.verdict != "incomplete" and (overall := scope.overall(session, whole)):
        blocks.append(Block("text" if whole.verdict == "incomplete" else "strong", overall))
    remarks = list(_remarks(session, whole, draft))
    return [*blocks, *([Block("text", join(" ", remarks))] if remarks else []), Block("small", _rule(session))]


def _rule(session: Session) -> Wording:
    found = (result for outcome in session.assessment.outcomes for result in outcome.results)
    rounded = [result.label for result in found if result.unrounded is not None]
    return _RULE_WITH_ROUNDING(x=join("; ", rounded)) if rounded else _RULE


def _other(session: Session) -> Wording:
    text = Msg("{detector}: {verdict}, protocol No. {n} of {day}")
    assert session.facts.finish
    return text(
        detector=session.context.detector.short,
        verdict=VERDICTS[session.verdict],
        n=session.facts.header.get("protocol_number", BLANK),
        day=moment(session.facts.finish.stamp.at.date()),
    )


def _remarks(session: Session, whole: scope.Scope, draft: bool) -> Iterator[Wording]:
    if request := session.context.header.get("owner_request"):
        text = Msg("Verified in partial scope (clause {clause}) at the owner's written request ({request}).")
        yield text(clause=session.procedure.partial, request=request)
    if whole.left and whole.verdict != "incomplete":
        text = Msg("Detectors not verified: {x}.")
        yield text(x=scope.names(session, whole.left))
    # The term is the instrument's, and runs from its last detector's day.
    until = term(session.procedure, session.context.header, max(each.day for each in whole.sessions))
    if until and whole.verdict == "fit" and is_real(session) and not draft:
        yield Msg("Valid until {day}.", day=moment(until))


def signature(session: Session, draft: bool) -> list[Block]:
    """A draft and a demonstration offer nothing to sign. No certificate follows an example or a qualification."""
    known = session.context.header
    if draft or session.demo:
        return [Block("text", Msg("Verifier: {name}", name=known["verifier"]))]
    paper = (
        Msg("Certificate of verification", "conclusion")
        if session.assessment.verdict == "fit"
        else Msg("Notice of unfitness")
    )
    issued = Msg("{paper} No. {blank} of {blank}", paper=paper, blank=BLANK)
    people = {"verifier": Msg("Verified by"), "reviewer": Msg("Reviewed by", "conclusion")}
    signers = [SIGNED_BY(role=role, name=known[key]) for key, role in people.items() if key in known]
    return lines("signature", [*[issued] * session.procedure.is_legal, *signers, Msg("Date: {x}", x=BLANK)])
