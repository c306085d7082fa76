"""The order of a protocol's parts, in our own form and in those that the documents prescribe."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.blocks import BLANK, Block, lines
from procedures.definition.section import Topic
from procedures.paperwork.protocol import annexes, conclusion, conditions, departures, particulars, results
from procedures.paperwork.protocol.history import VOID, corrections
from procedures.paperwork.protocol.parts import Part, parts_of
from procedures.paperwork.protocol.results import State
from procedures.paperwork.protocol.terms import typeset
from procedures.session import lab
from procedures.session.session import Session


class Form(NamedTuple):
    subject: Msg
    # The instrument's particulars that are printed even when empty, to be filled in by pen.
    blanks: tuple[str, ...]
    # Each section's title, and the topics in it.
    sections: dict[Msg, tuple[Topic, ...]]
    # The headings over the allowed and the measured value.
    columns: tuple[Msg, Msg]
    # Each section ends with a verdict of its own.
    verdicts: bool

    @property
    def topics(self) -> set[Topic]:
        return {topic for topics in self.sections.values() for topic in topics}


_ZERO = Msg("Drift and noise of the zero signal")
_DETECTION = Msg("Detection limit", "prescribed form")
_CHANGES = Msg("Change of the output signals over 48 h of running")
_CHANGE = Msg("Change of the output signal over 48 h of running")
_FACTOR = Msg("Error of the attenuation factor")
_ACCURACY = Msg("Error of measurement", "prescribed form")
FORMS = {
    "mi-2402": Form(
        Msg("of the verification of a chromatograph"),
        ("manufacturer", "year", "units"),
        {
            _ZERO: ("zero-signal",),
            _DETECTION: ("detection",),
            Msg("RSD of the output signal"): ("scatter",),
            _CHANGES: ("change",),
            _FACTOR: ("attenuation",),
            _ACCURACY: ("accuracy",),
        },
        (Msg("By passport"), Msg("Actual")),
        verdicts=False,
    ),
    "stb-1287": Form(
        Msg("of the verification of a chromatographic system"),
        ("units",),
        {
            _DETECTION: ("zero-signal", "detection"),
            Msg("RSD of the output signal", "form of STB 1287"): ("scatter",),
            _CHANGE: ("change",),
            _ACCURACY: ("accuracy",),
        },
        (Msg("Allowed", "prescribed form"), Msg("Measured", "prescribed form")),
        verdicts=True,
    ),
}


def compose(session: Session, issued: date | None) -> list[Block]:
    """A protocol with no day of issue is a draft."""
    form, draft = FORMS.get(session.procedure.form), not issued
    parts = parts_of(session, form.topics if form else ())
    known = {**(lab.details() if draft and not session.demo else {}), **session.facts.header}
    title = Msg("Verification protocol No. {n} of {day}")
    title = Msg("Protocol No. {n} of {day}") if form else title
    corrected = corrections(session)
    blocks = [
        *particulars.banners(session, draft),
        *particulars.letterhead(known),
        Block("title", title(n=known.get("protocol_number", BLANK), day=moment(issued) if issued else BLANK)),
        *lines("letterhead", [form.subject] if form else []),
        *particulars.revision(session),
        *particulars.details(session, form.blanks if form else ()),
        *particulars.standards(session),
        *conditions.compose(session, parts),
        *(_prescribed(session, form, parts) if form else _free(session, parts)),
        *results.void_means(session),
        *departures.compose(session, parts, corrected),
        *conclusion.compose(session, draft),
        *conclusion.signature(session, draft),
        Block("end", Msg("End of the signed part. Annexes follow.")),
        *annexes.compose(session, parts, corrected),
        Block("end", Msg("End of the protocol.")),
    ]
    return typeset(session.procedure, blocks)


def _free(session: Session, parts: Sequence[Part]) -> list[Block]:
    return [Block("heading", Msg("Results")), *results.by_operation(session, results.operations(session, parts))]


def _prescribed(session: Session, form: Form, parts: Sequence[Part]) -> list[Block]:
    """The operations that the form has no section for come first, since they are done first."""

    def needs_a_line(part: Part) -> bool:
        has_lines = part.section.listed or any(results.lines_of(session, part))
        return has_lines and part.outcome.step.topic not in form.topics

    others = [each for each in results.operations(session, parts) if any(map(needs_a_line, each.parts))]
    blocks = [Block("heading", Msg("Results")), *results.by_operation(session, others, form.topics)]
    for number, (title, topics) in enumerate(form.sections.items(), 1):
        blocks.append(Block("subheading", join(". ", [number, title])))
        blocks += _of_the_form(session, form, [part for part in parts if part.outcome.step.topic in topics])
    return blocks


def _of_the_form(session: Session, form: Form, parts: list[Part]) -> list[Block]:
    if not parts:
        return [Block("text", Msg("Not required at this verification."))]
    blocks = [block for part in parts for block in part.section.form]
    found: list[results.Line] = []
    for part in parts:
        found += [results.Line(label, found=value) for label, value in part.section.beside]
        found += results.lines_of(session, part)
    blocks += results.table(found, Msg("Parameter"), form.columns)
    if form.verdicts or not all(part.section.results for part in parts):
        blocks.append(Block("text", _verdict(parts)))
    return blocks


def _verdict(parts: list[Part]) -> Wording:
    state, text = results.state(parts), Msg("Result: {x}.")
    if state in (State.CONFORMS, State.FAILS):
        return text(x=Msg("fit", "prescribed form") if state is State.CONFORMS else Msg("unfit", "prescribed form"))
    if state is State.NOT_DONE:
        return Msg("Not performed.")
    return Msg("Not judged at this verification.") if all(part.outcome.valid for part in parts) else text(x=VOID)
