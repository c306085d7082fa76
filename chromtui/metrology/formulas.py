"""The documents' formulas. Masses are in g, volumes in cm³, times in s, and signals in any one unit."""

from collections.abc import Callable
from typing import NamedTuple

GAS_CONSTANT = 8.314462618


def split_ratio(split_flow: float, column_flow: float) -> float:
    """МП-820-2025 formula 4."""
    return 1 + split_flow / column_flow


def injected_mass(concentration: float, volume: float, split: float = 1) -> float:
    """Grams that reach the detector. МП-820-2025 formula 3, СТБ 1287 formula 5."""
    return concentration * volume / split


def detection_limit(noise: float, mass: float, area: float, carrier_flow: float = 1) -> float:
    """g/s, or g/cm³ given the flow in cm³/s. МП-820-2025 formulas 1 and 2, and their like in the others."""
    return 2 * noise * mass / (area * carrier_flow)


def sensitivity(area: float, mass: float) -> float:
    """mV·s/g from an area in V·s. МП 12-251-2023 formula 2."""
    return 1e3 * area / mass


def gas_concentration(fraction: float, molar_mass: float, temperature: float, pressure: float) -> float:
    """g/cm³ of an ideal gas from its volume fraction in %, g/mol, °C and kPa."""
    return fraction / 100 * pressure * 1e3 * molar_mass / (GAS_CONSTANT * (temperature + 273.15)) / 1e6


class Change(NamedTuple):
    """A change of signal in %, from the first series' mean X and the later one's Xt."""

    formula: str
    of: Callable[[float, float], float]


CHANGES = {
    # МП-820-2025 formula 7
    "over-later": Change("100·|X − Xt|/Xt", lambda first, later: 100 * abs(first - later) / later),
    # МИ 2402-97 3.3.3
    "rise": Change("100·(Xt − X)/X", lambda first, later: 100 * (later - first) / first),
    # СТБ 1287-2001 formulas 9 to 11
    "fall": Change("100·(X − Xt)/X", lambda first, later: 100 * (first - later) / first),
}


def attenuator_error(gain: float, first_gain: float) -> float:
    """%, where a gain is reading × factor / input. МИ 2402-97 3.3.2, with its indices restored."""
    return (gain / first_gain - 1) * 100


def relative_error(measured: float, nominal: float) -> float:
    """%. МультиХром 4.3.1."""
    return 100 * (measured - nominal) / nominal


def peak_error_limit(noise: float, height: float) -> float:
    """%. МультиХром 4.3.1."""
    return 0.2 + 200 * noise / height


def retention_error_limit(rate: float, width: float) -> float:
    """Seconds, from Hz and seconds. МультиХром 4.3.2."""
    return 0.2 / rate + 0.1 * width


# The area of a Gaussian peak over its height and its width at half height.
GAUSSIAN_AREA = 1.0644670194312262
