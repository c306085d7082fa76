"""`chromtui devices`: ports, drivers and the saved bench."""

import shlex
from contextlib import closing
from dataclasses import asdict
from typing import Any

import click

from chromtui.cli.common import Command, command, json_option, show, show_json, show_lines, warn
from chromtui.cli.device_options import device_options, given_device, instrument_option, transcribed, transcript_option
from chromtui.cli.find import find_command
from chromtui.messages import Msg, UserError, join, say
from hardware.bench import instruments, load_bench, save_device
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS
from hardware.ports import list_ports
from hardware.probe import readings, try_device
from hardware.transcript import Transcript

_NONE = Msg("  none")
_QUANTITIES = {
    "signal": Msg("signal"),
    "output": Msg("output"),
    "mass": Msg("mass"),
    "temperature": Msg("temperature"),
    "humidity": Msg("humidity"),
    "pressure": Msg("pressure"),
}


def _chosen(target: str, instrument: str, settings: dict[str, Any]) -> Device:
    """The saved device of a role, or one described on the command line."""
    if target not in ROLES:
        return given_device(target, "", **settings)
    if any(settings.values()):
        raise UserError(Msg("a saved device takes no settings here"), target)
    if device := load_bench(instrument).get(target):
        return device
    raise UserError(Msg("not set up; see `chromtui devices save`"), target)


def _worded(reading: dict[str, str]) -> Msg:
    return join(", ", [join(" ", [_QUANTITIES[name], value]) for name, value in reading.items()])


class _Group(Command, click.Group):
    pass


@click.group(
    "devices",
    cls=_Group,
    invoke_without_command=True,
    help=say(Msg("List ports, test a device and save the bench.")),
)
@instrument_option
@json_option
@click.pass_context
def devices_command(ctx: click.Context, instrument: str, as_json: bool) -> None:
    if ctx.invoked_subcommand:
        # Or `devices --instrument 7 save …` would change the lab's bench.
        ctx.default_map = {ctx.invoked_subcommand: {"instrument": instrument, "as_json": as_json}}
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
    show_lines(Msg("Ports"), *([f"  {one.path}  {one.description}".rstrip() for one in ports] or [say(_NONE)]))
    show(Msg("Drivers (tested on emulators only)"))
    show_lines(*(f"  {name:12} {say(each.title)} [{', '.join(each.roles)}]" for name, each in DRIVERS.items()))
    show_lines(Msg("Saved bench"), *[_NONE] * (not bench))
    for role, device in bench.items():
        show(f"  {role:12}", device.driver, device.port, *(f"{k}={v}" for k, v in device.settings.items() if v))
    if others := instruments():
        show(Msg("With a bench of their own:"), ", ".join(others))


@command("show", Msg("A driver's settings."))
@click.argument("driver", type=click.Choice(list(DRIVERS)))
def _show(driver: str) -> None:
    show(DRIVERS[driver].title)
    for setting in DRIVERS[driver].options:
        show(f"  {setting.key}={setting.default}".ljust(22), join(". ", [setting.label, setting.help]))
        if setting.choices:
            show(" " * 22, ", ".join(filter(None, setting.choices)))


@command(
    "test",
    Msg("Take one reading from a port or a saved role; with neither, from the whole bench."),
)
@click.argument("target", metavar="[PORT|ROLE]", required=False)
@device_options
@instrument_option
@transcript_option
@json_option
def _test(target: str | None, instrument: str, transcript: str | None, as_json: bool, **settings: Any) -> int:
    with transcribed(transcript) as transcripts:

        def read(device: Device) -> dict[str, str]:
            transcripts.append(Transcript(device))
            warn(*try_device(transcripts[-1]))
            return transcripts[-1].reading

        if target:
            reading = read(_chosen(target, instrument, settings))
            show_json(reading) if as_json else show(_worded(reading))
            return 0
        if not (bench := load_bench(instrument)) or any(settings.values()):
            raise UserError(Msg("name the port to test"))
        answers = {}
        for role, device in bench.items():
            try:
                answers[role] = read(device)
                if not as_json:
                    show(f"{role}:", _worded(answers[role]))
            except UserError as error:
                warn(error.inside(role))
    if as_json:
        show_json(answers)
    return 0 if len(answers) == len(bench) else 2


@command("watch", Msg("Show live readings until Ctrl+C."))
@click.argument("target", metavar="PORT|ROLE")
@device_options
@instrument_option
def _watch(target: str, instrument: str, **settings: Any) -> None:
    with closing(readings(_chosen(target, instrument, settings))) as live:
        for reading in live:
            show(_worded(reading))


@command("save", Msg("Save a device to the bench."))
@click.argument("role", type=click.Choice(list(ROLES)))
@click.argument("port")
@device_options
@instrument_option
def _save(role: str, port: str, instrument: str, **settings: Any) -> None:
    save_device(role, given_device(port, role, **settings), instrument)
    line = shlex.join(["chromtui", "devices", "test", role, *(["--instrument", instrument] if instrument else [])])
    show(Msg("Saved. Try it: {line}", line=line))


@command("forget", Msg("Remove a device from the bench."))
@click.argument("role", type=click.Choice(list(ROLES)))
@instrument_option
def _forget(role: str, instrument: str) -> None:
    save_device(role, None, instrument)


for _command in (find_command, _show, _test, _watch, _save, _forget):
    devices_command.add_command(_command)
