"""What is wrong with a page's answers, and what is likely a slip."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chromtui.messages import Msg, Wording, join
from procedures.definition.doubt import Doubt
from procedures.definition.facts import StepFacts
from procedures.definition.fields import Field, Parsed, Readings, Values, parse
from procedures.definition.outcome import Judgement
from procedures.doubts.limits import disagreeing
from procedures.doubts.magnitudes import unusual_interval, weigh_all
from procedures.session.usual_procedure.detectors import USUAL
from procedures.session.usual_procedure.questions import Page, detector_keys, has, judged, pages, parameters


class Weighed(NamedTuple):
    # These are refused.
    impossible: list[Doubt]
    # These are saved only by the technician's word.
    unusual: list[Doubt]


def in_full(fields: Sequence[Field]) -> list[Field]:
    """For use away from the form: each indented field is named after the one that it belongs to."""
    named: list[Field] = []
    for field in fields:
        if field.indented:
            above = next(each for each in reversed(fields[: len(named)]) if not each.indented)
            field = replace(field, label=join(", ", [above.label, field.label]), indented=False)
        named.append(field)
    return named


def _parsed(fields: Sequence[Field], values: Values) -> Parsed:
    return parse(fields, {field.key: values[field.key] for field in fields if field.key in values})


def complaints(page: Page, values: Values) -> dict[str, Wording]:
    """By key: what is missing, cannot be read, or does not go with another answer."""
    parsed = _parsed(page.fields(values), values)
    conflicts = [*_reversed_ranges(parsed.values), *_namesake(page, values)]
    if page.key == "operations" and not parsed.missing:
        conflicts += _between_operations(values)
    return parsed.complaints | dict(conflicts)


def _reversed_ranges(readings: Readings) -> Iterator[tuple[str, Wording]]:
    for start in (key.removesuffix(".to") for key in readings if key.endswith(".to")):
        if f"{start}.from" in readings and readings[f"{start}.from"] >= readings[f"{start}.to"]:
            yield f"{start}.to", Msg("must be greater than the lower end of the range")


def _namesake(page: Page, values: Values) -> Iterator[tuple[str, Wording]]:
    """A verifier picks a detector by its name, and would get the other one's limits."""
    keys = detector_keys(values)
    if name := values.get(f"{page.key}.name"):
        earlier = (values.get(f"{key}.name", "") for key in keys[: keys.index(page.key)])
        if name.casefold() in (each.casefold() for each in earlier):
            yield f"{page.key}.name", Msg("an earlier detector has this name")


def _between_operations(values: Values) -> Iterator[tuple[str, Wording]]:
    baseline, detection, injections, stability = (
        has(values, key) for key in ("baseline", "detection", "injections", "stability")
    )
    if detection and not baseline:
        yield "baseline", Msg("the detection limit is worked out from the noise, so answer “yes”")
    if (detection or stability) and not injections:
        yield "injections", Msg("the detection limit and the change of the signal need injections, so answer “yes”")
    elif not baseline and not injections:
        yield "injections", Msg("nothing would be measured: the noise and drift or the injections are needed")
    if baseline and not (detection or {"noise", "drift"} & set(judged(values))):
        yield "baseline.noise", Msg("the record would serve nothing: the noise or the drift needs a limit")
    scattered = parameters(values, "injections")
    if injections and not (scattered or detection or stability):
        yield "injections.area", Msg("the injections would serve nothing: answer “yes” to at least one RSD")
    if scattered and values["injections.count"].lstrip("0") == "1":
        yield "injections.count", Msg("an RSD needs at least two injections")
    if stability and not parameters(values, "stability"):
        yield "stability.area", Msg("answer “yes” to at least one of the three")


def weighed(page: Page, values: Values) -> Weighed:
    """Each figure against what is possible and what is usual."""
    fields, out = in_full(page.fields(values)), Judgement(StepFacts())
    readings = _parsed(fields, values).values
    weigh_all(out, fields, readings, values)
    if "interval" in readings:
        out.doubts += unusual_interval("interval", readings["interval"])
    limits = {name: readings[key] for name in judged(values) if (key := f"{page.key}.{name}") in readings}
    # One slip should raise one question.
    off = {each.key for each in (*out.impossible, *out.doubts)}
    limits = {name: limit for name, limit in limits.items() if f"{page.key}.{name}" not in off}
    out.doubts += (replace(each, key=f"{page.key}.{each.key}") for each in disagreeing(limits))
    return Weighed(out.impossible, out.doubts)


def faults(values: Values) -> dict[str, Wording]:
    """All that keeps these answers from being saved, by key, page after page."""
    found: dict[str, Wording] = {}
    for page in pages(values):
        found |= complaints(page, values) | {each.key: each.text for each in weighed(page, values).impossible}
    return found


def page_name(page: Page, values: Values) -> object:
    """A detector's page goes by its detector."""
    usual = USUAL.get(values.get(page.key, ""))
    return usual.short if usual else values.get(f"{page.key}.name") or page.title


def queries(values: Values) -> list[tuple[str, Wording]]:
    """All that is unusual in these answers, each after its key."""
    return [
        (each.key, join(": ", [page_name(page, values), each.text]))
        for page in pages(values)
        for each in weighed(page, values).unusual
    ]
