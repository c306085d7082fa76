"""The simulated bench: a process that plays a job's devices, and ends when the recorder does."""

import json
import math
import os
import select
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from itertools import count

from hardware.job import Job, Simulation
from hardware.simulator.devices import Converter, Thermohygrometer
from hardware.simulator.scpi import Source, Voltmeter
from hardware.simulator.signals import Detector, bowed
from hardware.spawn import call_me

_START = "START"
# Within what the instruction allows a source, and twice what it allows the converter.
_SOURCE_BOW = 2e-5
_BETWEEN_RUNS_S = 2.0


class _Bench:
    def __init__(self, job: Job, simulation: Simulation) -> None:
        self.job, self.simulation = job, simulation
        self.detector = Detector(simulation)
        self.converter = Converter(self.detector, simulation.rate, timed=True)
        self.source, self.voltmeter = Source(), Voltmeter(self._step)
        self.source.pace = 0  # Simulated time passes only with the samples.
        self._began = 0.0

    def _await_start(self) -> None:
        """The stream begins only when asked, so that the first sample is always the same one."""
        while _START not in self.converter.received:
            select.select([self.converter.master], [], [])
            self.converter.serve()
        self.converter.send("# simulated converter\r\n")
        self._began = time.monotonic()

    def _early(self) -> float:
        """Real seconds until the next sample is due."""
        return self._began + self.converter.count / self.simulation.rate / self.simulation.speed - time.monotonic()

    def inject(self) -> None:
        """A detector with an autosampler. It waits for a slow reader, so no speed loses a sample."""
        self._await_start()
        job, rate = self.job, self.simulation.rate
        marked = job.trigger == "marker"
        cycle = math.ceil(job.duration * rate - 1e-6) + 1 + (math.ceil(_BETWEEN_RUNS_S * rate) if marked else 0)
        first = 2 if marked else 0  # The driver learns the layout from two lines.
        lines: list[str] = []
        for index in count():
            if len(lines) >= 500 or self._early() > 0:
                self.converter.send("".join(lines), patient=True)
                lines.clear()
                if (early := self._early()) > 0:
                    time.sleep(max(early, 0.01))
            if index % cycle == first and index // cycle < job.count:
                self.detector.inject(index / rate)
                lines += [f"{job.marker}\r\n".encode().decode("latin-1")] if marked else []
            lines.append(self.converter.next_line())

    def follow_source(self) -> None:
        """A source wired to the voltmeter and to the converter."""
        s = self.simulation
        self.converter.signal = lambda t: self.detector(t) + bowed(self._input() * (1 + s.gain_error), s.bow, s.range)
        while True:
            select.select([self.source.master, self.voltmeter.master], [], [])
            self.source.serve()
            self.voltmeter.serve()

    def _input(self) -> float:
        return bowed(self.source.volts, _SOURCE_BOW, self.simulation.range)

    def _step(self) -> float:
        """Lock-step: each reading of the voltmeter lasts one sample of the converter, at any speed."""
        if not self._began:
            self._await_start()
        if (early := self._early()) > 0:
            time.sleep(early)
        self.source.serve()
        self.converter.send(self.converter.next_line(), patient=True)
        return self._input()


def _play(part: Callable[[], None]) -> None:
    try:
        part()
    finally:
        os._exit(1)  # The recorder must see the ports go, not wait on them.


def main() -> None:
    """Reads a job from standard input, prints it with our devices, and plays them until standard input ends."""
    call_me("chromtui-sim")
    job = Job.from_json(json.loads(sys.stdin.readline()))
    assert job.simulation
    bench, span = _Bench(job, job.simulation), f"{job.simulation.range:g}"
    devices = {
        "signal": bench.converter.device(unit=job.simulation.unit, start=_START),
        "voltmeter": bench.voltmeter.device(range=span),
        "source": bench.source.device(range=span),
    }
    if job.kind == "room" or "room" in job.devices:
        devices["room"] = Thermohygrometer().__enter__().device(pressure="mmHg")
    print(json.dumps(asdict(replace(job, devices=devices))), flush=True)
    part = bench.inject if job.kind == "runs" else bench.follow_source
    threading.Thread(target=_play, args=[part], daemon=True).start()
    sys.stdin.read()
    os._exit(0)
