"""`chromtui record`: one recording outside any session."""

import contextlib
import secrets
import shutil
import sys
import time
from pathlib import Path
from typing import Any

import click

from chromtui.cli.common import command, option, show, warn
from chromtui.cli.device_options import EXISTS, device_options, given_device
from chromtui.figures import span
from chromtui.messages import Msg, UserError, inside, say
from chromtui.store.files import home
from chromtui.units import parse_duration
from hardware import recorder
from hardware.job import Job

_STALE_AFTER_S, _INTERRUPTED = 3600, 130
_STARTED = Msg("Recording {length} to {path}. It goes on if this terminal is lost; Ctrl+C stops it.")
_GAPS = Msg("Gaps in the signal: {n}; they are marked in the file.")
_PROGRESS = Msg("{passed} of {length}")


@command("record", Msg("Make one recording outside any session."))
@click.argument("port")
@option("--duration", required=True, about=Msg("Such as 90s or 30min."))
@option("--out", required=True, metavar="FILE.csv", about=Msg("The file to create."))
@device_options
def record_command(port: str, duration: str, out: str, **settings: Any) -> int:
    with inside("--duration"):
        seconds = parse_duration(duration)
    path = Path(out).absolute()
    job = Job({"signal": given_device(port, "signal", **settings)}, duration=seconds, out=str(path))
    recorder.check_job(job)
    warn(*recorder.warnings(path.parent, job))
    folder = _new_folder()
    try:
        _launch(folder, job, path)
        warn(_STARTED(length=span(seconds), path=out))
        status = _follow(folder, path, seconds)
    finally:
        if not recorder.status(folder).alive:
            shutil.rmtree(folder, ignore_errors=True)
    if not path.stat().st_size:
        path.unlink()
    if status.state == "stopped":
        warn(Msg("Stopped early."))
        return _INTERRUPTED
    if status.state != "finished" and status.problem:
        raise UserError(status.problem, out if path.exists() else "")
    if gaps := status.runs[0].gaps:
        warn(_GAPS(n=gaps))
    show(Msg("Recorded: {path}", path=out))
    return 0


def _new_folder() -> Path:
    """The recorder's own files stay in the data folder. Those left by lost terminals are swept here."""
    root = home() / "recordings"
    for old in root.glob("*"):
        with contextlib.suppress(OSError):
            if time.time() - old.stat().st_mtime > _STALE_AFTER_S and not recorder.status(old).alive:
                shutil.rmtree(old)
    return root / secrets.token_hex(6)


def _launch(folder: Path, job: Job, path: Path) -> None:
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise UserError(EXISTS, path) from None
    try:
        recorder.launch(folder, job)
    except UserError:
        path.unlink()
        raise


def _follow(folder: Path, path: Path, seconds: float) -> recorder.Status:
    follower, passed, told = recorder.Follower(path), 0.0, None
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    while True:
        try:
            status = recorder.status(folder)
            # A figure in the words changes all the time; the trouble is the same.
            trouble = status.problem and [letter for letter in say(status.problem) if letter.isalpha()]
            if status.problem and trouble != told and status.state not in ("failed", "interrupted"):
                click.echo(clear + say(status.problem), err=True)
            told = trouble
            if not status.alive:
                click.echo(clear, err=True, nl=False)
                return status
            if clear:
                passed = max(follower.read()[0], default=passed)
                click.echo(clear + say(_PROGRESS(passed=span(passed), length=span(seconds))), err=True, nl=False)
            time.sleep(0.25)
        except KeyboardInterrupt:
            recorder.stop(folder)
