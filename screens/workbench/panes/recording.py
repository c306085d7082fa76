"""A step's recording, for the panes that can record: starting, following and stopping it."""

from collections.abc import Callable
from functools import cached_property

from chromtui.messages import Msg
from procedures.definition.fields import Values
from procedures.intake import recording
from procedures.intake.live import Live
from procedures.steps.base import Step
from screens.office.bench import set_up_device
from screens.shell.app import Action
from screens.shell.keys import bind
from screens.shell.menu import Choice, confirm
from screens.workbench.desk import Desk
from screens.workbench.panes.live import LiveView

RECORD, FROM_FILE = Msg("Record"), Msg("From a file")
READ_OPTIONS = Msg("How to read the file")
# Textual looks for a key's action on a widget, so a pane with these keys has `action_stop` and `action_zoom`.
RECORDING_KEYS = [
    bind("f3", "stop", Msg("stop")),
    bind("plus,equals_sign", "zoom(2)"),
    bind("minus", "zoom(0.5)"),
]


class Recording:
    """The recorder is a process of its own, so a recording may be under way before this object is made."""

    def __init__(self, desk: Desk, step: Step, heading: Callable[[], object]) -> None:
        self._app, self._session, self._step, self._heading = desk.app, desk.session, step, heading
        self._live: LiveView | None = None

    @property
    def live(self) -> LiveView | None:
        """The view of the recording that is under way, if one is."""
        if not self._session.outcome(self._step).facts.recording:
            self._live = None
        elif not self._live or not self._live.feed.is_current:
            self._live = LiveView(Live(self._session, self._step), hurried=bool(self._session.demo))
        return self._live

    @cached_property
    def can_record(self) -> bool:
        """Whether the bench has every device that the step needs."""
        return not recording.missing_role(self._session, self._step)

    async def bench_ready(self) -> bool:
        """A device that is not set up yet is set up now."""
        while role := recording.missing_role(self._session, self._step):
            if not await set_up_device(self._app, role, self._session.facts.header["instrument.serial"]):
                return False
        return True

    async def record(self, values: Values | None = None) -> None:
        app = self._app
        plan = await app.work(recording.plan, self._session, self._step, values)
        if plan.earlier:
            ports = [
                Msg("{port}, as before", port=plan.earlier.port),
                Msg("{port}, as the bench is now", port=plan.port),
            ]
            if (answer := await app.ask(Choice(self._heading(), ports, [recording.WHICH_PORT]))) is None:
                return
            plan = plan if answer else plan.as_before()
        anyway = Msg("Record all the same")
        if plan.cautions and not await confirm(app, self._heading(), plan.cautions, anyway):
            return
        await app.work(recording.start, self._session, plan)
        if plan.port:
            app.tell(Msg("The signal is taken from {port}.", port=plan.port))

    def buttons(self) -> list[Action]:
        """What is offered while the recording is under way."""
        # The first does nothing, so that a stray Enter does no harm.
        return [Action(Msg("Keep recording"), lambda: None), Action(Msg("Stop"), self.stop)]

    def stop(self) -> None:
        """The operator is asked first. That takes a flow of its own, since a bare key may have brought us here."""
        self._app.act(self._confirm_and_stop)

    async def _confirm_and_stop(self) -> None:
        text = Msg("What has been recorded is kept. To leave it running, just quit: the recording goes on without you.")
        if await confirm(self._app, Msg("Stop the recording?"), [text], Msg("Yes, stop it")):
            await self._app.work(recording.stop, self._session, self._step)
