"""The annexes: measurements and calculations, chromatograms, corrections, and sources. None repeats the signed part."""

from collections.abc import Sequence

from chromtui import __version__
from chromtui.messages import Msg, Wording, join
from procedures.definition.blocks import Block, fields, lines
from procedures.definition.outcome import with_clause
from procedures.definition.result import Formula
from procedures.definition.section import Worked
from procedures.paperwork.instrument.instruments import detector
from procedures.paperwork.protocol import chromatograms, sources
from procedures.paperwork.protocol.history import HistoryLine
from procedures.paperwork.protocol.parts import Part
from procedures.session.session import Session

_LETTERS = (Msg("A"), Msg("B"), Msg("C"), Msg("D"))


def compose(session: Session, parts: Sequence[Part], corrections: list[HistoryLine]) -> list[Block]:
    steps: list[Block] = []
    already_set: set[Formula] = set()
    for part in (part for part in parts if part.outcome.judged or part.outcome.facts.begun):
        if body := _step(session, part, already_set):
            title = with_clause(part.outcome.step.title, part.outcome.step.clause)
            steps += [Block("subheading", title), *body]
    annexes = [
        (Msg("Measurements and calculations"), steps),
        (Msg("Chromatograms"), chromatograms.compose(session)),
        (Msg("Corrections, repeats and interruptions"), _corrections(corrections)),
        (Msg("Sources and checksums"), _sources(session)),
    ]
    blocks = []
    for letter, (title, body) in zip(_LETTERS, (annex for annex in annexes if annex[1]), strict=False):
        blocks += [Block("annex", Msg("Annex {n}. {x}", n=letter, x=title)), *body]
    return blocks


def _step(session: Session, part: Part, already_set: set[Formula]) -> list[Block]:
    outcome, section = part
    statements = [join("", [each, "."]) for each in section.statements]
    notes = list(section.notes)
    if outcome.step.note and outcome.judged and _note_bears_on(session, part):
        notes.append(Msg("Note. {x}", x=outcome.step.note))
    return [
        *_paragraph(statements),
        *fields(section.entered),
        *section.tables,
        *_workings(section.workings, already_set),
        *_paragraph(notes),
    ]


def _paragraph(texts: Sequence[Wording]) -> list[Block]:
    return [Block("text", join(" ", texts))] if texts else []


def _workings(workings: Sequence[Worked], already_set: set[Formula]) -> list[Block]:
    blocks: list[Block] = []
    waiting: list[Wording] = []
    for formula, line in workings:
        if formula and formula not in already_set:
            already_set.add(formula)
            blocks += [*lines("items", waiting), _set(formula)]
            waiting = []
        waiting.append(line)
    return [*blocks, *lines("items", waiting)]


def _set(formula: Formula) -> Block:
    return (
        Block("formula", formula.plain, drawing={"math": formula.math})
        if formula.math
        else Block("text", formula.plain)
    )


def _note_bears_on(session: Session, part: Part) -> bool:
    """Whether the step's note, on how the document is read, bears on this result."""
    rule = session.procedure.paper.notes.get(part.outcome.step.id)
    return not rule or detector(session) in rule.detector or not part.section.touches.isdisjoint(rule.cases)


def _corrections(corrections: list[HistoryLine]) -> list[Block]:
    entry = Msg("Entry {n} ({when}, {who}). {what}")
    because = Msg("{entry}. Reason: {x}")
    told = ((entry(n=line.number, when=line.when, who=line.who, what=line.what), line.reason) for line in corrections)
    return lines("items", (because(entry=text, x=reason) if reason else text for text, reason in told))


def _sources(session: Session) -> list[Block]:
    return [
        *(Block("text", text) for text in sources.origins(session)),
        *fields(
            [
                (Msg("Session"), session.id),
                (Msg("Linked to session"), session.group if session.group != session.id else None),
                (Msg("Program"), f"chromtui {__version__}"),
            ]
        ),
        Block("text", Msg("Files in the session's folder, with SHA-256:")),
        *sources.listing(session),
        Block(
            "seal",
            Msg("The journal's hash (SHA-256), which chromtui check prints too. It is not an electronic signature."),
        ),
    ]
