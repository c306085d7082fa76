"""Putting doubts to the operator: each is corrected, or confirmed with a reason."""

from collections.abc import Awaitable, Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from chromtui.messages import Msg, join, say
from procedures.definition.doubt import Doubt
from screens.dialogs.form import REASON, fill
from screens.shell.menu import Choice
from screens.widgets.answers import Answers
from screens.workbench.desk import Desk

_TITLE = Msg("Is this a slip?")
_PRINTED = Msg("The protocol prints this doubt and your reason above the signature.")
_DEMO_REASON = Msg("Checked (simulated)")
Decision = Literal["correct", "look", "stands"]


class Correction(NamedTuple):
    """The figure that was probably meant, in words, and the way to put it in."""

    worded: object
    make: Callable[[], Awaitable[object]]


async def settle(
    desk: Desk,
    doubts: Iterable[Doubt],
    *,
    keep_reason: Callable[[Doubt, str], Awaitable[object]],
    look_at: Callable[[Doubt], Awaitable[object]],
    correction_for: Callable[[Doubt], Correction | None] = lambda _: None,
    on_escape: Callable[[Doubt], object] = lambda _: None,
) -> bool:
    """Put the doubts to the operator in turn, and say whether all of them were confirmed.

    Any other answer ends the round, since a figure that is changed may change the remaining doubts.
    """
    for doubt in doubts:
        correction = correction_for(doubt)
        decision, reason = await _weigh(desk, doubt, correction)
        if decision == "stands":
            await keep_reason(doubt, reason)
            continue
        if decision == "correct" and correction:
            await correction.make()
        elif decision == "look":
            await look_at(doubt)
        else:
            on_escape(doubt)
        return False
    return True


def until_none_is_open(open_doubts: Callable[[], Sequence[Doubt]]) -> Iterator[Doubt]:
    """The doubts of what is in the journal. They are listed anew each time, since another login may change them."""
    while doubts := open_doubts():
        yield doubts[0]


async def confirm_in_journal(desk: Desk, doubt: Doubt, reason: str) -> None:
    await desk.app.work(desk.session.confirm, doubt.id, reason)


async def _weigh(desk: Desk, doubt: Doubt, correction: Correction | None) -> tuple[Decision | None, str]:
    """What the operator decides, and the reason where the figure stands. None stands for going back."""
    text = join(" ", ["?", desk.session.assessment.worded(doubt)])
    options: dict[Decision, object] = {}
    if correction:
        options["correct"] = Msg("Correct it to {x}", x=correction.worded)
    options["look"] = Msg("Go back and look")
    options["stands"] = Msg("It is right: give a reason")
    demo = bool(desk.session.demo)
    # Enter alone changes no figure and confirms none, except in a demonstration.
    at = list(options).index("stands" if demo else "look")
    index = await desk.app.ask(Choice(_TITLE, list(options.values()), [text], at))
    decision = None if index is None else list(options)[index]
    if decision != "stands":
        return decision, ""
    answers = Answers([REASON], {REASON.key: say(_DEMO_REASON)} if demo else {})
    given = await fill(desk.app, _TITLE, answers, text=[text, _PRINTED])
    return (decision, answers.values[REASON.key]) if given else (None, "")
