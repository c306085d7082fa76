"""Starting the recorder's process."""

import json
import os
from dataclasses import asdict, replace
from pathlib import Path

from chromtui.messages import Msg, UserError, explained
from chromtui.store.files import sync_folder, write_atomic, write_json
from hardware.job import Job
from hardware.recorder.control import claim, reset
from hardware.recorder.preflight import check_job
from hardware.recorder.preview import PREVIEW, blank_preview
from hardware.recorder.results import JOB
from hardware.recorder.state import STATE, blank_state, from_both
from hardware.spawn import READY, start


def launch(folder: Path, job: Job, unattended: bool = False) -> None:
    """Returns once the ports are open. A folder in which nothing was recorded may be used again.

    With nobody there to try again, as after a reboot, an `unattended` job waits for a port that will not open.
    """
    check_job(job)
    folder = folder.absolute()
    devices = {
        role: device if "://" in device.port else replace(device, port=str(Path(device.port).absolute()))
        for role, device in job.devices.items()
    }
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        sync_folder(folder.parent)
        control = claim(folder)
        try:
            _start(folder, replace(job, devices=devices), control, unattended)
        finally:
            os.close(control)


def _start(folder: Path, job: Job, control: int, unattended: bool) -> None:
    if any(folder.glob("run-*.csv")):
        raise UserError(Msg("this folder already holds a recording"), folder)
    write_atomic(folder / STATE, blank_state(job.count))
    reset(control)
    if job.kind == "runs" and job.trigger != "now":
        write_atomic(folder / PREVIEW, blank_preview())
    write_json(folder / JOB, {"format": 1, "job": asdict(job)})
    answer = start("hardware.recorder.process", folder, control, "yes" if unattended else "")
    if answer.stdout.decode() == READY:
        return
    try:
        refusal = from_both(json.loads(answer.stdout))
    except ValueError:
        why = answer.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        refusal = Msg("the recorder did not start: {why}", why=why)
    raise UserError(refusal)
