"""`chromtui devices find`: setting a device up with no knowledge of serial lines."""

import shlex
import sys
from dataclasses import asdict, replace

import click

from chromtui.cli.common import command, json_option, option, show, show_json, show_lines, warn
from chromtui.cli.device_options import instrument_option, transcribed, transcript_option
from chromtui.messages import Msg, UserError, marked, say
from hardware.bench import save_device
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS, check
from hardware.finder import COMPARE, Attempt, Guess, find_device
from hardware.transcript import Transcript

_PICK = Msg("Number of the one that agrees, or 0 for none")
_NOT_SAVED = Msg("Nothing is saved. `chromtui devices show {driver}` lists the settings.")


@command(
    "find",
    Msg("Find out which device is on a port, with harmless queries, and offer to save it."),
)
@click.argument("port")
@option("--role", type=click.Choice(list(ROLES)), about=Msg("Look only for this."))
@instrument_option
@transcript_option
@json_option
def find_command(port: str, role: str | None, instrument: str, transcript: str | None, as_json: bool) -> None:
    with transcribed(transcript) as transcripts:
        transcripts.append(Transcript(Device("", port)))
        guesses = find_device(port, role or "", _tell, transcript=transcripts[0])
    if as_json:
        words = [{"name": say(each.name), "reading": say(each.reading), "roles": each.roles} for each in guesses]
        show_json([asdict(guess) | more for guess, more in zip(guesses, words, strict=True)])
        return
    show_lines(guesses[0].name, *marked(guesses[0].raw, "  <"))
    asking, role = sys.stdin.isatty(), role or guesses[0].roles[0]
    for number, guess in enumerate(guesses, 1):
        show(f"{number}.", guess.reading)
        if not asking:
            show("  ", _save_line(guess, role, instrument))
    show(COMPARE)
    if not asking:
        return
    if picked := click.prompt(say(_PICK), type=click.IntRange(0, len(guesses))):
        save_device(role, _completed(guesses[picked - 1], role), instrument)
        show(Msg("Saved as: {role}", role=ROLES[role]))
    else:
        show(_NOT_SAVED(driver=guesses[0].device.driver))


def _tell(attempt: Attempt) -> None:
    text = Msg("Trying {line} ({n} of {total})")
    warn(*marked(attempt.raw[-1:], "  <"), text(line=attempt.line, n=attempt.number, total=attempt.total))


def _save_line(guess: Guess, role: str, instrument: str) -> str:
    device = guess.device
    needed = {each.key: "" for each in DRIVERS[device.driver].options if each.required}
    settings = [word for key, value in (device.settings | needed).items() for word in ("--set", f"{key}={value}")]
    whose = ["--instrument", instrument] if instrument else []
    return shlex.join(["chromtui", "devices", "save", role, device.port, "--driver", device.driver, *settings, *whose])


def _completed(guess: Guess, role: str) -> Device:
    device = guess.device
    while True:
        for each in DRIVERS[device.driver].options:
            if each.key in guess.missing:
                show(each.help)
                usual = guess.device.settings.get(each.key) or each.default or None
                device = replace(device, settings=device.settings | {each.key: click.prompt(say(each.label), usual)})
        try:
            check(device, role)
        except UserError as error:
            if error.where not in guess.missing:
                raise
            warn(error)
        else:
            return device
