"""A session: a folder with a journal, its own copy of the procedure, and every file that it refers to."""

import contextlib
import hashlib
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from chromtui import __version__
from chromtui.messages import Msg, UserError, explain, join, say
from chromtui.store.clock import Stamp
from chromtui.store.files import sha256, sync_folder, write_atomic
from chromtui.store.journal import Entry, Journal, MovedOn, NotWritten
from chromtui.store.storage import DAMAGED
from procedures.definition.context import Context
from procedures.definition.facts import Facts, Source, StepFacts, fold, freeze
from procedures.definition.fields import Values, parse
from procedures.definition.outcome import Outcome
from procedures.definition.small_files import read_small
from procedures.session import catalog
from procedures.session.summary import summarise
from procedures.steps.base import Measured, Step, Unusable
from procedures.steps.procedure import is_own, load_procedure
from procedures.steps.wait import Timed
from procedures.verdict.assessment import Assessment, assess
from procedures.verdict.header import header_fields

PROCEDURE_COPY = "procedure.toml"
# What was verified cannot change under the figures already taken.
FIXED_KEYS = ("detector", "signal_unit")


class Session:
    """Reads the journal into `facts` and `assessment`, and is the only way to add to it."""

    facts: Facts
    assessment: Assessment

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.journal = Journal(folder)
        try:
            self.journal.refresh()
            copy = folder / PROCEDURE_COPY
            if sha256(copy) != self.journal.entries[0].files[PROCEDURE_COPY]:
                raise UserError(DAMAGED, copy)
        except OSError as error:
            raise explain(error) from None
        self.procedure = load_procedure(copy)
        self._derive()

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def context(self) -> Context:
        return self.assessment.context

    @property
    def demo(self) -> Mapping[str, Any]:
        settings: Mapping[str, Any] = self.facts.opening.get("demo", {})
        return settings

    @property
    def group(self) -> str:
        """Shared by the sessions of one instrument's detectors."""
        return str(self.facts.opening["group"])

    @property
    def verdict(self) -> str:
        """As it was signed, once the session is closed."""
        return str(self.facts.finish.data["verdict"]) if self.facts.finish else self.assessment.verdict

    def outcome(self, step: Step) -> Outcome:
        return self.context.outcomes[step.id]

    def _derive(self) -> None:
        facts = fold(self.journal.entries)
        self.facts, self.assessment = facts, assess(self.procedure, facts)

    def refresh(self) -> bool:
        """Follow what other logins have written. Returns whether there was anything."""
        if moved := self.journal.refresh():
            self._derive()
        return moved

    def write(self, *entries: Entry) -> None:
        """Add entries, all or none."""
        if self.facts.finish and any(entry.kind not in ("amend", "supply") for entry in entries):
            raise UserError(
                Msg(
                    "The session is closed. Open an amendment to change it.",
                    "Сеанс закрыт. Чтобы изменить его, откройте новую редакцию.",
                )
            )
        # What cannot be judged must not be stored, or the session would never open again.
        now = str(Stamp.now())
        assess(self.procedure, fold([*self.journal.entries, *(replace(entry, when=now) for entry in entries)]))
        self.journal.append([*self._clock_doubts(), *entries], self.facts.header["verifier"])
        self._derive()
        catalog.keep_summary(self.folder, summarise(self))

    def _clock_doubts(self) -> list[Entry]:
        now, last = Stamp.now(), self.journal.entries[-1].stamp
        if self.facts.finish or not (now.clock_step(last) or (last.boot and not now.same_boot(last))):
            return []
        return [Entry("clock", data={"stepped": round(now.clock_step(last)), "restarted": not now.same_boot(last)})]

    def notice_clock(self) -> None:
        """Journal a clock step or a reboot as soon as it is seen."""
        if self._clock_doubts():
            self.write()

    def preview(self, step: Step, values: Values) -> Assessment:
        """The assessment as it would be with these values entered, before the attestations are given."""
        now, before = Stamp.now(), self.facts.of(step.id)
        facts = replace(
            before, values=values, source=Source(in_record=True), entered=before.entered or now, updated=now
        )
        return assess(self.procedure, replace(self.facts, steps=self.facts.steps | {step.id: facts}))

    def needs_reason(self, step: Step) -> bool:
        """Whether entering the step again is a correction, and not another try at one that had a problem."""
        outcome = self.outcome(step)
        # Figures taken in a hot room must not become valid just because the room is entered again.
        built_on = outcome.facts.injections or (not isinstance(step, Timed) and self._resting_on(step))
        gave_figures = step.judges() and outcome.results
        return outcome.facts.values is not None and bool(built_on or gave_figures or not outcome.problems)

    def _values_entry(self, step: Step, values: Values, source: Source, reason: str, files: Mapping[str, str]) -> Entry:
        correction, earlier = self.needs_reason(step), self.outcome(step)
        if correction:
            reason = required_reason(reason)
        elif earlier.facts.values is not None:
            reason = reason or say(join(" ", earlier.problems))
        anew = not correction or (bool(source.file) and source.file != earlier.facts.source.file)
        return Entry("values", step.id, {"values": dict(values), "source": asdict(source), "anew": anew}, reason, files)

    def enter(self, step: Step, values: Values, reason: str = "", source: Source | None = None) -> None:
        """Enter or correct a step's form. A record may leave gaps, which keep the session incomplete."""
        source = source or Source()
        parsed = step.parse(self.context, values, from_record=source.origin == "record")
        if source.origin == "record":
            parsed.missing.clear()
        parsed.require()
        self.write(self._values_entry(step, values, source, reason, {}))

    def measure(self, step: Measured, path: Path, source: Source, reason: str = "", *more: Entry) -> None:
        """Fill a step from a file or a recording. A record that gives no figure is kept too, with its fault."""
        options = parse(step.options(self.context), source.options).require()
        with self.attached(path, source) as (source, files):
            values: Values = {}
            try:
                values, details = step.measure(self.context, self.folder / source.file, options)
                step.parse(self.context, values, from_record=True).require()
                source = replace(source, details=details)
            except Unusable as fault:
                source = replace(source, fault=freeze(fault))
            self.write(self._values_entry(step, values, source, reason, files), *more)

    @contextlib.contextmanager
    def attached(self, path: Path, source: Source) -> Iterator[tuple[Source, dict[str, str]]]:
        """Copy a file in, and read only the copy: the original may change. It goes again if it cannot be read."""
        copy, new = (path, False) if path.is_relative_to(self.folder) else self._copy_in(path)
        name = str(copy.relative_to(self.folder))
        try:
            yield replace(source, file=name, name=source.name or say("/".join(path.parts[-2:]))), self.checksums(copy)
        except NotWritten:
            raise
        except UserError as error:
            if new:
                copy.unlink(missing_ok=True)
                with contextlib.suppress(OSError):
                    copy.parent.rmdir()
            error.where = say(error.where).replace(str(copy), str(path))
            raise

    def _copy_in(self, path: Path) -> tuple[Path, bool]:
        from chromtui import formats

        try:
            if not path.is_file() or path.stat().st_size > formats.MAX_FILE_BYTES:
                formats.read(path)  # its refusal says what is wrong
            data = path.read_bytes()
        except OSError as error:
            raise explain(error, path) from None
        # It keeps its name, since some formats name the channel by it.
        plain_name = re.sub(r"[^A-Za-z0-9._-]", "_", path.name)[-60:].lstrip(".") or "file"
        copy = self.folder / "files" / hashlib.sha256(data).hexdigest()[:12] / plain_name
        if new := not copy.exists():
            try:
                write_atomic(copy, data)
            except OSError as error:
                raise NotWritten(explain(error).message, copy.parent) from None
        return copy, new

    def checksums(self, *paths: Path) -> dict[str, str]:
        return {str(path.relative_to(self.folder)): sha256(path) for path in paths}

    def _resting_on(self, step: Step) -> list[Step]:
        """The later steps, already begun, whose work was done on this one's."""
        steps = [outcome.step for outcome in self.assessment.walk]
        kinds, resting = {step.kind}, []
        for later in steps[steps.index(step) + 1 :]:
            if kinds.intersection(later.follows):
                kinds.add(later.kind)
                resting.append(later)
        return [later for later in resting if self.facts.of(later.id).begun]

    def repeat_covers(self, step: Step) -> list[Step]:
        """The steps that must be done again together with this one."""
        if step.kind == "wait":
            # A broken run spoils the first series too, and by then its solution is old.
            first = self.context.first(
                "solution" if self.context.mixture and self.context.mixture.keeps else "injections"
            )
            step = first.step if first else step
        return [step, *self._resting_on(step)]

    def repeat(self, step: Step, reason: str) -> None:
        self.write(*(Entry("repeat", each.id, reason=required_reason(reason)) for each in self.repeat_covers(step)))

    def correct_header(self, header: Values, reason: str) -> None:
        parse(header_fields(self.procedure, header), header, from_record=True).require()
        for key in FIXED_KEYS:
            if key in self.facts.header and header.get(key) != self.facts.header[key]:
                raise UserError(
                    Msg("it cannot be changed; start another session", "изменить нельзя; начните другой сеанс"), key
                )
        self.write(Entry("header", data={"header": dict(header)}, reason=required_reason(reason)))

    def amend(self, reason: str) -> None:
        if not self.facts.finish:
            raise MovedOn
        self.write(Entry("amend", reason=required_reason(reason)))


def required_reason(reason: str) -> str:
    if not (reason := say(reason).strip()):
        raise UserError(Msg("a reason is needed", "нужно указать причину"), "reason")
    return reason


@contextlib.contextmanager
def new_session(procedure_file: Path, header: Values, **opening: Any) -> Iterator[Session]:
    """Build a session out of sight. It appears, whole, only if the block ends well."""
    procedure = load_procedure(procedure_file)
    parse(header_fields(procedure, header), header, from_record=True).require()
    name = f"{Stamp.now().at:%Y%m%d-%H%M}-{secrets.token_hex(3)}"
    staging = catalog.sessions_folder() / f".{name}"
    try:
        write_atomic(staging / PROCEDURE_COPY, read_small(procedure_file))
        data = {"header": dict(header), "own": is_own(procedure_file), "program": __version__, "group": name, **opening}
        files = {PROCEDURE_COPY: sha256(staging / PROCEDURE_COPY)}
        Journal(staging).append([Entry("open", data=data, files=files)], header["verifier"])
        session = Session(staging)
        yield session
        session.folder = staging.rename(staging.with_name(name))
        sync_folder(staging.parent)
        session.journal = Journal(session.folder)
        session.refresh()
    except OSError as error:
        raise explain(error, staging.parent) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def next_detector(session: Session, header: Values) -> Session:
    """A linked session that carries over the inspection and the software check."""
    carried = {key: value for key, value in session.facts.opening.items() if key in ("group", "own", "demo")}
    with new_session(session.folder / PROCEDURE_COPY, header, **carried) as linked:
        for outcome in session.assessment.outcomes:
            facts: StepFacts = outcome.facts
            if (
                outcome.step.kind in ("checklist", "software")
                and not outcome.step.rests_on
                and facts.values is not None
            ):
                linked.enter(
                    outcome.step, facts.values, source=replace(facts.source, details={"carried_from": session.id})
                )
    return linked
