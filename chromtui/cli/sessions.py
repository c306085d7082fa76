"""`list` and `run`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from chromtui.cli.common import command, json_option, option, reader_may_leave, show, show_json, show_lines, warn
from chromtui.messages import Msg, join, language, marked, say
from procedures.session.summary import VERDICTS

if TYPE_CHECKING:
    from procedures.verdict.assessment import Assessment

_EXIT_CODES = {"fit": 0, "unfit": 1, "incomplete": 3}
_UNCONFIRMED = Msg("The doubt {id} is not confirmed.")


@command("list", Msg("List the sessions, unfinished ones first."))
@json_option
def list_command(as_json: bool) -> None:
    from procedures.session.catalog import list_sessions

    summaries, faults = list_sessions()
    warn(*faults)
    if as_json:
        show_json(
            [{key: getattr(each, key) for key in ("id", "procedure", "verdict", "step", "demo")} for each in summaries]
        )
        return
    for each in summaries:
        show(each.id, "", each.instrument(), "", each.state())
    if not summaries:
        show(Msg("No sessions yet. `chromtui` starts one."))


@command(
    "run",
    Msg("Make a session from a record file, with no screen. Exits with 0 for fit, 1 unfit, 2 bad input, 3 incomplete."),
)
@click.argument("record", metavar="RECORD.toml")
@option(
    "--strict",
    is_flag=True,
    about=Msg("An unconfirmed doubt makes it incomplete."),
)
@json_option
def run_command(record: str, strict: bool, as_json: bool) -> int:
    from procedures.intake.record import import_record

    session, remarks = import_record(Path(record).absolute())
    # Only now, so that a bad record is refused sooner.
    from procedures.intake import keeper
    from procedures.paperwork.protocol.closing import finish, write_protocol
    from procedures.paperwork.protocol.signing import omissions

    assessment = session.assessment
    held = [_UNCONFIRMED(id=doubt.id) for doubt in assessment.open_doubts if strict]
    verdict = "incomplete" if held else assessment.verdict
    protocol = write_protocol(session, language()) if verdict == "incomplete" else finish(session, language())
    keeper.keep(session.summary(), session.folder)
    problems = [*assessment.problems, *held]
    reasons = assessment.reasons if verdict == "unfit" else []
    warnings = [*remarks, *assessment.warnings, *(omissions(session) if session.facts.finish else ())]
    with reader_may_leave():
        if as_json:
            show_json(
                {
                    "session": session.id,
                    "verdict": verdict,
                    "protocol": str(protocol),
                    "problems": [str(problem) for problem in problems],
                    "reasons": [str(reason) for reason in reasons],
                    "warnings": [str(warning) for warning in warnings],
                    "doubts": [
                        {"id": doubt.id, "text": say(assessment.worded(doubt)), "confirmed": bool(doubt.confirmed)}
                        for doubt in assessment.doubts
                    ],
                    "results": assessment.results_json(),
                    "steps": {
                        each.step.id: {one.name: one.signed() for one in each.results}
                        for each in assessment.outcomes
                        if each.results
                    },
                }
            )
        else:
            _show_results(assessment)
            show_lines(*marked([*reasons, *problems, *warnings]))
            for doubt in assessment.doubts:
                stood_by = [Msg("Confirmed: {why}", why=doubt.confirmed)] * bool(doubt.confirmed)
                show("?", f"[{doubt.id}]", assessment.worded(doubt), *stood_by)
            show(Msg("Verdict: {verdict}", verdict=session.procedure.worded(VERDICTS[verdict])))
            show(Msg("Session: {id}\nProtocol: {path}", id=session.id, path=protocol))
    return _EXIT_CODES[verdict]


def _show_results(assessment: "Assessment") -> None:
    labels = Counter(result.label for outcome in assessment.outcomes for result in outcome.results)
    for outcome in assessment.outcomes:
        for result in outcome.results:
            shared = labels[result.label] > 1
            label = join(", ", [result.label, outcome.step.title]) if shared else result.label
            show(join(": ", [label, join("  ", [result.figures()[0], result.allowed(), result.mark])]))
