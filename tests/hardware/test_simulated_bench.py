"""The simulated bench, and the converter tests on it and on emulators that run by the clock."""

import json
import os
import signal
from contextlib import ExitStack
from dataclasses import asdict, replace

import numpy as np
import pytest

from chromtui.analysis.drift import measure_drift
from chromtui.analysis.noise import measure_noise
from chromtui.analysis.peaks import find_peaks, integrate
from chromtui.messages import UserError, say
from chromtui.store.clock import Stamp
from chromtui.trace import Trace
from hardware.job import Job, Simulation
from hardware.recorder import launch, read_room, read_staircase, status, stop, warnings
from hardware.recorder.steps import area, choose_step, chromatogram, repayment
from hardware.simulator.devices import Converter
from hardware.simulator.scpi import Source, Voltmeter
from tests.hardware.rig import ended, grows, is_gone, processes, rows
from tests.support import wait_for

FID = Simulation(10_000, 7, "A", 10, 1e-11, 5e-14, 2e-12, 170, 5, 1e-9, area_rsd=0.8, retention_rsd=0.1)
ADC = Simulation(10_000, 7, "V", 12.5, noise=6e-6)
SERIES = Job(count=10, duration=240, trigger="marker", marker="INJECT", simulation=FID)
LEVELS = tuple(step / 10 for step in range(11))


def traces(folder, job):
    launch(folder, job)
    end = ended(folder)
    assert (end.state, [(run.outcome, run.gaps) for run in end.runs]) == ("finished", [("complete", 0)] * job.count)
    assert all("\n# simulated: yes" in run.path.read_text() for run in end.runs)
    return [Trace(*rows(run.path)) for run in end.runs]


def test_a_job_survives_json():
    job = replace(SERIES, levels=LEVELS, peaks=((1, 2, 3),), devices={"signal": (c := Converter()).device(unit="V")})
    c.unplug()
    assert Job.from_json(json.loads(json.dumps(asdict(job)))) == job


@pytest.mark.parametrize("rate", [2, 5, 20])
def test_the_baseline_has_the_noise_and_drift_asked_for(folder, rate):
    [trace] = traces(folder, Job(duration=1800, simulation=replace(FID, area=0, rate=rate)))
    assert trace.time == pytest.approx(np.arange(1800 * rate + 1) / rate)
    assert measure_noise(trace.between(0, 600), "peak-to-peak").value / FID.noise == pytest.approx(1, abs=0.2)
    assert measure_drift(trace, "slope") / FID.drift == pytest.approx(1, abs=0.02)


def test_injections_vary_and_the_bad_one_is_small(folder):
    found = [find_peaks(trace) for trace in traces(folder, replace(SERIES, simulation=replace(FID, bad_injection=3)))]
    assert all(solvent.height > 3 * control.height for solvent, control in found)
    areas = np.array([control.area / FID.area for _, control in found])
    assert areas[2] == pytest.approx(0.6, abs=0.02)
    assert np.delete(areas, 2).mean() == pytest.approx(1, abs=0.01)
    assert 0.003 < np.delete(areas, 2).std() < 0.016
    assert [control.retention for _, control in found] == pytest.approx([170] * 10, abs=0.7)
    assert [control.width for _, control in found] == pytest.approx([5] * 10, rel=0.02)


@pytest.mark.parametrize(
    "job", [replace(SERIES, count=2), Job(kind="playback", duration=60, peaks=((30, 0.5, 3),), simulation=ADC)]
)
def test_a_seed_gives_the_same_samples_at_any_speed_and_when_armed(tmp_path, job):
    def samples(name, job, **changes):
        job = replace(job, simulation=replace(job.simulation, **changes))
        return [list(trace.signal) for trace in traces(tmp_path / name, job)]

    fast = samples("fast", job)
    assert samples("slow", replace(job, not_before=str(Stamp.now()), delay=0.5), speed=job.duration * 8) == fast
    assert samples("other", job, seed=8) != fast


@pytest.mark.parametrize("how", ["stop", "kill the recorder", "kill the bench"])
def test_no_process_is_left_behind(folder, how):
    launch(folder, replace(SERIES, simulation=replace(FID, speed=10)))
    grows(folder / "run-001.csv")
    recorder, bench = processes(folder)
    stop(folder) if how == "stop" else os.kill(bench if "bench" in how else recorder, signal.SIGKILL)
    assert (
        ended(folder).state == {"stop": "stopped", "kill the recorder": "interrupted", "kill the bench": "failed"}[how]
    )
    wait_for(lambda: is_gone(recorder) and is_gone(bench))


@pytest.mark.parametrize("unit", ["µS/cm", "counts"])
def test_any_unit_passes_through_and_a_peak_may_tail(folder, unit):
    odd = replace(FID, unit=unit, tail=0.8, noise=0, drift=0, level=0, area_rsd=0, retention_rsd=0)
    [trace] = traces(folder, Job(duration=200, simulation=odd))
    assert f"time (s),signal ({unit})" in (folder / "run-001.csv").read_text()
    peak = trace.between(150, 200)
    assert peak.time[peak.signal > 0.499 * peak.signal.max()][[0, -1]] == pytest.approx([169, 174])


def test_the_simulated_room_is_logged(folder):
    launch(folder, Job(kind="room", duration=1e6, simulation=ADC))
    wait_for(lambda: len(read_room(folder)) > 1)
    assert (folder / "room.csv").read_text().startswith("# simulated")


@pytest.mark.parametrize(("bow", "linear"), [(0, True), (4e-5, False)])
def test_the_staircase_tells_a_bowed_converter_from_a_good_one(folder, bow, linear):
    traces(folder, Job(kind="staircase", levels=LEVELS, simulation=replace(ADC, bow=bow, gain_error=1e-3)))
    reference, converter = np.array(read_staircase(folder)).T
    assert reference == pytest.approx(LEVELS, abs=3e-5)
    line = np.polyfit(reference, converter, 1)
    assert line[0] == pytest.approx(1.001, abs=1e-5)
    assert (abs(converter - np.polyval(line, reference)).max() <= 1e-5) == linear


@pytest.mark.parametrize(("gain_error", "good"), [(0, True), (0.005, False)])
def test_playback_meets_the_instructions_limits_on_a_good_converter(folder, gain_error, good):
    peaks = tuple((19.03 + 30 * i, 0.9 / 2**i, 5.0) for i in range(10))
    job = Job(kind="playback", duration=310, peaks=peaks, simulation=replace(ADC, gain_error=gain_error))
    [trace] = traces(folder, job)
    passed = []
    for time, height, width in peaks:
        found = integrate(trace, time - 13.5, time + 13.5)
        limit = (0.2 + 200 * ADC.noise / height) / 100
        passed += [abs(found.height / height - 1) <= limit, abs(found.area / (1.064467 * height * width) - 1) <= limit]
        assert abs(found.retention - time) <= 0.2 / ADC.rate + 0.1 * width
    assert all(passed) == good
    # The source's steps are there: the samples stray from the smooth peak far beyond the noise.
    first = trace.between(10, 30)
    smooth = 0.9 * (1 + gain_error) * np.exp(-np.log(16) * ((first.time - 19.03) / 5) ** 2)
    assert abs(first.signal - smooth).max() > 500 * ADC.noise
    assert rows(folder / "reference.csv")[1] == pytest.approx(trace.signal / (1 + gain_error), abs=1e-5)


@pytest.fixture
def wired():
    """A source, and the devices of a bench on which it feeds a voltmeter and a converter in real time."""
    with ExitStack() as stack:
        source = stack.enter_context(Source())
        voltmeter = stack.enter_context(Voltmeter(lambda: source.volts))
        converter = stack.enter_context(Converter(lambda t: 1010 * source.volts, 50))
        signal = converter.device(unit="mV", rate="50")
        yield source, {"source": source.device(), "voltmeter": voltmeter.device(), "signal": signal}


def test_a_staircase_by_the_clock(folder, wired):
    source, devices = wired
    launch(folder, Job(devices, "staircase", levels=(0.2, 0.9), settle=0.3, dwell=1))
    assert ended(folder).state == "finished"
    assert np.array(read_staircase(folder)) == pytest.approx(np.array([(0.2, 0.202), (0.9, 0.909)]))
    wait_for(lambda: not source.on)


def test_a_playback_by_the_clock(folder, wired):
    launch(folder, Job(wired[1], "playback", duration=2, peaks=((1, 0.5, 2),), areas=False))
    end = ended(folder)
    assert (end.state, end.problem) == ("finished", None)
    assert rows(end.runs[0].path)[1].max() == pytest.approx(0.505, rel=0.05)
    assert rows(folder / "reference.csv")[1].max() == pytest.approx(0.5, rel=0.05)


@pytest.mark.parametrize(("volts", "pace", "apex"), [(0.1, 300, 2), (0.49, 1200, 0)])
def test_a_source_that_lags_is_not_blamed_on_the_converter(folder, wired, volts, pace, apex):
    """For a second on a flank, or for a quarter of one near the top."""
    source, devices = wired
    launch(folder, Job(devices, "playback", duration=6, peaks=((apex, 0.5, 2 if apex else 20),)))
    wait_for(lambda: source.volts > volts or not status(folder).alive)
    source.pace = pace
    end = ended(folder)
    assert (end.runs[0].outcome, "fell behind" in say(end.problem)) == ("failed", True)


@pytest.mark.parametrize("period", [0.08, 0.1])
def test_steps_at_9600_baud_do_not_beat_against_the_samples(period):
    peaks, times, random = ((20, 1, 5),), np.arange(0, 40, period), np.random.default_rng(1)

    def error(step):
        late = random.uniform(0, step)
        seen = [chromatogram(peaks, ((t + late) // step + 0.5) * step - late) for t in times]
        return abs(sum(seen) * period / area(peaks, 0, 40) - 1)

    assert max(error(choose_step(trip, period)) for trip in np.linspace(0.03, 0.065, 60)) < 0.001
    assert max(error(period / 2 * 1.002) for _ in range(10)) > 0.002


def test_what_a_late_step_has_cost_is_made_up_away_from_the_top():
    peaks, step, played, highest = ((20, 1, 5),), 0.05, 0, 0
    for t in np.arange(0, 40, step):
        if not 17 < t < 17.4:
            volts = chromatogram(peaks, t + step / 2) + repayment(peaks, t, area(peaks, 0, t) - played)
        played, highest = played + volts * step, max(highest, volts)
    assert (played, highest) == pytest.approx((5 * 1.064467, 1), rel=1e-4)


@pytest.mark.parametrize(
    "test", [{"kind": "staircase", "levels": (0.5,)}, {"kind": "playback", "peaks": ((0.5, 0.5, 1),)}]
)
def test_a_source_that_delivers_nothing_is_not_blamed_on_the_converter(folder, wired, test):
    source, devices = wired
    source.fault = "overload"
    launch(folder, Job(devices, duration=1, settle=0.1, dwell=1, areas=False, **test))
    end = ended(folder)
    assert (end.state, read_staircase(folder)) == ("failed", [])
    assert "check the wiring" in say(end.problem)
    assert end.runs[0].outcome == "failed"


def test_a_converter_that_does_not_follow_the_source_gives_no_staircase(folder):
    launch(folder, Job(kind="staircase", levels=LEVELS, simulation=replace(ADC, gain_error=-1)))
    end = ended(folder)
    assert (end.state, end.runs[0].outcome) == ("failed", "failed")
    assert "converter's wiring" in say(end.problem)


@pytest.mark.parametrize("how", [None, signal.SIGTERM, signal.SIGKILL])
def test_the_source_is_switched_off_on_every_exit(folder, wired, how):
    source, devices = wired
    launch(folder, Job(devices, "staircase", levels=(0.5,), dwell=600))
    wait_for(lambda: source.volts == 0.5)
    everyone = processes(folder)
    os.kill(everyone[0], how) if how else stop(folder)
    wait_for(lambda: not source.on and not status(folder).alive and all(map(is_gone, everyone)))
    assert source.level == 0


@pytest.mark.parametrize(("width", "baud", "warned"), [(3, "9600", True), (3, "57600", False), (10, "9600", False)])
def test_peaks_too_narrow_for_the_sources_line_are_warned_of(folder, wired, width, baud, warned):
    source, devices = wired
    job = Job(devices | {"source": source.device(baud=baud)}, "playback", duration=60, peaks=((30, 0.9, width),))
    assert any("in steps" in say(warning) for warning in warnings(folder, job)) == warned


def test_a_level_beyond_the_sources_range_is_refused(folder, wired):
    with pytest.raises(UserError, match="needs 5 V"):
        launch(folder, Job(wired[1], "staircase", levels=(0, 5)))
