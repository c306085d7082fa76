"""The documents' formulas. Nothing of the product is imported, so a fault in it cannot reach an expected figure."""

from math import sqrt

# In %. ГОСТ 1770, class 2: 0.2 cm³ of 100 and 0.05 of 10. СТБ 1287 Б.4.10: a pipette filled to its capacity.
FLASK_100, FLASK_10, PIPETTE = 0.2, 0.5, 1.0


def mean(values):
    return sum(values) / len(values)


def rsd(values):
    """МП-820-2025 formulas 5 and 6; МП 12-251-2023 12.4, 12.5; МИ 2402 3.3.1; СТБ 1287 formulas 6 to 8."""
    middle = mean(values)
    return 100 / middle * sqrt(sum((value - middle) ** 2 for value in values) / (len(values) - 1))


def solution(concentration, material, *others):
    """From g/cm³ and the relative limits in %: МП-820-2025 formula Б.1, СТБ 1287 formula Б.4.

    The expanded uncertainty is in no document; docs/procedures.md gives its rule.
    """
    squares = sum(limit**2 for limit in others)
    return {
        "concentration": concentration,
        "solution_error": sqrt(material**2 + squares),
        "solution_uncertainty": 2 * sqrt((material / 2) ** 2 + squares / 3),
    }


def propane(per_cent, celsius, kilopascals):
    """An ideal gas, in g/cm³ (docs/procedures.md)."""
    moles_in_a_cubic_metre = 1000 * kilopascals / (8.314462618 * (celsius + 273.15))
    return {"concentration": per_cent / 100 * moles_in_a_cubic_metre * 44.097 / 1e6}


def residuals(xs, ys):
    """From the least-squares line."""
    x0, y0 = mean(xs), mean(ys)
    slope = sum((x - x0) * (y - y0) for x, y in zip(xs, ys, strict=True)) / sum((x - x0) ** 2 for x in xs)
    return [y - y0 - slope * (x - x0) for x, y in zip(xs, ys, strict=True)]
