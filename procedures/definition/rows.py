"""The columns of a series of injections, and their statistics."""

from collections.abc import Sequence
from statistics import fmean

from chromtui.messages import Msg, Wording
from chromtui.metrology.formulas import GAUSSIAN_AREA
from chromtui.metrology.statistics import rsd
from procedures.definition.model import PARAMETERS
from procedures.definition.outcome import Row
from procedures.definition.source import Figures

PARAMETER_NAMES = {
    "retention": Msg("Retention time"),
    "height": Msg("Peak height"),
    "area": Msg("Peak area"),
    "width": Msg("Width at half height"),
}
SYMBOLS = {"retention": "t", "height": "h", "area": "S", "width": "W½"}


def column(rows: Sequence[Row], parameter: str) -> list[float]:
    """The retained injections' values, or none unless every one of them has it."""
    retained = [row.figures for row in rows if row.retained]
    return [figures[parameter] for figures in retained] if all(parameter in each for each in retained) else []


def means(rows: Sequence[Row]) -> dict[str, float]:
    return {name: fmean(values) for name in PARAMETER_NAMES if (values := column(rows, name))}


def scatter(rows: Sequence[Row]) -> dict[str, float]:
    """The RSD of each parameter so far, %."""
    return {name: rsd(values) for name in PARAMETERS if len(values := column(rows, name)) > 1}


def unsupported(rows: Sequence[Row]) -> list[int]:
    """The numbers of the excluded injections that gave figures and are no outliers."""
    return [row.injection.number for row in rows if row.injection.excluded and row.figures and not row.suspicion]


def width_of(means: Figures) -> float | None:
    """At half height, from the area and the height."""
    return means["area"] / means["height"] / GAUSSIAN_AREA if {"area", "height"} <= means.keys() else None


def of_injection(number: int, text: Wording) -> Msg:
    return Msg("Injection {n}: {text}", n=number, text=text)
