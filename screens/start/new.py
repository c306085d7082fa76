"""A new verification, on one page: the document, the task, the instrument and the standards."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.clock import Stamp, today
from chromtui.store.files import home
from procedures.definition.fields import Field, Values, choice, parse
from procedures.session import lab, standards
from procedures.session.beginning import new_session
from procedures.session.catalog import open_for
from procedures.session.library import EXAMPLE, OWN, is_own, library, load_procedure
from procedures.session.memory import Memory
from procedures.session.session import Session
from procedures.session.summary import Summary
from procedures.session.visits import verify_again
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict import header
from procedures.verdict.header_checks import header_doubts
from procedures.verdict.needs import duration, needs, outline
from procedures.verdict.task import task_fields
from screens.office.picking import pick_standards
from screens.office.procedures import make_procedure
from screens.shell.app import Action
from screens.shell.menu import Choice
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.text import CAUTION, FAINT, Lines, clipped, paragraphs, plain
from screens.widgets.actions import ActionBar
from screens.widgets.answers import Answers, Query
from screens.widgets.form import Form
from screens.workbench.screen import work_on

_DOCUMENT = "document"
# The last of the documents leads to the form that makes one. No id looks like this.
_ANOTHER = "+"
_NOT_LISTED = Msg("Space opens the list. If yours is not there, choose “Another procedure…”.")
# All that a second visit asks. The rest is out of sight, unless something is wrong with it.
_MAY_HAVE_CHANGED = ("kind", "verifier", "instrument.owner", "instrument.place")


class NewVerification(Page[Session]):
    """Built off the screen's thread. With `again`, it starts from that verification of the same instrument."""

    def __init__(self, summaries: Sequence[Summary], again: Summary | None = None, document: str = "") -> None:
        super().__init__()
        self._summaries, self._again, self._memory = summaries, again, Memory()
        self._proposals: dict[object, Values] = {}
        self._unfolded = self._picked = False
        self._load_documents()
        self.heading = Msg("Verify again") if again else Msg("New verification")
        draft = home() / "drafts" / (f"again-{again.id}.json" if again else "new.json")
        self.answers = Answers(
            self._declare,
            self._carried(),
            fill=self._recall,
            check=self._check,
            suggest=self._memory.suggestions,
            draft=draft,
        )
        self._chosen = self.answers.values.get(_DOCUMENT, "")
        if document:
            self._choose(document)
        self._fold()

    def _load_documents(self) -> None:
        self._files, self._faults = library()
        loaded = ((name, load_procedure(path)) for name, path in self._files.items())
        self._procedures = dict(sorted(loaded, key=lambda each: each[1].example))
        real = sorted((each for each in self._summaries if not each.demo), key=lambda each: -each.touched)
        usual = next((each.procedure for each in real if each.procedure in self._files), next(iter(self._procedures)))
        names = {
            name: join(
                ": ", [each.designation, *[EXAMPLE] * each.example, each.title, *[OWN] * is_own(self._files[name])]
            )
            for name, each in self._procedures.items()
        }
        names[_ANOTHER] = Msg("Another procedure…")
        self._document = choice(_DOCUMENT, Msg("Document"), names, default=usual, help=_NOT_LISTED)

    def _choose(self, document: str) -> None:
        """Another document has other detectors."""
        self._chosen = document
        for key in ("detector", "detector_model", "signal_unit"):
            self.answers.typed.pop(key, None)
        self.answers.put({_DOCUMENT: document})

    async def _make_document(self) -> None:
        # A draft must not keep this entry as its document.
        self.answers.put({_DOCUMENT: self._chosen or self._document.default})
        await self.query_one(Form).sync()
        if made := await make_procedure(self.app, partial(work_on, self.app)):
            await self.app.work(self._load_documents)
            self._choose(made)
            self._fold()
            await self.query_one(Form).sync()
            await self.query_one(ActionBar).offer(self._actions())
            self.query_one(Form).action_first()

    def _carried(self) -> Values:
        if not self._again:
            return {}
        if self._again.procedure not in self._files:
            raise UserError(
                Msg("its document is no longer among the procedures"),
                self._again.procedure,
            )
        return {_DOCUMENT: self._again.procedure} | verify_again(Session(self._again.folder))[1]

    def _procedure(self, values: Values) -> Procedure:
        return self._procedures.get(values.get(_DOCUMENT, "")) or self._procedures[self._document.default]

    def _declare(self, values: Values) -> list[Field]:
        procedure = self._procedure(values)
        return [
            self._document,
            *task_fields(procedure, values),
            *header.subject_fields(procedure),
            *header.mode_fields(procedure, values),
            *header.standard_fields(values, procedure),
        ]

    def _recall(self, field: Field, values: Values) -> str:
        procedure = self._procedure(values)
        if field.key.startswith("standards") and (proposed := self._proposed(values)):
            name = re.sub(r"[^.]+$", "name", field.key)
            if field.key == "standards" or proposed.get(name) == values.get(name, proposed.get(name)):
                return proposed.get(field.key, field.default)
        return self._memory.recall(field, procedure.id, values) or field.default

    def _proposed(self, values: Values) -> Values:
        """The standards from the lab's register that this verification needs."""
        procedure, task = self._procedure(values), self._operations(values)
        if (key := (procedure.id, *task.items())) not in self._proposals:
            chosen = lab.proposed_standards(procedure, task) if task else []
            self._proposals[key] = standards.as_header(chosen, header.roles(procedure))
        return self._proposals[key]

    def _fold(self) -> None:
        """Standards from the register are listed in a line, and a second visit asks only what can have changed."""
        keys = {one.key for one in self.answers.fields}
        first_of_mode = next((one.key for one in self.answers.fields if one.key.startswith("mode.")), "")
        self.answers.sections = {
            "instrument.serial": Msg("Instrument"),
            first_of_mode: Msg("Its mode: confirm or change"),
            "standards": Msg("Standards"),
        }
        typed = any(key.startswith("standards") for key in self.answers.typed)
        registered = self._picked or (not typed and bool(self._proposed(self.answers.values)))
        listed = {key for key in keys if key.startswith("standards") and registered}
        lasting = {
            key
            for key in keys
            if self._again and key not in _MAY_HAVE_CHANGED and not key.startswith(("standards", "mode."))
        }
        self.answers.folded = set() if self._unfolded else listed | lasting

    def _check(self, values: Values) -> Mapping[str, Wording]:
        """A standard must last to the end of a verification that starts now and runs without delay."""
        procedure, parsed = self._procedure(values), parse(self._declare(values), values)
        if not self._operations(values):
            return parsed.complaints
        ends = Stamp.now().shifted(duration(outline(procedure, self._operations(values)))).at.date()
        faults = header.header_faults(parsed.values, ends)
        return {**{key: text for key, text in faults.items() if key in values}, **parsed.complaints}

    def _operations(self, values: Values) -> Values:
        """What decides the operations, if that is all in order."""
        fields = task_fields(self._procedure(values), values)
        task = {one.key: values[one.key] for one in fields if one.key in values}
        return {} if parse(fields, task).complaints else task

    def _needs(self) -> list[object]:
        task = self._operations(self.answers.values)
        return list(needs(self._procedure(self.answers.values), task)) if task else []

    def _uncovered(self) -> list[Wording]:
        values = self.answers.values
        lacking = self._operations(values) and lab.uncovered(self._procedure(values), values)
        return [lab.not_covered(lacking)] if lacking else []

    def _note(self, width: int) -> Lines:
        known = standards.listed(self.answers.values)
        names = [each.title() for each in known if "standards" in self.answers.folded]
        listed = Msg("Standards: {names}.", names=join("; ", names))
        lines = [
            *paragraphs([listed] * bool(names), width),
            *paragraphs([*self._faults, *(self._uncovered() if known else [])], width, CAUTION),
            *paragraphs(self._needs(), width, FAINT),
        ]
        return clipped(lines, self.app.size.height // 6, width)

    def _kept(self, width: int) -> Lines:
        kept = self._again and not self._unfolded and join(" · ", [self._again.designation, self._again.instrument()])
        return [*paragraphs([kept], width, "bold"), plain("")] if kept else []

    def body(self) -> ComposeResult:
        yield Readout(self._kept, id="intro", classes="margins")
        yield Form(self.answers, self._follow, changed=self._changed)
        yield Readout(self._note, id="needs", classes="margins")
        yield ActionBar(self._actions())

    def _actions(self) -> list[Action]:
        unfold = [Action(Msg("All details"), self._unfold)] * bool(self.answers.folded)
        return [
            Action(Msg("Begin"), self._begin),
            Action(Msg("Standards…"), self._pick),
            *unfold,
        ]

    async def opened(self) -> None:
        form = self.query_one(Form)
        if not (self._again or self.answers.drafted):
            form.action_first()
        elif not form.focus_drafted() and not form.focus_needed():
            self.query_one(ActionBar).take_focus()
        self.answers.visited |= self.answers.values.keys()
        form.review()
        if self._memory.fault:
            self.app.tell(self._memory.fault, bad=True)

    def help(self) -> Sequence[object]:
        return [*self._faults, *self._needs(), *self._uncovered()]

    async def _pick(self) -> None:
        values = self.answers.values
        if not self._operations(values):
            self.query_one(Form).ready()
        elif picked := await pick_standards(self.app, self._procedure(values), values):
            self.answers.typed = {
                key: text for key, text in self.answers.typed.items() if not key.startswith("standards")
            }
            blank = {one.key: "" for one in header.standard_fields(picked, self._procedure(values))}
            self._picked = True
            self.answers.put({**blank, **picked})
            await self.query_one(Form).sync()
            self.query_one(ActionBar).take_focus()

    async def _unfold(self) -> None:
        self._unfolded = True
        self._fold()
        await self.rebuild()
        self.query_one(Form).action_first()

    async def _changed(self) -> None:
        folded, chosen = set(self.answers.folded), self.answers.values.get(_DOCUMENT, "")
        if chosen == _ANOTHER:
            await self._make_document()
            return
        if self._chosen != chosen:
            self._choose(chosen)
            folded = {""}
        self._fold()
        if self.answers.shown and folded != self.answers.folded:
            await self.query_one(Form).sync()
            await self.query_one(ActionBar).offer(self._actions())

    def _open_already(self) -> Summary | None:
        model, serial = (self.answers.values.get(f"instrument.{key}", "") for key in ("model", "serial"))
        return next(iter(open_for(self._summaries, model, serial)), None)

    def _said_open(self, summary: Summary) -> Msg:
        text = Msg("This instrument has an open session: {what}, {state}.")
        return text(what=summary.instrument(), state=summary.state())

    def _follow(self) -> None:
        other, values = self._open_already(), self.answers.values
        queries = [Query("instrument.serial", self._said_open(other))] if other else []
        if task := self._operations(values):
            context = replace(outline(self._procedure(values), task), header=parse(self.answers.fields, values).values)
            queries += [Query(each.key, each.text, each.correction) for each in header_doubts(context, today())]
        self.answers.queries = queries
        self.restate()

    async def _begin(self) -> None:
        form = self.query_one(Form)
        if not form.ready():
            return
        if other := self._open_already():
            options = [Msg("Go on with that one"), Msg("Begin another")]
            answer = await self.app.ask(Choice(self.heading, options, [self._said_open(other)]))
            if answer == 0:
                self.answers.forget_draft()
                self.close(await self.app.work(Session, other.folder))
            if answer != 1:
                return
        values = dict(self.answers.values)
        name = values.pop(_DOCUMENT)
        try:
            session = await self.app.work(_create, self._files[name], values)
        except UserError as error:
            form.complain(error)
            return
        self.answers.forget_draft()
        self.close(session)
        await self.app.work(partial(self._memory.keep, self.answers.fields, session.procedure.id, values))


def _create(path: Path, values: Values) -> Session:
    with new_session(path, values) as session:
        return session
