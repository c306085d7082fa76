"""The verdict in words, its scope, and the place to sign."""

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.paperwork.model import BLANK, Block, lines
from procedures.paperwork.particulars import has_detectors
from procedures.session.session import Session
from procedures.session.summarise import term
from procedures.session.summary import VERDICTS

_DAY = Msg("Date: {blank}", "Дата: {blank}", blank=BLANK)


def in_short(session: Session, draft: bool) -> Wording:
    verdict = session.assessment.verdict
    if verdict == "incomplete":
        return Msg("No conclusion: {state}.", "Заключения нет: {state}.", state=VERDICTS[verdict])
    text = Msg("The instrument is {verdict}.", "Прибор {verdict}.")
    if has_detectors(session):
        text = Msg("The instrument with the {x} is {verdict}.", "Прибор с детектором {x} {verdict}.")
    text = text(x=session.context.detector.short, verdict=VERDICTS[verdict])
    if session.demo:
        text = Msg("{x} (Simulated data.)", "{x} (Данные имитированы.)", x=text)
    return Msg("Provisionally: {x}", "Предварительно: {x}", x=text) if draft else text


def in_full(session: Session, draft: bool) -> list[Block]:
    assessment = session.assessment
    blocks = [
        Block("heading", Msg("Conclusion", "Заключение по результатам поверки")),
        Block("strong", in_short(session, draft)),
    ]
    unfit = assessment.verdict == "unfit"
    lists: list[tuple[Msg, list[Wording]]] = [
        (Msg("Reasons:", "Причины непригодности:"), assessment.reasons),
        (
            Msg("Also noted; the conclusion does not rest on it:", "Также отмечено (на заключение не влияет):")
            if unfit
            else Msg("What is lacking:", "Что мешает завершить поверку:"),
            assessment.problems,
        ),
        (
            Msg("Warnings:", "Предупреждения:"),
            [join(": ", [outcome.step.title, text]) for outcome in assessment.outcomes for text in outcome.warnings],
        ),
    ]
    for title, texts in lists:
        if texts:
            blocks += [Block("text", title), *lines("items", texts)]
    return [*blocks, *(Block("text", text) for text in _remarks(session, draft))]


def _remarks(session: Session, draft: bool) -> list[Wording]:
    known, procedure = session.context.header, session.procedure
    remarks: list[Wording] = []
    others = [key for key in known.get("instrument.detectors", []) if key != known.get("detector")]
    if others:
        text = Msg(
            "This protocol says nothing of the instrument's other detectors: {names}.",
            "Протокол не распространяется на остальные детекторы прибора: {names}.",
        )
        remarks.append(text(names=join(", ", (procedure.detectors[key].short for key in others))))
    if "owner_request" in known:
        text = Msg(
            "Verified in partial scope (clause {clause}) at the owner's written request: {request}",
            "Поверка проведена в сокращённом объёме (п. {clause}) по письменному заявлению владельца: {request}",
        )
        remarks.append(text(clause=procedure.partial, request=known["owner_request"]))
    # The term is the instrument's, so one detector's protocol states it only where it is the whole verification.
    whole = session.group == session.id and not others
    until = term(known, session.assessment.day)
    if until and session.assessment.verdict == "fit" and whole and not (draft or session.demo):
        remarks.append(Msg("Valid until {day}.", "Поверка действительна до {day}.", day=moment(until)))
    if session.facts.opening.record:
        remarks.append(
            Msg(
                "The session was entered from a record; the program did not witness the work. The verifier attests "
                "that the list of standards is complete and, where the procedure asks for them, the settling time, "
                "unbroken running, and the solution's conditioning and age.",
                "Сеанс внесён из файла записи: ход работ программа не наблюдала. Поверитель подтверждает полноту "
                "перечня средств поверки, а также, если этого требует методика, время выхода на режим, "
                "непрерывность работы, выдержку и срок хранения раствора.",
            )
        )
    return remarks


def signature(session: Session, draft: bool) -> list[Block]:
    """A draft and a demonstration offer nothing to sign, and no certificate follows from them."""
    verifier = session.context.header["verifier"]
    if draft or session.demo:
        return [Block("text", Msg("Verifier: {name}", "Поверку проводил: {name}", name=verifier))]
    paper = (
        Msg("Certificate of verification", "Выдано свидетельство о поверке")
        if session.assessment.verdict == "fit"
        else Msg("Notice of unfitness", "Выдано извещение о непригодности")
    )
    return lines(
        "signature",
        [
            Msg("{paper} No. {blank} of {blank}", "{paper} № {blank} от {blank}", paper=paper, blank=BLANK),
            Msg(
                "Verified by {blank} (signature) {name}",
                "Поверку проводил {blank} (подпись) {name}",
                blank=BLANK * 2,
                name=verifier,
            ),
            _DAY,
        ],
    )
