"""The bench: which device plays which role, with a live reading to try each."""

import threading
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, UserError, Wording, join, say
from chromtui.units import UnitName, split_quantity
from hardware.bench import list_ports, load_bench, save_bench
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS, check
from hardware.probe import readings
from procedures.definition.fields import Field, Values, choice, parse, words
from screens.form import Form
from screens.form_page import FormPage
from screens.menu import CHOOSE, Cursor
from screens.page import Key, Page
from screens.text import BAD, FAINT, GOOD, Lines, columns, paragraphs

if TYPE_CHECKING:
    from screens.app import Chromtui

_NONE = Msg("not connected", "не подключён")
# The settings' values that are words. The rest are units, models and codes.
_CHOICES = {
    "": Msg("the model's own", "как у модели"),
    "auto": Msg("find out", "определить"),
    "channels": Msg("channels", "каналы"),
    "time-channels": Msg("time, then channels", "время, затем каналы"),
    "pairs": Msg("pairs of time and value", "пары «время, значение»"),
    "template": Msg("own commands", "свои команды"),
    "none": Msg("not read", "не читать"),
}


def _ports() -> list[Msg]:
    found = [join("  ", [port.path, port.description]) for port in list_ports()]
    return found or [
        Msg(
            "No serial port was found. Check the adapter's cable.",
            "Последовательных портов не найдено. Проверьте кабель адаптера.",
        )
    ]


class BenchPage(Page):
    heading = Msg("Bench devices", "Приборы стенда")
    intro = Msg(
        "Needed only for live readings. Files and typed figures need no device.",
        "Нужны только для прямых измерений. Для файлов и ручного ввода приборы не нужны.",
    )

    def __init__(self, app: "Chromtui") -> None:
        super().__init__(app)
        self._cursor, self._bench, self._ports = Cursor(), load_bench(), _ports()

    def body(self, width: int, height: int) -> Lines:
        rows = [
            [name, *([self._bench[role].driver, self._bench[role].port] if role in self._bench else [_NONE])]
            for role, name in ROLES.items()
        ]
        return [
            *self._cursor.draw(columns(rows), width, len(rows)),
            *paragraphs(["", Msg("Ports:", "Порты:"), *self._ports], width, FAINT),
        ]

    def keys(self) -> list[Key]:
        return [
            Key("↑↓", CHOOSE),
            Key(
                "Enter",
                Msg("set up", "настроить"),
                lambda: self.app.open(DevicePage(self.app, list(ROLES)[self._cursor.index])),
            ),
        ]

    async def press(self, key: str, character: str) -> None:
        if not self._cursor.move(key, len(ROLES)):
            await super().press(key, character)

    async def tick(self) -> None:
        self._bench = load_bench()


def _worded(reading: str) -> Figure:
    return exact(*split_quantity(reading), digits=9)


def _device(values: Values) -> Device:
    return Device(
        values["driver"],
        values.get("port", ""),
        {key: text for key, text in values.items() if key not in ("driver", "port")},
    )


def _fields(role: str, values: Values) -> list[Field]:
    drivers = {name: driver.title for name, driver in DRIVERS.items() if role in driver.roles}
    driver = choice("driver", Msg("Device", "Прибор"), {**drivers, "none": _NONE}, default=next(iter(drivers)))
    if values.get("driver") not in drivers:
        return [driver]
    about = Msg(
        "→ takes the first port found. A path under /dev/serial/by-id survives replugging.",
        "→ подставит первый найденный порт. Путь из /dev/serial/by-id не меняется при переподключении.",
    )
    fields = [driver, words("port", Msg("Port", "Порт"), example="/dev/ttyUSB0", help=about)]
    for option in DRIVERS[values["driver"]].options:
        names = {name: _CHOICES.get(name) or UnitName(name) for name in option.choices}
        fields.append(
            Field(
                option.key,
                option.label,
                str,
                choices=names,
                optional=not option.required,
                default=option.default,
                help=option.help,
            )
        )
    return fields


def _complaints(role: str, values: Values) -> Mapping[str, Wording]:
    try:
        if values.get("driver") in DRIVERS:
            check(_device(values), role)
    except UserError as error:
        return {
            say(error.where)
            if say(error.where) in {field.key for field in _fields(role, values)}
            else "driver": error.message
        }
    return parse(_fields(role, values), values).complaints


class DevicePage(FormPage):
    def __init__(self, app: "Chromtui", role: str) -> None:
        saved, paths = load_bench().get(role), [port.path for port in list_ports()]
        form = Form(
            partial(_fields, role),
            {"driver": saved.driver, "port": saved.port, **saved.settings} if saved else None,
            check=partial(_complaints, role),
            suggest=lambda field: paths if field.key == "port" else [],
        )
        intro = Msg(
            "Fill in the port and the settings, try the device with F3, then save.",
            "Укажите порт и настройки, проверьте прибор клавишей F3 и сохраните.",
        )
        super().__init__(app, ROLES[role], form, self._save, intro, Msg("Save", "Сохранить"))
        self._role, self._ports = role, _ports()
        self._reading: tuple[object, str] | None = None
        self._stop, self._thread = threading.Event(), threading.Thread()

    def panel(self, width: int, height: int) -> Lines:
        return (
            paragraphs([self._reading[0]], width, self._reading[1])
            if self._reading
            else paragraphs(self._ports[:3], width, FAINT)
        )

    def keys(self) -> list[Key]:
        return [Key("F3", Msg("try it", "проверить"), self._try), *super().keys()]

    def _listen(self, device: Device, stop: threading.Event, before: threading.Thread) -> None:
        if before.is_alive():
            before.join()  # it still holds the port
        try:
            for reading in readings(device, stop):
                self._reading = (
                    Msg("Reading: {text}", "Показание: {text}", text=join("; ", map(_worded, reading.values()))),
                    GOOD,
                )
        except UserError as error:
            self._reading = join(" ", ["!", error.message]), BAD

    def _try(self) -> None:
        if self.form.ready() and self.form.values["driver"] in DRIVERS:
            self._stop.set()
            self._stop, self._reading = threading.Event(), (Msg("Listening…", "Ожидание ответа…"), "")
            self._thread = threading.Thread(
                target=self._listen, args=(_device(self.form.values), self._stop, self._thread), daemon=True
            )
            self._thread.start()

    async def _save(self, values: Values) -> None:
        others = {role: device for role, device in load_bench().items() if role != self._role}
        await self.app.work(save_bench, others | ({self._role: _device(values)} if values["driver"] in DRIVERS else {}))
        self.done()

    def closed(self) -> None:
        self._stop.set()
