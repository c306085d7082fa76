"""Starting a session, and its header: the task, the instrument and the standards."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.clock import Stamp
from chromtui.store.files import home
from procedures.definition.fields import Declaration, Field, Values, parse
from procedures.session import catalog
from procedures.session.library import OWN, is_own, library, load_procedure
from procedures.session.memory import Memory
from procedures.session.session import FIXED_KEYS, Session, new_session, next_detector
from procedures.steps.procedure import Procedure
from procedures.verdict import header, task
from procedures.verdict.needs import duration, needs, outline
from screens.form import Form
from screens.form_page import REASON, FormPage, ask, without_reason
from screens.menu import Action, Menu
from screens.page import call
from screens.reader import Reader
from screens.text import Lines, columns, paragraphs
from screens.walk import Walk

if TYPE_CHECKING:
    from screens.app import Chromtui

_NEXT = Msg("Next", "Далее")


def choose_procedure(app: "Chromtui") -> None:
    files, faults = library()
    actions = []
    for path in files.values():
        procedure = load_procedure(path)
        begun = any((home() / "drafts").glob(f"{procedure.id}-*.json"))
        mark = [OWN] * is_own(path) + [Msg("half filled", "начата")] * begun
        actions.append(
            Action(
                join(" — ", [join(": ", [procedure.designation, procedure.title]), *mark]),
                NewSession(app, path, procedure).ask_task,
            )
        )
    text = [
        Msg("By which document is the instrument verified?", "По какому документу проводится поверка?"),
        *(join(" ", ["!", fault]) for fault in faults),
    ]
    app.open(Menu(app, Msg("New verification", "Новая поверка"), actions, text, stay=True))


class _TaskPage(FormPage):
    procedure: Procedure

    def panel(self, width: int, height: int) -> Lines:
        return paragraphs(needs(self.procedure, self.form.values), width) if self.form.complete else []

    def help(self) -> list[object]:
        return [*super().help(), *(needs(self.procedure, self.form.values) if self.form.complete else [])]


def _task_page(
    app: "Chromtui", procedure: Procedure, form: Form, submit: Callable[[Values], Awaitable[None] | None]
) -> FormPage:
    async def accept(values: Values) -> None:
        await call(lambda: submit(values))

    page = _TaskPage(app, join(": ", [procedure.designation, procedure.title]), form, accept, button=_NEXT)
    page.procedure = procedure
    return page


def _expiring(procedure: Procedure, values: Values) -> Mapping[str, Wording]:
    """Faults of the header, for a verification that starts now and runs without delay."""
    parsed = parse(header.header_fields(procedure, values), values, from_record=True)
    seconds = duration(outline(procedure, values))
    return header.header_faults(parsed.values, Stamp.now().shifted(seconds).at.date())


class NewSession:
    """Three forms, each of which comes back after a hang-up."""

    def __init__(self, app: "Chromtui", path: Path, procedure: Procedure) -> None:
        self.app, self.path, self.procedure = app, path, procedure
        self._memory = Memory()
        self._forms: dict[str, Form] = {}

    def _so_far(self, *names: str) -> dict[str, str]:
        return {key: text for name in names for key, text in self._forms[name].values.items()}

    def _form(self, name: str, declare: Declaration, *earlier: str) -> Form:
        def recall(field: Field, values: Values) -> str:
            return self._memory.recall(field, self.procedure.id, values) or field.default

        def check(values: Values) -> Mapping[str, Wording]:
            faults = _expiring(self.procedure, {**self._so_far(*earlier), **values}) if earlier else {}
            return {
                **{key: text for key, text in faults.items() if key in values},
                **parse(declare(values), values).complaints,
            }

        draft = home() / "drafts" / f"{self.procedure.id}-{name}.json"
        self._forms[name] = Form(declare, fill=recall, check=check, suggest=self._memory.suggestions, draft=draft)
        return self._forms[name]

    def ask_task(self) -> None:
        form = self._form("task", partial(task.task_fields, self.procedure))
        self.app.open(_task_page(self.app, self.procedure, form, lambda _: self._ask_instrument()))
        if self._memory.fault:
            self.app.tell(self._memory.fault, bad=True)

    def _ask_instrument(self) -> None:
        async def submit(_: Values) -> None:
            intro = Msg(
                "List each reference material and measuring instrument that you will use.",
                "Перечислите все стандартные образцы и средства измерений, которые будете применять.",
            )
            standards = self._form("standards", header.standard_fields, "task")
            self.app.open(
                FormPage(
                    self.app,
                    Msg("Standards", "Средства поверки"),
                    standards,
                    self._create,
                    intro,
                    Msg("Begin", "Начать поверку"),
                )
            )

        form = self._form("instrument", partial(header.instrument_fields, self.procedure), "task")
        intro = Msg(
            "The first four are required. A known serial number fills in the rest.",
            "Обязательны первые четыре поля. По знакомому номеру остальное заполнится само.",
        )
        self.app.open(
            FormPage(self.app, Msg("Instrument and verifier", "Прибор и поверитель"), form, submit, intro, _NEXT)
        )

    async def _create(self, _: Values) -> None:
        values = self._so_far(*self._forms)

        def create() -> Session:
            with new_session(self.path, values) as session:
                return session

        session = await self.app.work(create)
        for form in self._forms.values():
            form.forget_draft()
        self.app.close_above(self.app.pages[0])
        Walk(self.app, session).begin()
        await self.app.work(
            self._memory.keep,
            [field for form in self._forms.values() for field in form.fields],
            self.procedure.id,
            values,
        )


def correct_header(walk: Walk) -> None:
    session, app = walk.session, walk.app
    title = Msg("Instrument and standards", "Прибор и средства поверки")
    known = session.facts.header
    if session.facts.finish:
        fields = header.header_fields(session.procedure, known)
        app.open(
            Reader(
                app,
                title,
                list(columns([[one.label, one.shown(known[one.key])] for one in fields if known.get(one.key)])),
                verbatim=True,
            )
        )
        return
    fixed = {key: known[key] for key in FIXED_KEYS if key in known}

    def declare(values: Values) -> list[Field]:
        return [
            *(one for one in header.header_fields(session.procedure, {**values, **fixed}) if one.key not in FIXED_KEYS),
            REASON,
        ]

    def work(values: Values) -> None:
        corrected = without_reason(values) | fixed
        session.correct_header(corrected, values[REASON.key])
        if not session.demo:
            walk.memory.keep(form.fields, session.procedure.id, corrected)

    blanks = {one.key: "" for one in declare(known) if one.optional}
    form = Form(
        declare, {**blanks, **known}, suggest=walk.memory.suggestions, draft=session.folder / "drafts" / "header.json"
    )
    ask(app, title, form, work, walk.advance)


async def start_next_detector(walk: Walk) -> None:
    session, app, procedure = walk.session, walk.app, walk.session.procedure
    known = session.facts.header
    verified = catalog.detectors_of((await app.work(catalog.list_sessions))[0], session.group)
    installed = session.context.header.get("instrument.detectors", list(procedure.detectors))
    own = {one.key for one in task.task_fields(procedure, known)}
    carried = {key: text for key, text in known.items() if key not in own and key != "protocol_number"}
    number = next(one for one in header.instrument_fields(procedure, known) if one.key == "protocol_number")

    async def submit(values: Values) -> None:
        if values["detector"] in verified:
            raise UserError(
                Msg("this detector has its session already", "для этого детектора сеанс уже есть"), "detector"
            )
        if values["detector"] not in installed:
            carried["instrument.detectors"] += f"; {values['detector']}"
        for fault in _expiring(procedure, {**carried, **values}).values():
            app.tell(fault, bad=True)
        linked = await app.work(next_detector, session, {**carried, **values})
        app.close(walk)
        Walk(app, linked).begin()

    initial = {key: known[key] for key in own & known.keys() if key in ("kind", "measurement_method", "type_tests")}
    initial["detector"] = next(
        (name for name in (*installed, *procedure.detectors) if name not in verified), known["detector"]
    )
    form = Form(lambda values: [*task.task_fields(procedure, values), number], initial)
    app.open(_task_page(app, procedure, form, submit))
