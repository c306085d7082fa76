"""What every way into a series shares: how its files are read, and that no injection comes twice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from chromtui.messages import Msg, UserError
from chromtui.units import parse_quantity
from procedures.definition.entries import Entry
from procedures.definition.entries.work import Entered, Injected
from procedures.definition.facts import Injection
from procedures.definition.faults import fault_of
from procedures.definition.fields import Field, Readings, Values, parse
from procedures.definition.source import Details, Source
from procedures.intake.channel import open_channel
from procedures.session.session import Session
from procedures.steps.base import Series
from procedures.steps.reading import picking
from procedures.steps.reading.measurement import OpenedChannel, Unusable

Rows = Sequence[tuple[Values, Source]]
# Options that belong to one injection, and are not carried to the next.
CHOICES = ("picked", "start", "end")
_PER_FILE = (*CHOICES, "injection", "sheet")


class Twin(UserError):
    """An injection that the session has already."""


def all_series(session: Session) -> list[Series]:
    return [series for each in session.assessment.outcomes if (series := each.step.as_series)]


def usual_options(session: Session, step: Series) -> dict[str, str]:
    """How the last file was read. The peak is expected where this series, or the one it is compared with, found it."""
    kin = [step, *(each for each in all_series(session) if each.id in session.context.plan[step.id].sources)]
    options = next(filter(None, (_last_options(session, each) for each in kin)), None)
    if not options:
        # Another substance's series tells how the instrument's files are read, but nothing of this peak.
        others = next(filter(None, (_last_options(session, each) for each in reversed(all_series(session)))), {})
        options = {key: text for key, text in others.items() if key not in ("peak", "negative")}
    usual = {key: text for key, text in options.items() if key not in _PER_FILE}
    first = step.first(session.context) or session.outcome(step)
    if times := [row.figures["retention"] for row in first.rows if row.retained and "retention" in row.figures]:
        usual["peak"] = f"{median(times) / 60:.4g} min"
    return usual


def _last_options(session: Session, step: Series) -> Values:
    facts = session.facts.of(step.id)
    sources = (facts.source, *(injection.source for injection in facts.injections))
    return next((source.options for source in reversed(sources) if source.options), {})


def with_usual_peak(session: Session, step: Series, options: Values) -> dict[str, str]:
    """For a run with nobody there to pick its peak. What was found sharpens the time given, and never overrules it."""
    usual, given = usual_options(session, step).get("peak"), options.get("peak")
    if usual and (not given or math.isclose(parse_quantity(usual, "s"), parse_quantity(given, "s"), rel_tol=0.03)):
        return {**options, "peak": usual}
    return dict(options)


def option_fields(session: Session, step: Series) -> list[Field]:
    return [*picking.peak_options(step.signal(session.context)), *picking.choice_options()]


def open_source(session: Session, step: Series, source: Source) -> tuple[OpenedChannel, Readings]:
    """The session's own copy of a chromatogram, and the options that it is read with."""
    options = parse(option_fields(session, step), source.options).require()
    return open_channel(session.folder / source.file, step.signal(session.context), options, session.detector), options


def read_injection(session: Session, step: Series, source: Source) -> tuple[Values, Source]:
    """The figures of one chromatogram on its own."""
    opened, options = open_source(session, step, source)
    try:
        values, details = picking.control_peak(opened, step.signal(session.context), options)
    except Unusable as fault:
        # A record that ends before the peak is due, such as a file still being written, says nothing of the peak.
        cut_short = (trace := opened.channel.trace) and not (trace.time >= options.get("peak", 0)).any()
        details = {"missing": True} if isinstance(fault, picking.Missing) and not cut_short else {}
        return {}, replace(source, details=opened.identity | details, fault=fault_of(fault))
    if noise := _working_noise(session, step, opened, details):
        details["working_noise"] = float(noise)
    return values, replace(source, details=opened.identity | details, fault={})


def _working_noise(session: Session, step: Series, opened: OpenedChannel, details: Details) -> float | None:
    """By the method of the procedure's baseline, for a first series that is read in the detector's own unit."""
    measured = (each.step.as_measured for each in session.assessment.outcomes)
    baseline = next((each for each in measured if each and each.is_zero_signal), None)
    if "ours" not in details or not baseline or step.is_later or step.readout(session.context).how != "digital":
        return None
    return baseline.noise_of(opened.whole_trace(), details["ours"].get("width"), "negative" in details["flags"])


def check_rows(session: Session, step: Series, rows: Sequence[Values], lenient: bool) -> None:
    fields = step.row_fields(session.context)
    for number, values in enumerate(rows, 1):
        parsed = parse(fields, values)
        for key, complaint in (parsed.errors if lenient else parsed.complaints).items():
            many = Msg("value {n}: {error}", n=number, error=complaint)
            raise UserError(many if len(rows) > 1 else complaint, key)


def add(session: Session, step: Series, rows: Rows, files: Mapping[str, str], *more: Entry) -> None:
    outcome, origin = session.outcome(step), rows[0][1]
    # More injections could thin out a scatter that has failed. What the recorder made is always taken.
    if outcome.facts.closing and outcome.facts.retained >= step.least and origin.origin != "live":
        raise UserError(Msg("The series is closed. Reopen it first."), code="closed")
    for _, source in rows:
        if twin := twin_of(session, source):
            text = Msg("this is the same injection as number {n} of “{series}”")
            raise Twin(text(n=twin[1].number, series=twin[0].title), source.name, code="twin")
    set_up = Entered(step=step.id, values={}, source=Source("record" if origin.from_record else "typed"))
    entries = (Injected(step=step.id, values=values, source=source, files=files) for values, source in rows)
    session.write(*([set_up] if outcome.facts.values is None else []), *entries, *more)


def twin_of(session: Session, source: Source) -> tuple[Series, Injection] | None:
    """The same injection twice would flatter the RSD, even where it comes as a report and as a trace."""
    new = source.details
    for step in all_series(session) if "fingerprint" in new else ():
        for injection in session.facts.of(step.id).injections:
            old = injection.source.details
            folder = source.name.lower().rpartition("/")[0]
            one_run = folder.endswith(".d") and injection.source.name.lower().startswith(f"{folder}/")
            other_view = one_run or new.get("format") != old.get("format")
            same_moment = new.get("acquired") and new["acquired"] == old.get("acquired") and other_view
            same = new["fingerprint"] == old.get("fingerprint") or same_moment
            unread = injection.excluded and injection.source.fault
            if not unread and (same or has_grown(session, injection.source, source)):
                return step, injection
    return None


def has_grown(session: Session, old: Source, new: Source) -> bool:
    """A chromatogram that was taken while its exporter paused comes again, longer, and perhaps renamed."""
    from chromtui.formats.watch import is_continued

    if not new.origin == old.origin == "file" or "format" not in new.details or "format" not in old.details:
        return False
    if old.file == new.file or old.options.get("injection", "1") != new.options.get("injection", "1"):
        return False
    first, second = session.folder / old.file, session.folder / new.file
    renamed = old.written and new.written and first.stat().st_size < second.stat().st_size
    return bool(old.name == new.name or renamed) and is_continued(first, second)
