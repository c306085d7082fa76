"""Brings the entries of earlier formats up to today's as they are read. The journal itself is never rewritten."""

from collections.abc import Sequence

from procedures.definition.entries import Entry
from procedures.definition.entries.work import Confirmed
from procedures.doubts.confirmation import subject_of
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.assessment import assess
from procedures.verdict.fold import fold


def migrated(procedure: Procedure, earlier: Sequence[Entry], entry: Entry) -> Entry:
    """Formats 1 and 2 kept a confirmed doubt as its English sentence, which no later wording would match.

    The verifier confirmed the doubt as it stood at that entry, so the facts until then give its figures.
    """
    if not isinstance(entry, Confirmed) or entry.figures is not None:
        return entry
    raised = {doubt.id: doubt for doubt in assess(procedure, fold(earlier)).doubts}
    return entry.model_copy(update={"figures": subject_of(raised[entry.doubt])}) if entry.doubt in raised else entry
