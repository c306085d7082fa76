"""The ИВТМ-7 thermohygrometer."""

import re
import struct

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import Driver, line_options


def framed(text: str) -> str:
    return f"{text}{sum(text.encode()) % 256:02X}"


class Ivtm(Driver):
    title = Msg("IVTM-7 thermohygrometer", "Термогигрометр ИВТМ-7")
    roles = ("room",)
    shared = True
    options = (
        Option("address", Msg("Network address", "Сетевой адрес"), "1", help=Msg("Decimal.", "Десятичный.")),
        Option(
            "pressure",
            Msg("Unit of pressure", "Единица давления"),
            "none",
            ("none", "mmHg", "hPa", "kPa"),
            Msg("As on its display; none if it has no barometer.", "Как на индикаторе; none, если барометра нет."),
        ),
        *line_options(),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._address = f"{self.whole('address', 1, 0xFFFF):04X}"

    def reading(self) -> dict[str, str]:
        values = {"temperature": f"{self._value(0, -60, 150):.1f} °C", "humidity": f"{self._value(4, 0, 100):.1f} %"}
        if (unit := self.settings["pressure"]) != "none":
            values["pressure"] = f"{self._value(8, 10, 2000):.1f} {unit}"
        return values

    def _value(self, offset: int, least: float, most: float) -> float:
        for line in self.link.ask(framed(f"${self._address}RR{offset:04X}04") + "\r", 2):
            if line.startswith(f"?{self._address}"):
                text = Msg(
                    "the device refused the request: check that it measures this quantity",
                    "прибор отклонил запрос: проверьте, измеряет ли он эту величину",
                )
                raise UserError(text, self.port)
            found = re.search(f"(!{self._address}RR([0-9A-F]{{8}}))[0-9A-F]{{2}}$", line)
            if found and framed(found[1]) == found[0]:
                value: float = struct.unpack("<f", bytes.fromhex(found[2]))[0]
                if not least <= value <= most:
                    text = Msg(
                        "impossible reading {value}: check the probe", "невозможное показание {value}: проверьте зонд"
                    )
                    raise UserError(text(value=f"{value:g}"), self.port)
                return value
        raise self.link.silent()
