"""The recorder's process, and the two that may go with it."""

import contextlib
import json
import os
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from chromtui.messages import Msg, UserError
from chromtui.store.files import home
from hardware.job import Job
from hardware.probe import read_once
from hardware.recorder.archive import Archive
from hardware.recorder.launcher import READY
from hardware.recorder.results import read_job
from hardware.recorder.state import both
from hardware.recorder.work import Work
from hardware.spawn import call_me, command


def main(path: str, control: str, unattended: str = "") -> None:
    # A second fork: the launcher has no child left to reap, and no port can become our terminal.
    if os.fork():
        os._exit(0)
    call_me("chromtui-rec")
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    folder = Path(path)
    job = read_job(folder)
    if os.environ.get("CHROMTUI_HOME"):
        os.environ["CHROMTUI_HOME"] = str(home())  # It may be relative.
    os.chdir("/")
    with _guard(job), _bench(job) as job:
        archive = Archive(folder)
        work = Work(job, archive, int(control), bool(unattended))
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: setattr(work, "terminated", True))
        state, problem = work.run(ready=lambda: _answer(READY))
    if state != "interrupted":
        archive.report(state, problem)
        archive.flush()
    os.close(int(control))  # Before the answer, so that a refused launch can be tried again at once.
    _answer(json.dumps(both(problem or Msg("stopped", "остановлено"))))
    os._exit(0)


def _answer(text: str) -> None:
    """Closes the pipes on which the launcher waits, so it hears only the first answer."""
    with contextlib.suppress(OSError):  # The launcher may be dead already.
        os.write(1, text.encode())
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


@contextlib.contextmanager
def _bench(job: Job) -> Iterator[Job]:
    """The job with simulated devices in place of any others. Their process ends with its input, so with us."""
    if not job.simulation:
        yield job
        return
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command("hardware.simulator.bench"), stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True
    ) as bench:
        assert bench.stdin and bench.stdout
        print(json.dumps(job.to_json()), file=bench.stdin, flush=True)
        yield Job.from_json(json.loads(bench.stdout.readline()))


@contextlib.contextmanager
def _guard(job: Job) -> Iterator[None]:
    """A child that switches the source off if we are killed outright."""
    if job.simulation or "source" not in job.roles:
        yield
        return
    listening, speaking = os.pipe()
    if not (child := os.fork()):
        os.close(speaking)
        _answer("")
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        if not os.read(listening, 1):
            for _ in range(3):  # The dying parent may still hold the port.
                time.sleep(0.2)
                with contextlib.suppress(UserError):
                    read_once(job.devices["source"])
                    break
        os._exit(0)
    yield
    with contextlib.suppress(OSError):
        os.write(speaking, b".")
    os.waitpid(child, 0)
