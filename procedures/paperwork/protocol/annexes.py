"""The annexes: measurements and calculations, chromatograms, corrections, and sources. None repeats the signed part."""

from collections.abc import Iterator
from datetime import datetime

from chromtui import __version__
from chromtui.figures import from_to, moment
from chromtui.messages import Msg, Wording, join, say
from procedures.definition.answers import in_lines
from procedures.definition.blocks import Block, fields, lines
from procedures.definition.fields import Field
from procedures.definition.findings import Room
from procedures.definition.paper import Touch
from procedures.definition.result import Result
from procedures.definition.room import CONDITIONS
from procedures.paperwork.instrument.instruments import detector
from procedures.paperwork.protocol import chromatograms, formulas, results, series, sources
from procedures.paperwork.protocol.history import HistoryLine
from procedures.session.session import Session
from procedures.steps.base import Series, Timed
from procedures.steps.series.common import InjectionSeries
from procedures.verdict.outcome import Outcome

_LETTERS = (Msg("A"), Msg("B"), Msg("C"), Msg("D"))
# Kinds of step whose answers the signed part gives in full.
_SIGNED = ("conditions", "software", "limits", "converter", "accuracy")
# Answers that it gives, that only steer the form, or that are the planner's input.
_UNSAID = {
    *("volume", "carrier_flow", "substance", "shortened_because", "not_applicable", "clock_checked", "remark"),
    *("source", "same", "dilutions", "points", "readout", "no_oscillations", "flasks", "pipettes", "passed"),
}
# Lists that a step's table leaves out.
_UNTABLED = {"test_peaks": ("nominal_height", "nominal_area"), "retention": ("width", "height")}


def compose(session: Session, tabled: set[str], corrections: list[HistoryLine]) -> list[Block]:
    """`tabled` names the kinds of step whose tables the form has already printed."""
    files, printed = sources.numbered(session), set[str]()
    steps: list[Block] = []
    for outcome in session.assessment.outcomes:
        if body := (outcome.judged or outcome.facts.begun) and _step(session, outcome, files, tabled, printed):
            title = Msg("{title} (clause {n})", title=outcome.step.title, n=outcome.step.clause)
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


def _step(session: Session, outcome: Outcome, files: sources.Files, tabled: set[str], printed: set[str]) -> list[Block]:
    """`printed` gathers the formulas, each of which is set once."""
    step, context = outcome.step, session.context
    blocks = [*_checked(outcome), *fields(_entered(session, outcome, files))]
    if step.kind not in tabled or not series.fits_the_form(outcome):
        blocks += series.table(context, outcome)
    if step.kind not in (*_SIGNED, *tabled) or step.kind == "baseline":
        for table in outcome.tables:
            blocks += [] if table.title is step.title else [Block("text", join("", [table.title, ":"]))]
            blocks.append(Block("table", rows=[table.heading, *table.rows]))
    blocks += [*series.provenance(context, outcome, files), *series.comparison(context, outcome)]
    workings: list[Wording] = []
    for result in outcome.results:
        formula, inputs = formulas.split(result)
        if formula and say(formula.text) not in printed:
            printed.add(say(formula.text))
            blocks += [*lines("items", workings), formula]
            workings = []
        workings += _working(session, outcome, result, inputs)
    notes: list[Wording] = [note.words for note in outcome.notes if note.printed]
    if step.note and outcome.judged and _touches(session, outcome):
        notes.append(Msg("Note. {x}", x=step.note))
    return [*blocks, *lines("items", workings), *([Block("text", join(" ", notes))] if notes else [])]


def _affirmed(outcome: Outcome) -> list[Field]:
    """The questions that were answered "yes", each of which reads as a sentence."""
    return [one for one in outcome.fields if outcome.values.get(one.key) is True and one.key not in _UNSAID]


def _checked(outcome: Outcome) -> list[Block]:
    said: list[object] = [one.label for one in _affirmed(outcome)]
    # A record answers a whole checklist with one word.
    said += getattr(outcome.step, "items", ()) if outcome.values.get("passed") else ()
    if "remark" in outcome.values and all(check.passed for check in outcome.checks):
        said.append(outcome.values["remark"].rstrip("."))
    return [Block("text", join(" ", (join("", [each, "."]) for each in said)))] if said else []


def _entered(session: Session, outcome: Outcome, files: sources.Files) -> Iterator[tuple[object, object]]:
    facts, step = outcome.facts, outcome.step
    # A figure that is a result as it stands, or one that a table shows, is printed there.
    shown = {result.name for result in outcome.results if outcome.values.get(result.name) == result.value}
    shown |= {one.key for one in outcome.fields if outcome.tables and one.many and "." not in one.key}
    shown |= {key for key in outcome.values if key.startswith("items.") or (outcome.rows and key in CONDITIONS)}
    shown |= {one.key for one in _affirmed(outcome)}
    shown -= set(_UNTABLED.get(step.kind, ()))
    said = {one.key: one for one in outcome.fields if one.key not in _UNSAID | shown}
    if step.kind not in _SIGNED and not (isinstance(step, Timed) and outcome.facts.from_record):
        yield from in_lines(outcome.fields, {key: text for key, text in (facts.values or {}).items() if key in said})
    if isinstance(step, InjectionSeries) and step.kind != "stability" and (stated := step.stated(outcome)):
        yield step.stated_time.label, moment(stated.at)
    if isinstance(room := session.context.findings.get(step.id), Room):
        for name, bounds in room.ranges.items():
            yield CONDITIONS[name][0], Msg("allowed {x}", x=from_to(bounds, CONDITIONS[name][1]))
    if facts.done_at:
        when = moment(datetime.fromisoformat(facts.done_at))
        yield Msg("Done, by the verifier's word"), when
    if story := list(sources.story(facts.source, files)) if not isinstance(step, Series) else []:
        yield Msg("Source"), join(", ", story)


def _working(session: Session, outcome: Outcome, result: Result, inputs: Wording | None) -> list[Wording]:
    """The signed part has the instrument's results, so only a solution's are stated here."""
    value: list[object] = [results.figure(session, result)] if outcome.step.kind == "solution" else []
    if value and result.limit is not None:
        value.append(Msg("allowed {x}", x=result.allowed()))
    parts = [*filter(None, [inputs]), *([join(", ", value)] if value else [])]
    # What follows a set formula is a list of its inputs, and no equation.
    said = join(" = ", parts) if inputs is result.working else join("; ", parts[::-1])
    return [join(": ", [results.name(result), said])] if parts else []


def _touches(session: Session, outcome: Outcome) -> bool:
    """Whether the step's note, on how the document is read, bears on this result."""
    context, facts = session.context, outcome.facts
    if not (rule := session.procedure.paper.notes.get(outcome.step.id)):
        return True
    cases: dict[Touch, object] = {
        "computed": facts.source.file,
        "pulses": facts.source.details.get("pulses"),
        "converted": outcome.values.get("readout", "digital") != "digital",
        "rescaled": series.rescaling(context, outcome),
        "queried": outcome.doubts or outcome.warnings,
        "negative": any(result.value < 0 for result in outcome.results),
    }
    return detector(session) in rule.detector or any(cases[case] for case in rule.cases)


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
