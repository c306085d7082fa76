"""One rule of integration for a whole series, so that our own choice of bounds adds nothing to its scatter."""

import contextlib
from collections.abc import Mapping

from chromtui import analysis
from chromtui.messages import UserError
from chromtui.store.journal import MovedOn
from procedures.definition.entries.work import Reintegrated, Reworked
from procedures.intake.injections import open_source
from procedures.session.session import Session
from procedures.steps.base import Series
from procedures.steps.reading import picking

# The figures follow every change of a series up to this long; a longer one's follow every tenth, and its closing.
_SHORT = 12


def rework(session: Session, step: Series, members: Mapping[int, float]) -> dict[int, Reworked]:
    """The figures of these injections, each by its number and its peak's time. Spoilt ones are left out."""
    from chromtui.analysis.control import integrate_series

    every = session.facts.of(step.id).injections
    opened = [open_source(session, step, every[number - 1].source) for number in members]
    negative = opened[0][1].get("negative", False)
    peaks = integrate_series([each.whole_trace() for each, _ in opened], list(members.values()), negative)
    signal = step.signal(session.context)
    return {
        number: Reworked(values=picking.values_of(peak, signal), details=picking.details_of(peak))
        for number, peak in zip(members, peaks, strict=True)
        if not picking.spoiling(peak.flags)
    }


def _members(session: Session, step: Series) -> dict[int, float]:
    ours = [each for each in session.facts.of(step.id).injections if each.values and not each.excluded and each.is_ours]
    down = {each.number: "negative" in each.source.details["flags"] for each in ours}
    alike = (each for each in ours if down[each.number] == down[ours[0].number])
    return {each.number: each.source.details["ours"]["retention"] for each in alike}


def refresh(session: Session, step: Series, closing: bool = False) -> None:
    """Journal the series' figures anew, where the rule changes any."""
    members, facts = _members(session, step), session.facts.of(step.id)
    if not members or not (closing or facts.closing or len(members) <= _SHORT or len(members) % 10 == 0):
        return
    try:
        peaks = rework(session, step, members)
    except UserError:  # each keeps the figures that it gave on its own
        return
    if any(peak["values"] != facts.injections[number - 1].values for number, peak in peaks.items()):
        entry = Reintegrated(step=step.id, analysis=analysis.VERSION, members=members, peaks=peaks)
        # Whoever moved the journal on brings the figures up to date, and closing does so in any case.
        with contextlib.nullcontext() if closing else contextlib.suppress(MovedOn):
            session.write(entry)
