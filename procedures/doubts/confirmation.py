"""A verifier may stand by a doubted figure. That holds for as long as the figures do, however the doubt is worded."""

from collections.abc import Iterable
from dataclasses import replace

from procedures.definition.doubt import Doubt
from procedures.definition.entries.work import Confirmed
from procedures.definition.facts import Facts
from procedures.definition.message_values import figures_in


def subject_of(doubt: Doubt) -> list[str]:
    """What a doubt is about, beyond its id."""
    return [*filter(None, [doubt.case]), *figures_in(doubt.text)]


def _typed(doubt: Doubt, facts: Facts) -> str:
    """What the doubted field holds. A doubt's words need not quote it."""
    if not doubt.step:
        return facts.header.get(doubt.key, "")
    step = facts.of(doubt.step)
    if not doubt.injection:
        return "" if step.source.file else (step.values or {}).get(doubt.key, "")
    # The figures of a chromatogram move a little whenever the series' peaks are integrated anew.
    injection = step.injections[doubt.injection - 1]
    return "" if injection.has_chromatogram else injection.values.get(doubt.key, "")


def confirmation(doubt: Doubt, facts: Facts, reason: str) -> Confirmed:
    return Confirmed(
        step=doubt.step, doubt=doubt.id, figures=subject_of(doubt), typed=_typed(doubt, facts), reason=reason
    )


def placed(doubts: Iterable[Doubt], step: str) -> list[Doubt]:
    return [replace(doubt, step=step) for doubt in doubts]


def with_confirmations(doubts: Iterable[Doubt], facts: Facts) -> list[Doubt]:
    """Each with the latest reason that was given for it."""
    return [replace(doubt, confirmed=_reason(doubt, facts)) for doubt in doubts]


def _reason(doubt: Doubt, facts: Facts) -> str:
    given = (facts.of(doubt.step) if doubt.step else facts).all(Confirmed)
    for entry in reversed(given):
        same_doubt = entry.doubt == doubt.id and entry.figures == subject_of(doubt)
        if same_doubt and entry.typed in (None, _typed(doubt, facts)):
            return entry.reason
    return ""
