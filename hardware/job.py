"""What the recorder is asked to do, as plain data."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from chromtui.messages import Msg
from hardware.device import Device

Kind = Literal["runs", "staircase", "playback", "room"]
Trigger = Literal["now", "key", "cycle", "marker", "modem"]
Line = Literal["cts", "dsr", "cd", "ri"]
# Gaussian peaks: time in s, height in V, width at half height in s.
Peaks = tuple[tuple[float, float, float], ...]

TRIGGERS = {
    "now": Msg("at once"),
    "key": Msg("on a key"),
    "cycle": Msg("on a fixed cycle"),
    "marker": Msg("on a marker line in the stream"),
    "modem": Msg("on a modem line from the injector"),
}
LINES: tuple[Line, ...] = get_args(Line)


@dataclass(frozen=True)
class Simulation:
    """The simulated instrument. Signals are in `unit` (V, A, AU, RIU or a procedure's own) and times in seconds."""

    speed: float = 1.0
    seed: int = 0
    unit: str = "V"
    rate: float = 10.0
    level: float = 0.0
    # About what the peak-to-peak method finds.
    noise: float = 0.0
    # Per hour.
    drift: float = 0.0
    retention: float = 0.0
    # At half height.
    width: float = 0.0
    # 0 gives a bare baseline.
    area: float = 0.0
    # Both in %.
    area_rsd: float = 0.0
    retention_rsd: float = 0.0
    # This run, counted from 1, gets 60 % of its area.
    bad_injection: int = 0
    # The converter under test: its error at full scale, and its sag at mid-scale, as fractions of `range`.
    gain_error: float = 0.0
    bow: float = 0.0
    range: float = 1.0
    # The share of a peak's width that lies behind its apex.
    tail: float = 0.58


@dataclass(frozen=True)
class Job:
    devices: dict[str, Device] = field(default_factory=dict)
    kind: Kind = "runs"
    count: int = 1
    # Seconds of each run. A staircase takes its length from `levels`, `settle` and `dwell`.
    duration: float = 0.0
    trigger: Trigger = "now"
    cycle: float = 0.0
    marker: str = ""
    line: Line = "cts"
    # The job stays armed until `delay` real seconds after this Stamp.
    not_before: str = ""
    delay: float = 0.0
    levels: tuple[float, ...] = ()
    peaks: Peaks = ()
    # Whether their areas are judged, and not only their times.
    areas: bool = True
    simulation: Simulation | None = None
    # Each level of a staircase is left to settle, and then averaged, for so many seconds.
    settle: float = 2.0
    dwell: float = 4.0
    # The absolute path of a single run that belongs to no session.
    out: str = ""

    @property
    def length(self) -> float:
        """Seconds of one run."""
        return len(self.levels) * (self.settle + self.dwell) if self.kind == "staircase" else self.duration

    @property
    def roles(self) -> tuple[str, ...]:
        """The devices that it cannot do without."""
        return {"runs": ("signal",), "room": ("room",)}.get(self.kind, ("signal", "voltmeter", "source"))

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Job":
        nested = {
            "devices": {role: Device.from_json(device) for role, device in data["devices"].items()},
            "levels": tuple(data["levels"]),
            "peaks": tuple(map(tuple, data["peaks"])),
            "simulation": data["simulation"] and Simulation(**data["simulation"]),
        }
        return Job(**data | nested)
