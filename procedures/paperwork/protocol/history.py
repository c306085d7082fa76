"""The journal in plain words: who did what and when, and what changed from what to what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from chromtui.figures import exact, moment, span
from chromtui.formats.dates import typed_moment
from chromtui.messages import Msg, Wording, join, thaw
from procedures.definition import answers
from procedures.definition.entries import Entry, work
from procedures.definition.entries.arshin import AtArshin
from procedures.definition.entries.closing import ISSUED, Amended, Finished, Issued, Supplied
from procedures.definition.entries.opening import ClockMoved, HeaderCorrected, Opened
from procedures.definition.entries.precedent import Recalled
from procedures.definition.entries.unattended import FileSeen, Halted, LoneReading, RecordingEnded, RoomLogged, Watching
from procedures.definition.facts import Facts, StepFacts
from procedures.definition.faults import UNPICKED, code_of
from procedures.definition.fields import Field, Values
from procedures.definition.result import MARKS
from procedures.definition.room import CONDITIONS, logged_ranges
from procedures.definition.source import Source
from procedures.session.session import Session
from procedures.session.summary import VERDICTS
from procedures.steps.base import Step
from procedures.verdict.assessment import assess
from procedures.verdict.fold import apply, fold
from procedures.verdict.header import header_fields
from procedures.verdict.outcome import Outcome

VOID = Msg("void")
_CORRECTIONS = ("repeat", "revise", "exclude", "restore", "clock", "unbroken", "amend", "finish", "halt")
# These have reasons, but are printed above the signature or are no part of the work.
_NO_CORRECTIONS = ("confirm", "abandon", "withdraw", "arshin")
_ORIGINS = {
    "typed": Msg("typed in"),
    "record": Msg("from the record"),
    "file": Msg("from the file {name}"),
    "live": Msg("recorded live", "history"),
}
_PLAIN = {
    "start": Msg("started"),
    "record": Msg("recording started"),
    "recorded": Msg("recording ended"),
    "reintegrate": Msg("the peaks were integrated by one rule"),
    "withdraw": Msg("the last typed row was taken back"),
    "abandon": Msg("The verification was given up"),
    "take-up": Msg("The verification was taken up again"),
    "exclude": Msg("injection {injection} excluded"),
    "restore": Msg("injection {injection} taken back in"),
    "confirm": Msg("the verifier confirmed what was doubted ({doubt})"),
    "seen-before": Msg("The same data were found in session {session}"),
    "unbroken": Msg("after an absence, the verifier confirmed that the instrument had run without a break"),
}


class HistoryLine(NamedTuple):
    number: int
    when: Wording
    who: str
    what: Wording
    reason: str


def history(session: Session) -> list[HistoryLine]:
    return [_line(session, entry, before) for entry, before in _replay(session)]


def corrections(session: Session) -> list[HistoryLine]:
    """The lines that a protocol must own up to: corrections, repeats, interruptions and clock doubts."""
    # An exclusion that still stands is printed above the signature.
    standing = set()
    for step in session.facts.steps.values():
        latest = {each.injection: each.number for each in step.all(work.Excluded)}
        standing |= {latest.get(each.number) for each in step.injections if each.excluded}
    return [
        _line(session, entry, before)
        for entry, before in _replay(session)
        if entry.number not in standing and _is_correction(entry, before)
    ]


def _is_correction(entry: Entry, before: Facts) -> bool:
    if entry.kind in _NO_CORRECTIONS or (isinstance(entry, work.Figured) and entry.mended):
        return False
    fault = (
        entry.source.fault if isinstance(entry, work.Figured) else entry.fault if isinstance(entry, FileSeen) else None
    )
    # Picking the control peak on the first chromatograms is the ordinary way, and corrects nothing.
    earlier = before.of(entry.step)
    asked = earlier.injections[entry.injection - 1].source.fault if isinstance(entry, work.Revised) else fault
    if asked and code_of(asked) == UNPICKED and not entry.reason:
        return False
    return bool(
        entry.kind in _CORRECTIONS
        or entry.reason
        or fault
        or _cut_short(entry)
        or (entry.kind == "injection" and earlier.closing)
        or (entry.kind == "values" and earlier.values)
    )


def file_name(source: Source) -> str:
    """A source's name without its folder, which may be someone's home. Agilent's runs differ only by folder."""
    path = PurePosixPath(source.name or source.file)
    return f"{path.parent.name}/{path.name}" if path.parent.suffix.lower() == ".d" else path.name


def _cut_short(entry: Entry) -> bool:
    return isinstance(entry, RecordingEnded) and entry.state != "finished"


def _replay(session: Session) -> Iterator[tuple[Entry, Facts]]:
    """Each entry with the facts before it, which hold only until the next is asked for."""
    opening, *rest = session.entries
    facts = fold([opening])
    yield opening, facts
    waiting: list[Entry] = []
    for entry in rest:
        # Steps repeated together share the facts before the first of them.
        if not (waiting and entry.kind == waiting[-1].kind == "repeat"):
            for earlier in waiting:
                apply(earlier, facts)
            waiting = []
        yield entry, facts
        waiting.append(entry)


def _line(session: Session, entry: Entry, before: Facts) -> HistoryLine:
    step = next((step for step in session.procedure.steps if step.id == entry.step), None)
    what = _of_step(session, step, entry, before) if step else _of_session(session, entry, before)
    what = join(": ", [step.title, what]) if step else what
    return HistoryLine(entry.number, moment(entry.stamp.at), entry.who, what, entry.reason)


def _of_session(session: Session, entry: Entry, before: Facts) -> Wording:
    match entry:
        case Opened():
            return Msg("Session opened under {doc}", doc=session.procedure.designation)
        case HeaderCorrected():
            fields = [*header_fields(session.procedure, before.header), *header_fields(session.procedure, entry.header)]
            changes = answers.changes(fields, before.header, entry.header)
            if not entry.reason:
                return Msg("Details completed. {changes}", changes=changes)
            text = Msg("Details corrected. {changes}", changes=changes)
            return join(". ", [text, *_dropped(session, before, entry.header)])
        case Finished():
            text = Msg("Session closed: {verdict}; the journal's hash began {hash}")
            return text(verdict=VERDICTS[entry.verdict], hash=entry.hash[:16])
        case Amended():
            return Msg("Reopened as revision {n}", n=before.revision + 1)
        case Supplied():
            return Msg("Given for FGIS Arshin. {changes}", changes=_supplied_changes(session, entry, before))
        case Issued(values=data):
            given = (join(" — ", [ISSUED[key], text or Msg("withdrawn")]) for key, text in data.items())
            return Msg("Recorded after closing: {x}", x=join("; ", given))
        case Recalled():
            text = Msg("Last verification found: {day}, session {id}")
            return text(day=moment(entry.day), id=entry.session)
        case AtArshin():
            return entry.words()
        case ClockMoved():
            return _of_clock(entry)
    return _plain(entry)


def _supplied_changes(session: Session, entry: Supplied, before: Facts) -> Wording:
    fields = header_fields(session.procedure, {**before.header, **entry.values})
    replaced = {key: before.supplied[key] for key in entry.values if key in before.supplied}
    return answers.changes(fields, replaced, entry.values)


def _of_clock(entry: ClockMoved) -> Wording:
    if entry.stepped > 0:
        return Msg("The computer's clock was set forward by {x}", x=span(entry.stepped))
    if entry.stepped < 0:
        return Msg("The computer's clock was set back by {x}", x=span(-entry.stepped))
    return Msg("The computer was restarted or replaced; the program cannot vouch for its clock across that")


def _of_step(session: Session, step: Step, entry: Entry, before: Facts) -> Wording:
    earlier = before.of(step.id)
    match entry:
        case work.Entered():
            fields = [*step.fields(session.context, earlier.values or {}), *step.fields(session.context, entry.values)]
            return _figures(fields, earlier.values, entry)
        case work.Injected() | work.Revised() if step.as_series:
            return _of_injection(step.as_series.row_fields(session.context), entry, earlier)
        case work.SeriesReopened():
            was = assess(session.procedure, before).get(step.id)
            text = Msg("series reopened for more injections. It had given: {x}")
            return text(x=join("; ", _results(was) if was else []))
        case Halted():
            return Msg("the series was stopped: {x}", x=thaw(entry.why))
        case work.SeriesClosed():
            closed = Msg("series closed")
            timed = Msg("{closed}; time stated: {x}", closed=closed)
            return timed(x=moment(typed_moment(entry.stated))) if entry.stated else closed
        case work.Repeated():
            return _abandoned(session, step, before)
    return _of_unattended(entry) or _plain(entry)


def _of_injection(fields: Sequence[Field], entry: work.Injected | work.Revised, earlier: StepFacts) -> Wording:
    if isinstance(entry, work.Revised):
        number, old = entry.injection, earlier.injections[entry.injection - 1].values
    else:
        number, old = len(earlier.injections) + 1, None
    return Msg("injection {n}, {figures}", n=number, figures=_figures(fields, old, entry))


def _of_unattended(entry: Entry) -> Wording | None:
    """The words for an entry about the room's log, the recorder or a watched folder. None for any other."""
    match entry:
        case LoneReading():
            label, unit = CONDITIONS[entry.condition]
            text = Msg("a lone reading was set apart: {what} {x}")
            return text(what=label, x=exact(entry.value, unit))
        case RoomLogged():
            ranges = join("; ", (join(" ", pair) for pair in logged_ranges([entry], CONDITIONS)))
            return Msg("the room's log: {ranges}", ranges=ranges)
        case RecordingEnded() if _cut_short(entry):
            stopped = Msg("recording stopped by the verifier")
            what = stopped if entry.state == "stopped" else Msg("recording broke off")
            return join(": ", [what, thaw(entry.problem)]) if entry.problem else what
        case Watching():
            # The folder's path is left out, because it means nothing away from this PC.
            began = Msg("began taking new files from a folder")
            return began if entry.folder else Msg("stopped taking files from a folder")
        case FileSeen():
            if entry.fault:
                return Msg("a file was refused: {fault}", fault=thaw(entry.fault))
            return Msg("a new file was taken from the folder")
    return None


def _plain(entry: Entry) -> Wording:
    return _PLAIN.get(entry.kind, join("", [entry.kind]))(**entry.model_dump(include={"injection", "doubt", "session"}))


def _figures(fields: Sequence[Field], old: Mapping[str, str] | None, entry: work.Figured) -> Wording:
    source, new = entry.source, entry.values
    parts: list[Wording] = [_ORIGINS[source.origin](name=file_name(source))]
    if old:
        parts = [join(", ", [Msg("corrected"), *parts]), answers.changes(fields, old, new)]
    elif new:
        parts.append(answers.listed(fields, new))
    if source.details.get("manual"):
        parts.append(Msg("The peak's bounds were set by hand"))
    if source.fault:
        parts.append(Msg("No figures: {fault}", fault=thaw(source.fault)))
    return join(". ", parts)


def _abandoned(session: Session, step: Step, before: Facts) -> Wording:
    """A repeat, with all that the attempt it replaces had shown: a retry must not hide a failure."""
    assessment = assess(session.procedure, before)
    if step.id not in assessment.context.plan:
        return Msg("started again")
    own, *derived = assessment.with_derived(step.id)
    found = [answers.listed(own.fields, own.facts.values)] if own.facts.values else []
    if step.as_series:
        fields = step.as_series.row_fields(assessment.context)
        for injection in own.facts.injections:
            text = Msg("injection {n}: {values}")
            found.append(
                text(n=injection.number, values=answers.listed(fields, injection.values) if injection.values else "—")
            )
    found += [line for outcome in (own, *derived) for line in _results(outcome)]
    text = Msg("started again. Attempt {n}, abandoned: {found}")
    return text(n=own.facts.attempt, found=join(". ", found or [Msg("no figures", "history")]))


def _dropped(session: Session, before: Facts, header: Values) -> Iterator[Wording]:
    """What the steps had shown that a corrected header no longer asks for."""
    kept = assess(session.procedure, replace(before, header=header))
    text = Msg("“{step}” no longer applies; it had given: {found}")
    for outcome in assess(session.procedure, before).outcomes:
        still = (now := kept.get(outcome.step.id)) and now.results
        if outcome.results and not still:
            yield text(step=outcome.step.title, found=join("; ", _results(outcome)))


def _results(outcome: Outcome) -> Iterator[Wording]:
    for result in outcome.results:
        line = join(" — ", [result.label, result.figures()[0]])
        judged = Msg("{line} (allowed {limit}: {mark})")
        mark = MARKS[bool(result.passed)] if outcome.valid else VOID
        yield line if result.limit is None else judged(line=line, limit=result.allowed(), mark=mark)
