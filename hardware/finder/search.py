"""Going through the usual line settings on the one port that the operator picked."""

import time
from collections.abc import Callable
from contextlib import closing
from threading import Event

from chromtui.messages import Msg, UserError, join
from hardware.device import ROLES, Device
from hardware.drivers import check
from hardware.drivers.fields import split
from hardware.drivers.lines import STALE_S
from hardware.finder.guess import Attempt, Guess, printable
from hardware.finder.queries import Questioner
from hardware.finder.stream import Heard, guess_stream
from hardware.link import Link, is_socket
from hardware.transcript import Transcript

# The commonest first.
LINES = (
    (9600, "8N1"), (1200, "7O1"), (115200, "8N1"), (9600, "8N2"), (9600, "7E2"), (4800, "8N1"), (19200, "8N1"),
    (57600, "8N1"), (38400, "8N1"), (2400, "7E1"), (9600, "7O1"), (9600, "7E1"), (2400, "8N1"), (1200, "8N1"),
)  # fmt: skip
# Seconds of listening: for a board to boot; at later settings; at least and at most, once numbers come.
_BOOT_S, _QUIET_S, _RATE_S, _LONGEST_S = 3.0, 0.1, 2.0, 10.0
_SILENT = Msg(
    "nothing answers at any usual setting: check the device's power, the cable (straight or null-modem), and that its "
    "RS-232 output is on; let a balance settle. A converter that waits for a command must be set up by hand"
)
_UNKNOWN = Msg("something answers, but as no device that has a driver. At {line} it sent: {raw}")


def find_device(
    port: str,
    role: str = "",
    tell: Callable[[Attempt], None] = lambda attempt: None,
    stop: Event | None = None,
    transcript: Transcript | None = None,
) -> list[Guess]:
    """The likeliest guess first, and none only if stopped. With a `role`, only its families are asked for."""
    check(Device("sbi", port))
    stop, lines = stop or Event(), LINES[:1] if is_socket(port) else LINES
    raw: tuple[str, ...] = ()
    best: tuple[bool, Msg] | None = None
    with closing(Link(port, *lines[0], transcript)) as link:
        talks = False
        for number, (baud, framing) in enumerate(lines, 1):
            tell(Attempt(number, len(lines), f"{baud} {framing}", raw))
            link.tune(baud, framing)
            line = {} if is_socket(port) else {"baud": str(baud), "framing": framing}
            heard = _listen(link, _BOOT_S if number == 1 else _RATE_S if talks else _QUIET_S, stop)
            talks |= link.heard
            guesses, questioner = guess_stream(port, line, heard), Questioner(link, line)
            for question in questioner.questions(role):
                if not guesses and not stop.is_set() and (guess := question()):
                    guesses = [guess]
            if stop.is_set():
                return []
            if guesses:
                return _fitting(guesses, role)
            raw = printable([*(text for _, text in heard), *questioner.heard, *filter(None, [link.unended])])
            legible = not any("\\x" in text for text in raw)
            if raw and (not best or legible > best[0]):
                best = legible, _UNKNOWN(line=f"{baud} {framing}", raw=join(" | ", raw))
    raise UserError(best[1] if best else _SILENT, port)


def _listen(link: Link, seconds: float, stop: Event) -> Heard:
    """What the device says unasked, less what was left in the adapter and a first line that may be cut."""
    link.heard = False
    link.drop(min(STALE_S, seconds))
    began = time.monotonic()
    heard: Heard = []
    numbers: list[float] = []
    while not stop.is_set() and (now := time.monotonic()) - began < (_LONGEST_S if numbers else seconds):
        if len(numbers) > 4 and now - numbers[0] > _RATE_S:
            break
        link.wait(0.05)
        at, fresh = time.monotonic(), link.lines()
        heard += [(at, text) for text in fresh]
        numbers += [at for text in fresh if split(text)]
    return heard[1:] or heard


def _fitting(guesses: list[Guess], role: str) -> list[Guess]:
    if role and role not in guesses[0].roles:
        text = Msg("this is another device ({name}), and no “{role}”")
        raise UserError(text(name=guesses[0].name, role=ROLES[role]), guesses[0].device.port)
    return guesses
