"""Whole procedures: a record goes in, and its results, limits, verdict and protocol must come out as known."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pydantic import ValidationError

from chromtui.figures import headed
from chromtui.formats.small_files import parse_toml, read_small
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, join, language, say
from procedures.definition.entries.closing import Verdict
from procedures.definition.model import Model
from procedures.intake.record import import_record
from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.selftest.trial import Trial, broken, figure
from procedures.session.summary import VERDICTS
from procedures.steps.procedure_file.errors import first_fault

SHIPPED = Path(__file__).with_name("known")
ANSWERS = "answers.toml"


class Answer(Model):
    value: float
    limit: float | None = None
    # The arithmetic, for people. It is never evaluated.
    by: str = ""


class Case(Model):
    record: str
    change: list[tuple[str, str]] = []
    verdict: Verdict
    results: dict[str, Answer] = {}

    def text(self, folder: Path) -> str:
        text = decode(read_small(folder / self.record))
        for old, new in self.change:
            if old not in text:
                raise UserError(Msg("“{text}” is not in it", text=old), self.record)
            text = text.replace(old, new)
        return text


class Answers(Model):
    cases: list[Case]


def cases(folder: Path) -> list[Case]:
    data = read_small(path := folder / ANSWERS)
    try:
        return Answers.model_validate(parse_toml(data)).cases
    except ValidationError as error:
        raise first_fault(error, data).inside(path) from None


def procedure_of(case: Case, folder: Path) -> str:
    return str(parse_toml(case.text(folder).encode()).get("procedure")).lower()


def trials(case: Case, folder: Path, scratch: Path) -> Iterator[Trial]:
    """`scratch` holds a copy of the folder, so that a record finds the files beside it."""
    what = Msg("Verdict")
    try:
        (path := scratch / case.record).write_text(case.text(folder), encoding="utf-8")
        session = import_record(path)[0]
        assessment = session.assessment
        if assessment.verdict != "incomplete":
            finish(session, language())
        faults = check(session.folder)
    except Exception as error:
        yield broken(what, VERDICTS[case.verdict], error)
        return
    got: object = VERDICTS[assessment.verdict]
    if assessment.verdict != case.verdict:
        got = join(". ", [got, *assessment.reasons[:1], *assessment.problems[:1]])
    what = join(", ", [what, assessment.context.detector.short])
    yield Trial(what, VERDICTS[case.verdict], got, assessment.verdict == case.verdict)
    for name, answer in case.results.items():
        if not (result := assessment.results.get(name)):
            yield figure(f"  {name}", lambda: None, answer.value)
            continue
        label = join("", ["  ", headed(result.label, result.unit)])
        trial = figure(label, partial(float, result.value), answer.value)
        limit = figure(Msg("    its limit"), partial(getattr, result, "limit"), answer.limit or 0)
        yield trial
        if answer.limit is not None and not limit.passed:
            yield limit
    if faults:
        yield Trial(Msg("  Journal and protocol"), Msg("intact"), say(faults[0]), False)
