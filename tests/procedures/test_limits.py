"""Every limit, just under, at and just over its bound. The bounds here come from the documents, not the library."""

from datetime import timedelta

import pytest

from tests.records import (
    EX1800,
    F80,
    MI,
    MULTICHROM,
    NOON,
    SIGNALS,
    STB,
    UNITS,
    anthracene,
    certified,
    record,
    rejudged,
    run,
    series,
    spread,
    weighed,
)

# The share of a limit, and whether that passes.
NEAR = [(1 - 1e-6, True), (1, True), (1 + 1e-6, False)]
# What is injected, over the flow in cm3/s where the formula has one.
GRAMS = {
    (F80, "fid"): 2.4e-8 * 0.99,
    (F80, "tcd"): 2.4e-7 * 0.99 * 10,
    (F80, "fpd"): 2.4e-9 * 0.122,
    (EX1800, "uv"): 2e-7 * 0.99 * 60,
    (EX1800, "pda"): 2e-7 * 0.99 * 60,
    (EX1800, "rid"): 4e-6 * 0.99 * 60,
    (EX1800, "fld"): 4e-8,
}
PRINTED = {
    (F80, "tcd"): {
        "noise": 5e-4,
        "drift": 1e-4,
        "detection_limit": 5e-10,
        "rsd_area": 3,
        "rsd_retention": 0.5,
        "change_area": 4,
    },
    (F80, "fid"): {
        "noise": 1e-13,
        "drift": 5e-12,
        "detection_limit": 1.5e-12,
        "rsd_area": 3,
        "rsd_retention": 0.5,
        "change_area": 4,
    },
    (F80, "fpd"): {
        "noise": 5e-12,
        "drift": 8e-12,
        "detection_limit": 8e-12,
        "rsd_area": 5,
        "rsd_retention": 0.5,
        "change_area": 5,
    },
    (EX1800, "uv"): {"noise": 5e-5, "drift": 1e-3, "detection_limit": 1e-8, "rsd_area": 2, "rsd_retention": 0.5},
    (EX1800, "pda"): {"noise": 5e-5, "drift": 1e-3, "detection_limit": 1e-8, "rsd_area": 2, "rsd_retention": 0.5},
    (EX1800, "rid"): {"noise": 6e-9, "drift": 6e-7, "detection_limit": 1e-7, "rsd_area": 2, "rsd_retention": 0.5},
    (EX1800, "fld"): {"sensitivity": 1e8, "rsd_area": 2, "rsd_retention": 0.5},
}
SIX = {f"{kind}_{name}": 2 for kind in ("rsd", "change") for name in ("retention", "height", "area")}
PAPERS = {
    **{
        (p, d): {"detection_limit": 1e-9 if d == "tcd" else 1e-11}
        for p in (MI, STB)
        for d in ("tcd", "ecd", "fpd", "tid")
    },
    **{(MI, d): {"detection_limit": 1e-11} for d in ("crd", "ird", "tad")},
    (MI, "fid"): {"noise": 1e-13, "drift": 1e-12, "detection_limit": 1e-11, "attenuator_error": 1.5, **SIX},
    (STB, "fid"): {"detection_limit": 1e-11, **SIX},
}


def bent(procedure, detector, name, limit, share):
    """A record whose one result is `share` of its limit."""
    value, unit = limit * share, UNITS.get(detector, "A")
    grams = GRAMS.get((procedure, detector), 1e-8 * (0.12 if detector in ("fpd", "tid", "tad") else 1))
    noise = float(record(procedure, detector).get("baseline", {"noise": "0"})["noise"].split()[0])
    usual = SIGNALS[unit][2]
    areas = {"detection_limit": 2 * noise * grams / value, "sensitivity": limit / share * grams / 1e3}
    # Noise at its limit must not take the detection limit with it.
    made = record(procedure, detector, areas.get(name, usual * limit / noise if name == "noise" else usual))
    kind, _, parameter = name.partition("_")
    means = {"retention": (200, "s"), "height": (usual / 5, unit), "area": (usual, f"{unit}·s")}
    mean, its_unit = means.get(parameter, (0, ""))
    if kind == "noise":
        made["baseline"]["noise"] = f"{value!r} {unit}"
    elif kind == "drift":
        made["baseline"]["drift"] = f"{-value!r} {unit}/h"
    elif kind == "rsd":
        made["injections"][parameter] = spread(mean, value, len(made["injections"]["area"]), its_unit)
    elif kind == "change":
        later = mean / (1 + value / 100) if procedure == F80 else mean * (1 - value / 100)
        made["stability"][parameter] = spread(later, 0.1, len(made["stability"]["area"]), its_unit)
    elif kind == "attenuator":
        made["attenuator"]["points"][1]["readings"] = [100 - value] * 5
    return made


def judged(made, folder, name, passes, like=None):
    assessment = rejudged(like, made) if like else run(made, folder).assessment
    assert (assessment.results[name].passed, assessment.verdict) == (passes, "fit" if passes else "unfit")
    return assessment.results[name]


@pytest.mark.parametrize(
    ("procedure", "detector", "name", "limit"),
    [(*key, name, limit) for key, limits in (PRINTED | PAPERS).items() for name, limit in limits.items()],
)
def test_limits_are_inclusive(procedure, detector, name, limit, tmp_path):
    session = run(bent(procedure, detector, name, limit, 1), tmp_path)
    assert session.verdict == "fit"
    for share, passes in NEAR:
        result = judged(bent(procedure, detector, name, limit, share), tmp_path, name, passes, session)
        assert result.limit == pytest.approx(limit, rel=1e-9, abs=0)
        value, shown_limit = result.figures()
        assert passes or value.number("en").lstrip("-").rstrip("0") != shown_limit.number("en").rstrip("0")


@pytest.mark.parametrize(("share", "passes"), NEAR)
def test_anthracene_has_its_own_detection_limit(share, passes, tmp_path):
    made = record(EX1800, "uv", area=2e-5 * 2e-7 * 60 / (1e-9 * share))
    made["solution"] = anthracene(10)
    judged(made, tmp_path, "detection_limit", passes)


@pytest.mark.parametrize("procedure", [MI, STB])
@pytest.mark.parametrize(("share", "passes"), NEAR)
def test_accuracy(procedure, share, passes, tmp_path):
    accuracy = {"measured": f"{1 - 0.1 * share!r} mg/cm3", "certified": "1 mg/cm3", "tolerance": "0.1 mg/cm3"}
    judged(
        record(procedure) | {"measurement_method": "Method 1", "accuracy": accuracy}, tmp_path, "accuracy_error", passes
    )


@pytest.mark.parametrize(("share", "passes"), NEAR)
@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("noise", ("baseline", "noise"), lambda share: f"{30 * share!r} µV"),
        ("drift", ("baseline", "drift"), lambda share: f"{-30 * share!r} µV/h"),
        # The middle of three points lies 2/3 of its shift off the line; the limit is 20 µV.
        ("linearity", ("linearity", "reading", 1), lambda share: f"{1 + 30e-6 * share!r} V"),
        ("height_error", ("test_peaks", 1, "height", 4), lambda share: f"{1 - 0.00202 * share!r} V"),
        (
            "area_error",
            ("test_peaks", 0, "area", 0),
            lambda share: f"{7.2 * (1 + (0.2 + 0.002 / 1.8) / 100 * share)!r} V·s",
        ),
        ("retention_error", ("retention", "measured", 1), lambda share: f"{85 + 0.42 * share!r} s"),
    ],
)
def test_multichrom(name, path, value, share, passes, tmp_path):
    made = holder = record(MULTICHROM)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value(share)
    judged(made, tmp_path, name, passes)


ROOMS = {
    F80: {"temperature": (15, 25), "humidity": (20, 80), "pressure": (84, 106)},
    EX1800: {"temperature": (15, 25), "humidity": (None, 80)},
    MI: {
        "temperature": (15, 25),
        "humidity": (30, 80),
        "pressure": (96, 106.7),
        "voltage": (210, 230),
        "frequency": (49.5, 50.5),
    },
    MULTICHROM: {
        "temperature": (15, 25),
        "humidity": (30, 90),
        "pressure": (84, 106.7),
        "voltage": (198, 242),
        "frequency": (49, 51),
    },
}
ROOMS[STB] = ROOMS[MI] | {"helium_pressure": (0.25, 0.4)}


def around(low, high):
    """Values at both bounds, and whether each is allowed."""
    return [(value, passes) for share, passes in NEAR for value in (high * share, low and low / share) if value]


@pytest.mark.parametrize(
    ("procedure", "name"), [(procedure, name) for procedure, names in ROOMS.items() for name in names]
)
def test_room_ranges(procedure, name, tmp_path):
    made = record(procedure, "uv" if procedure == EX1800 else "fid")
    unit = made["conditions"][name].split()[1]
    session = run(made, tmp_path)
    for value, allowed in around(*ROOMS[procedure][name]):
        made["conditions"][name] = f"{value!r} {unit}"
        assert rejudged(session, made).verdict == ("fit" if allowed else "incomplete"), value


@pytest.mark.parametrize(
    ("procedure", "detector", "substance", "low", "high"),
    [
        (F80, "tcd", "hexadecane", 200, 250),
        (F80, "fid", "hexadecane", 20, 25),
        (F80, "fpd", "metaphos", 2, 3),
        (EX1800, "uv", "caffeine", 5, 20),
        (EX1800, "pda", "anthracene", 1, 10),
        (EX1800, "fld", "anthracene", 0.5, 5),
        (EX1800, "rid", "sucrose", 100, 300),
        (STB, "fid", "heptane", 0.04, 60),
    ],
)
def test_concentration_ranges(procedure, detector, substance, low, high, tmp_path):
    for value, allowed in around(low, high):
        solution = anthracene(value) if substance == "anthracene" else {"substance": substance, **certified(value)}
        made = record(procedure, detector, 10 * SIGNALS[UNITS.get(detector, "A")][2]) | {"solution": solution}
        assert run(made, tmp_path).verdict == ("fit" if allowed else "incomplete"), value


@pytest.mark.parametrize(("share", "allowed"), NEAR)
@pytest.mark.parametrize(
    ("procedure", "source", "limit"), [(MI, "certified", 10), (STB, "certified", 3), (STB, "gas", 10)]
)
def test_error_of_the_mixture(procedure, source, limit, share, allowed, tmp_path):
    content = {"fraction": "0.2 %"} if source == "gas" else {"concentration": "5 mg/dm3"}
    made = record(procedure) | {"solution": {source: content | {"error": f"{limit * share!r} %"}}}
    made["injections"]["volume"] = "20 µL" if source == "gas" else "1 µL"
    assert run(made, tmp_path).verdict == ("fit" if allowed else "incomplete")


@pytest.mark.parametrize(
    ("procedure", "table", "least", "most"),
    [
        (F80, "injections", 5, 10),
        (F80, "stability", 2, None),
        (EX1800, "injections", 10, None),
        *((MI, table, 5, 10) for table in ("injections", "stability")),
        *((STB, table, 10, 50) for table in ("injections", "stability")),
    ],
)
def test_numbers_of_injections(procedure, table, least, most, tmp_path):
    detector, unit = ("uv", "AU") if procedure == EX1800 else ("fid", "A")
    for count, allowed in [
        (least - 1, False),
        (least, True),
        (most or 30, True),
        *([(most + 1, False)] if most else []),
    ]:
        made = record(procedure, detector)
        made[table] |= {name: values[:count] for name, values in series(max(count, 2), SIGNALS[unit][2], unit).items()}
        assert run(made, tmp_path).verdict == ("fit" if allowed else "incomplete"), count


@pytest.mark.parametrize(("procedure", "hours"), [(F80, 8), (MI, 48), (STB, 48)])
@pytest.mark.parametrize(("seconds", "allowed"), [(-1, False), (0, True), (1, True)])
def test_length_of_the_wait(procedure, hours, seconds, allowed, tmp_path):
    made = record(procedure)
    made["stability"]["started"] = NOON + timedelta(hours=hours, seconds=seconds)
    assert run(made, tmp_path).verdict == ("fit" if allowed else "incomplete")


@pytest.mark.parametrize(
    ("version", "fit"), [("8.1.0.75", False), ("8.1.0.76", True), ("8.1.0.100", True), ("8.1", False), ("v10", True)]
)
def test_least_software_version(version, fit, tmp_path):
    made = record(EX1800, "uv")
    made["software"]["version"] = version
    assert run(made, tmp_path).verdict == ("fit" if fit else "unfit")


@pytest.mark.parametrize(("dilutions", "printed"), [((), 2.3), ((5,), 2.5), ((5, 10), 2.7), ((5, 10, 1), 2.9)])
def test_errors_printed_in_stb_1287(dilutions, printed, tmp_path):
    made = record(STB) | {
        "solution": {"substance": "heptane", **weighed(100, *dilutions, balance="0.75 mg", error="2 %")}
    }
    assert round(run(made, tmp_path).assessment.results["solution_error"].value, 1) == printed
