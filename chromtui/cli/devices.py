"""`chromtui devices`: ports, drivers and the saved bench."""

import shlex
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict
from typing import Any

import click

from chromtui.cli.common import Command, command, json_option, option, show, show_json, warn
from chromtui.messages import Msg, UserError, join, say
from hardware.bench import instruments, list_ports, load_bench, save_device
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS, check
from hardware.probe import read_once, readings

_NAMED = {
    "unit": Msg(
        "What one unit of a reading stands for: mV, pA, '1 AU'.", "Что означает единица отсчёта: мВ, пА, '1 AU'."
    ),
    "rate": Msg("Samples a second, where the lines carry no time.", "Отсчётов в секунду, если в строках нет времени."),
    "baud": Msg("Baud rate.", "Скорость, бод."),
    "framing": Msg("Data bits, parity and stop bits, such as 8N1.", "Биты, чётность и стоп-биты, например 8N1."),
    "layout": Msg(
        "Fields of a line: channels, time-channels or pairs.", "Поля строки: channels, time-channels или pairs."
    ),
    "channel": Msg("Channel, counted from 1.", "Канал, считая с 1."),
    "time_unit": Msg("Unit of the time field: s, ms or min.", "Единица поля времени: s, ms или min."),
}
_NONE = Msg("  none", "  нет")
_QUANTITIES = {
    "signal": Msg("signal", "сигнал"),
    "output": Msg("output", "выход"),
    "mass": Msg("mass", "масса"),
    "temperature": Msg("temperature", "температура"),
    "humidity": Msg("humidity", "влажность"),
    "pressure": Msg("pressure", "давление"),
}


def device_options(function: Callable[..., Any]) -> Any:
    """`--driver` and its settings, for `given_device`."""
    about = Msg(
        "Any other setting; see `chromtui devices show`.", "Любая другая настройка; см. `chromtui devices show`."
    )
    function = option("--set", "others", multiple=True, metavar="KEY=VALUE", about=about)(function)
    for key, about in reversed(_NAMED.items()):
        function = option("--" + key.replace("_", "-"), key, about=about)(function)
    return option("--driver", type=click.Choice(list(DRIVERS)), about=Msg("The device's driver.", "Драйвер прибора."))(
        function
    )


def _instrument_option(function: Callable[..., Any]) -> Any:
    about = Msg(
        "The instrument whose bench is meant; else the lab's.",
        "Прибор, чей стенд нужен; иначе общий стенд лаборатории.",
    )
    return option("--instrument", default="", metavar="SERIAL", about=about)(function)


def given_device(port: str, role: str, driver: str | None, others: tuple[str, ...], **named: str | None) -> Device:
    settings = {key: value for key, value in named.items() if value is not None}
    for pair in others:
        key, equals, value = pair.partition("=")
        if not equals:
            raise UserError(Msg("expected KEY=VALUE", "нужно КЛЮЧ=ЗНАЧЕНИЕ"), f"--set {pair}")
        settings[key] = value
    device = Device(driver or "", port, settings)
    try:
        check(device, role)
    except UserError as error:
        key = str(error.where)
        flag = (
            "--" + key.replace("_", "-") if key in (*_NAMED, "driver") else "PORT" if key == "port" else f"--set {key}"
        )
        raise UserError(error.message, flag) from None
    return device


def _chosen(target: str, instrument: str, settings: dict[str, Any]) -> Device:
    """The saved device of a role, or one described on the command line."""
    if target not in ROLES:
        return given_device(target, "", **settings)
    if any(settings.values()):
        raise UserError(Msg("a saved device takes no settings here", "сохранённому прибору настройки не нужны"), target)
    if device := load_bench(instrument).get(target):
        return device
    raise UserError(Msg("not set up; see `chromtui devices save`", "не настроен; см. `chromtui devices save`"), target)


def _worded(reading: dict[str, str]) -> Msg:
    return join(", ", [join(" ", [_QUANTITIES[name], value]) for name, value in reading.items()])


class _Group(Command, click.Group):
    pass


@click.group(
    "devices",
    cls=_Group,
    invoke_without_command=True,
    help=say(
        Msg("List ports, test a device and save the bench.", "Список портов, проверка прибора, настройка стенда.")
    ),
)
@_instrument_option
@json_option
@click.pass_context
def devices_command(ctx: click.Context, instrument: str, as_json: bool) -> None:
    if ctx.invoked_subcommand:
        return
    ports, bench = list_ports(), load_bench(instrument)
    if as_json:
        drivers = [
            {"name": name, "title": say(d.title), "roles": d.roles, "settings": {o.key: o.default for o in d.options}}
            for name, d in DRIVERS.items()
        ]
        saved = {role: asdict(device) for role, device in bench.items()}
        listed = [asdict(port) for port in ports]
        show_json({"ports": listed, "drivers": drivers, "bench": saved, "instruments": instruments()})
        return
    show(Msg("Ports", "Порты"))
    for line in [f"  {port.path}  {port.description}".rstrip() for port in ports] or [say(_NONE)]:
        show(line)
    show(Msg("Drivers (tested on emulators only)", "Драйверы (проверены только на имитаторах)"))
    for name, driver in DRIVERS.items():
        show(f"  {name:12}", driver.title, f"[{', '.join(driver.roles)}]")
    show(Msg("Saved bench", "Сохранённый стенд"))
    for role, device in bench.items():
        show(f"  {role:12}", device.driver, device.port, *(f"{k}={v}" for k, v in device.settings.items() if v))
    if not bench:
        show(_NONE)
    if others := instruments():
        show(Msg("With a bench of their own:", "Со своим стендом:"), ", ".join(others))


@command("show", Msg("A driver's settings.", "Настройки драйвера."))
@click.argument("driver", type=click.Choice(list(DRIVERS)))
def _show(driver: str) -> None:
    show(DRIVERS[driver].title)
    for setting in DRIVERS[driver].options:
        show(f"  {setting.key}={setting.default}".ljust(22), join(". ", [setting.label, setting.help]))
        if setting.choices:
            show(" " * 22, ", ".join(filter(None, setting.choices)))


@command(
    "test",
    Msg(
        "Take one reading from a port or a saved role; with neither, from the whole bench.",
        "Снять одно показание с порта или сохранённой роли; без них — со всего стенда.",
    ),
)
@click.argument("target", metavar="[PORT|ROLE]", required=False)
@device_options
@_instrument_option
@json_option
def _test(target: str | None, instrument: str, as_json: bool, **settings: Any) -> int:
    if target:
        reading = read_once(_chosen(target, instrument, settings))
        show_json(reading) if as_json else show(_worded(reading))
        return 0
    if not (bench := load_bench(instrument)) or any(settings.values()):
        raise UserError(Msg("name the port to test", "укажите порт для проверки"))
    answers = {}
    for role, device in bench.items():
        try:
            answers[role] = read_once(device)
            if not as_json:
                show(f"{role}:", _worded(answers[role]))
        except UserError as error:
            warn(error.inside(role))
    if as_json:
        show_json(answers)
    return 0 if len(answers) == len(bench) else 2


@command("watch", Msg("Show live readings until Ctrl+C.", "Показывать текущие показания до Ctrl+C."))
@click.argument("target", metavar="PORT|ROLE")
@device_options
@_instrument_option
def _watch(target: str, instrument: str, **settings: Any) -> None:
    with closing(readings(_chosen(target, instrument, settings))) as live:
        for reading in live:
            show(_worded(reading))


@command("save", Msg("Save a device to the bench.", "Сохранить прибор в настройке стенда."))
@click.argument("role", type=click.Choice(list(ROLES)))
@click.argument("port")
@device_options
@_instrument_option
def _save(role: str, port: str, instrument: str, **settings: Any) -> None:
    save_device(role, given_device(port, role, **settings), instrument)
    line = shlex.join(["chromtui", "devices", "test", role, *(["--instrument", instrument] if instrument else [])])
    show(Msg("Saved. Try it: {line}", "Сохранено. Проверка: {line}", line=line))


@command("forget", Msg("Remove a device from the bench.", "Убрать прибор из настройки стенда."))
@click.argument("role", type=click.Choice(list(ROLES)))
@_instrument_option
def _forget(role: str, instrument: str) -> None:
    save_device(role, None, instrument)


for _command in (_show, _test, _watch, _save, _forget):
    devices_command.add_command(_command)
