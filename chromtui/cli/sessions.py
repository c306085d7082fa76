"""`list` and `run`."""

from pathlib import Path

import click

from chromtui.cli.common import command, json_option, reader_may_leave, show, show_json, warn
from chromtui.messages import Msg, join, language

_EXIT_CODES = {"fit": 0, "unfit": 1, "incomplete": 3}


@command("list", Msg("List the sessions, unfinished ones first.", "Список сеансов, сначала незавершённые."))
@json_option
def list_command(as_json: bool) -> None:
    from procedures.session.catalog import list_sessions

    summaries, faults = list_sessions()
    for fault in faults:
        warn(fault)
    if as_json:
        show_json(
            [{key: getattr(each, key) for key in ("id", "procedure", "verdict", "step", "demo")} for each in summaries]
        )
        return
    for each in summaries:
        show(each.id, "", each.instrument(), "", each.state())
    if not summaries:
        show(Msg("No sessions yet. `chromtui` starts one.", "Сеансов пока нет. Новый начинают командой `chromtui`."))


@command(
    "run",
    Msg(
        "Make a session from a record file, with no screen. Exits with 0 for fit, 1 unfit, 2 bad input, 3 incomplete.",
        "Создать сеанс из файла записи, без экранов. Коды: 0 пригоден, 1 непригоден, 2 ошибка, 3 не завершено.",
    ),
)
@click.argument("record", metavar="RECORD.toml")
@json_option
def run_command(record: str, as_json: bool) -> int:
    from procedures.intake.record import import_record
    from procedures.paperwork.closing import finish, write_protocol
    from procedures.session.summary import VERDICTS

    session, unused = import_record(Path(record).absolute())
    assessment = session.assessment
    protocol = (
        write_protocol(session, language()) if assessment.verdict == "incomplete" else finish(session, language())
    )
    warnings = [
        *unused,
        *assessment.warnings,
    ]
    with reader_may_leave():
        if as_json:
            show_json(
                {
                    "session": session.id,
                    "verdict": assessment.verdict,
                    "protocol": str(protocol),
                    "problems": [str(problem) for problem in assessment.problems],
                    "reasons": [str(reason) for reason in assessment.reasons],
                    "warnings": [str(warning) for warning in warnings],
                    "results": assessment.results_json(),
                }
            )
        else:
            for result in assessment.results.values():
                show(join(": ", [result.label, join("  ", [result.figures()[0], result.allowed(), result.mark])]))
            for remark in (*assessment.reasons, *assessment.problems, *warnings):
                show("!", remark)
            show(Msg("Verdict: {verdict}", "Заключение: {verdict}", verdict=VERDICTS[assessment.verdict]))
            show(Msg("Session: {id}\nProtocol: {path}", "Сеанс: {id}\nПротокол: {path}", id=session.id, path=protocol))
    return _EXIT_CODES[assessment.verdict]
