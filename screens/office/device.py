"""One device's settings, with a live reading to try them."""

import asyncio
import threading
from collections.abc import Mapping, Sequence

from textual.app import ComposeResult

from chromtui.figures import exact
from chromtui.messages import Msg, UserError, Wording, join, say
from chromtui.units import UnitName, split_quantity
from hardware.bench import inherit_device, save_device
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS, check
from hardware.ports import Port, list_ports
from hardware.probe import readings
from procedures.definition.fields import REQUIRED, Field, Values, choice, parse
from screens.office.finding import FIND, NO_PORTS, PORT, find
from screens.office.saving import SAVE
from screens.shell.app import Action, flow
from screens.shell.keys import bind
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.text import BAD, FAINT, GOOD, Lines, paragraphs
from screens.widgets.actions import ActionBar
from screens.widgets.answers import Answers
from screens.widgets.form import Form

ABSENT = Msg("none")
_TRY = Msg("Try it")
_HOW = Msg("F2 finds the settings. F3 shows a reading: compare it with the device's display.")
# The settings' values that are words. The rest are units, models and codes.
_CHOICES = {
    "": Msg("the model's own"),
    "auto": Msg("find out"),
    "channels": Msg("channels"),
    "time-channels": Msg("time, then channels"),
    "pairs": Msg("pairs of time and value"),
    "template": Msg("own commands"),
    "none": Msg("not read"),
    "point": Msg("point"),
    "comma": Msg("comma"),
    "us": Msg("µs"),
    "yes": Msg("yes"),
    "no": Msg("no"),
}
_WHOSE = {"own": Msg("this instrument"), "lab": Msg("the whole lab")}


def port_lines() -> list[Wording]:
    return [join("  ", [port.path, port.description]) for port in list_ports()] or [NO_PORTS]


class Listener:
    """Reads a device on a thread of its own, and keeps the latest word from it."""

    def __init__(self) -> None:
        self.device: Device | None = None
        self.said: tuple[Wording, str] = _HOW, FAINT
        self._stop, self._thread = threading.Event(), threading.Thread()

    async def start(self, device: Device) -> None:
        await self.stop()
        self.device, self.said = device, (Msg("Listening…"), "")
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._listen, args=(device, self._stop), daemon=True)
        self._thread.start()

    def hush(self) -> None:
        self._stop.set()
        self.device, self.said = None, (_HOW, FAINT)

    async def stop(self) -> None:
        """Until the port is free."""
        self.hush()
        if self._thread.is_alive():
            await asyncio.to_thread(self._thread.join)

    def _listen(self, device: Device, stop: threading.Event) -> None:
        try:
            for reading in readings(device, stop):
                figures = join("; ", (exact(*split_quantity(each), digits=9) for each in reading.values()))
                if not stop.is_set():
                    self.said = Msg("Reading: {text}", text=figures), GOOD
        except UserError as error:
            if not stop.is_set():
                self.said = join(" ", ["!", error.message]), BAD


def _device(values: Values) -> Device | None:
    settings = {key: text for key, text in values.items() if key not in ("driver", "port", "whose")}
    return Device(values["driver"], values.get("port", ""), settings) if values.get("driver") in DRIVERS else None


class DevicePage(Page[bool]):
    DEFAULT_CLASSES = "office"
    BINDINGS = [bind("f2", "find", Msg("find")), bind("f3", "try", Msg("try it"))]
    TICK = 0.3

    def __init__(
        self,
        role: str,
        instrument: str,
        device: Device | None,
        ports: Sequence[Port],
        shared: bool,
        missing: Sequence[str],
    ) -> None:
        """`missing` are the settings that a search could not tell, so the operator must."""
        super().__init__()
        self.heading, self._role, self._instrument, self._ports = ROLES[role], role, instrument, ports
        self.listener = Listener()
        self._hold(device, "lab" if shared else "own", missing)

    def _hold(self, device: Device | None, whose: str, missing: Sequence[str]) -> None:
        known = {"driver": device.driver, "port": device.port, **device.settings} if device else {}
        self._missing = missing
        self.answers = Answers(
            self._fields,
            dict.fromkeys(missing, "") | known | {"whose": whose},
            check=self._complaints,
            suggest=lambda field: [port.path for port in self._ports if field.key == PORT.key],
        )

    def _fields(self, values: Values) -> list[Field]:
        drivers = {name: driver.title for name, driver in DRIVERS.items() if self._role in driver.roles}
        fields = [choice("driver", Msg("Device"), {**drivers, "none": ABSENT}, default=next(iter(drivers)))]
        if values.get("driver") in drivers:
            fields.append(PORT)
            fields += (
                Field(
                    option.key,
                    option.label,
                    str,
                    choices={name: _CHOICES.get(name) or UnitName(name) for name in option.choices},
                    optional=not option.required,
                    default=option.default,
                    help=option.help,
                )
                for option in DRIVERS[values["driver"]].options
            )
        return [*fields, *[choice("whose", Msg("For"), _WHOSE)] * bool(self._instrument)]

    def _complaints(self, values: Values) -> Mapping[str, Wording]:
        fields = self._fields(values)
        keys = {field.key for field in fields}
        if open_keys := [key for key in self._missing if key in keys and key not in values]:
            return dict.fromkeys(open_keys, REQUIRED)
        try:
            if device := _device(values):
                check(device, self._role)
        except UserError as error:
            return {say(error.where) if say(error.where) in keys else "driver": error.message}
        return parse(fields, values).complaints

    def help(self) -> Sequence[object]:
        stable = Msg("A port's name under /dev/serial/by-id survives replugging.")
        return [_HOW, stable]

    def body(self) -> ComposeResult:
        form = Form(self.answers)
        form.add_class("panel")
        yield form
        yield Readout(self._reading, id="reading")
        yield ActionBar([Action(SAVE, self._save), Action(_TRY, self.action_try), Action(FIND, self.action_find)])

    def _reading(self, width: int) -> Lines:
        return paragraphs([self.listener.said[0]], width, self.listener.said[1])

    async def opened(self) -> None:
        form = self.query_one(Form)
        if not any(map(form.focus_field, self._missing)) and not form.focus_needed():
            self.query_one(ActionBar).take_focus()

    async def tick(self) -> None:
        # A reading must not vouch for settings that were changed since.
        if self.listener.device not in (None, _device(self.answers.values)):
            self.listener.hush()
        self.restate()

    def on_unmount(self) -> None:
        self.listener.hush()

    @flow
    async def action_try(self) -> None:
        if self.query_one(Form).ready() and (device := _device(self.answers.values)):
            await self.listener.start(device)

    @flow
    async def action_find(self) -> None:
        if not (port := self.answers.values.get(PORT.key)):
            self.query_one(Form).complain(UserError(REQUIRED, PORT.key))
            return
        await self.listener.stop()
        if found := await find(self.app, port, self._role):
            self._hold(found.device, self.answers.typed["whose"], found.missing)
            await self.recompose()
            await self.opened()

    async def _save(self) -> None:
        if not self.query_one(Form).ready():
            return
        device = _device(self.answers.values)
        for_lab = self.answers.values.get("whose") != "own"
        await self.app.work(save_device, self._role, device, "" if for_lab else self._instrument)
        if for_lab and self._instrument:
            await self.app.work(inherit_device, self._role, self._instrument)
        self.close(device is not None)
