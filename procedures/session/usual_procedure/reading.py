"""The answers back from a procedure file. The file holds no copy of them, so they cannot disagree with it."""

from collections.abc import Iterator, Mapping
from typing import Any

from chromtui.formats.small_files import parse_toml
from chromtui.formats.text import decode
from procedures.definition.model import PARAMETERS
from procedures.session.usual_procedure.checks import faults
from procedures.session.usual_procedure.detectors import ELEMENTS, UNITS, USUAL
from procedures.session.usual_procedure.document import file_text, seal, tables
from procedures.session.usual_procedure.questions import OPERATIONS, OTHER, ROOM, answered, detector_key
from procedures.session.usual_procedure.steps import in_both_languages

# As the parser gives it. Anybody may have written the file, so its values can be of any type.
Parsed = Mapping[str, Any]
Answer = tuple[str, object]


def answers_in(data: bytes) -> dict[str, str] | None:
    """None where writing the answers would not give this file again, so that saving them would lose something."""
    file = parse_toml(data)
    try:
        values = answered({key: _as_typed(value) for key, value in _answers(file)})
    except (LookupError, TypeError, AttributeError):
        return None
    if faults(values):
        return None
    again = tables(file.get("id", ""), values)
    if again != file and not (_without_our_words(again) == _without_our_words(file) and _is_sealed(file, data)):
        return None
    has_comments = decode(data).count("#") > file_text(file["id"], values).count("#")
    return None if has_comments else values


def _is_sealed(file: Parsed, data: bytes) -> bool:
    return f"# {seal(file)}" in decode(data)


def _without_our_words(value: object) -> object:
    """The form writes its own words in both languages, and the technician's in one."""
    if isinstance(value, Mapping):
        return None if value.keys() == {"en", "ru"} else {key: _without_our_words(each) for key, each in value.items()}
    return list(map(_without_our_words, value)) if isinstance(value, list) else value


def _as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value!r}".removesuffix(".0") if isinstance(value, float) else str(value)


def _answers(file: Parsed) -> Iterator[Answer]:
    yield from ((key, file.get(key)) for key in ("designation", "title", "model", "purpose"))
    yield "chromatograph", "liquid" if "flow" in file else "gas"
    yield "interval", file.get("interval_months")
    yield "detectors", len(file["detectors"])
    steps = {step["id"]: step for step in file["steps"]}
    yield from ((f"{name}.clause", step.get("clause")) for name, step in steps.items())
    yield from _operations(steps)
    yield from _room(steps.get("room", {}).get("ranges", {}))
    for number, (name, detector) in enumerate(file["detectors"].items(), 1):
        key = detector_key(number)
        yield key, name if name in USUAL else OTHER
        own = [*_detector(detector), *_substance(file, detector)]
        yield from ((f"{key}.{part}", value) for part, value in own)


def _operations(steps: Mapping[str, Parsed]) -> Iterator[Answer]:
    yield from ((name, name in steps) for name in OPERATIONS)
    if software := steps.get("software"):
        checksum = software.get("checksum")
        yield "software.name", software["name"]
        yield "software.rule", "least" if "least_version" in software else "described"
        yield "software.version", software.get("least_version")
        yield "software.checked", bool(checksum)
        yield "software.checksum", None if checksum is True else checksum
    if settle := steps.get("settle"):
        yield "settle.duration", settle["duration"]
    if baseline := steps.get("baseline"):
        yield "baseline.duration", baseline["duration"]
        yield "baseline.noise_method", baseline["noise"]["method"]
        yield "baseline.noise", baseline["noise"].get("judged", True)
        yield "baseline.drift", "drift" in baseline
        yield "baseline.drift_method", baseline.get("drift", {}).get("method")
    for name in ("injections", "stability"):
        if series := steps.get(name):
            yield f"{name}.count", series["least"]
            yield from ((f"{name}.{each}", each in series.get("parameters", ())) for each in PARAMETERS)
    if stability := steps.get("stability"):
        yield "stability.wait", steps["wait"]["duration"]
        yield "stability.formula", stability["formula"]


def _room(ranges: Parsed) -> Iterator[Answer]:
    for name in ROOM:
        yield f"room.{name}", name in ranges
        if name in ranges:
            yield f"room.{name}.from", ranges[name][0]
            yield f"room.{name}.to", ranges[name][1]


def _detector(detector: Parsed) -> Iterator[Answer]:
    unit = detector.get("shown", detector["unit"])
    elements = (name for name, words in ELEMENTS.items() if in_both_languages(words) == detector.get("element"))
    yield "name", detector["name"]
    yield "unit", unit if unit in UNITS else OTHER
    yield "own_unit", unit
    yield "formula", detector.get("formula")
    yield "element", next(elements, "substance")
    yield "share", detector.get("factor")
    yield from detector["limits"].items()


def _substance(file: Parsed, detector: Parsed) -> Iterator[Answer]:
    for substance in (file["substances"][name] for name in detector.get("substances", ())):
        by_fraction = "plausible" in substance
        ends = substance["plausible"]["content"]["possible"] if by_fraction else substance["range"]
        yield "substance", substance["name"]
        yield from ((key, substance.get(key)) for key in ("source", "solvent", "molar_mass"))
        yield "measure", "fraction" if by_fraction else "mass"
        yield "from", ends[0]
        yield "to", ends[1]
