"""A series in the protocol: its table, where each row came from, and what was done to it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Literal

from chromtui.figures import Figure, handy_unit, headed, rounded
from chromtui.messages import Msg, Wording, join, sentences, thaw
from chromtui.units import convert
from procedures.definition.answers import labelled
from procedures.definition.blocks import Block, Kind, fields
from procedures.definition.characteristics import RSD
from procedures.definition.context import Context, Signal
from procedures.definition.entries.work import SeriesReopened
from procedures.definition.facts import Injection
from procedures.definition.model import PARAMETERS
from procedures.definition.outcome import Judgement, Row
from procedures.definition.provenance import facts_of_story, story
from procedures.definition.rows import SYMBOLS, means, scatter
from procedures.steps.base import Series

_NUMBER = Msg("No.")

_OF = {
    "retention": Msg("of retention time"),
    "height": Msg("of height"),
    "area": Msg("of area"),
}


def _columns(
    figures: Sequence[dict[str, float]], signal: Signal, minutes: bool, given: int, names: Sequence[str] = PARAMETERS
) -> list[list[object]]:
    """A heading and a cell for each of `figures`. The first `given` of them decide how many digits there are."""
    columns: list[list[object]] = []
    for name in names:
        if not (known := [each[name] for each in figures[:given] if name in each]):
            continue
        base = signal.units(name)[0]
        unit = "min" if name == "retention" and minutes else handy_unit(max(known), base)
        shown = [convert(value, base, unit) for value in known]
        # No more digits than were typed.
        digits = next((n for n in (3, 4, 5) if all(math.isclose(float(rounded(x, n)), x) for x in shown)), 6)
        cells = (
            Figure(each[name], base, digits if n < given else max(digits, 5)).to(unit) if name in each else None
            for n, each in enumerate(figures)
        )
        columns.append([headed(SYMBOLS[name], unit), *(Figure(c.value, "", c.digits) if c else "—" for c in cells)])
    return columns


def _rows(*columns: Sequence[object], kind: Kind = "table") -> list[Block]:
    return [Block(kind, rows=list(zip(*columns, strict=True)))]


def _flag(row: Row) -> object:
    if row.injection.excluded:
        return Msg("excluded")
    if not row.figures:
        return Msg("no figures")
    return Msg("by hand") if row.injection.source.details.get("manual") else ""


def fits_the_form(out: Judgement) -> bool:
    """A longer series would push the signature to a third page."""
    return len(out.rows) <= 21


def table(context: Context, out: Judgement, across: bool = False) -> list[Block]:
    if not (rows := out.rows):
        return []
    minutes = any(unit in row.injection.values.get("retention", "") for row in rows for unit in ("min", "мин"))
    mean = [means(rows)] if any(row.retained for row in rows) else []
    # A file gives a width whether or not it is wanted. One that was typed is part of the record.
    typed = (row.injection.values for row in rows if not row.injection.has_chromatogram)
    names = [*PARAMETERS, "width"] if any("width" in each for each in typed) else PARAMETERS
    flags = [_flag(row) for row in rows]
    return _rows(
        [_NUMBER, *(row.injection.number for row in rows), *(Msg("Mean") for _ in mean)],
        *_columns([*(row.figures for row in rows), *mean], context.signal, minutes, len(rows), names),
        *([[Msg("Remark"), *flags, *("" for _ in mean)]] if any(flags) else []),
        kind="across" if across else "table",
    )


def comparison(signal: Signal, out: Judgement) -> list[Block]:
    """The vendor's figures beside ours, for the files that hold both."""
    both = [each for each in out.facts.injections if {"ours", "vendor"} <= each.source.details.keys()]
    if not both:
        return []
    whose: dict[Literal["ours", "vendor"], object] = {"ours": "chromtui", "vendor": Msg("the vendor's")}
    pairs = [(injection, key) for injection in both for key in whose]
    figures = [injection.source.details[key] for injection, key in pairs]
    return [
        Block("text", Msg("The two integrations side by side:")),
        *_rows(
            [_NUMBER, *(injection.number for injection, _ in pairs)],
            [Msg("Integration"), *(whose[key] for _, key in pairs)],
            *_columns(figures, signal, False, len(figures)),
        ),
    ]


def _story(context: Context, step: Series, injection: Injection) -> Iterator[Wording]:
    yield from story(injection.source, None)
    if step.readout(context).gain != 1 and injection.values:
        readings = (value for _, value in labelled(step.row_fields(context), injection.values).values())
        yield Msg("as read: {x}", x=join(" / ", readings))
    if injection.source.fault and not injection.excluded:
        yield thaw(injection.source.fault)


def _story_of(context: Context, step: Series, injection: Injection) -> tuple[object, ...]:
    """All that `_story` is told from."""
    source = injection.source
    readings = injection.values if step.readout(context).gain != 1 else None
    return facts_of_story(source), readings, None if injection.excluded else source.fault or None


def _numbers(numbers: Sequence[int]) -> str:
    distinct = list(dict.fromkeys(numbers))
    in_a_row = distinct[2:] and distinct == list(range(distinct[0], distinct[-1] + 1))
    return f"{distinct[0]}–{distinct[-1]}" if in_a_row else ", ".join(map(str, distinct))


def provenance(context: Context, step: Series, out: Judgement, files: Mapping[str, int]) -> list[Block]:
    """A line for each injection that was not simply typed; neighbours with the same story share one."""
    pairs = []
    for _, group in groupby(out.facts.injections, key=partial(_story_of, context, step)):
        injections = list(group)
        told = list(_story(context, step, injections[0]))
        used = [files[each.source.file] for each in injections if each.source.file in files]
        named = Msg("files {n}") if len(set(used)) > 1 else Msg("file {n}")
        parts = [*([named(n=_numbers(used))] if used else []), *told]
        label = Msg("Injections {n}") if injections[1:] else Msg("Injection {n}")
        pairs += [(label(n=_numbers([each.number for each in injections])), join(", ", parts))] if parts else []
    return fields(pairs)


def departures(out: Judgement) -> Iterator[Wording]:
    if excluded := [row for row in out.rows if row.injection.excluded]:
        text = Msg("Injection {n} is excluded: {why}", "departures")
        said: list[Wording] = [text(n=row.injection.number, why=row.injection.excluded) for row in excluded]
        if any(row.figures for row in excluded):
            said += _scatter_of_all(out)
        yield sentences(said)
    if by_hand := [row.injection.number for row in out.rows if row.injection.source.details.get("manual")]:
        yield Msg("Peaks integrated by hand, in injections: {n}.", n=join(", ", by_hand))
    for entry in out.facts.all(SeriesReopened):
        yield Msg("The series was reopened: {x}", x=entry.reason)


def _scatter_of_all(out: Judgement) -> Iterator[Wording]:
    """What the RSD would be with the excluded injections, in each parameter that has one reported."""
    every = [row._replace(injection=replace(row.injection, excluded="")) for row in out.rows if row.figures]
    reported = {result.name for result in out.results} | {RSD["area"].name}
    figures = [
        join(" ", [_OF[name], Figure(x, "%")]) for name, x in scatter(every).items() if RSD[name].name in reported
    ]
    if figures:
        yield Msg("RSD of all {n} injections: {x}.", n=len(every), x=join(", ", figures))
