"""A series of injections: its table, and where each row came from."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal

from chromtui.figures import Figure, handy_unit, headed, rounded
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.units import convert
from procedures.definition.answers import labelled
from procedures.definition.blocks import Block, Kind, fields
from procedures.definition.context import Context, Signal
from procedures.definition.facts import Injection
from procedures.definition.model import PARAMETERS
from procedures.definition.outcome import Row
from procedures.definition.rows import SYMBOLS, means
from procedures.paperwork.protocol.sources import Files, story
from procedures.steps.base import Series
from procedures.steps.series.common import InjectionSeries
from procedures.verdict.outcome import Outcome

_NUMBER = Msg("No.")


def _columns(figures: Sequence[dict[str, float]], signal: Signal, minutes: bool, given: int) -> list[list[object]]:
    """A heading and a cell for each of `figures`. The first `given` of them decide how many digits there are."""
    columns: list[list[object]] = []
    for name in PARAMETERS:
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


def fits_the_form(outcome: Outcome) -> bool:
    """A longer series would push the signature to a third page."""
    return len(outcome.rows) <= 21


def rescaling(context: Context, outcome: Outcome) -> float | None:
    """C1/C2, where a later series was taken at another concentration than the first."""
    step = outcome.step
    first, later = (step.first(context), step.mixture(context)) if isinstance(step, InjectionSeries) else (None, None)
    if first and first.mixture and later and later.concentration != first.mixture.concentration:
        return first.mixture.concentration / later.concentration
    return None


def table(context: Context, outcome: Outcome, across: bool = False) -> list[Block]:
    if not (rows := outcome.rows):
        return []
    minutes = any(unit in row.injection.values.get("retention", "") for row in rows for unit in ("min", "мин"))
    mean = [means(rows)] if any(row.retained for row in rows) else []
    flags = [_flag(row) for row in rows]
    return _rows(
        [_NUMBER, *(row.injection.number for row in rows), *(Msg("Mean") for _ in mean)],
        *_columns([*(row.figures for row in rows), *mean], context.signal, minutes, len(rows)),
        *([[Msg("Remark"), *flags, *("" for _ in mean)]] if any(flags) else []),
        kind="across" if across else "table",
    )


def comparison(context: Context, outcome: Outcome) -> list[Block]:
    """The vendor's figures beside ours, for the files that hold both."""
    both = [each for each in outcome.facts.injections if {"ours", "vendor"} <= each.source.details.keys()]
    if not both or not isinstance(outcome.step, Series):
        return []
    whose: dict[Literal["ours", "vendor"], object] = {"ours": "chromtui", "vendor": Msg("the vendor's")}
    pairs = [(injection, key) for injection in both for key in whose]
    figures = [injection.source.details[key] for injection, key in pairs]
    return [
        Block("text", Msg("The two integrations side by side:")),
        *_rows(
            [_NUMBER, *(injection.number for injection, _ in pairs)],
            [Msg("Integration"), *(whose[key] for _, key in pairs)],
            *_columns(figures, outcome.step.signal(context), False, len(figures)),
        ),
    ]


def _story(context: Context, step: Series, injection: Injection) -> Iterator[Wording]:
    yield from story(injection.source, None)
    if step.readout(context).gain != 1 and injection.values:
        readings = (value for _, value in labelled(step.row_fields(context), injection.values).values())
        yield Msg("as read: {x}", x=join(" / ", readings))
    if injection.source.fault and not injection.excluded:
        yield thaw(injection.source.fault)


def _numbers(numbers: Sequence[int]) -> str:
    distinct = list(dict.fromkeys(numbers))
    in_a_row = distinct[2:] and distinct == list(range(distinct[0], distinct[-1] + 1))
    return f"{distinct[0]}–{distinct[-1]}" if in_a_row else ", ".join(map(str, distinct))


def provenance(context: Context, outcome: Outcome, files: Files) -> list[Block]:
    """A line for each injection that was not simply typed; neighbours with the same story share one."""
    if not isinstance(step := outcome.step, Series):
        return []
    stories = [(each, join(", ", _story(context, step, each))) for each in outcome.facts.injections]
    pairs = []
    for _, group in groupby(stories, key=lambda pair: (pair[1].text("en"), bool(pair[0].source.file))):
        injections, told = zip(*group, strict=True)
        used = [files[each.source.file] for each in injections if each.source.file in files]
        named = Msg("files {n}") if len(set(used)) > 1 else Msg("file {n}")
        parts = [*([named(n=_numbers(used))] if used else []), *([told[0]] if told[0].text("en") else [])]
        label = Msg("Injections {n}") if injections[1:] else Msg("Injection {n}")
        pairs += [(label(n=_numbers([each.number for each in injections])), join(", ", parts))] if parts else []
    return fields(pairs)
