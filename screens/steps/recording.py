"""What the pages that can record share: starting, following and stopping the recorder."""

from functools import partial

from chromtui.messages import Msg
from procedures.definition.fields import Values
from procedures.intake import collecting, recording
from screens.bench import DevicePage
from screens.live import Live
from screens.menu import Action, Menu, confirm
from screens.page import Key
from screens.steps.base import S, StepPage
from screens.walk import Walk

RECORD, FROM_FILE, TYPE = Msg("Record", "Записать"), Msg("From a file", "Из файла"), Msg("Type in", "Ввести")


class RecordingPage(StepPage[S]):
    def __init__(self, walk: Walk, step: S) -> None:
        super().__init__(walk, step)
        self._live: Live | None = None

    @property
    def live(self) -> Live | None:
        folder = collecting.folder_of(self.session, self.step)
        if not folder:
            self._live = None
        elif not self._live or self._live.folder != folder:
            self._live = Live(folder)
        return self._live

    def bench_ready(self) -> bool:
        """If a device is not set up yet, opens its set-up instead."""
        role = recording.missing_role(self.session, self.step)
        if role:
            self.app.open(DevicePage(self.app, role))
            self.app.tell(
                Msg(
                    "Set this device up first, then choose “Record” again.",
                    "Сначала настройте этот прибор, затем снова выберите «Записать».",
                )
            )
        return not role

    async def record(self, values: Values | None = None) -> None:
        plan = recording.plan(self.session, self.step, values)
        if not plan.earlier:
            await self._launch(plan)
            return
        labels = (
            Msg("{port}, as before", "{port}, как раньше"),
            Msg("{port}, as the bench is now", "{port}, как сейчас на стенде"),
        )
        answers = [
            Action(label(port=each.port), partial(self._launch, each))
            for label, each in zip(labels, (plan.as_before(), plan), strict=True)
        ]
        self.app.open(Menu(self.app, self.heading, answers, [recording.WHICH_PORT]))

    async def _launch(self, plan: recording.Plan) -> None:
        async def launch() -> None:
            await self.app.work(recording.start, self.session, plan)
            self.app.close_above(self)
            if plan.port:
                self.app.tell(Msg("The signal is taken from {port}.", "Сигнал берётся с порта {port}.", port=plan.port))

        if plan.cautions:
            go_on = Action(Msg("Record all the same", "Всё равно записать"), launch)
            confirm(self.app, self.heading, plan.cautions, go_on)
        else:
            await launch()

    def ask_to_stop(self) -> None:
        text = Msg(
            "What has been recorded is kept. To leave it running, just quit: the recording goes on without you.",
            "Записанное сохранится. Чтобы запись шла дальше, просто выйдите из программы: она продолжится без вас.",
        )
        stop = Action(Msg("Yes, stop it", "Да, остановить"), lambda: recording.stop(self.session, self.step))
        confirm(self.app, Msg("Stop the recording?", "Остановить запись?"), [text], stop)

    def stop_key(self) -> list[Key]:
        return [Key("F3", Msg("stop", "остановить"), self.ask_to_stop)] if self.live else []

    async def tick(self) -> None:
        if live := self.live:
            await self.app.work(live.follow)
