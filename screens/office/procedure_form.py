"""Making or changing a procedure: the way through its pages, and its draft."""

import hashlib
from pathlib import Path

from chromtui.messages import Msg, UserError, say
from chromtui.store.files import home
from procedures.definition.fields import Values
from procedures.session.usual_procedure import questions, saving
from procedures.session.usual_procedure.saving import Stored
from screens.drafts import keep_draft, load_draft
from screens.office.procedure_pages import QuestionsPage, SummaryPage
from screens.shell.app import Chromtui
from screens.shell.menu import Choice

NEW = Msg("New procedure")
_CHANGE = Msg("Changing the procedure")


def _draft(stored: Stored | None) -> Path:
    """A draft of a change belongs to the file as it was: it must not undo what somebody has saved since."""
    name = f"procedure-{hashlib.sha256(stored.data).hexdigest()[:16]}" if stored else "procedure"
    return home() / "drafts" / f"{name}.json"


def _page_with(key: str, typed: Values) -> int:
    values = questions.answered(typed)
    pages = enumerate(questions.pages(values))
    return next((n for n, page in pages if any(field.key == key for field in page.fields(values))), 0)


async def _drafted(app: Chromtui, title: Msg, draft: Path) -> dict[str, str] | None:
    """What was typed before and is wanted again. None stands for going back."""
    if not (typed := load_draft(draft)):
        return {}
    text = Msg("Something was typed here before and not saved.")
    options = [Msg("Go on with it"), Msg("Throw it away and begin again")]
    answer = await app.ask(Choice(title, options, [text, *filter(None, [typed.get("designation")])]))
    if answer == 1:
        keep_draft(draft, None)
        return {}
    return typed if answer == 0 else None


async def fill_procedure(app: Chromtui, stored: Stored | None = None) -> Path | None:
    """Returns the file, once it is saved. Without `stored`, it is a new one."""
    title, draft = _CHANGE if stored else NEW, _draft(stored)
    if (drafted := await _drafted(app, title, draft)) is None:
        return None
    typed = drafted or (stored.answers if stored else {})
    taken = await app.work(saving.designations, stored)
    # The key that was typed last comes last in a draft.
    at = next(reversed(drafted), "")
    number, fault = _page_with(at, typed), None
    while number >= 0:
        values = questions.answered(typed)
        if number < len(questions.pages(values)):
            page = QuestionsPage(title, number, typed, draft, taken, at, fault)
            number += 1 if await app.ask(page) else -1
            typed, at, fault = page.answers.typed, "", None
            continue
        try:
            procedure = await app.work(saving.tried, values)
        except UserError as error:
            answer: Path | str | None = say(error.where)
            fault = error.message
        else:
            answer = await app.ask(SummaryPage(title, values, procedure, stored))
        if isinstance(answer, Path):
            keep_draft(draft, None)
            return answer
        at = answer or ""
        number = _page_with(at, typed) if at else number - 1
    return None
