"""Work that was done earlier: its time is asked in this one way, whatever the step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from chromtui.messages import Msg, UserError, Wording
from procedures.definition.fields import Field, Values, peek, stated_time
from procedures.session.session import past
from screens.dialogs.form import FormDialog
from screens.shell.app import Chromtui
from screens.widgets.answers import Answers, without

DONE_AT = Msg("Done at, if not now")
EARLIER = Msg("It was done earlier: give the time")
_HOW = Msg("Like 11:40, yesterday 11:40 or 2027-03-31 11:40; empty is now. The protocol gives it as your word.")
WHEN = stated_time("done_at", DONE_AT, help=_HOW)


def as_text(at: datetime | None) -> str:
    return f"{at.astimezone():%d.%m.%Y %H:%M}" if at else ""


def placed(error: UserError) -> UserError:
    """An operation's complaint about a time belongs beside our field."""
    return UserError(error.message, WHEN.key) if error.where in ("at", "since") else error


async def ask_moment(
    app: Chromtui,
    heading: object,
    label: Wording,
    work: Callable[[datetime | None, Values], object],
    offered: datetime | None = None,
    more: Sequence[Field] = (),
) -> bool:
    """`work` gets the time, None for now, and the answers to `more`. It runs off the screen's thread."""

    async def submit(values: Values) -> None:
        try:
            at = peek(WHEN, values)
            await app.work(work, at and past(at), without(values, WHEN))
        except UserError as error:
            raise placed(error) from None

    answers = Answers([replace(WHEN, label=label, help=None), *more], {WHEN.key: as_text(offered)})
    return await app.ask(FormDialog(heading, answers, submit, [_HOW], at_top=True, by_enter=not more)) is not None
