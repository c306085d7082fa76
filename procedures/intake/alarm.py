"""The lab's own command, run when a person is needed. It gets the event as JSON on standard input, and no shell."""

import contextlib
import json
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from chromtui.messages import Msg, UserError, explain, explained, language, say
from chromtui.store.clock import Stamp
from chromtui.store.settings import save_setting, setting
from procedures.session.summary import Call, Summary, call_for

_PATIENCE_S = 30


def _arguments() -> list[str]:
    saved = setting("alarm")
    return [str(each) for each in saved] if isinstance(saved, list) else []


def command() -> str:
    return shlex.join(_arguments())


def set_command(text: str) -> None:
    """Words are split as a shell would split them, but nothing is expanded. An empty text removes the command."""
    try:
        arguments = shlex.split(text)
    except ValueError:
        raise UserError(Msg("a quote is not closed"), "alarm") from None
    if {"|", ">", ">>", "<", "&&", "||", ";"} & set(arguments):
        text_ = Msg("it is not run by a shell; put pipes and redirections in a script, and name that")
        raise UserError(text_, "alarm")
    if arguments:
        if not (program := shutil.which(os.path.expanduser(arguments[0]))):  # noqa: PTH111 (it never raises)
            missing = Msg("there is no program “{name}” to run")
            raise UserError(missing(name=arguments[0]), "alarm")
        # The keeper may be started by cron, with another PATH.
        arguments[0] = str(Path(program).absolute())
    with explained():
        save_setting("alarm", arguments)


def sound(call: Call, summary: Summary | None) -> None:
    """Raises UserError where the command fails."""
    event = {
        "event": call["event"],
        "session": summary and summary.id,
        "step": call["step"] or None,
        "instrument": summary and say(summary.instrument()),
        "demo": bool(summary and summary.demo),
        "at": Stamp.now().at.isoformat(timespec="seconds"),
        "text": call["text"][language()],
        "texts": call["text"],
    }
    failed = Msg("the alarm command failed: {why}")
    try:
        # A file and not a pipe, which something that the command leaves running could hold open for ever.
        with tempfile.TemporaryFile() as said:
            process = subprocess.Popen(
                _arguments(), stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=said, start_new_session=True
            )
            try:
                process.communicate(json.dumps(event, ensure_ascii=False).encode() + b"\n", _PATIENCE_S)
            except subprocess.TimeoutExpired:
                with contextlib.suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
                late = Msg("it did not end in {n} s", n=_PATIENCE_S)
                raise UserError(failed(why=late)) from None
            said.seek(0)
            last = said.read(10_000).decode(errors="replace").strip().rpartition("\n")[2][:200]
    except OSError as error:
        raise UserError(failed(why=explain(error))) from None
    if process.returncode:
        code = Msg("exit code {n}. {said}", n=process.returncode, said=last)
        raise UserError(failed(why=code))


def try_command() -> None:
    if not command():
        raise UserError(Msg("no alarm command is set"))
    text = Msg("This is a test of chromtui's alarm.")
    sound(call_for("test", text), None)
