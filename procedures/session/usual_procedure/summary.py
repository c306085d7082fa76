"""What a made procedure will do, to be read against the document before it is saved."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from chromtui.figures import from_to, span
from chromtui.messages import Msg, Wording, join, lowered
from chromtui.units import split_quantity
from procedures.definition.characteristics import LABELS
from procedures.definition.fields import Field, Values, peek
from procedures.definition.outcome import with_clause
from procedures.doubts.slips import spelt
from procedures.session.usual_procedure.checks import in_full, page_name
from procedures.session.usual_procedure.document import detector_ids
from procedures.session.usual_procedure.questions import ROOM, all_fields, has, pages
from procedures.session.usual_procedure.steps import written
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.needs import duration, outline


class Item(NamedTuple):
    name: object
    # Each begins a line.
    said: Sequence[object]


class Part(NamedTuple):
    heading: object
    items: list[Item]


def summary(values: Values, procedure: Procedure) -> list[Part]:
    """The limits come first, and are the file's own: they are what a verdict will rest on."""
    fields = {field.key: field for field in all_fields(values)}
    detectors = [
        Part(procedure.detectors[name].name, [*_sample(key, fields, values), *_limits(procedure, name)])
        for name, key in detector_ids(values).items()
    ]
    steps = [
        Item(join(". ", [n, with_clause(step.title, step.clause)]), _settings(step.id, fields, values))
        for n, step in enumerate(procedure.steps, 1)
    ]
    time = duration(outline(procedure, {"detector": next(iter(procedure.detectors)), "kind": "periodic"}))
    return [*detectors, Part(Msg("Steps: at least {time} for each detector", time=span(time)), steps)]


def _limits(procedure: Procedure, detector: str) -> Iterator[Item]:
    for name, limit in procedure.detectors[detector].limits.items():
        yield Item(LABELS[name], [Msg("at most {x}", x=spelt(limit))])


def _shown(field: Field, values: Values) -> object:
    """A figure stays in the unit that it was typed in, which is the document's."""
    text = values[field.key]
    return spelt(text) if field.unit or field.bounds else field.shown(text)


def _range(start: str, values: Values) -> Wording:
    ends = values[f"{start}.from"], values[f"{start}.to"]
    (low, unit), (high, other_unit) = (split_quantity(written(each)) for each in ends)
    return from_to((low, high), unit) if unit == other_unit else Msg("{a} to {b}", a=spelt(ends[0]), b=spelt(ends[1]))


def _said(keys: list[str], fields: Mapping[str, Field], values: Values) -> list[object]:
    """Of these questions, each one that was answered, with its answer."""
    return [join(": ", [fields[key].label, _shown(fields[key], values)]) for key in keys if key in values]


def _sample(key: str, fields: Mapping[str, Field], values: Values) -> Iterator[Item]:
    if substance := fields.get(f"{key}.substance"):
        source = _shown(fields[f"{key}.source"], values)
        more = _said([f"{key}.solvent", f"{key}.molar_mass"], fields, values)
        yield Item(substance.label, [join(", ", [values[substance.key], _range(key, values)]), source, *more])
    if formula := fields.get(f"{key}.formula"):
        share = [_shown(fields[each], values) for each in (f"{key}.element", f"{key}.share") if each in values]
        yield Item(formula.label, [_shown(formula, values), *[join(": ", share)] * (len(share) == 2)])


def _settings(step: str, fields: Mapping[str, Field], values: Values) -> list[object]:
    if step == "room":
        limited = (key for name in ROOM if has(values, key := f"room.{name}"))
        return [join(" ", [lowered(fields[key].label), _range(key, values)]) for key in limited]
    settings = {
        "software": ["name", "version" if "software.version" in values else "rule", "checked", "checksum"],
        "settle": ["duration"],
        "baseline": ["duration", "noise_method", "drift_method"],
        "injections": ["count"],
        "stability": ["count", "formula"],
    }
    return _said([f"{step}.{key}" for key in settings.get(step, ())], fields, values)


class _Answer(NamedTuple):
    name: object
    shown: object
    # As it is read, so that another spelling of the same figure is no change.
    meaning: object


def changes(before: Values, values: Values) -> list[Item]:
    """What differs from the saved procedure, so that nothing is changed by a stray key."""
    old, new, none = _answers(before), _answers(values), _Answer("", "—", None)
    pairs = ((each.name, old.get(key, none), new.get(key, none)) for key, each in (old | new).items())
    return [Item(name, [join(" → ", [was.shown, now.shown])]) for name, was, now in pairs if was.meaning != now.meaning]


def _answers(values: Values) -> dict[str, _Answer]:
    answers = {}
    for page in pages(values):
        for field in (field for field in in_full(page.fields(values)) if field.key in values):
            of_detector = page.key in values and field.key != page.key
            name = join(": ", [page_name(page, values), field.label]) if of_detector else field.label
            answers[field.key] = _Answer(name, _shown(field, values), peek(field, values))
    return answers
