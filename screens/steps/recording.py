"""What the pages that can record share: starting, following and stopping the recorder."""

from dataclasses import replace
from functools import partial
from typing import Any

from chromtui.messages import Msg
from hardware.job import Job, Kind
from procedures.definition.fields import Values
from screens import acquisition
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
        job, before = acquisition.make_job(self.session, self.step, **settings), acquisition.last_signal(self.session)
        if not before or before == job.devices["signal"]:
            await self._launch(job, options)
            return
        question = Msg(
            "The bench's set-up has changed since this session last recorded. Which is this instrument's signal?",
            "После прошлой записи в этом сеансе настройка стенда изменилась. Где сигнал этого прибора?",
        )
        labels = (
            Msg("{port}, as before", "{port}, как раньше"),
            Msg("{port}, as the bench is now", "{port}, как сейчас на стенде"),
        )
        jobs = replace(job, devices=job.devices | {"signal": before}), job
        answers = [
            Action(label(port=each.devices["signal"].port), partial(self._launch, each, options))
            for label, each in zip(labels, jobs, strict=True)
        ]
        self.app.open(Menu(self.app, self.heading, answers, [question]))

    async def _launch(self, job: Job, options: Values) -> None:
        async def launch() -> None:
            await self.app.work(acquisition.start, self.session, self.step, job, options)
            self.app.close_above(self)
            if signal := job.devices.get("signal"):
                self.app.tell(
                    Msg("The signal is taken from {port}.", "Сигнал берётся с порта {port}.", port=signal.port)
                )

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
