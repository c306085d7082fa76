"""Leaving an injection out of a series, and taking it back. Either needs a reason."""

from functools import partial

from chromtui.messages import Msg, say, thaw
from procedures.definition.entries.work import Cause
from procedures.definition.faults import UNPICKED, code_of
from procedures.definition.fields import Values, choice
from procedures.definition.outcome import Row
from procedures.intake import series_work
from procedures.session import demo
from procedures.steps.base import Series
from screens.dialogs.form import REASON, fill, with_reason
from screens.shell.app import Action
from screens.widgets.answers import Answers
from screens.workbench.desk import Desk

_RULES = {
    "outlier": Msg("It stays in the protocol with your reason, and the series is topped up."),
    "technical": Msg("It can be left out only for a technical fault, not for an unwelcome figure. Name the fault."),
}
_CAUSES = {"outlier": Msg("an outlier"), "technical": Msg("a technical fault")}


class Exclusions:
    def __init__(self, desk: Desk, step: Series) -> None:
        self._app, self._session, self._step = desk.app, desk.session, step

    def action_for(self, row: Row) -> Action:
        """The action that excludes this injection, or restores it if it is excluded already."""
        number = row.injection.number
        if row.injection.excluded:
            label = Msg("Restore injection {n}", n=number)
            restore = partial(series_work.restore, self._session, self._step, number)
            return Action(label, partial(with_reason, self._app, label, [], restore))
        label = Msg("Exclude injection {n}", n=number)
        return Action(label, partial(self._exclude, label, row))

    async def _exclude(self, heading: Msg, row: Row) -> None:
        if self._step.exclusion == "outlier" and row.suspicion:
            rule, cause = _RULES["outlier"], choice("cause", Msg("Cause"), _CAUSES, default="")
        else:
            only = {"technical": _CAUSES["technical"]}
            rule, cause = _RULES["technical"], choice("cause", Msg("Cause"), only, default="technical")

        def work(values: Values) -> None:
            named: Cause = "outlier" if values["cause"] == "outlier" else "technical"
            series_work.exclude(self._session, self._step, row.injection.number, values[REASON.key], named)

        await fill(self._app, heading, Answers([cause, REASON], self._offered(row)), work, [rule])

    def _offered(self, row: Row) -> Values:
        """The form comes filled in where the program knows what went wrong. A peak that is not picked is no fault."""
        if self._session.demo:
            return {REASON.key: say(demo.VOIDING_REASON), "cause": "technical"}
        fault = row.injection.source.fault
        return {REASON.key: say(thaw(fault)) if fault and code_of(fault) != UNPICKED else ""}
