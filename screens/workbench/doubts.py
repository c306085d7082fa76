"""Putting a doubt to the operator: it is corrected, or confirmed with a reason."""

from typing import Literal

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


async def weigh(desk: Desk, doubt: Doubt, correction: object = "") -> tuple[Decision | None, str]:
    """What the operator decides, and the reason where the figure stands. `correction` is the offered one, worded."""
    text = join(" ", ["?", desk.session.assessment.worded(doubt)])
    options: dict[Decision, object] = {"correct": Msg("Correct it to {x}", x=correction)} if correction else {}
    options |= {
        "look": Msg("Go back and look"),
        "stands": Msg("It is right: give a reason"),
    }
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
