"""The pages on which a procedure is made: one of questions, and what it will do."""

from collections.abc import Collection, Sequence
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from chromtui.messages import Msg, Wording, join, marked, say
from procedures.definition.fields import Values
from procedures.session.usual_procedure import checks, questions, saving
from procedures.session.usual_procedure.saving import Stored
from procedures.session.usual_procedure.summary import Item, Part, changes, summary
from procedures.steps.procedure_file.procedure import Procedure
from screens.office.saving import SAVE
from screens.shell.app import Action
from screens.shell.keys import bind
from screens.shell.menu import Choice
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.text import CAUTION, FAINT, Lines, line, paragraphs, plain, wrap
from screens.widgets.actions import NEXT, ActionBar
from screens.widgets.answers import Answers, Query
from screens.widgets.form import Form

_BACK = Msg("Back")
_KEPT = Msg("Esc goes back a page. What you have typed is kept until you save, even if the link breaks.")
_BEYOND = Msg(
    "These pages make the usual procedure only. One with other operations, or with operations that differ from "
    "detector to detector, is written as a file: see docs/writing-a-procedure.md."
)
_WIDEST_NAME = 36


class QuestionsPage(Page[bool]):
    """Answers True to go on. Either way, `answers.typed` has all that was typed, on this page and on the others."""

    DEFAULT_CLASSES = "office making"
    BINDINGS = [bind("ctrl+f", "correct")]

    def __init__(
        self,
        title: object,
        number: int,
        typed: Values,
        draft: Path,
        taken: Collection[str],
        at: str = "",
        fault: Wording | None = None,
    ) -> None:
        """`number` counts from 0, and `taken` has the other procedures' designations.

        The focus begins at the field whose key is `at`, with the `fault` beside it.
        """
        super().__init__()
        self._title, self._number, self._taken, self._at = title, number, taken, at
        values = questions.answered(typed)
        self._page = questions.pages(values)[number]
        own = {field.key for field in self._page.fields(values)}
        self._others = {key: text for key, text in values.items() if key not in own}
        self.heading = self._page.title
        self.answers = Answers(
            lambda values: self._page.fields(self._with_the_others(values)),
            typed,
            check=lambda values: checks.complaints(self._page, self._with_the_others(values)),
            draft=draft,
        )
        self.answers.refused = {at: fault} if fault else {}
        limits = [f"{self._page.key}.{name}" for name in questions.judged(values)]
        self.answers.sections = {key: Msg("Limits: at most") for key in limits[:1]}

    def _with_the_others(self, values: Values) -> Values:
        return {**values, **self._others}

    def banner(self) -> tuple[object, object]:
        count = len(questions.pages(self._with_the_others(self.answers.values))) + 1
        return join(": ", [self._title, self.heading]), _page_of(self._number + 1, count)

    def body(self) -> ComposeResult:
        yield Readout(lambda width: wrap(self._page.intro, width, FAINT), classes="intro")
        yield Form(self.answers, self._follow)
        yield ActionBar([Action(NEXT, self._go_on), Action(_BACK, self.close)])

    async def opened(self) -> None:
        form = self.query_one(Form)
        self.answers.visited |= self.answers.values.keys()
        if not form.focus_field(self._at):
            form.action_first()
        form.review()

    def help(self) -> Sequence[object]:
        return [self._page.intro, _KEPT, _BEYOND]

    def _follow(self) -> None:
        impossible, unusual = checks.weighed(self._page, self._with_the_others(self.answers.values))
        queries = [Query(each.key, each.text, each.correction, each in impossible) for each in (*impossible, *unusual)]
        if self.answers.values.get("designation", "").casefold() in self._taken:
            queries.append(Query("designation", Msg("There is a procedure with this designation already.")))
        self.answers.queries = queries
        self.restate()
        self.call_after_refresh(self._show_remarks)

    def _show_remarks(self) -> None:
        """A question about the last figure in view would appear below the fold."""
        for form in self.query(Form):
            if form.part:
                form.scroll_to_widget(form.part, animate=False)
            elif self.focused and self.focused.has_class("action"):
                form.scroll_end(animate=False)

    def action_correct(self) -> None:
        self.query_one(Form).correct_nearest()

    def _go_on(self) -> None:
        form = self.query_one(Form)
        if not form.ready():
            return
        if refused := [query.key for query in self.answers.queries if query.impossible]:
            form.focus_field(refused[0])
        else:
            self.close(True)


def _page_of(number: int, count: int) -> Msg:
    return Msg("page {n} of {count}", "form", n=number, count=count)


class _Text(VerticalScroll):
    """Enter reads on, so that it reaches the button only after the last line."""

    BINDINGS = [bind("enter", "read_on")]
    hint = Msg("Check it against the document. Enter reads on; Tab goes to the buttons.")

    def action_read_on(self) -> None:
        if self.scroll_y < self.max_scroll_y:
            self.scroll_relative(y=self.size.height - 1, animate=False, immediate=True)
        else:
            self.screen.query_one(ActionBar).take_focus()


class SummaryPage(Page[Path | str]):
    """Answers with the file once it is saved, or with the key of a field to look at again."""

    DEFAULT_CLASSES = "office making"
    heading = Msg("What it will do")

    def __init__(self, title: object, values: Values, procedure: Procedure, replacing: Stored | None) -> None:
        super().__init__()
        self._title, self._values, self._replacing = title, values, replacing
        self._name_of_it = join(": ", [procedure.designation, procedure.title])
        self._queries, self._parts = checks.queries(values), summary(values, procedure)
        if replacing:
            changed = changes(replacing.answers, values)
            heading = Msg("Changed; sessions already begun keep their copy") if changed else Msg("Nothing is changed")
            self._parts.insert(0, Part(heading, changed))

    def banner(self) -> tuple[object, object]:
        count = len(questions.pages(self._values)) + 1
        return join(": ", [self._title, self.heading]), _page_of(count, count)

    def body(self) -> ComposeResult:
        with _Text(classes="stop rest"):
            yield Readout(self._lines)
        yield ActionBar([Action(SAVE, self._save), Action(_BACK, self.close)])

    def help(self) -> Sequence[object]:
        return [_Text.hint, _KEPT, _BEYOND]

    def _lines(self, width: int) -> Lines:
        lines = wrap(self._name_of_it, width, "bold")
        lines += paragraphs(marked((text for _, text in self._queries), "?"), width, CAUTION)
        for part in self._parts:
            lines += [plain(""), *wrap(part.heading, width, "bold cyan"), *_side_by_side(part.items, width)]
        return lines

    async def _save(self) -> None:
        if self._queries:
            options = [Msg("Go to the first of them"), Msg("They are as in the document: save")]
            said = [text for _, text in self._queries]
            answer = await self.app.ask(Choice(Msg("Unusual figures"), options, said))
            if answer == 0:
                self.close(self._queries[0][0])
            if answer != 1:
                return
        self.close(await self.app.work(saving.save, self._values, self._replacing))


def _side_by_side(items: Sequence[Item], width: int) -> Lines:
    left = min(max((len(say(name)) for name, _ in items), default=0), _WIDEST_NAME)
    lines = []
    for name, said in items:
        names, texts = wrap(name, left), paragraphs(said, width - left - 3)
        for row in range(max(len(names), len(texts))):
            first, second = (each[row] if row < len(each) else plain("") for each in (names, texts))
            lines.append(line(" ", first, " " * (left + 2 - first.cell_len), second))
    return lines
