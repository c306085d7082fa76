"""The order of a protocol's parts, in our own form and in those that the documents prescribe."""

from datetime import date
from typing import NamedTuple

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.answers import in_lines
from procedures.definition.blocks import BLANK, Block, fields, lines
from procedures.definition.result import MARKS
from procedures.paperwork.protocol import annexes, conclusion, conditions, departures, particulars, results, series
from procedures.paperwork.protocol.history import VOID, corrections
from procedures.paperwork.protocol.terms import typeset
from procedures.session import lab
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome


class Form(NamedTuple):
    subject: Msg
    # The instrument's particulars that are printed even when empty, to be filled in by pen.
    blanks: tuple[str, ...]
    # Each section's title, and the kinds of step in it.
    sections: dict[Msg, tuple[str, ...]]
    # The headings over the allowed and the measured value.
    columns: tuple[Msg, Msg]
    # Each section ends with a verdict of its own.
    verdicts: bool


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
            _ZERO: ("baseline",),
            _DETECTION: ("detection",),
            Msg("RSD of the output signal"): ("injections",),
            _CHANGES: ("stability",),
            _FACTOR: ("attenuator",),
            _ACCURACY: ("accuracy",),
        },
        (Msg("By passport"), Msg("Actual")),
        verdicts=False,
    ),
    "stb-1287": Form(
        Msg("of the verification of a chromatographic system"),
        ("units",),
        {
            _DETECTION: ("baseline", "detection"),
            Msg("RSD of the output signal", "form of STB 1287"): ("injections",),
            _CHANGE: ("stability",),
            _ACCURACY: ("accuracy",),
        },
        (Msg("Allowed", "prescribed form"), Msg("Measured", "prescribed form")),
        verdicts=True,
    ),
}


def compose(session: Session, issued: date | None) -> list[Block]:
    """A protocol with no day of issue is a draft."""
    form, draft = FORMS.get(session.procedure.form), not issued
    tabled = {kind for kinds in form.sections.values() for kind in kinds} if form else set()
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
        *conditions.compose(session),
        *(_prescribed(session, form, tabled) if form else _free(session)),
        *results.void_means(session),
        *departures.compose(session, corrected),
        *conclusion.compose(session, draft),
        *conclusion.signature(session, draft),
        Block("end", Msg("End of the signed part. Annexes follow.")),
        *annexes.compose(session, tabled, corrected),
        Block("end", Msg("End of the protocol.")),
    ]
    return typeset(session.procedure.paper, blocks)


def _free(session: Session) -> list[Block]:
    table = results.by_operation(session, results.operations(session), set())
    return [Block("heading", Msg("Results")), *table]


def _prescribed(session: Session, form: Form, tabled: set[str]) -> list[Block]:
    """The operations that the form has no section for come first, since they are done first."""
    outcomes = session.assessment.outcomes
    others = [
        operation
        for operation in results.operations(session)
        if any(
            each.checks or next(results.lines_of(session, each), None) or each.step.kind == "checklist"
            for each in operation.outcomes
            if each.step.kind not in tabled
        )
    ]
    blocks = [Block("heading", Msg("Results")), *results.by_operation(session, others, tabled)]
    for number, (title, kinds) in enumerate(form.sections.items(), 1):
        blocks.append(Block("subheading", join(". ", [number, title])))
        blocks += _section(session, form, [outcome for outcome in outcomes if outcome.step.kind in kinds])
    return blocks


def _section(session: Session, form: Form, outcomes: list[Outcome]) -> list[Block]:
    if not outcomes:
        return [Block("text", Msg("Not required at this verification."))]
    blocks: list[Block] = []
    found: list[results.Line] = []
    for outcome in outcomes:
        if series.fits_the_form(outcome):
            blocks += series.table(session.context, outcome, across=True)
        else:
            text = Msg("The {n} injections are listed in annex A.")
            blocks.append(Block("text", text(n=len(outcome.rows))))
        if outcome.step.kind != "baseline":
            blocks += [Block("table", rows=[table.heading, *table.rows]) for table in outcome.tables]
        if outcome.step.kind == "accuracy":
            blocks += fields(in_lines(outcome.fields, outcome.facts.values or {}))
        found += [*results.signal_of(session, outcome), *results.lines_of(session, outcome)]
    blocks += results.table(found, Msg("Parameter"), form.columns)
    if form.verdicts or not all(outcome.results for outcome in outcomes):
        blocks.append(Block("text", _verdict(outcomes)))
    return blocks


def _verdict(outcomes: list[Outcome]) -> Wording:
    state, text = results.state(outcomes), Msg("Result: {x}.")
    if state in MARKS.values():
        return text(x=Msg("fit", "prescribed form") if state is MARKS[True] else Msg("unfit", "prescribed form"))
    if state is results.NOT_DONE:
        return Msg("Not performed.")
    unjudged = Msg("Not judged at this verification.")
    return unjudged if all(outcome.valid for outcome in outcomes) else text(x=VOID)
