"""The recorder's process, and the two that may go with it."""

import contextlib
import json
import os
import signal
import subprocess
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from chromtui.messages import Msg, UserError
from hardware.job import Job
from hardware.probe import read_once
from hardware.recorder.archive import Archive
from hardware.recorder.results import read_job
from hardware.recorder.state import both
from hardware.recorder.work import Work
from hardware.spawn import answer, command, detach


def main(path: str, control: str, unattended: str = "") -> None:
    detach("chromtui-rec")
    folder = Path(path)
    job = read_job(folder)
    with _guard(job), _bench(job) as job:
        archive = Archive(folder)
        work = Work(job, archive, int(control), bool(unattended))
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: setattr(work, "terminated", True))
        state, problem = work.run(ready=answer)
    if state != "interrupted":
        archive.report(state, problem)
        archive.flush()
    os.close(int(control))  # Before the answer, so that a refused launch can be tried again at once.
    answer(json.dumps(both(problem or Msg("stopped"))))
    os._exit(0)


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
        print(json.dumps(asdict(job)), file=bench.stdin, flush=True)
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
        answer("")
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
