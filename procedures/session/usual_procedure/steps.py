"""The steps of the file, from the chosen operations. Their words are ours, in both languages."""

from functools import partial

from chromtui.messages import LANGUAGES, Msg, Wording, say
from chromtui.units import split_quantity, units_like
from procedures.definition.fields import Values
from procedures.session.usual_procedure.questions import OPERATIONS, ROOM, detector_keys, has, parameters
from procedures.session.usual_procedure.toml_text import Table, Value

# Braces in these are the file's own placeholders, which the step fills from its settings.
_INSPECT = Msg("Look the chromatograph over and answer each line. A “no” makes it unfit.")
_INSPECTED = (
    Msg("It is free of damage that could matter"),
    Msg("All parts listed in its papers are present"),
    Msg("Its marking identifies it"),
    Msg("It meets the document's other requirements"),
)
_MEASURE_THE_ROOM = Msg("Measure the conditions in the room where the chromatograph stands.")
_TRY = Msg("Prepare the chromatograph by its manual, switch it on and set the mode that the document gives.")
_TRIED = (Msg("It reaches its working mode"), Msg("It runs free of errors and faults"))
_IDENTIFY = Msg("Start the chromatograph's software and copy what its “About” window shows.")
_PREPARE = Msg("Enter the certificate. For a solution, follow the recipe, then enter what you really took.")
_SETTLE = Msg("Set the mode that the document gives, and let the chromatograph run for {duration}.")
_RECORD = Msg("With nothing injected, take {duration} of the zero signal.")
_INJECT = Msg("Inject the control sample as the document says. Injections needed: {least}.")
_DETECT = Msg("It is worked out from the noise, the mass injected and the mean area of the peak.")
_RUN = Msg("Leave the chromatograph running in the same mode. You may quit; the deadline is kept.")
_INJECT_AGAIN = Msg("Inject the control sample again, in the same way. Injections needed: {least}.")


def in_both_languages(words: Wording) -> Table:
    return {lang: say(words, lang) for lang in sorted(LANGUAGES)}


def written(quantity: str) -> str:
    """A typed quantity in our own spelling, and still in the unit that it was typed in."""
    number, unit = split_quantity(quantity)
    figure = f"{number:.12g}".replace("e-0", "e-")
    return f"{figure} {units_like(unit)[0]}"


def step_tables(values: Values) -> list[Table]:
    """In the order of the work. The id of an operation's step is the key of its question."""

    def step(name: str, kind: str, instruction: Msg, title: Wording | None = None, /, **settings: Value) -> Table:
        clause = values.get(f"{name}.clause")
        return {
            "id": name,
            "kind": kind,
            **({"clause": clause} if clause else {}),
            "title": in_both_languages(title or OPERATIONS[name]),
            "instruction": in_both_languages(instruction),
            **settings,
        }

    chosen = partial(has, values)
    steps = []
    if chosen("inspection"):
        steps.append(step("inspection", "checklist", _INSPECT, items=list(map(in_both_languages, _INSPECTED))))
    if room := _room(values):
        title = Msg("Room conditions", "procedure")
        steps.append(step("room", "conditions", _MEASURE_THE_ROOM, title, record="conditions", **room))
    if chosen("trial"):
        steps.append(step("trial", "checklist", _TRY, running=True, items=list(map(in_both_languages, _TRIED))))
    if chosen("software"):
        steps.append(step("software", "software", _IDENTIFY, **_software(values)))
    if chosen("injections"):
        steps.append(step("solution", "solution", _PREPARE, Msg("Control sample")))
    if chosen("settle"):
        steps.append(step("settle", "settle", _SETTLE, duration=written(values["settle.duration"])))
    if chosen("baseline"):
        of_noise_alone = None if chosen("baseline.drift") else Msg("Noise")
        steps.append(step("baseline", "baseline", _RECORD, of_noise_alone, **_baseline(values)))
    if chosen("injections"):
        steps.append(step("injections", "injections", _INJECT, **_injections(values)))
    if chosen("detection"):
        steps.append(step("detection", "detection", _DETECT))
    if chosen("stability"):
        wait = written(values["stability.wait"])
        steps.append(step("wait", "wait", _RUN, Msg("{duration} of running"), record="stability", duration=wait))
        steps.append(step("stability", "stability", _INJECT_AGAIN, Msg("Change of signal"), **_stability(values)))
    return steps


def _room(values: Values) -> Table:
    ranges = {
        name: [written(values[f"room.{name}.{end}"]) for end in ("from", "to")]
        for name in ROOM
        if has(values, f"room.{name}")
    }
    if ranges:
        return {"ranges": ranges}
    # A gas's concentration depends on the room, whether or not the document limits that.
    has_a_gas = any(values.get(f"{key}.source") == "gas" for key in detector_keys(values))
    return {"ranges": {}, "also": ["temperature", "pressure"]} if has_a_gas else {}


def _software(values: Values) -> Table:
    settings: dict[str, Value] = {"name": values["software.name"]}
    if "software.version" in values:
        settings["least_version"] = values["software.version"]
    if has(values, "software.checked"):
        settings["checksum"] = values.get("software.checksum", True)
    return settings


def _baseline(values: Values) -> Table:
    noise: dict[str, Value] = {"method": values["baseline.noise_method"]}
    if not has(values, "baseline.noise"):
        noise["judged"] = False
    drift = {"drift": {"method": values["baseline.drift_method"]}} if has(values, "baseline.drift") else {}
    return {"duration": written(values["baseline.duration"]), "noise": noise, **drift}


def _injections(values: Values) -> Table:
    settings: dict[str, Value] = {"least": int(values["injections.count"])}
    if scattered := parameters(values, "injections"):
        settings["parameters"] = scattered
    if values["chromatograph"] == "gas":
        settings["split"] = True
    return settings


def _stability(values: Values) -> Table:
    return {
        "least": int(values["stability.count"]),
        "parameters": parameters(values, "stability"),
        "formula": values["stability.formula"],
    }
