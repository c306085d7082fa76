"""What the pages that can record share: starting, following and stopping the recorder."""

from typing import Any

from chromtui.messages import Msg
from hardware.job import Kind
from procedures.fields import Values
from screens import acquisition
from screens.bench import DevicePage
from screens.live import Live
from screens.menu import Action, confirm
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
        folder = acquisition.folder_of(self.session, self.step)
        if not folder:
            self._live = None
        elif not self._live or self._live.folder != folder:
            self._live = Live(folder)
        return self._live

    def bench_ready(self, kind: Kind) -> bool:
        """If a device is not set up yet, opens its set-up instead."""
        role = acquisition.missing_role(self.session, kind)
        if role:
            self.app.open(DevicePage(self.app, role))
            self.app.tell(
                Msg(
                    "Set this device up first, then choose “Record” again.",
                    "Сначала настройте этот прибор, затем снова выберите «Записать».",
                )
            )
        return not role

    async def record(self, options: Values, **settings: Any) -> None:
        job = acquisition.make_job(self.session, self.step, **settings)

        async def launch() -> None:
            await self.app.work(acquisition.start, self.session, self.step, job, options)
            self.app.close_above(self)

        if cautions := acquisition.cautions(self.session, job):
            confirm(self.app, self.heading, cautions, Action(Msg("Record all the same", "Всё равно записать"), launch))
        else:
            await launch()

    def ask_to_stop(self) -> None:
        text = Msg(
            "What has been recorded is kept. To leave it running, just quit: the recording goes on without you.",
            "Записанное сохранится. Чтобы запись шла дальше, просто выйдите из программы: она продолжится без вас.",
        )
        stop = Action(Msg("Yes, stop it", "Да, остановить"), lambda: acquisition.stop(self.session, self.step))
        confirm(self.app, Msg("Stop the recording?", "Остановить запись?"), [text], stop)

    def stop_key(self) -> list[Key]:
        return [Key("F3", Msg("stop", "остановить"), self.ask_to_stop)] if self.live else []

    async def tick(self) -> None:
        if live := self.live:
            await self.app.work(live.follow)
