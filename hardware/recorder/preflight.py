"""What can be known to go wrong before a job starts."""

import contextlib
import math
import shutil
from pathlib import Path

from chromtui.messages import Msg, UserError, inside
from chromtui.store.clock import Stamp
from hardware.device import ROLES
from hardware.drivers import driver_for
from hardware.drivers.base import FROM_TO, NEEDED, SignalDriver
from hardware.drivers.fields import split
from hardware.drivers.scpi_source import ScpiSource
from hardware.job import LINES, TRIGGERS, Job
from hardware.link import NO_MODEM_LINES, is_socket
from hardware.logind import logout_kills
from hardware.ports import twin_warning
from hardware.recorder.steps import line_time

_ROW_BYTES, _SPARE_BYTES = 28, 1 << 20
# Where a device does not say how fast it is.
_ASSUMED_HZ = 100
_POSITIVE = Msg("must be greater than zero")


def _need(condition: object, where: object, message: Msg = _POSITIVE) -> None:
    if not condition:
        raise UserError(message, where)


def check_job(job: Job) -> None:
    """Raises a UserError that names the job's field or the device's role. Opens nothing."""
    _need(job.kind != "staircase" or job.levels, "levels", NEEDED)
    _need(0 < job.length < math.inf, "duration")
    _need(1 <= job.count <= 999, "count", FROM_TO(least=1, most=999))
    _need(job.trigger in TRIGGERS and job.line in LINES, "trigger", Msg("no such trigger"))
    _need(all(width > 0 for _, _, width in job.peaks), "peaks")
    if job.not_before:
        Stamp.parse(job.not_before)
    if job.trigger == "cycle":
        text = Msg("the cycle cannot be shorter than a run")
        _need(job.duration <= job.cycle < math.inf, "cycle", text)
    if job.trigger == "marker":
        text = Msg("give the line's text; a number would pass for a sample")
        _need(job.marker.strip() and job.marker.isprintable() and not split(job.marker), "marker", text)
    if simulation := job.simulation:
        _need(1 <= simulation.speed <= 10_000, "speed", FROM_TO(least=1, most=10_000))
        _need(simulation.rate > 0, "rate")
        _need(0 < simulation.tail < 1, "tail", Msg("must be between 0 and 1"))
        _need(not simulation.area or min(simulation.width, simulation.retention) > 0, "width")
        text = Msg("the simulated autosampler sends a marker")
        _need(job.trigger in ("now", "marker") or (job.trigger == "key" and not simulation.area), "trigger", text)
    else:
        for role in job.roles:
            with inside(ROLES[role]):
                _check_device(job, role)


def _check_device(job: Job, role: str) -> None:
    _need(role in job.devices, "", Msg("not set up on the bench"))
    driver = driver_for(job.devices[role], role)
    if isinstance(driver, ScpiSource):
        tallest = max(map(abs, (0, *job.levels, *(height for _, height, _ in job.peaks))))
        text = Msg("the test needs {volts} V", volts=f"{tallest:g}")
        _need(tallest <= driver.range, "range", text)
    elif isinstance(driver, SignalDriver) and job.kind != "runs":
        text = Msg("this test compares volts with volts")
        _need(driver.unit == "V" and (role == "signal" or driver.factor == 1), "unit", text)
    elif isinstance(driver, SignalDriver):
        text = Msg("a voltmeter sends no marker lines")
        _need(driver.streams or job.trigger != "marker", "", text)
        _need(job.trigger != "modem" or not is_socket(driver.port), "", NO_MODEM_LINES)


def warnings(folder: Path, job: Job) -> list[Msg]:
    twins = (twin_warning(device.port) for device in job.devices.values())
    return [warning for warning in (_no_room(folder, job), _coarse(job), *twins, logout_kills()) if warning]


def _no_room(folder: Path, job: Job) -> Msg | None:
    rate = job.simulation.rate if job.simulation else _ASSUMED_HZ
    with contextlib.suppress(UserError, KeyError):
        if not job.simulation and isinstance(driver := driver_for(job.devices["signal"]), SignalDriver):
            rate = 1 / driver.period if driver.period else rate
    rows = job.length * {"runs": job.count * rate, "room": 1 / 20}.get(job.kind, 2 * rate)
    needed = _SPARE_BYTES + rows * _ROW_BYTES
    folder = folder.absolute()
    free = shutil.disk_usage(next(path for path in (folder, *folder.parents) if path.exists())).free
    text = Msg("The recording may need {needed} MB, and the disk has {free} MB: free some room.")
    return text(needed=math.ceil(needed / 1e6), free=int(free / 1e6)) if needed > free else None


def _coarse(job: Job) -> Msg | None:
    """A source on a serial line moves in steps, which scatter an area as step / width^1.5."""
    if job.kind != "playback" or job.simulation or not job.peaks or not job.areas:
        return None
    try:
        step = line_time(driver_for(job.devices["source"]).baud)
    except (UserError, KeyError):
        return None
    # At this width the scatter is a quarter of the instruction's 0.2 %, for a converter at 12.5 Hz.
    least = (step / 0.0049) ** (2 / 3)
    text = Msg(
        "At this baud rate the source moves in steps of about {step} ms. That alone can spoil the areas of peaks "
        "narrower than {width} s; for a test of areas use wider peaks or a faster line."
    )
    narrow = min(width for _, _, width in job.peaks) < least
    return text(step=round(step * 1000), width=math.ceil(least)) if narrow else None
