"""The ways in which a reading against a set point is got: read off, timed, weighed, through a sensor, or as a share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from chromtui.figures import Figure, exact, headed
from chromtui.messages import Msg, Wording, join
from chromtui.metrology import qualification
from chromtui.units import any_unit, convert
from procedures.definition.context import Signal
from procedures.definition.fields import Bounds, Field, Readings, quantity
from procedures.definition.outcome import Judgement, Table
from procedures.steps.qualification.lists import as_typed

Way = Literal["direct", "volume", "mass", "voltmeter", "share"]
NAMES = {
    "direct": Msg("read off a meter"),
    "volume": Msg("volume and time"),
    "mass": Msg("weighing", "measured by"),
    "voltmeter": Msg("sensor and voltmeter"),
    "share": Msg("from the signal"),
}
SET = Msg("Set point")
READING = Msg("Reading")
# The field that holds one figure for each reading.
COLUMNS = {"direct": "readings", "volume": "time", "mass": "mass", "voltmeter": "voltage", "share": "signal"}
_FLOW = "cm3/s"
_FITS = {"volume": (_FLOW,), "mass": (_FLOW, "cm3"), "share": ("%",)}
_LABORATORY = Msg("what a laboratory measures")
_BOUNDS = {
    "time": Bounds((0.2, 86400), (3, 7200), _LABORATORY),
    "volume": Bounds((1e-3, 1e5), (0.05, 5000), _LABORATORY),
    "mass": Bounds((1e-5, 1e4), (5e-4, 500), _LABORATORY),
    "density": Bounds((0.4, 14), (0.6, 1.9), Msg("what liquids have")),
    "voltage": Bounds((-1000, 1000), (-30, 30), Msg("what sensors give")),
}
# By base unit. The set point is a far better guide to the usual than any table.
_POSSIBLE = {"°C": (-273.15, 1500), "kPa": (-102, 1e6), _FLOW: (1e-9, 1e3), "cm3": (1e-7, 1e4), "%": (-50, 200)}


def fits(way: str, unit: str) -> bool:
    return way not in _FITS or any_unit(unit).base in _FITS[way]


@dataclass(frozen=True)
class Measurand:
    unit: str
    # The set point of each reading.
    rows: Sequence[float]
    density: float
    signal: Signal

    @property
    def _base(self) -> str:
        return any_unit(self.unit).base

    def _possible(self) -> Bounds | None:
        if self._base not in _POSSIBLE:
            return None
        low, high = (convert(bound, self._base, self.unit) for bound in _POSSIBLE[self._base])
        return (
            Bounds((low, high), (low, high), _LABORATORY) if low <= min(self.rows) <= max(self.rows) <= high else None
        )

    def fields(self, way: str) -> tuple[list[Field], list[Field]]:
        """Those that are given once, and those with a figure for each reading."""
        # Not the set points themselves, which nobody should be led to type.
        examples = self.typed([1.008 * point for point in self.rows])

        def one(key: str, label: Wording, base: str, shown: str = "", **more: Any) -> Field:
            bounds = self._possible() if key == "readings" else _BOUNDS.get(key)
            return quantity(key, label, base, shown, example=examples[key], bounds=bounds, **more)

        def each(key: str, label: Wording, base: str, shown: str = "", **more: Any) -> Field:
            return one(key, label, base, shown, many=len(self.rows) > 1, **more)

        if way == "direct":
            device = {"g": "balance", "V": "voltmeter", "s": "stopwatch"}.get(self._base, "")
            return [], [each("readings", READING, self.unit, sign="any", device=device)]
        if way == "voltmeter":
            return [
                one("at_zero", Msg("Sensor: value at 0 V"), self.unit, sign="any"),
                one("per_volt", Msg("Sensor: change for 1 V"), self.unit, sign="any"),
            ], [each("voltage", Msg("Voltage"), "V", "mV", sign="any", device="voltmeter")]
        if way == "share":
            unit, shown, equivalents = self.signal
            more: dict[str, Any] = {"sign": "any", "equivalents": equivalents}
            return [
                one("zero", Msg("Signal at 0 %"), unit, shown, **more),
                one("full", Msg("Signal at 100 %"), unit, shown, **more),
            ], [each("signal", Msg("Signal"), unit, shown, **more)]
        timed = [each("time", Msg("Time"), "s", device="stopwatch")] if self._base == _FLOW else []
        if way == "volume":
            return [], [each("volume", Msg("Volume"), "cm3"), *timed]
        label = Msg("Density of the liquid")
        about = Msg("Of the liquid alone: tare the vessel first.")
        return [one("density", label, "g/cm3", default=examples["density"])], [
            each("mass", Msg("Mass"), "g", device="balance", help=about),
            *timed,
        ]

    def readings(self, way: str, values: Readings) -> list[float]:
        """In the set points' unit."""
        if way == "direct":
            return listed(values["readings"])
        if way == "voltmeter":
            return [values["at_zero"] + values["per_volt"] * volts for volts in listed(values["voltage"])]
        if way == "share":
            shares = (qualification.share(x, values["zero"], values["full"]) for x in listed(values["signal"]))
            return [convert(each, "%", self.unit) for each in shares]
        got = listed(values[way])
        if way == "mass":
            got = [qualification.delivered_volume(mass, values["density"]) for mass in got]
        if self._base == _FLOW:
            got = [qualification.flow(*pair) for pair in zip(got, listed(values["time"]), strict=True)]
        return [convert(each, self._base, self.unit) for each in got]

    def formula(self, way: str, values: Readings) -> Wording | None:
        """How the readings came about, for the protocol."""
        parts: list[object]
        if way == "volume":
            parts = ["X = V/t"]
        elif way == "mass":
            parts = ["X = m/(ρ·t)" if self._base == _FLOW else "X = m/ρ", "; ρ = ", exact(values["density"], "g/cm3")]
        elif way == "voltmeter":
            zero, slope = (exact(values[key], self.unit) for key in ("at_zero", "per_volt"))
            parts = ["X = a + b·U; a = ", zero, "; b = ", slope, Msg(" for 1 V")]
        elif way == "share":
            zero, full = (exact(values[key], self.signal.unit).scaled() for key in ("zero", "full"))
            parts = ["X = 100·(h − h0)/(h100 − h0); h0 = ", zero, "; h100 = ", full]
        else:
            return None
        return join("", parts)

    def table(self, title: Wording, out: Judgement, sets: list[float], got: list[float]) -> Table:
        raw = [one for one in out.fields if one.key in ("volume", "mass", "time", "voltage", "signal")]
        columns = [[each.parse(f"1 {each.unit}"), *listed(out.values[each.key])] for each in raw]
        named = [headed(label, self.unit) for label in (SET, READING, "X − X0")]
        rows = [
            [
                exact(point),
                *(exact(each[row] / each[0], digits=7) for each in columns),
                Figure(x, digits=5) if raw else exact(x),
                exact(round(x - point, 9), digits=3),
            ]
            for row, (point, x) in enumerate(zip(sets, got, strict=True), 1)
        ]
        return Table(title, [named[0], *(headed(each.label, each.unit) for each in raw), *named[1:]], rows)

    def typed(self, readings: Sequence[float]) -> dict[str, str]:
        """What every way's fields would hold for these readings, each in its shown unit."""
        per_volt = 10.0 ** len(f"{max(map(abs, self.rows)):.0f}")
        texts = {"readings": as_typed(readings, 4), "density": f"{self.density:g}", "zero": "0", "full": "400"}
        texts |= {
            "at_zero": "0",
            "per_volt": f"{per_volt:g}",
            "voltage": as_typed([1e3 * x / per_volt for x in readings]),
        }
        texts["signal"] = as_typed([4 * x * any_unit(self.unit).factor for x in readings])
        volumes = [x * any_unit(self.unit).factor for x in readings]
        if self._base == _FLOW and all(volumes):
            flows, nominal = volumes, [x * any_unit(self.unit).factor for x in self.rows]
            # A liquid is collected for minutes, and a gas for half of one.
            volumes = [x * (300 if x < 0.2 else 30) for x in nominal]
            texts["time"] = as_typed([volume / flow for volume, flow in zip(volumes, flows, strict=True)], 4)
        return texts | {"volume": as_typed(volumes), "mass": as_typed([x * self.density for x in volumes])}


def listed(value: float | list[float]) -> list[float]:
    return value if isinstance(value, list) else [value]
