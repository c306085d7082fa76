"""A session: a folder with a journal, its own copy of the procedure, and every file that it refers to."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from chromtui import analysis
from chromtui.messages import Msg, UserError, explained, join, say
from chromtui.store.clock import Stamp
from chromtui.store.files import sha256
from chromtui.store.journal import KEEPER, Journal, MovedOn, read_entries
from chromtui.store.storage import DAMAGED
from procedures.definition.context import Context
from procedures.definition.entries import Entry, work
from procedures.definition.entries.closing import AfterClosing, Amended, Verdict
from procedures.definition.entries.opening import Abandoned, ClockMoved, Demo, HeaderCorrected, TakenUp
from procedures.definition.entries.unattended import Watching
from procedures.definition.facts import Facts
from procedures.definition.fields import Values, parse
from procedures.definition.source import Source
from procedures.doubts.confirmation import confirmation
from procedures.session.library import load_procedure
from procedures.session.summarise import summarise
from procedures.session.summary import Summary, keep_summary
from procedures.steps.base import Step
from procedures.verdict.assessment import Assessment, assess
from procedures.verdict.fold import fold
from procedures.verdict.header import header_fields
from procedures.verdict.migration import migrated
from procedures.verdict.outcome import Outcome

PROCEDURE_COPY = "procedure.toml"
# What was verified cannot change under the figures already taken.
FIXED_KEYS = ("detector", "signal_unit")


class Session:
    """Reads the journal into `facts` and `assessment`, and is the only way to add to it."""

    facts: Facts
    assessment: Assessment

    def __init__(self, folder: Path, journal: Journal | None = None) -> None:
        self.folder = folder
        self.journal = journal or Journal(folder)
        self.entries: list[Entry] = []
        with explained():
            self.journal.refresh()
            copy = folder / PROCEDURE_COPY
            if sha256(copy) != self.journal.entries[0].files[PROCEDURE_COPY]:
                raise UserError(DAMAGED, copy)
        self.procedure = load_procedure(copy)
        self._derive()

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def context(self) -> Context:
        return self.assessment.context

    @property
    def detector(self) -> str:
        return str(self.context.header.get("detector", ""))

    @property
    def demo(self) -> Demo | None:
        return self.facts.opening.demo

    @property
    def group(self) -> str:
        """Shared by the sessions of one instrument's detectors."""
        return self.facts.opening.group

    @property
    def verdict(self) -> Verdict:
        """As it was signed, once the session is closed."""
        return self.facts.finish.verdict if self.facts.finish else self.assessment.verdict

    @property
    def day(self) -> date:
        return date.fromisoformat(self.facts.finish.day) if self.facts.finish else self.assessment.day

    def outcome(self, step: Step) -> Outcome:
        return self.assessment.of(step)

    def _derive(self) -> None:
        try:
            for row in self.journal.entries[len(self.entries) :]:
                self.entries.append(migrated(self.procedure, self.entries, Entry.read(row)))
            facts = fold(self.entries)
        except (LookupError, ValueError):  # an entry that the program could not have written
            raise UserError(DAMAGED, self.journal.path) from None
        self.facts, self.assessment = facts, assess(self.procedure, facts)

    def refresh(self) -> bool:
        """Follow what other logins have written. Returns whether there was anything."""
        if moved := self.journal.refresh():
            self._derive()
        return moved

    def write(self, *entries: Entry) -> None:
        """Add entries, all or none. What the keeper has added meanwhile is in the way only where it bears on them."""
        while True:
            known = len(self.entries)
            try:
                return self._write(entries)
            except MovedOn:
                # Another person's entries are left for `refresh`, which tells the screen of them.
                if any(row.login != KEEPER for row in read_entries(self.folder)[0][known:]):
                    raise
                self.refresh()
                touched = {entry.step for entry in self.entries[known:]}
                if not entries or any(_bears_on(entry, touched) for entry in entries):
                    raise MovedOn(by_keeper=True) from None

    def _write(self, entries: tuple[Entry, ...]) -> None:
        if self.facts.finish and not all(isinstance(entry, AfterClosing) for entry in entries):
            raise UserError(Msg("The session is closed. Open an amendment to change it."))
        if self.facts.abandoned and not all(isinstance(entry, TakenUp) for entry in entries):
            raise UserError(Msg("The session was abandoned. Take it up again first."))
        entries = tuple(
            entry.model_copy(update={"analysis": analysis.VERSION}) if isinstance(entry, work.Figured) else entry
            for entry in entries
        )
        drafts = [entry.stored() for entry in (*self._clock_doubts(), *entries)]
        if not (rows := self.journal.following(drafts, self.facts.header["verifier"])):
            return
        # What cannot be judged must not be stored, or the session would never open again.
        grown = [*self.entries, *map(Entry.read, rows)]
        assessment = assess(self.procedure, facts := fold(grown))
        self.journal.append(rows)
        self.entries, self.facts, self.assessment = grown, facts, assessment
        if self.journal.version:
            keep_summary(self.folder, self.summary())

    def summary(self) -> Summary:
        return summarise(self.assessment, self.id, self.journal.version, self.entries[-1].stamp)

    def _clock_doubts(self) -> list[Entry]:
        now, last = Stamp.now(), self.entries[-1].stamp
        if not self.facts.is_open or not (now.clock_step(last) or (last.boot and not now.same_boot(last))):
            return []
        return [ClockMoved(stepped=round(now.clock_step(last)), restarted=not now.same_boot(last))]

    def notice_clock(self) -> None:
        """Journal a clock step or a reboot as soon as it is seen."""
        if self._clock_doubts():
            self.write()

    def preview(self, step: Step, values: Values, at: datetime | None = None) -> Assessment:
        """The assessment as it would be with these values entered, before the attestations are given."""
        now, before = Stamp.now().stated(at) if at else Stamp.now(), self.facts.of(step.id)
        entered = now if at else before.entered or now
        facts = replace(before, values=values, source=Source(in_record=True), entered=entered, updated=now)
        return assess(self.procedure, replace(self.facts, steps=self.facts.steps | {step.id: facts}))

    def may_mend(self, step: Step) -> bool:
        """Whether what was typed can still be changed with no reason: a series is confirmed by closing it."""
        facts = self.facts.of(step.id)
        # A record closes even a series that it leaves empty.
        begun = next((each.number for each in facts.all(work.Injected)), math.inf)
        return bool(step.as_series) and not any(each.number > begun for each in facts.all(work.SeriesClosed))

    def needs_reason(self, step: Step) -> bool:
        """Whether entering the step again is a correction, and not another try at one that had a problem."""
        if self.may_mend(step):
            return False
        outcome = self.outcome(step)
        # Figures taken in a hot room must not become valid just because the room is entered again.
        built_on = outcome.facts.injections or (not step.as_timed and self._resting_on(step))
        gave_figures = step.judges() and outcome.results
        return outcome.facts.values is not None and bool(built_on or gave_figures or not outcome.problems)

    def values_entry(
        self, step: Step, values: Values, source: Source, reason: str, files: Mapping[str, str], at: datetime | None
    ) -> Entry:
        correction, earlier = self.needs_reason(step), self.outcome(step)
        # The same answers with their true time put nothing right but the time.
        redated = bool(at) and not correction and values == earlier.facts.values
        mended = (redated or self.may_mend(step)) and earlier.facts.values is not None and not reason
        if correction:
            reason = required_reason(reason)
        elif earlier.facts.values is not None and not mended:
            reason = reason or say(join(" ", earlier.problems))
        anew = not correction or (bool(source.file) and source.file != earlier.facts.source.file)
        when = past(at).isoformat() if at else ""
        return work.Entered(
            step=step.id, values=values, source=source, anew=anew, at=when, mended=mended, reason=reason, files=files
        )

    def enter(
        self, step: Step, values: Values, reason: str = "", source: Source | None = None, at: datetime | None = None
    ) -> None:
        """Enter or correct a step's form, done now or `at`. A record may leave gaps, which keep it incomplete."""
        source = source or Source()
        step.parse(self.context, values, source.origin == "record").require(gaps=source.origin == "record")
        self.write(self.values_entry(step, values, source, reason, {}, at))

    def checksums(self, *paths: Path) -> dict[str, str]:
        return {str(path.relative_to(self.folder)): sha256(path) for path in paths}

    def _resting_on(self, step: Step) -> list[Step]:
        """The later steps, already begun, whose work was done on this one's."""
        spoilt = [step.id]
        for later in self.assessment.walk:
            if set(spoilt).intersection(self.context.plan[later.step.id].follows):
                spoilt.append(later.step.id)
        return [self.procedure.step(name) for name in spoilt[1:] if self.facts.of(name).begun]

    def repeat_covers(self, step: Step) -> list[Step]:
        """The steps that must be done again together with this one."""
        step = self.procedure.step(step.repeated_from(self.context))
        return [step, *self._resting_on(step)]

    def confirm(self, doubt_id: str, reason: str) -> None:
        """Stand by a doubted figure, or own up to a departure. The protocol prints the reason."""
        doubts = self.assessment.doubts
        if not (named := [doubt for doubt in doubts if doubt.id == doubt_id]):
            text = Msg("there is no such doubt; there are: {known}")
            raise UserError(text(known=", ".join(doubt.id for doubt in doubts) or "—"), "doubt")
        # Two doubts may share an id, and each needs a reason of its own.
        doubt = next((each for each in named if not each.confirmed), named[0])
        self.write(confirmation(doubt, self.facts, required_reason(reason)))

    def repeat(self, step: Step, reason: str) -> None:
        self.write(*(work.Repeated(step=each.id, reason=required_reason(reason)) for each in self.repeat_covers(step)))

    def correct_header(self, header: Values, reason: str) -> None:
        parse(header_fields(self.procedure, header), header, from_record=True).require()
        for key in FIXED_KEYS:
            if key in self.facts.header and header.get(key) != self.facts.header[key]:
                raise UserError(Msg("it cannot be changed; start another session"), key)
        self.write(HeaderCorrected(header=header, reason=required_reason(reason)))

    def abandon(self, reason: str) -> None:
        self.write(Abandoned(reason=required_reason(reason)))

    def take_up(self, reason: str) -> None:
        if not self.facts.abandoned:
            raise MovedOn
        self.write(TakenUp(reason=required_reason(reason)))

    def amend(self, reason: str) -> None:
        if not self.facts.finish:
            raise MovedOn
        self.write(Amended(reason=required_reason(reason)))


def _bears_on(entry: Entry, touched: set[str]) -> bool:
    if not entry.step or isinstance(entry, work.Repeated):
        return True
    return entry.step in touched and not isinstance(
        entry, work.Excluded | work.Restored | work.Revised | work.Confirmed | Watching
    )


def past(at: datetime, key: str = "at") -> datetime:
    if at > Stamp.now().at:
        raise UserError(Msg("this time is in the future"), key)
    return at


def required_reason(reason: str) -> str:
    if not (reason := say(reason).strip()):
        raise UserError(Msg("a reason is needed"), "reason")
    return reason
