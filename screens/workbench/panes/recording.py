"""What the panes that can record share: starting, following and stopping the recorder."""

from functools import cached_property

from chromtui.messages import Msg
from procedures.definition.fields import Values
from procedures.intake import recording
from procedures.intake.live import Live
from screens.office.bench import set_up_device
from screens.shell.app import Action, flow
from screens.shell.keys import bind
from screens.shell.menu import Choice, confirm
from screens.widgets.plot import Plot
from screens.workbench.panes.base import StepPane, T
from screens.workbench.panes.live import LiveView

RECORD, FROM_FILE = Msg("Record"), Msg("From a file")
READ_OPTIONS = Msg("How to read the file")
RECORDING_KEYS = [
    bind("f3", "stop", Msg("stop")),
    bind("plus,equals_sign", "zoom(2)"),
    bind("minus", "zoom(0.5)"),
]


class RecordingPane(StepPane[T]):
    runs_the_instrument = True
    _live: LiveView | None = None

    @property
    def live(self) -> LiveView | None:
        if not self.outcome.facts.recording:
            self._live = None
        elif not self._live or not self._live.feed.is_current:
            self._live = LiveView(Live(self.session, self.step), hurried=bool(self.session.demo))
        return self._live

    @cached_property
    def can_record(self) -> bool:
        return not recording.missing_role(self.session, self.step)

    async def bench_ready(self) -> bool:
        """A device that is not set up yet is set up now."""
        while role := recording.missing_role(self.session, self.step):
            if not await set_up_device(self.app, role, self.session.facts.header["instrument.serial"]):
                return False
        return True

    async def record(self, values: Values | None = None) -> None:
        plan = await self.app.work(recording.plan, self.session, self.step, values)
        if plan.earlier:
            ports = [
                Msg("{port}, as before", port=plan.earlier.port),
                Msg("{port}, as the bench is now", port=plan.port),
            ]
            if (answer := await self.app.ask(Choice(self.heading, ports, [recording.WHICH_PORT]))) is None:
                return
            plan = plan if answer else plan.as_before()
        anyway = Msg("Record all the same")
        if plan.cautions and not await confirm(self.app, self.heading, plan.cautions, anyway):
            return
        await self.app.work(recording.start, self.session, plan)
        if plan.port:
            self.app.tell(Msg("The signal is taken from {port}.", port=plan.port))

    def while_recording(self) -> list[Action]:
        # The first does nothing, so that a stray Enter does no harm.
        return [
            Action(Msg("Keep recording"), lambda: None),
            Action(Msg("Stop"), self.action_stop),
        ]

    @flow
    async def action_stop(self) -> None:
        text = Msg("What has been recorded is kept. To leave it running, just quit: the recording goes on without you.")
        if await confirm(self.app, Msg("Stop the recording?"), [text], Msg("Yes, stop it")):
            await self.app.work(recording.stop, self.session, self.step)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self.live) if action == "stop" else super().check_action(action, parameters)

    def action_zoom(self, factor: float) -> None:
        for plot in self.query(Plot)[:1]:
            self.screen.set_focus(plot)
            plot.action_zoom(factor)
