"""A step that has been entered, to look at, correct or repeat."""

from chromtui.messages import Msg
from procedures.steps.base import Step
from procedures.steps.wait import Timed
from procedures.verdict.outcome import Outcome
from screens import results
from screens.menu import Action
from screens.page import Key
from screens.steps.base import NEXT, StepPage
from screens.steps.entry import EntryPage
from screens.text import Lines, columns, paragraphs, rule, window
from screens.walk import Walk


def entered_lines(outcome: Outcome, width: int) -> Lines:
    values = outcome.facts.values or {}
    return paragraphs(
        columns([[field.label, field.shown(values[field.key])] for field in outcome.fields if values.get(field.key)]),
        width,
    )


class Review(StepPage[Step]):
    def __init__(self, walk: Walk, step: Step) -> None:
        super().__init__(walk, step)
        self._top = 0

    def content(self, width: int, height: int) -> Lines:
        outcome = self.outcome
        found = results.findings(self.outcomes, width, 1000)
        notes = paragraphs(filter(None, [*outcome.notes, outcome.reminder]), width)
        lines = [*found, *([rule(width)] if found else []), *entered_lines(outcome, width), *notes]
        self._top = max(0, min(self._top, len(lines) - height))
        return window(lines[self._top :], range(1), height)

    def changes(self) -> list[Action]:
        correct = Action(Msg("Correct", "Исправить"), lambda: self.app.open(EntryPage(self.walk, self.step)))
        return [
            *([] if self.outcome.problems else [Action(NEXT, self.walk.advance)]),
            *([] if isinstance(self.step, Timed) else [correct]),
            self.repeat_action(),
        ]

    def keys(self) -> list[Key]:
        return [Key("↑↓", Msg("scroll", "листать")), *super().keys()]

    async def press(self, key: str, character: str) -> None:
        self._top += {"up": -1, "down": 1, "pageup": -10, "pagedown": 10}.get(key, 0)
        await super().press(key, character)
