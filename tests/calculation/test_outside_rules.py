"""Rules from other documents than our five. Each expected figure was worked out by hand, as its comment shows."""

from pathlib import Path

import pytest

from tests.calculation.making import judged, step
from tests.reference.making import close_to, each

OVEN = step(
    "oven",
    """
rows = [{ set = "100 °C", allowed = "1 %" }, { set = "230 °C", allowed = "0.8 %" }]
inputs.reading = { label = "Показание", unit = "°C", count = 3 }
results.error = { formula = "(mean(reading) - set) / set", unit = "%", at_least = "-allowed", at_most = "allowed" }
""",
)
LEAK = step(
    "leak",
    """
inputs.before = { label = "В начале", unit = "psi" }
inputs.after = { label = "Через 5 мин", unit = "psi" }
results.leak = { formula = "after - before", unit = "psi", at_least = "-2 psi", at_most = "0.5 psi" }
""",
)
NOISE = step("baseline", 'duration = "1 min"\nnoise = { method = "peak-to-peak" }', "baseline")
ONCE = step("injections", 'least = 1\nparameters = ["height"]', "injections")
SOLUTION = """
[substances.control]
name = "Нафталин"
range = ["0.05 mg/dm3", "10 g/dm3"]
source = "certified"
""" + step("solution", "", "solution")


def value(said, name):
    return said["results"][name]["value"]


def readings(first, second):
    rows = ([f"{middle + by:.1f} °C" for by in (-0.1, 0, 0.1)] for middle in (first, second))
    return f"[oven]\nreading = {list(rows)}\n"


@each(
    ("first", "second", "error", "limit", "verdict"),
    {
        "1.5 K of 373.15 K": (101.5, 231, 0.401983, 1, "fit"),
        "3.7 K of 373.15 K is just inside": (103.7, 231, 0.991558, 1, "fit"),
        "3.8 K of 373.15 K is just outside": (96.2, 231, -1.018357, 1, "unfit"),
        "4.1 K of 503.15 K misses the second row's own limit": (103.5, 234.1, 0.814866, 0.8, "unfit"),
        "the smaller error is nearer to its own limit": (102.6, 226.8, -0.635993, 0.8, "fit"),
    },
)
def test_an_oven_within_a_share_of_its_set_point_in_kelvins(first, second, error, limit, verdict):
    said = judged(OVEN, readings(first, second))
    result = said["results"]["error"]
    assert (said["verdict"], result["unit"]) == (verdict, "%")
    assert (result["value"], result["at_least"], result["at_most"]) == close_to((error, -limit, limit), 1e-5)


@pytest.mark.parametrize(
    ("after", "change", "verdict"),
    [
        ("24.2 psi", -0.9, "fit"),
        ("26.6 psi", 1.5, "unfit"),
        ("25.6 psi", 0.5, "fit"),
        ("23.1 psi", -2, "fit"),
        ("23.0 psi", -2.1, "unfit"),
        # 165 kPa is 23.93123 psi.
        ("165 kPa", -1.16877, "fit"),
    ],
)
def test_a_change_of_pressure_with_unequal_limits(after, change, verdict):
    said = judged(LEAK, f'[leak]\nbefore = "25.1 psi"\nafter = "{after}"')
    assert (said["verdict"], value(said, "leak")) == (verdict, close_to(change, 1e-5))
    assert (said["results"]["leak"]["at_least"], said["results"]["leak"]["at_most"]) == (-2, 0.5)


@pytest.mark.parametrize(
    ("fitted", "table", "verdict"),
    [
        ("false", "", "fit"),
        ("true", "", "incomplete"),
        ("true", '[zones]\nreading = "103 °C"', "fit"),
        ("true", '[zones]\nreading = "104.5 °C"', "unfit"),
    ],
)
def test_a_zone_is_tested_only_where_its_module_is_fitted(fitted, table, verdict):
    zones = """
when = [{ module = "headspace" }]
constants = { set = "100 °C" }
inputs.reading = { label = "Показание", unit = "°C" }
results.zone = { formula = "reading - set", unit = "°C", at_least = "-4 °C", at_most = "4 °C" }
"""
    tables = f'modules.headspace = {fitted}\n[leak]\nbefore = "25.1 psi"\nafter = "24.2 psi"\n{table}'
    said = judged(LEAK + step("zones", zones), tables, more='modules.headspace = "Парофазный пробоотборник"')
    assert said["verdict"] == verdict


@pytest.mark.parametrize(
    ("mass", "width", "match", "failed"),
    [(600, 0.7, 75, []), (599, 0.7, 90, ["range"]), (650, 1.1, 90, ["peak"]), (650, 0.7, 74, ["likeness"])],
)
def test_one_sided_limits_in_a_unit_that_we_do_not_know(mass, width, match, failed):
    body = """
inputs.mass = { label = "Масса", unit = "u" }
inputs.width = { label = "Ширина", unit = "u" }
inputs.match = { label = "Совпадение", unit = "%" }
results.range = { formula = "mass", unit = "u", at_least = "600 u" }
results.peak = { formula = "width", unit = "u", at_most = "1 u" }
results.likeness = { formula = "match", unit = "%", at_least = "75 %" }
"""
    said = judged(step("ms", body), f'[ms]\nmass = "{mass} u"\nwidth = "{width} u"\nmatch = "{match} %"')
    assert [name for name, result in said["results"].items() if not result["passed"]] == failed
    assert said["verdict"] == ("unfit" if failed else "fit")
    assert (said["results"]["range"]["at_least"], said["results"]["range"]["at_most"]) == (600, None)


@pytest.mark.parametrize(
    ("formula", "table", "ratio", "verdict"),
    [
        # 1.08 pA over 0.12 pA. As 2H/h it would pass.
        ("injections.height / baseline.noise", "", 9, "unfit"),
        # 9 · 3 s / 2 s.
        ("injections.height / baseline.noise * injections.width / usual", 'width = ["3 s"]', 13.5, "fit"),
    ],
)
def test_signal_to_noise_from_one_injection(formula, table, ratio, verdict):
    body = f'constants = {{ usual = "2 s" }}\nresults.ratio = {{ formula = "{formula}", at_least = 10 }}'
    tables = f'[baseline]\nnoise = "0.12 pA"\n[injections]\nheight = ["1.08 pA"]\n{table}'
    said = judged(NOISE + ONCE + step("ratio", body), tables)
    assert (said["verdict"], value(said, "ratio")) == (verdict, close_to(ratio))


@pytest.mark.parametrize(("height", "least", "verdict"), [("0.8 mAU", 5e-9, "fit"), ("0.07 mAU", 5.714286e-8, "unfit")])
def test_the_least_concentration_from_a_height(height, least, verdict):
    body = """
constants = { loop = "20 µL" }

[steps.results.least]
formula = "2 * baseline.noise * solution.concentration * injections.volume / (loop * mean(injections.height))"
unit = "g/mL"
at_most = "5e-8 g/mL"
"""
    # 2 · 0.04 mAU · 1e-7 g/mL · 10 µL / (20 µL · H).
    tables = f"""
baseline.noise = "4e-5 AU"
solution.certified = {{ concentration = "0.1 mg/dm3", error = "4 %" }}
injections = {{ volume = "10 µL", height = ["{height}"] }}
"""
    said = judged('substances = ["control"]\n' + SOLUTION + NOISE + ONCE + step("least", body), tables, unit="AU")
    assert (said["verdict"], value(said, "least")) == (verdict, close_to(least))


@pytest.mark.parametrize(
    ("fastest", "stability", "limit", "verdict"),
    [
        # 0.012/0.5 is 2.4 % of 3 allowed, and 0.02/2 is 1 % of 2.
        (["1.99", "2.00", "2.01"], 2.4, 3, "fit"),
        # 0.044/2 is the smaller figure, and the one that fails.
        (["1.978", "2.000", "2.022"], 2.2, 2, "unfit"),
    ],
)
def test_the_stability_of_a_flow_with_a_limit_for_each(fastest, stability, limit, verdict):
    body = """
rows = [{ set = "0.5 mL/min", allowed = "3 %" }, { set = "2 mL/min", allowed = "2 %" }]
inputs.flow = { label = "Расход", unit = "mL/min", count = 3 }
results.stability = { formula = "(max(flow) - min(flow)) / mean(flow)", unit = "%", at_most = "allowed" }
"""
    flows = [[f"{each} mL/min" for each in row] for row in (["0.494", "0.500", "0.506"], fastest)]
    said = judged(step("flow", body), f"flow.flow = {flows}")
    assert (said["verdict"], value(said, "stability")) == (verdict, close_to(stability))
    assert said["results"]["stability"]["at_most"] == limit


@pytest.mark.parametrize(("top", "verdict"), [(0.4, "fit"), (0.6, "unfit")])
def test_drift_as_the_largest_shift_in_half_an_hour(top, verdict, home):
    # The signal rises by `top`, stays there for 6 min and comes back, so a fitted line would find no drift.
    shares = (min(max((720 - abs(t - 900)) / 540, 0), 1) for t in range(1801))
    points = (f"{t};{top * share + 0.002 * (-1) ** t:.5f}" for t, share in enumerate(shares))
    home.mkdir()
    (home / "zero.csv").write_text("time [s];signal [mAU]\n" + "\n".join(points))
    baseline = step("baseline", 'duration = "30 min"\ndrift = { method = "largest-shift" }', "baseline")
    body = """
constants = { period = "30 min" }
results.shift = { formula = "abs(baseline.drift) * period", unit = "mAU", at_most = "0.5 mAU" }
"""
    said = judged(baseline + step("shift", body), 'baseline.file = "zero.csv"', unit="AU")
    assert (said["verdict"], value(said, "shift")) == (verdict, close_to(top, 0.005))


@pytest.mark.parametrize(("area", "sensitivity", "verdict"), [(12, 1200, "fit"), (7.5, 750, "unfit")])
def test_the_sensitivity_of_a_thermal_conductivity_detector(area, sensitivity, verdict):
    body = """
[steps.results.response]
formula = "mean(injections.area) * injections.carrier_flow / (solution.concentration * injections.volume)"
unit = "mV·mL/mg"
at_least = "800 mV·mL/mg"
"""
    series = step("injections", 'least = 3\nparameters = ["area"]', "injections")
    # 12 mV·s is 0.2 mV·min; times 30 mL/min, over 5 mg/mL · 0.001 mL.
    tables = f"""
solution.certified = {{ concentration = "5 mg/cm3", error = "3 %" }}

[injections]
volume = "1 µL"
carrier_flow = "30 mL/min"
area = {[f"{area + by:.1f} mV·s" for by in (-0.1, 0, 0.1)]}
"""
    said = judged('substances = ["control"]\n' + SOLUTION + series + step("tcd", body), tables, unit="V")
    assert (said["verdict"], value(said, "response")) == (verdict, close_to(sensitivity))


@pytest.mark.parametrize(("noise", "ripple", "verdict"), [(0.3, 0.15, "fit"), (0.5, 0.25, "unfit")])
def test_a_minutes_ripple_as_a_share_of_the_plateau(noise, ripple, verdict):
    body = """
inputs.plateau = { label = "Плато 50 %", unit = "mAU" }
results.ripple = { formula = "baseline.noise / plateau", unit = "%", at_most = "0.2 %" }
"""
    tables = f'baseline.noise = "{noise} mAU"\nripple.plateau = "0.2 AU"'
    said = judged(NOISE + step("ripple", body), tables, unit="AU")
    assert (said["verdict"], value(said, "ripple")) == (verdict, close_to(ripple))


@each(
    ("areas", "rsd", "limit", "verdict"),
    {
        # The limits are those that Ph. Eur. 2.2.46 tabulates for B = 2.0: 0.41, 0.59, 0.73 and 0.85.
        "three": ([995, 1000, 1005], 0.5, 0.41, "unfit"),
        "four": ([995, 1000, 1000, 1005], 0.408248, 0.59, "fit"),
        "five": ([992, 992, 1000, 1008, 1008], 0.8, 0.73, "unfit"),
        "six": ([992, 992, 1000, 1000, 1008, 1008], 0.715542, 0.85, "fit"),
    },
)
def test_a_limit_of_rsd_that_depends_on_the_number_of_injections(areas, rsd, limit, verdict):
    body = """
constants = { B = "2.0 %" }
results.n = { formula = "count(injections.area)" }
results.scatter.formula = "rsd(injections.area)"
results.scatter.unit = "%"
results.scatter.at_most = "0.349 * B * sqrt(n) / student(0.9, n - 1)"
"""
    series = step("injections", 'least = 3\nmost = 6\nparameters = ["area"]', "injections")
    said = judged(series + step("rsd", body), f"injections.area = {[f'{each} mAU·s' for each in areas]}", unit="AU")
    assert (said["verdict"], value(said, "scatter")) == (verdict, close_to(rsd, 1e-5))
    assert round(said["results"]["scatter"]["at_most"], 2) == limit
    coefficient = {3: "2.92", 4: "2.3534", 5: "2.1318", 6: "2.015"}[len(areas)]
    assert f"student(0.9; {len(areas)} − 1) = {coefficient}" in Path(said["protocol"]).read_text()


@pytest.mark.parametrize(
    ("limit", "found", "rounded", "verdict"),
    [
        # The examples of USP General Notices 7.20.
        ('at_least = "98.0 %"', "97.96", 98.0, "fit"),
        ('at_least = "98.0 %"', "97.92", 97.9, "unfit"),
        ('at_least = "98.0 %"', "97.95", 98.0, "fit"),
        ('at_most = "101.5 %"', "101.55", 101.6, "unfit"),
        ('at_most = "101.5 %"', "101.46", 101.5, "fit"),
        ('at_most = "101.5 %"', "101.45", 101.5, "fit"),
        ('at_most = "0.02 %"', "0.025", 0.03, "unfit"),
        ('at_most = "0.02 %"', "0.015", 0.02, "fit"),
        ('at_most = "0.02 %"', "0.027", 0.03, "unfit"),
        ('at_least = "-2 %"', "-2.5", -3, "unfit"),
        ('at_most = "2.0 %"', "2.4", 2.4, "unfit"),
        ('at_most = "2 %"', "2.4", 2, "fit"),
    ],
)
def test_a_result_that_is_rounded_to_its_limits_last_digit(limit, found, rounded, verdict):
    body = f"""
inputs.found = {{ label = "Найдено", unit = "%" }}
results.content = {{ formula = "found", unit = "%", rounded = true, {limit} }}
"""
    said = judged(step("assay", body), f'assay.found = "{found} %"')
    assert (said["verdict"], value(said, "content")) == (verdict, rounded)
    assert said["results"]["content"]["unrounded"] == float(found)
    assert "first rounded to the limit's last digit" in " ".join(Path(said["protocol"]).read_text().split())


@pytest.mark.parametrize(("shown", "verdict"), [("5c9e 41a7", "fit"), ("0B77D312", "unfit")])
def test_the_softwares_checksum_beside_its_version(shown, verdict):
    software = step("software", 'name = "Аналитик"\nleast_version = "3.0"\nchecksum = "5C9E41A7"', "software")
    said = judged(software, f'software = {{ name = "Аналитик", version = "3.1", checksum = "{shown}" }}')
    assert said["verdict"] == verdict
