"""Doubts that any kind of step earns by its results: far off the limit, or far off the instrument's last."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from chromtui.figures import Figure, exact, moment
from chromtui.messages import Msg
from chromtui.metrology.statistics import within
from chromtui.units import UnitName, split_quantity
from chromtui.units.spelling import parts_of
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import Recalled
from procedures.definition.fields import Field
from procedures.definition.findings import Replicates
from procedures.definition.outcome import Judgement
from procedures.definition.result import Characteristic, Result
from procedures.doubts.code import Code
from procedures.doubts.slips import asking, likely, near_limit

# A small drift with the wrong prefix misses by less.
_TYPED_WORSE = 10
_FROM_LAST = 10
# Shares of the limit that a sixtyfold slip makes of a usual result. Further out, the general doubt is raised.
_FLATTERED, _BELITTLED = (1 / 100, 1 / 20), (4, 30)

FAR_FROM_LIMIT = Code(
    "far-from-limit",
    f"A result is {Characteristic.too_bad} times worse than its limit, or {_TYPED_WORSE} times if it was typed or is "
    "calculated from typed readings. A noise, a detection limit, a sensitivity or an RSD is 100 times better than its "
    "limit, a calculated product 300 times, or a typed drift 1000 times. A typed result is exactly its "
    "limit.",
)
FAR_FROM_LAST = Code(
    "far-from-last",
    f"A noise, a detection limit, a sensitivity or a calculated product is {_FROM_LAST} times off this detector's last "
    "fit verification.",
)
PASSES_BY_SIGN = Code(
    "passes-by-sign",
    "A calculated result has only an upper limit, and is negative where a typed figure is, or is a product with a "
    "mass, a volume or a concentration of zero.",
    explains_results=True,
)
NEGATIVE_SIZE = Code(
    "negative-size",
    "A mass, a volume, a concentration, a flow or a time that is typed for a calculation is below zero.",
    explains_results=True,
)
AREA_UNIT = Code("area-unit", "Typed areas would give a usual result if their minutes and seconds were exchanged.")
LATER_SCATTER = Code("later-scatter", "The second series' RSD is over the limit for the first.")


def scrutinise(out: Judgement, last: Recalled | None, stored_as: Callable[[str], str]) -> Iterator[Doubt]:
    """`stored_as` gives the name under which a closed session keeps one of this step's results."""
    # The scatter of the first two or three injections is too much chance to tell anything by.
    if out.rows and not out.facts.closing:
        return
    if any(doubt.explains_results for doubt in out.doubts):
        return
    doubted = {doubt.key for doubt in (*out.doubts, *out.impossible)}
    for result in out.results:
        if not result.of.of_instrument or result.name in doubted:
            continue
        if doubt := _off_limit(out, result) or (last and _off_last(result, last, stored_as(result.name))):
            yield replace(doubt, names_its_step=result.of.names_its_step)


def _off_limit(out: Judgement, result: Result) -> Doubt | None:
    if result.limit is None:
        return None
    typed = "" if out.facts.source.file else (out.facts.values or {}).get(result.name, "")
    if typed and math.isclose(result.share, 1):
        text = Msg("{what} is {value}, exactly its limit.")
    elif result.share >= (_TYPED_WORSE if typed else result.of.too_bad):
        text = Msg("{what} is {value}, far beyond its limit of {limit}.")
    elif result.of.too_good and result.share * result.of.too_good <= 1:
        text = Msg("{what} is {value}, too good to be likely beside its limit of {limit}.")
    else:
        return None
    value, limit = result.figures()
    said = Msg(
        "{text} Check the figures and their units.",
        text=text(what=result.label, value=value, limit=limit if result.opposite is None else result.allowed()),
    )
    field = next((each for each in out.fields if each.key == result.name and each.base == result.unit), None)
    correction = likely(field, typed, near_limit(result.limit)) if field and typed else ""
    return asking(FAR_FROM_LIMIT.doubt(said, result.name), correction)


def passes_by_its_sign(field: Field, result: Result) -> Doubt:
    text = Msg("“{field}” makes “{what}” {value}, which would pass any limit. Check the figure and its sign.")
    said = text(field=field.label, what=result.label, value=result.figures()[0])
    return PASSES_BY_SIGN.doubt(said, field.key)


def negative_size(field: Field, value: float) -> Doubt:
    text = Msg("“{what}” is below zero: {value}. Is the minus meant?", what=field.label, value=exact(value, field.base))
    return NEGATIVE_SIZE.doubt(text, field.key)


def _off_last(result: Result, last: Recalled, name: str) -> Doubt | None:
    before = last.results.get(name)
    if not result.of.steady or not before or before["unit"] != result.unit or not before["value"]:
        return None
    if 1 / _FROM_LAST < result.value / before["value"] < _FROM_LAST:
        return None
    value = result.figures()[0]
    earlier = Figure(before["value"], result.unit).to(value.unit)
    text = Msg("{what} is {value}, and on {day} this instrument gave {before}.")
    return FAR_FROM_LAST.doubt(text(what=result.label, value=value, day=moment(last.day), before=earlier), result.name)


def areas_in_another_unit(result: Result, series: Replicates) -> Iterator[Doubt]:
    """With no heights to tell by, areas in minutes and in seconds differ only in what they make of the result."""
    areas = (row.injection.values.get("area") for row in series.rows if not row.injection.source.file)
    typed = next(filter(None, areas), None)
    if not typed or "height" in series.means:
        return
    in_minutes = "min" in str(parts_of(split_quantity(typed)[1]))
    if within(result.share, _FLATTERED if in_minutes else _BELITTLED):
        given, other = ("min", "s") if in_minutes else ("s", "min")
        text = Msg(
            "The areas are typed per {typed}. Per {other} the result would be usual. Which does the software show?"
        )
        yield AREA_UNIT.doubt(text(typed=UnitName(given), other=UnitName(other)))


def later_scatter(parameter: str, rsd: Result, limit: float | None) -> Iterator[Doubt]:
    """No document limits it, but a mean of scattered injections may hit the first one by luck."""
    if limit and rsd.value > limit:
        text = Msg("{what} is {value}, over the first series' limit of {limit}, so its mean says little.")
        said = text(what=rsd.label, value=Figure(rsd.value, "%"), limit=exact(limit, "%"))
        yield LATER_SCATTER.doubt(said, parameter)
