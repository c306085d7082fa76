"""The annexes: measurements and calculations, chromatograms, corrections, and files."""

from collections.abc import Iterator

from chromtui import __version__
from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import YES_NO
from procedures.definition.outcome import MARKS
from procedures.paperwork import chromatograms, results, series, sources
from procedures.paperwork.history import corrections, in_lines, room_log
from procedures.paperwork.model import Block, fields, lines
from procedures.session.session import Session
from procedures.steps.base import Derived
from procedures.steps.series import Series
from procedures.verdict.outcome import Outcome

_LETTERS = (Msg("A", "А"), Msg("B", "Б"), Msg("C", "В"), Msg("D", "Г"))
# What the verifier had at hand is the planner's input, and no part of what was done.
_UNSAID = ("flasks", "pipettes")


def compose(session: Session, tabled: set[str]) -> list[Block]:
    """`tabled` names the kinds of step whose tables the form has already printed."""
    files = sources.numbered(session)
    steps = [
        block
        for outcome in session.assessment.outcomes
        if outcome.judged or outcome.facts.begun
        for block in _step(session, outcome, files, outcome.step.kind in tabled)
    ]
    annexes = [
        (Msg("Measurements and calculations", "Измерения и расчёты"), steps),
        (Msg("Chromatograms", "Хроматограммы"), chromatograms.compose(session, files)),
        (Msg("Corrections, repeats and interruptions", "Исправления, повторы и перерывы"), _corrections(session)),
        (Msg("Files and checksums", "Файлы и контрольные суммы"), _files(session)),
    ]
    blocks = []
    for letter, (title, body) in zip(_LETTERS, (annex for annex in annexes if annex[1]), strict=False):
        blocks += [Block("annex", Msg("Annex {n}. {x}", "Приложение {n}. {x}", n=letter, x=title)), *body]
    return blocks


def _step(session: Session, outcome: Outcome, files: sources.Files, tabled: bool) -> list[Block]:
    step, context = outcome.step, session.context
    blocks = [
        Block("subheading", Msg("{title} (clause {n})", "{title} (п. {n})", title=step.title, n=step.clause)),
        *fields(_entered(outcome, files)),
    ]
    if not tabled:
        blocks += series.table(context, outcome)
    if not tabled or step.kind == "baseline":
        for table in outcome.tables:
            blocks += [] if table.title is step.title else [Block("text", join("", [table.title, ":"]))]
            blocks.append(Block("table", rows=[table.heading, *table.rows]))
    blocks += [*series.provenance(context, outcome, files), *series.comparison(context, outcome)]
    blocks += lines("items", _calculations(outcome))
    notes = [
        *outcome.notes,
        *(
            Msg("During this step, {x}.", "За время операции — {x}.", x=room_log(log))
            for log in outcome.facts.all(RoomLogged)
        ),
        *(Msg("Problem: {x}", "Отступление: {x}", x=problem) for problem in outcome.problems),
        *([Msg("Note. {x}", "Примечание. {x}", x=step.note)] if step.note else []),
    ]
    return [*blocks, *(Block("text", note) for note in notes)]


def _entered(outcome: Outcome, files: sources.Files) -> Iterator[tuple[object, object]]:
    facts, step = outcome.facts, outcome.step
    values = {key: text for key, text in (facts.values or {}).items() if key not in _UNSAID}
    if step.kind == "software":
        text = Msg("{found} (required: {required}) — {mark}", "{found} (требуется: {required}) — {mark}")
        for check in outcome.checks:
            yield check.label, text(found=check.found, required=check.required, mark=MARKS[check.passed])
    elif step.kind == "conditions" and outcome.tables:
        yield (
            Msg("Measured at", "Время измерения"),
            join("", map(moment, step.moments(outcome))) if step.moments(outcome) else None,
        )
    elif values.get("passed") == "yes":
        # A record answers a whole checklist with one word.
        yield from ((item, YES_NO["yes"]) for item in getattr(step, "items", ()))
        yield from in_lines(outcome.fields, {key: text for key, text in values.items() if key != "passed"})
    else:
        yield from in_lines(outcome.fields, values)
    if isinstance(step, Series) and (stated := step.stated(outcome)):
        yield step.stated_time.label, moment(stated.at)
    if facts.attempt > 1:
        yield Msg("Attempt", "Попытка"), facts.attempt
    if (values or facts.source.file) and not isinstance(step, Derived | Series):
        yield Msg("Source of these data", "Источник данных"), sources.origin(facts.source, files)


def _calculations(outcome: Outcome) -> Iterator[Wording]:
    for result in outcome.results:
        parts: list[Wording] = [join(": ", [results.name(result), result.figures()[0]])]
        if result.limit is not None:
            text = Msg("{value}, allowed {limit} — {mark}", "{value}, допускается {limit} — {mark}")
            mark = result.mark if outcome.valid else results.mark(outcome, result)
            parts = [text(value=parts[0], limit=result.allowed(), mark=mark)]
        if result.working:
            parts.append(Msg("Working: {x}", "Расчёт: {x}", x=result.working))
        yield join(". ", parts)


def _corrections(session: Session) -> list[Block]:
    entry = Msg("Entry {n} ({when}, {who}). {what}", "Запись {n} ({when}, {who}). {what}")
    texts = (
        join(
            ". ",
            [
                entry(n=line.number, when=line.when, who=line.who, what=line.what),
                *([Msg("Reason: {x}", "Причина: {x}", x=line.reason)] if line.reason else []),
            ],
        )
        for line in corrections(session)
    )
    return lines("items", texts) or [Block("text", Msg("There were none.", "Не было."))]


def _files(session: Session) -> list[Block]:
    return [
        *fields(
            [
                (Msg("Session", "Сеанс"), session.id),
                (Msg("Linked to session", "Связан с сеансом"), session.group if session.group != session.id else None),
                (Msg("Entered from the record", "Файл записи"), session.facts.opening.record),
                (Msg("Program", "Программа"), f"chromtui {__version__}"),
            ]
        ),
        Block("text", Msg("Files in the session's folder, with SHA-256:", "Файлы в папке сеанса и их SHA-256:")),
        *sources.listing(session),
        Block(
            "seal",
            Msg(
                "The journal's hash (SHA-256) follows; the command chromtui check prints it too. It shows whether "
                "the journal was changed afterwards, and is not an electronic signature.",
                "Ниже приведён хеш журнала (SHA-256); его же выводит команда chromtui check. Он позволяет обнаружить "
                "последующие изменения журнала и не является электронной подписью.",
            ),
        ),
    ]
