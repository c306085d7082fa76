"""Works a session's figures and results out again, and says where they differ from the journal's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from chromtui import analysis
from chromtui.figures import Figure
from chromtui.messages import Msg, UserError, Wording
from procedures.definition.characteristics import LABELS
from procedures.definition.entries import Entry
from procedures.definition.entries.closing import Finished
from procedures.definition.entries.work import Entered, Figured, Injected, Reintegrated, Revised, Reworked, Withdrawn
from procedures.definition.fields import Field, Values, parse
from procedures.definition.source import Source
from procedures.intake import series_rule, tables
from procedures.intake.channel import File
from procedures.intake.injections import read_injection
from procedures.session.session import Session
from procedures.session.summary import VERDICTS
from procedures.steps.base import Measured, Series
from procedures.verdict.assessment import RULES, assess
from procedures.verdict.fold import apply, fold
from procedures.verdict.outcome import Outcome

# Far above what two PCs' arithmetic differs by, and far below a printed digit.
_TOLERANCE = 1e-6
_DIFFERS = Msg("{where}: reading {file} again does not give the figures in the journal")
_OTHER_ANALYSIS = Msg(
    "{where}: the figures are from version {then} of the analysis; today's, {now}, reads {file} otherwise"
)
_OTHER_RULES = Msg("judged by version {then} of the rules; under today's, {now}: {what}")


class Difference(NamedTuple):
    text: Wording
    # It comes of another version of the rules or the analysis, and is no sign of an edit.
    of_version: bool = False


def figures(session: Session) -> Iterator[Difference]:
    """Read the raw files again, for every figure that is in use."""
    for outcome in session.assessment.outcomes:
        step, facts = outcome.step, outcome.facts
        if series := step.as_series:
            yield from _injections(session, series, outcome)
        elif (measured := step.as_measured) and facts.source.file and not facts.source.fault:
            entry = facts.all(Entered)[-1]
            if not _same_values(outcome.fields, entry.values, _measured(session, measured, entry)):
                yield _difference(step.title, entry.source.file, entry.analysis)


def _difference(where: Wording, file: str, version: int) -> Difference:
    older = version != analysis.VERSION
    text = _OTHER_ANALYSIS if older else _DIFFERS
    return Difference(text(where=where, file=file, then=version, now=analysis.VERSION), older)


def _measured(session: Session, step: Measured, entry: Figured) -> Values:
    try:
        options = parse(step.options(session.context), entry.source.options).require()
        # The window came from the injections as they stood then.
        if window := entry.source.details.get("window"):
            options["window"] = window
        return step.measure(session.context, File(session.folder / entry.source.file, session.detector), options).values
    except UserError:
        return {}


def _injections(session: Session, step: Series, outcome: Outcome) -> Iterator[Difference]:
    reader = _SeriesReader(session, step)
    own, reintegrated = _entries_in_force(outcome.facts.entries)
    for number, entry in own.items():
        if not (entry.source.file and entry.values):
            continue
        where = Msg("{step}, injection {n}", step=step.title, n=number)
        if not reader.agrees(number, entry):
            yield _difference(where, entry.source.file, entry.analysis)
        elif number in reintegrated and not reader.agrees(number, reintegrated[number]):
            yield _difference(where, entry.source.file, reintegrated[number].analysis)


def _entries_in_force(entries: Sequence[Entry]) -> tuple[dict[int, Figured], dict[int, Reintegrated]]:
    """By injection: the entry that brought its own figures, and the one that then integrated it by the series' rule."""
    own: dict[int, Figured] = {}
    reintegrated: dict[int, Reintegrated] = {}
    for entry in entries:
        match entry:
            case Injected():
                own[len(own) + 1] = entry
            case Withdrawn():
                del own[len(own)]
            case Revised():
                own[entry.injection] = entry
                reintegrated.pop(entry.injection, None)
            case Reintegrated():
                reintegrated |= dict.fromkeys(entry.peaks, entry)
    return own, reintegrated


class _SeriesReader:
    """Reads a series' files again. A table or a reintegration serves many injections, so each is worked out once."""

    def __init__(self, session: Session, step: Series) -> None:
        self._session, self._step = session, step
        self._preview = cache(tables.preview)
        self._reworked: dict[int, Mapping[int, Reworked]] = {}

    def agrees(self, injection: int, entry: Figured | Reintegrated) -> bool:
        """Whether the files still give the figures that `entry` holds for this injection."""
        fields = self._step.row_fields(self._session.context)
        try:
            if isinstance(entry, Figured):
                return _same_values(fields, entry.values, self._read(entry.source))
            stored = entry.peaks[injection]["values"]
            return _same_values(fields, stored, self._rework(entry.number)[injection]["values"])
        except (UserError, LookupError):
            return False

    def _read(self, source: Source) -> Values:
        if "row" in source.details:
            table = self._preview(self._session.folder / source.file, source.options.get("sheet"))
            return tables.row_again(self._session, self._step, table, source.details)
        return read_injection(self._session, self._step, source)[0]

    def _rework(self, entry_number: int) -> Mapping[int, Reworked]:
        if entry_number not in self._reworked:
            entry = self._session.entries[entry_number - 1]
            assert isinstance(entry, Reintegrated)
            self._reworked[entry_number] = series_rule.rework(self._session, self._step, entry.members)
        return self._reworked[entry_number]


def _same_values(fields: list[Field], stored: Values, again: Values) -> bool:
    return stored == again or (bool(again) and _same(parse(fields, stored).values, parse(fields, again).values))


def _same(a: Any, b: Any, least: float = 0) -> bool:
    """Equal but for the last bits. `least` is the scale of a figure that may come out near zero."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key], least) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(_same(x, y, least) for x, y in zip(a, b, strict=True))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * abs(least))
    return bool(a == b)


def closings(session: Session) -> Iterator[Difference]:
    """Judge the facts again as they stood at each closing."""
    opening, *rest = session.entries
    facts = fold([opening])
    for entry in rest:
        if isinstance(entry, Finished):
            place = Msg("entry {n}: {what}", n=entry.number)
            today = assess(session.procedure, facts)
            older, again = entry.rules != RULES, today.results_json()
            if older:
                # Newer rules report more figures, and one with no limit changes nothing.
                again = {name: each for name, each in again.items() if name in entry.results or each["limit"]}
            found = list(_results(entry.results, again))
            if today.verdict != entry.verdict:
                text = Msg("signed as “{a}”, but the data give “{b}”")
                found.append(text(a=VERDICTS[entry.verdict], b=VERDICTS[today.verdict]))
            for what in found:
                what = _OTHER_RULES(then=entry.rules, now=RULES, what=what) if older else what
                yield Difference(place(what=what), older)
            if _contradicts_itself(entry):
                text = Msg("the signed verdict and results disagree")
                yield Difference(place(what=text))
        apply(entry, facts)


def _contradicts_itself(closing: Finished) -> bool:
    """What no version of the rules could have signed."""
    missed = any(result["passed"] is False for result in closing.results.values())
    return bool(missed or closing.reasons) if closing.verdict == "fit" else not closing.reasons


def _results(signed: Mapping[str, Any], again: Mapping[str, Any]) -> Iterator[Wording]:
    text = Msg("{what}: the signed result ({a}), its limit or its mark is not what the data give ({b})")
    for name in {**signed, **again}:
        pair = signed.get(name), again.get(name)
        if not _same(*pair, least=(pair[1] or {}).get("limit") or 0):
            a, b = (Figure(each["value"], each["unit"], 7) if each else "—" for each in pair)
            yield text(what=LABELS.get(name.removeprefix("later_"), name), a=a, b=b)
