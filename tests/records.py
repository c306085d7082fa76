"""Simulated records for every document, as tables that a test can bend before writing them out."""

import json
import math
from dataclasses import replace
from datetime import date, datetime, timedelta, timezone

from procedures.intake.record import flatten, import_record
from procedures.verdict.assessment import assess

F80, EX1800, MI, STB, MULTICHROM = "mp-820-2025", "mp-12-251-2023", "mi-2402-97", "stb-1287-2001", "multichrom-2004"
MODELS = {F80: "F80", EX1800: "EX1800", MULTICHROM: "MultiChrom"}
# A sound instrument's noise, drift and area, by the unit of its signal.
SIGNALS = {"A": (2e-14, 2e-13, 2e-9), "V": (2e-6, 2e-5, 4e-2), "AU": (1e-5, 2e-4, 0.3), "RIU": (2e-9, 1e-7, 1e-4)}
MORNING = datetime(2026, 5, 12, 9, tzinfo=timezone(timedelta(hours=3)))
NOON = MORNING + timedelta(hours=3)
UNITS = {"tcd": "V", "uv": "AU", "pda": "AU", "fld": "V", "rid": "RIU", "adc": "V"}


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)


def write(record, folder):
    path = folder / "record.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in record.items()), encoding="utf-8")
    return path


def run(record, folder):
    return import_record(write(record, folder))[0]


def rejudged(session, made):
    """What `run` would give for a record that differs from the session's own only in figures, without the disk."""
    steps = dict(session.facts.steps)
    for name, facts in session.facts.steps.items():
        table = made.get(name, {})
        injections = [
            replace(each, values={key: table[key][n] for key in each.values}) for n, each in enumerate(facts.injections)
        ]
        values = {key: text for key, text in flatten(table).items() if key in facts.values}
        steps[name] = replace(facts, values={**facts.values, **values}, injections=injections)
    return assess(session.procedure, replace(session.facts, steps=steps))


def spread(mean, rsd, count, unit):
    """`count` values with exactly this mean and RSD."""
    offsets = [n - (count - 1) / 2 for n in range(count)]
    scale = math.sqrt(sum(x * x for x in offsets) / (count - 1))
    return [f"{mean * (1 + rsd / 100 * x / scale)!r} {unit}" for x in offsets]


def weighed(mass, *dilutions, balance="0.1 mg", error="0.2 %", purity="100 %"):
    steps = [{"aliquot": f"{n} cm3", "pipette": f"1-2-2-{n}", "flask": "2-100-2"} for n in dilutions]
    source = {"mass": f"{mass} mg", "balance_error": balance, "purity": purity, "error": error, "flask": "2-100-2"}
    return {"weighed": source, "dilutions": steps}


def certified(concentration):
    return {"certified": {"concentration": f"{concentration} mg/dm3", "error": "2 %"}}


def anthracene(concentration):
    """So many mg/dm3, from the reference material of МП 12-251-2023."""
    step = {"aliquot": f"{concentration / 2!r} cm3", "pipette": "1-2-2-10", "flask": "2-100-2"}
    return {"substance": "anthracene", **certified(200), "dilutions": [step]}


def series(count, area, unit, **more):
    times = spread(200, 0.1, count, "s")
    # Real times do not rise and fall with the areas.
    figures = {"retention": times[1:] + times[:1], "height": spread(area / 5, 1, count, unit)}
    return {**figures, "area": spread(area, 1, count, f"{unit}·s"), **more}


def record(procedure, detector="fid", area=None):
    """A fit one. Under МИ, СТБ and МультиХром it earns doubts; `sound` earns none."""
    unit = UNITS.get(detector, "A")
    noise, drift, usual_area = SIGNALS[unit]
    area, noise = area or usual_area, noise * (50 if (procedure, detector) == (F80, "fpd") else 1)
    made = {
        "procedure": procedure,
        "detector": detector,
        "kind": "periodic",
        "verifier": "Verifier 1",
        "instrument": {"model": MODELS.get(procedure, "Simulated"), "serial": "SIM-1", "owner": "Laboratory 1"},
        "standards": [{"name": "Thermohygrometer", "serial": "SIM-2", "valid_until": date(2030, 1, 1)}],
        "conditions": {"at": MORNING, "temperature": "20 °C", "humidity": "50 %", "pressure": "100 kPa"},
        "inspection": {"passed": True},
        "trial": {"passed": True},
        "baseline": {"noise": f"{noise!r} {unit}", "drift": f"{drift!r} {unit}/h"},
    }
    count = 10 if procedure in (EX1800, STB) else 5
    flow = {F80: 6 if detector == "tcd" else 12, EX1800: 1}.get(procedure, 60)
    dose = {"volume": "20 µL" if procedure == EX1800 else "1 µL", "carrier_flow": f"{flow} cm3/min"}
    first = series(count, area, unit, finished=NOON, **dose)
    if procedure == F80:
        made["software"] = {"name": "MyLab", "version": "3.0.1", "required": "3.0.1"}
        made["solution"] = (
            certified(2.4) if detector == "fpd" else weighed(24, *[10] * (detector == "fid"), purity="99 %")
        )
        made |= {"injections": first, "stability": series(2, area, unit, started=NOON + timedelta(hours=8))}
    elif procedure == EX1800:
        made["software"] = {"name": "EX-Clarity", "version": "8.2"}
        caffeine, sucrose = {"substance": "caffeine", **weighed(100, 1, purity="99 %")}, weighed(200, 10, purity="99 %")
        made |= {"solution": {"fld": anthracene(2), "rid": sucrose}.get(detector, caffeine), "injections": first}
        if detector == "fld":
            del made["baseline"]
    else:
        made["conditions"] |= {"voltage": "220 V", "frequency": "50 Hz"}
    if procedure in (MI, STB):
        made["limits"] = {"detection_limit": "1e-9 g/cm3" if detector == "tcd" else "1e-11 g/s"}
        made["limits"] |= {
            f"{kind}_{name}": "2 %" for kind in ("rsd", "change") for name in ("retention", "height", "area")
        }
        substance = {"tcd": "heptane", "fid": "heptane", "ecd": "lindane", "crd": "lindane", "ird": "lindane"}
        made["solution"] = {"substance": substance.get(detector, "metaphos"), **weighed(100, 1)}
        made |= {"injections": first, "stability": series(count, area, unit, started=NOON + timedelta(hours=48))}
    if procedure == MI:
        made["limits"] |= {
            "noise": f"{5 * noise:g} {unit}",
            "drift": f"{5 * drift:g} {unit}/h",
            "attenuator_error": "1.5 %",
        }
        made["attenuator"] = {"points": [{"factor": n, "input": f"{n} mV", "readings": [100.0] * 5} for n in (1, 8)]}
    if procedure == STB:
        made["conditions"]["helium_pressure"] = "0.3 MPa"
        del made["baseline"]["drift"]
    if procedure == MULTICHROM:
        del made["detector"]
        levels = ["0 V", "1 V", "2 V"]
        made |= {
            "converter": {"range": "2 V", "rate": "10 Hz"},
            "baseline": {"noise": "10 µV", "drift": "1 µV/h"},
            "linearity": {"reference": levels, "reading": list(levels)},
            "test_peaks": [_test_peaks([1.8 / 2**n for n in range(10)]), _test_peaks([1.0] * 10)],
            "retention": {"nominal": ["20 s", "80 s"], "measured": ["25 s", "85 s"], "width": ["2 s", "4 s"]},
        }
    return made


def sound(procedure, detector="fid"):
    """A fit one that raises no doubt. Under МИ and СТБ, the FID and TCD run on a gas."""
    made, unit = record(procedure, detector), UNITS.get(detector, "A")
    if procedure in (MI, STB):
        made["stability"] |= series(len(made["injections"]["area"]), 1.003 * SIGNALS[unit][2], unit)
        if detector in ("fid", "tcd"):
            made["solution"] = {"gas": {"fraction": "2.5 %" if detector == "tcd" else "0.25 %", "error": "10 %"}}
            made["limits"]["detection_limit"] = "2e-9 g/cm3" if detector == "tcd" else "3e-11 g/s"
            made["injections"]["volume"] = "0.125 cm3"
        else:
            made["solution"] |= {"temperature_change": "1 °C"} if procedure == MI else {"temperature": "20 °C"}
            made["limits"]["detection_limit"] = "1e-13 g/s"
            made["stability"]["solution"] = dict(made["solution"])
    if procedure == MI:
        made["attenuator"]["points"][1]["readings"] = [100.2, 100.1, 100.3, 100.2, 100.1]
    if procedure == MULTICHROM:
        made["linearity"]["reading"][1] = "1.000003 V"
        for test in made["test_peaks"]:
            for name, unit in (("height", "V"), ("area", "V·s")):
                test[name] = [f"{float(each.split()[0]) * 1.0003!r} {unit}" for each in test[name]]
    return made


def _test_peaks(heights):
    lists = {"height": [f"{h!r} V" for h in heights], "area": [f"{4 * h!r} V·s" for h in heights]}
    return lists | {f"nominal_{name}": list(values) for name, values in lists.items()}


def chromatogram(path, area=2000.0, retention=120.0, seed=0, top=None, others=((30, 9000),), unit="pA"):
    """A simulated plain table with Gaussian peaks 4 s wide."""
    import numpy as np

    time = np.arange(0, 200, 0.2)
    signal = 10 + np.random.default_rng(seed).normal(0, 0.005, len(time))
    for at, size in (*others, (retention, area)):
        signal += size / (1.7 * math.sqrt(2 * math.pi)) * np.exp(-((time - at) ** 2) / (2 * 1.7**2))
    rows = "".join(f"{t:.1f},{value:.5f}\n" for t, value in zip(time, np.minimum(signal, top or math.inf), strict=True))
    path.write_text(f"time (s),signal ({unit})\n{rows}" if unit else rows)
    return path
