"""МИ 2402-97 and СТБ 1287-2001 on simulated figures. Both take their limits from the instrument's papers."""

from datetime import timedelta
from math import prod

from tests.records import MI, NOON, STB, sound, weighed
from tests.reference.arithmetic import FLASK_100, PIPETTE, mean, propane, rsd, solution
from tests.reference.making import Case, answer, changed, close_to, column, each, failed, figures, steps, times

FIRST = {
    "retention": [143.2, 143.61, 142.95, 143.38, 143.74, 143.07, 143.49, 142.86, 143.3, 143.55],
    "height": [402.7, 396.1, 399.8, 407.3, 394.5, 404.9, 398.2, 401.4, 409.6, 397.0],
    "area": [2318.4, 2341.9, 2296.7, 2330.2, 2305.8, 2352.6, 2324.1, 2289.3, 2336.5, 2312.0],
}
# Later, taller and smaller, so that each formula's sign shows.
LATER = {
    "retention": [144.02, 143.71, 144.35, 143.88, 144.19, 143.64, 144.27, 143.93, 144.41, 143.8],
    "height": [405.3, 411.8, 402.6, 408.1, 413.4, 400.9, 407.7, 404.2, 410.5, 406.6],
    "area": [2281.5, 2259.3, 2294.8, 2270.6, 2248.1, 2287.2, 2302.9, 2265.4, 2276.7, 2254.0],
}
LIMITS = {"rsd_retention": 0.8, "rsd_height": 2.5, "rsd_area": 2.2}
LIMITS |= {"change_retention": 1.5, "change_height": 4.5, "change_area": 3.5}
# Factor, input in mV, readings. The inputs are not in step with the factors, so the formula needs both.
ATTENUATOR = [
    (2, 1.5, [150.2, 149.8, 150.1, 149.9, 150.3]),
    (10, 7.0, [140.5, 140.3, 140.6, 140.2, 140.7]),
    (50, 40.0, [159.1, 158.8, 159.2, 158.9, 159.3]),
]


def gas(per_cent):
    return {"substance": "propane", "gas": {"fraction": f"{per_cent} %", "error": "6 %"}}, propane(per_cent, 23.4, 97.6)


def liquid(substance, mass, *aliquots):
    """The flask is weighed empty and full, so the balance counts twice (МИ П.2.4, П.2.5; СТБ formula Б.4)."""
    table = {"substance": substance, **weighed(mass, *aliquots, balance="0.6 mg", error="2.1 %", purity="99.3 %")}
    concentration = mass * 1e-3 * 0.993 / 100 * prod(aliquot / 100 for aliquot in aliquots)
    return table, solution(
        concentration, 2.1, *[100 * 0.6 / mass] * 2, FLASK_100, *[PIPETTE, FLASK_100] * len(aliquots)
    )


def columns(numbers, unit):
    units = {"retention": "s", "height": unit, "area": f"{unit}·s"}
    return {name: column(units[name], values) for name, values in numbers.items()}


def verification(procedure, detector, mixture, limit, fresh=None, grown=1):
    """`limit` is the detection limit's. The later series runs on `fresh`, and its peaks are `grown` times larger."""
    (table, results), count = mixture, 10 if procedure == STB else 6
    unit, scale, noise = ("µV", 1e-6, 0.65) if detector == "tcd" else ("pA", 1e-12, 0.035)
    first = {name: values[:count] for name, values in FIRST.items()}
    later = {name: times(1 if name == "retention" else grown, values[:count]) for name, values in LATER.items()}
    dose = 0.125 if "gas" in table else 0.001
    tables = {
        "conditions.temperature": "23.4 °C",
        "conditions.pressure": "97.6 kPa",
        "limits": {name: f"{value} %" for name, value in LIMITS.items()},
        "limits.detection_limit": f"{limit} {'g/cm3' if detector == 'tcd' else 'g/s'}",
        "solution": table,
        "baseline": {"noise": f"{noise} {unit}"},
        "injections": {"finished": NOON, "volume": f"{dose} cm3", "carrier_flow": "42 cm3/min", **columns(first, unit)},
        "stability": {"started": NOON + timedelta(hours=49), **columns(later, unit)},
    }
    if "gas" not in table:
        tables["stability.solution"] = (fresh or mixture)[0]
    # СТБ formulas 2 to 5; МИ formulas 7 to 9
    mass = results["concentration"] * dose * (0.12 if detector in ("fpd", "tid") else 1)
    detection = 2 * noise * mass / mean(first["area"]) / (42 / 60 if detector == "tcd" else 1)
    results = results | {"noise": noise * scale, "detection_limit": detection}
    for name in first:
        # docs/procedures.md: a fresh solution's heights and areas are scaled by C1/C2.
        strength = results["concentration"] / fresh[1]["concentration"] if fresh and name != "retention" else 1
        x, xt = mean(first[name]), mean(later[name]) * strength
        # МИ 3.3.3 has Xt − X, and СТБ 5.3.3.2 has X − Xt.
        results[f"change_{name}"] = 100 * (xt - x if procedure == MI else x - xt) / x
        results[f"rsd_{name}"] = rsd(first[name])
    case = Case(changed(sound(procedure, detector), tables), results)
    if procedure == STB:
        return case
    more = {"baseline.drift": f"-0.9 {unit}/h", "limits.drift": f"6 {unit}/h", "limits.noise": f"{3 * noise:g} {unit}"}
    return with_attenuator(Case(changed(case.record, more), results | {"drift": -0.9 * scale}), ATTENUATOR)


def with_attenuator(case, points):
    (m1, u1, l1), *others = points
    # МИ 3.3.2, with the indices that docs/procedures.md restores.
    errors = [100 * (mean(li) * mi * u1 / (mean(l1) * m1 * ui) - 1) for mi, ui, li in others]
    rows = [{"factor": factor, "input": f"{given} mV", "readings": readings} for factor, given, readings in points]
    made = changed(case.record, {"attenuator.points": rows, "limits.attenuator_error": "1.2 %"})
    return Case(made, case.results | {"attenuator_error": max(errors, key=abs)})


def with_method(case, measured):
    """МИ 3.3.4, СТБ 5.3.4: 1.8 mg/cm³ are to be found within 0.11."""
    accuracy = {"measured": f"{measured} mg/cm3", "certified": "1.8 mg/cm3", "tolerance": "0.11 mg/cm3"}
    made = changed(case.record, {"measurement_method": "Simulated method 27-04", "accuracy": accuracy})
    return Case(made, case.results | {"accuracy_error": (measured - 1.8) * 1e-3})


def without(case, tables, results):
    kept = {name: value for name, value in case.results.items() if not name.startswith(results)}
    return Case(changed(case.record, dict.fromkeys(tables)), kept)


MI_FID, MI_TCD = verification(MI, "fid", gas(0.29), 6e-11), verification(MI, "tcd", gas(2.7), 1.4e-8)
# The table of operations: with a certified method the accuracy test replaces RSD, change and attenuator.
MI_IN_SERVICE = without(MI_FID, ["stability", "attenuator"], ("rsd", "change", "attenuator"))
HEPTANE = liquid("heptane", 108, 5)
STB_TCD = verification(STB, "tcd", HEPTANE, 1.3e-10)
SOUND = {
    "МИ, an FID on propane": MI_FID,
    "МИ, a TCD on propane": MI_TCD,
    "МИ, a certified method": with_method(MI_IN_SERVICE, 1.73),
    "СТБ, a TCD on propane": verification(STB, "tcd", gas(2.7), 1.4e-8),
    "СТБ, a TCD on heptane": STB_TCD,
    "СТБ, an ECD after three dilutions": verification(STB, "ecd", liquid("lindane", 108, 10, 2, 2), 4e-15),
    "СТБ, a TID counts only the phosphorus": verification(STB, "tid", liquid("metaphos", 87, 2, 1), 2e-15),
    "СТБ, a certified method adds the accuracy test": with_method(
        verification(STB, "fid", liquid("heptane", 94, 10, 5), 4e-13), 1.87
    ),
    # Unscaled, the areas would be 7 % off.
    "СТБ, a fresh solution of another strength": verification(
        STB, "tcd", HEPTANE, 1.3e-10, fresh=liquid("heptane", 101, 5), grown=0.95
    ),
}
_UNSPECIFIED = ["injections.height", "limits.attenuator_error"]
DEPARTING = {
    "the 48 h are shortened with a reason (the note to 3.3.3)": (
        verification(MI, "fpd", liquid("metaphos", 140, 1), 1.5e-13).but(
            {"stability.started": NOON + timedelta(hours=20), "stability.shortened_because": "No power at night"}
        ),
        "stability.wait-shortened",
    ),
    "a new instrument with no type tests needs no 48 h, and has no attenuator": (
        without(MI_TCD, ["stability", *_UNSPECIFIED], ("change", "attenuator", "rsd_height")).but(
            {"kind": "initial", "type_tests": False, "attenuator": {"not_applicable": "The output is digital"}}
            | {"limits.rsd_height": "-"}
        ),
        "attenuator.not_applicable.skipped",
    ),
}
UNFIT = {
    "МИ 3.3.4, a content that reads low": (with_method(MI_IN_SERVICE, 1.66), "accuracy_error"),
    "МИ 3.3.2, an attenuator that divides too much": (
        with_attenuator(MI_TCD, [*ATTENUATOR[:2], (50, 40.0, [157.2, 157.5, 157.1, 157.4, 157.6])]),
        "attenuator_error",
    ),
    "СТБ 5.3.3, a signal that grew": (
        verification(STB, "tcd", HEPTANE, 1.3e-10, grown=1.06).but({"limits.change_height": "9 %"}),
        "change_area",
    ),
}


def own_results(said):
    return {name: result["value"] for name, result in said["results"].items() if not name.startswith("later_")}


@each("case", SOUND)
def test_a_sound_chromatograph_is_fit_by_the_documents_figures_and_raises_no_doubt(case, tmp_path):
    said, limits = answer(case.record, tmp_path), {name: LIMITS[name] for name in LIMITS.keys() & case.results}
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert own_results(said) == close_to(case.results)
    assert figures(said, limits, "limit") == limits


@each(("case", "doubt"), DEPARTING)
def test_a_departure_that_mi_permits_is_fit_and_is_doubted(case, doubt, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], [one["id"] for one in said["doubts"]]) == ("fit", [doubt])
    assert own_results(said) == close_to(case.results)


@each(("case", "result"), UNFIT)
def test_a_negative_result_is_judged_by_its_size(case, result, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], failed(said)) == ("unfit", [result])
    assert said["results"][result]["value"] == close_to(case.results[result]) and case.results[result] < 0


def test_a_fourth_dilution_takes_a_solution_over_the_three_per_cent_of_stb(tmp_path):
    mixture = liquid("lindane", 108, 10, 10, 10, 5)
    said = answer(verification(STB, "ecd", mixture, 5e-15).record, tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete", ["solution", "later_solution"])
    assert figures(said, mixture[1]) == close_to(mixture[1]) and mixture[1]["solution_error"] > 3


def test_a_second_series_half_an_hour_early_does_not_count_under_stb(tmp_path):
    # 5.3.3
    said = answer(STB_TCD.but({"stability.started": NOON + timedelta(hours=47.5)}).record, tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete", ["stability"])
