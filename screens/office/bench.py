"""The bench: which device plays which role, for the lab and for each instrument."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.widgets import OptionList

from chromtui.messages import Msg, Wording
from hardware.bench import instruments, load_bench, own_devices
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS
from hardware.ports import list_ports
from procedures.definition.fields import words
from screens.dialogs.form import fill
from screens.office.device import ABSENT, DevicePage, port_lines
from screens.office.finding import pick_and_find
from screens.shell.app import Chromtui, flow
from screens.shell.keys import bind
from screens.shell.menu import Choice
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.shell.selection import Options
from screens.text import FAINT, columns, fit, paragraphs, plain
from screens.widgets.answers import Answers

_LAB = Msg("The laboratory's bench")
_WHY = Msg("Needed only for live readings. Files and typed figures need no device.")
_OWN = Msg("An instrument may have devices of its own. In the other roles it uses the laboratory's.")


def _title(instrument: str) -> Wording:
    return Msg("Bench of instrument No. {x}", x=instrument) if instrument else _LAB


class BenchPage(Page[None]):
    DEFAULT_CLASSES = "office"
    BINDINGS = [bind("f2", "switch", Msg("another bench"))]
    hint = Msg("Enter sets the device up, or finds it.")

    def __init__(self, instrument: str) -> None:
        super().__init__()
        self._instrument, self._at = instrument, 0
        self._ports: Sequence[Wording] = ()

    def help(self) -> Sequence[object]:
        return [_WHY, _OWN]

    def body(self) -> ComposeResult:
        yield Readout(lambda width: paragraphs([_WHY], width), classes="intro")
        yield Options(classes="stop panel")
        ports = Msg("Ports of this computer:")
        yield Readout(lambda width: paragraphs([ports, *self._ports], width, FAINT), classes="rest")

    async def opened(self) -> None:
        self.heading = _title(self._instrument)
        await super().opened()
        self._ports = await self.app.work(port_lines)
        self.restate()
        bench = await self.app.work(load_bench, self._instrument)
        own = await self.app.work(own_devices, self._instrument)
        rows = [[name, *self._cells(bench.get(role), role in own)] for role, name in ROLES.items()]
        roles = self.query_one(OptionList)
        roles.set_options(fit(each, self.app.size.width - 5) for each in columns(rows))
        roles.highlighted = self._at

    def _cells(self, device: Device | None, own: bool) -> list[object]:
        if not device:
            return [plain(ABSENT, FAINT)]
        whose = Msg("its own") if own else Msg("the lab's")
        # The end of a long name is what tells adapters apart.
        port = device.port if len(device.port) <= 24 else "…" + device.port[-23:]
        return [*[whose] * bool(self._instrument), port, getattr(DRIVERS.get(device.driver), "title", device.driver)]

    @flow
    async def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._at = event.option_index
        await set_up_device(self.app, list(ROLES)[self._at], self._instrument)
        await self.opened()

    @flow
    async def action_switch(self) -> None:
        known = ["", *await self.app.work(instruments)]
        new = Msg("Another instrument…")
        index = await self.app.ask(Choice(Msg("Which bench?"), [*map(_title, known), new], [_OWN]))
        serial = Answers([words("serial", Msg("Its serial number"))])
        if index is not None and index < len(known):
            self._instrument = known[index]
        elif index is not None and await fill(self.app, new, serial):
            self._instrument = serial.values["serial"]
        await self.opened()


async def open_bench(app: Chromtui, instrument: str = "") -> None:
    await app.ask(BenchPage(instrument))


async def set_up_device(app: Chromtui, role: str, instrument: str = "") -> bool:
    """Returns whether a device was saved in that role. Its port is free again by then."""
    device, missing = (await app.work(load_bench, instrument)).get(role), tuple[str, ...]()
    own = await app.work(own_devices, instrument)
    ports, found = await app.work(list_ports), None
    if not device:
        ways = [
            Msg("Find my device"),
            Msg("Enter its settings by hand"),
        ]
        text = Msg("Connect the device and switch it on. The program can find its settings with harmless queries.")
        if (way := await app.ask(Choice(ROLES[role], ways, [text]))) is None:
            return False
        if way == 0:
            if not (found := await pick_and_find(app, role, ports)):
                return False
            device, missing = found.device, found.missing
    # A balance and a thermohygrometer serve the whole room; the rest are wired to one instrument.
    shared = role not in own and role in ("balance", "room")
    page = DevicePage(role, instrument, device, ports, shared, missing)
    try:
        return await app.ask(page) is True
    finally:
        await page.listener.stop()
