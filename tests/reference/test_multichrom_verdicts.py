"""The instruction for МультиХром on simulated figures: a converter of 2.5 V, read at 10 Hz."""

from tests.records import MULTICHROM, sound
from tests.reference.arithmetic import residuals
from tests.reference.making import Case, answer, changed, close_to, column, each, failed, figures

RANGE, RATE, NOISE = 2.5, 10, 14e-6
LEVELS = [0.0, 0.4, 0.8, 1.25, 1.7, 2.1, 2.5]
# In µV, on top of an offset and a gain that are far beyond the limit and are no fault of linearity.
BENDS = [2, -3, 1, 9, -2, 0, -4]
FALLING, EQUAL = [2.2 / 2**n for n in range(10)], [1.3] * 10
# In %. The last is the largest, but the smallest peak is allowed 0.85 %, so the third comes nearest to its limit.
HEIGHT_ERRORS = [0.03, -0.05, -0.14, 0.02, 0.06, -0.04, 0.08, 0.11, -0.16, 0.41]
AREA_ERRORS = [-0.02, 0.04, 0.01, -0.06, 0.03, 0.07, -0.05, 0.12, 0.2, -0.72]
EQUAL_ERRORS = [0.02, -0.03, 0.05, 0.01, -0.04, 0.03, -0.01, 0.04, -0.02, 0.06]
NOMINAL_TIMES, WIDTHS = [45, 130, 260, 515, 700], [4, 8, 1.5, 6, 2]
# In seconds, after a delay that all share. The widest peak is the latest, and the narrowest comes nearest its limit.
LATE = [0, 0.31, 0.12, -0.2, -0.04]


def worst(errors, limits):
    """The signed error that is largest against its own limit, and that limit."""
    return max(zip(errors, limits, strict=True), key=lambda pair: abs(pair[0]) / pair[1])


def peaks(heights, height_errors, area_errors):
    table = {}
    for name, unit, width, errors in (("height", "V", 1, height_errors), ("area", "V·s", 3.7, area_errors)):
        nominal = [width * height for height in heights]
        table[f"nominal_{name}"] = column(unit, nominal)
        table[name] = column(unit, [y0 * (1 + error / 100) for y0, error in zip(nominal, errors, strict=True)])
    return table


def multichrom(bends=BENDS, area_errors=AREA_ERRORS, late=LATE):
    """Its results are pairs of a value and a limit."""
    readings = [round(-70e-6 + 0.9994 * level + bend * 1e-6, 9) for level, bend in zip(LEVELS, bends, strict=True)]
    measured = [round(time + 3.4 + lag, 3) for time, lag in zip(NOMINAL_TIMES, late, strict=True)]
    tables = {
        "converter": {"range": f"{RANGE} V", "rate": f"{RATE} Hz"},
        "baseline": {"noise": f"{NOISE} V", "drift": "-11 µV/h"},
        "linearity": {"reference": column("V", LEVELS), "reading": column("V", readings)},
        "test_peaks": [peaks(FALLING, HEIGHT_ERRORS, area_errors), peaks(EQUAL, EQUAL_ERRORS, EQUAL_ERRORS[::-1])],
        "retention": {
            "nominal": column("s", NOMINAL_TIMES),
            "measured": column("s", measured),
            "width": column("s", WIDTHS),
        },
    }
    allowed = [0.2 + 200 * NOISE / height for height in FALLING + EQUAL]
    results = {
        # 4.2.1. The error of linearity is the largest distance from the line.
        "noise": (NOISE, 1.5e-5 * RANGE),
        "drift": (-11e-6, 1.5e-5 * RANGE),
        "linearity": (100 * max(map(abs, residuals(LEVELS, readings))) / RANGE, 0.001),
        # 4.3.1
        "height_error": worst(HEIGHT_ERRORS + EQUAL_ERRORS, allowed),
        "area_error": worst(area_errors + EQUAL_ERRORS[::-1], allowed),
        # 4.3.2: nominal less measured, both from the first peak
        "retention_error": worst([late[0] - lag for lag in late], [0.2 / RATE + 0.1 * width for width in WIDTHS]),
    }
    return Case(changed(sound(MULTICHROM), tables), results)


CASES = {
    "a sound converter": (multichrom(), []),
    "a bowed line (4.2.1)": (multichrom(bends=[0, 52, 85, 97, 83, 50, 3]), ["linearity"]),
    "the smallest peak's area is short (4.3.1)": (multichrom(area_errors=[*AREA_ERRORS[:9], -0.93]), ["area_error"]),
    "a narrow peak comes late (4.3.2)": (multichrom(late=[0, 0.31, 0.19, -0.2, -0.04]), ["retention_error"]),
}


@each(("case", "failures"), CASES)
def test_each_error_of_a_converter_is_held_against_its_own_limit(case, failures, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], failed(said), said["doubts"]) == ("unfit" if failures else "fit", failures, [])
    assert figures(said, case.results) == close_to({name: value for name, (value, _) in case.results.items()})
    assert figures(said, case.results, "limit") == close_to({name: limit for name, (_, limit) in case.results.items()})
