"""`status`, `watch` and `keep`."""

import click

from chromtui.cli.common import command, json_option, option, show, show_json, show_lines, warn
from chromtui.figures import moment
from chromtui.messages import Counted, Msg, UserError, inside, join, marked, say
from procedures.intake import alarm, keeper
from procedures.intake.status import Activity, activity
from procedures.session.catalog import find_folder, list_sessions, summary_of
from procedures.session.summary import Summary

_WATCHING = Msg("watching {folder}")


@command("status", Msg("Show what the open sessions are doing."))
@click.argument("session_id", metavar="[ID]", required=False)
@json_option
def status_command(session_id: str | None, as_json: bool) -> None:
    if session_id:
        summary = summary_of(folder := find_folder(session_id))
        found = [(summary, activity(summary, folder))]
    else:
        summaries, faults = list_sessions()
        found = [(each, activity(each)) for each in summaries if each.is_open]
        warn(*faults)
    if as_json:
        show_json([_as_json(*pair) for pair in found])
        return
    for pair in found:
        _show(*pair)
    if not found:
        show(Msg("No session is open."))


def _as_json(summary: Summary, doing: Activity) -> dict[str, object]:
    return {
        "id": summary.id,
        "step": summary.step,
        "recording": doing.recording,
        "due": doing.due and doing.due.isoformat(timespec="seconds"),
        "attention": [say(text) for text in doing.attention],
        "armed": doing.armed,
        "watching": doing.watching or None,
        "injections": summary.injections,
    }


def _show(summary: Summary, doing: Activity) -> None:
    show(summary.id, "", summary.instrument(), "", summary.state())
    parts = [
        doing.recording and Msg("recording", "status"),
        doing.armed and Msg("the recording is armed"),
        doing.watching and _WATCHING(folder=doing.watching),
        summary.injections and Counted("{n} injection", "{n} injections", n=summary.injections),
        doing.due and Msg("the wait's end: {when}", when=moment(doing.due)),
    ]
    if any(parts):
        show("   ", join("; ", filter(None, parts)))
    show_lines(*marked(doing.attention, "  !"))


@command(
    "watch",
    Msg("Take each new file in a folder into the session's current series. It returns at once."),
)
@click.argument("session_id", metavar="ID")
@click.argument("folder", required=False)
@option("--stop", is_flag=True, about=Msg("Stop watching."))
@option("--existing", is_flag=True, about=Msg("Take the files already there too."))
@option("--pattern", default="*", about=Msg("Names to take, such as '*.cdf'."))
@option("--peak", metavar="TIME", about=Msg("When the control peak comes: 2.8min."))
@option("--channel", about=Msg("A number from 1, or a name."))
@option("--figures", metavar="ours|vendor", about=Msg("Whose figures to use."))
@option("--unit", about=Msg("For files that state no unit."))
@option("--time-unit", metavar="s|min", about=Msg("For files that state none."))
def watch_command(
    session_id: str, folder: str | None, stop: bool, existing: bool, pattern: str, **reading: str | None
) -> None:
    from hardware.logind import logout_kills
    from procedures.definition.fields import parse
    from procedures.intake import injections, watching
    from procedures.session.session import Session

    if stop == bool(folder):
        raise UserError(Msg("give either a folder or --stop"), "FOLDER")
    session = Session(find_folder(session_id))
    if not folder:
        watched = [step for step in injections.all_series(session) if session.facts.of(step.id).watched]
        for step in watched if session.facts.is_open else ():
            watching.end(session, step)
        show(Msg("No folder is being watched now."))
        return
    step = watching.current_series(session)
    options = injections.usual_options(session, step) | {key: text for key, text in reading.items() if text}
    for key, complaint in parse(injections.option_fields(session, step), options).complaints.items():
        raise UserError(complaint, "--" + key.replace("_", "-"))
    with inside(folder):
        path = watching.watch_fields()[0].read(folder)
    watching.begin(session, step, path, pattern, existing, options)
    show(join(": ", [step.title, _WATCHING(folder=path)]))
    if caution := logout_kills():
        warn(caution)
    if "peak" not in options:
        text = Msg(
            "The control peak's time is not known. If files have several peaks, pick it on screen or give --peak."
        )
        warn(text)


@command(
    "keep",
    Msg("Restart the unattended work of all open sessions, as after a reboot."),
)
@option(
    "--alarm",
    "alarm_command",
    metavar="COMMAND",
    about=Msg("Set the command that is run when a person is needed; '' removes it."),
)
@option("--try-alarm", is_flag=True, about=Msg("Run that command with a test event."))
def keep_command(alarm_command: str | None, try_alarm: bool) -> int:
    if alarm_command is not None:
        alarm.set_command(alarm_command)
    if try_alarm:
        alarm.try_command()
    if alarm_command is not None or try_alarm:
        show(Msg("Alarm command: {command}", command=alarm.command() or "—"))
    summaries, faults = list_sessions()
    kept, failed = keeper.keep_all(summaries, wait=True)
    warn(*faults, *failed)
    for summary in (summary_of(each.folder) for each in kept):
        _show(summary, activity(summary))
    if not kept and not failed:
        show(Msg("No session has unattended work."))
    return 2 * bool(failed)
