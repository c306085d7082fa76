"""The questions that tell a device's family. None of them tares, sets a range or touches an output."""

import re
from collections.abc import Callable
from contextlib import suppress

from chromtui.messages import Msg, UserError, Wording, join
from hardware.device import Device
from hardware.drivers import DRIVERS, driver_for
from hardware.drivers.balance import Balance
from hardware.drivers.ivtm import framed
from hardware.drivers.scpi_dmm import READING
from hardware.finder.guess import Guess, printable
from hardware.link import Link

# A mark in the answer to *IDN?, and the driver, model and query for the present reading that go with it.
_SCPI = (
    ("34401A", "scpi-dmm", "34401A", "READ?"),
    ("MODEL 2000", "scpi-dmm", "Keithley-2000", ":FETC?"),
    ("GDM-?8255A", "scpi-dmm", "GDM-8255A", "VAL1?"),
    ("MODEL 240[01]", "scpi-source", "Keithley-2400", ""),
    ("DC205", "scpi-source", "DC205", ""),
)
_NO_READING = Msg("it gave its name, but no reading")
_SOURCE = Msg("its output was left as it is: compare the model")
_SETTLE_S = 5.0


class Questioner:
    """Asks at the link's present settings, and keeps all that it hears."""

    def __init__(self, link: Link, line: dict[str, str]) -> None:
        self._link, self._line = link, line
        self.heard: list[str] = []

    def questions(self, role: str) -> list[Callable[[], Guess | None]]:
        # A Sartorius may take letters for commands even with no ESC, so it is asked first.
        families = {
            self._sartorius: ("balance",),
            self._scpi: ("signal", "voltmeter", "source"),
            self._thermohygrometer: ("room",),
            self._mettler: ("balance",),
        }
        return [question for question, roles in families.items() if not role or role in roles]

    def _ask(self, query: str, answer: str, patience: float = 0.3) -> str | None:
        for line in self._link.ask(query, patience + 400 / self._link.baud):
            self.heard.append(line)
            if re.search(answer, line):
                return line
        return None

    def _device(self, driver: str, **settings: str) -> Device:
        return Device(driver, self._link.port, settings | self._line)

    def _tried(self, name: str, **settings: str) -> Guess:
        """With a reading by the driver itself, on the port that is open already."""
        driver = driver_for(device := self._device(name, **settings))
        driver.link = self._link
        if isinstance(driver, Balance):
            driver.patience = _SETTLE_S
        self._link.listener = self.heard.append
        try:
            reading: Wording = join(", ", driver.reading().values())
            was_read = True
        except UserError as error:
            reading, was_read = error.message, False
        finally:
            self._link.listener = None
        return Guess(device, driver.title, printable(self.heard), reading, was_read=was_read)

    def _sartorius(self) -> Guess | None:
        answer = r"^(?=.{14}$|.{20}$)(Stat .*|[A-Z#\d ]*[-+ ] *\d+\.?\d*(\[\d\])? *[A-Za-z]* *)$"
        return self._tried("sbi") if self._ask("\x1bP\r\n", answer) else None

    def _mettler(self) -> Guess | None:
        # The empty line ends the question before, which had no line feed.
        return self._tried("mt-sics") if self._ask("\r\nI4\r\n", "^I4 [AI]") else None

    def _thermohygrometer(self) -> Guess | None:
        # Whatever its own address, it answers at FFFF too.
        for address in (1, 0xFFFF):
            if self._ask(framed(f"${address:04X}RR000004") + "\r", f"!{address:04X}RR[0-9A-F]{{10}}$", 0.15):
                guess = self._tried("ivtm", address=str(address), pressure="mmHg")
                # Without a barometer, it refuses to be read with one.
                return guess if guess.was_read else self._tried("ivtm", address=str(address))
        return None

    def _scpi(self) -> Guess | None:
        # A 34401A answers only in remote mode, so its keys are locked for this moment.
        lock = self._link.framing in ("8N2", "7E2") or not self._line
        self._link.send("\r\nSYST:REM\r\n" if lock else "\r\n")
        try:
            if not (name := self._ask("*IDN?\r\n", r"^[A-Za-z][ -~]*,[ -~]*,")):
                return None
            for mark, driver, model, query in _SCPI:
                if re.search(mark, name, re.IGNORECASE):
                    lock |= driver == "scpi-dmm"
                    return self._known(self._device(driver, model=model), query)
            text = Msg(
                "the device calls itself “{name}”, which has no driver; if it takes the commands of a listed model, "
                "set it up as that by hand, at {baud} {framing}"
            )
            raise UserError(text(name=name[:70], baud=self._link.baud, framing=self._link.framing), self._link.port)
        finally:
            with suppress(UserError):
                self._link.send("SYST:LOC\r\n" if lock else "")

    def _known(self, device: Device, query: str) -> Guess:
        name = join(" ", [DRIVERS[device.driver].title, device.settings["model"]])
        if not query:
            return Guess(device, name, printable(self.heard), _SOURCE)
        self._link.send("" if query.startswith(":") else "SYST:REM\r\n")
        if device.settings["model"] == "34401A" and device.settings.get("framing") == "8N1":
            device.settings["framing"] = "8N2"  # It always has two stop bits, though it may forgive one.
        line = self._ask(query + "\r\n", f"^{READING.pattern}$", 3)
        reading = Msg("reading {value}", value=f"{float(line):.7g}") if line else _NO_READING
        return Guess(device, name, printable(self.heard), reading, ("unit", "range"))
