"""The ИВТМ-7 thermohygrometer."""

import re
import struct
import time

from chromtui.messages import Msg, UserError
from hardware.device import Device, Option
from hardware.drivers.base import Driver, line_options

# It hears nothing for about 5 ms after a reply.
_PAUSE_S, _TRIES, _PATIENCE_S = 0.02, 3, 0.7
# It sends mm Hg, whatever its display shows.
_PER_MMHG = {"mmHg": 1.0, "hPa": 1.333224, "kPa": 0.1333224}
# The bit of the status word that says that a sensor has failed, and the least and the most that it can read.
_SENSORS = (
    (1, -60, 150, Msg("temperature", "of a sensor")),
    (2, 0, 100, Msg("humidity", "of a sensor")),
    (9, 200, 900, Msg("pressure", "of a sensor")),
)
_FAILED = Msg("the device reports that its {sensor} sensor has failed: check the probe")
_REFUSED = Msg("the device refused the request: check that it measures this quantity")
_NO_STATUS = Msg("the device refused to tell whether its sensors work: see the setting “status”")
_UNCHECKED = Msg("the status word is not read, so a failed sensor would go unnoticed")


def framed(text: str) -> str:
    return f"{text}{sum(text.encode()) % 256:02X}"


class Ivtm(Driver):
    title = Msg("IVTM-7 thermohygrometer")
    roles = ("room",)
    shared = True
    options = (
        Option("address", Msg("Network address"), "1", help=Msg("Decimal.")),
        Option(
            "pressure",
            Msg("Unit of pressure"),
            "none",
            ("none", *_PER_MMHG),
            Msg("To show it in; none if it has no barometer."),
        ),
        Option(
            "status",
            Msg("Offset of the status word"),
            "1C",
            help=Msg("Hexadecimal; 1C on the M1 to M7. With none, a failed sensor goes unnoticed."),
        ),
        *line_options(),
    )

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._address = f"{self.whole('address', 1, 0xFFFF):04X}"
        status = self.settings["status"].lower().replace("с", "c")  # Typed in the Russian layout.
        if not re.fullmatch("none|(0x)?[0-9a-f]{1,4}", status):
            raise UserError(Msg("expected hex digits, like 1C, or none"), "status")
        self._status = None if status == "none" else int(status, 16)
        if self._status is None:
            self.notes.append(_UNCHECKED)

    def reading(self) -> dict[str, str]:
        unit = self.settings["pressure"]
        sensors = _SENSORS[: 2 if unit == "none" else 3]
        values = [struct.unpack("<f", self._word(4 * index, _REFUSED))[0] for index in range(len(sensors))]
        # A failed sensor keeps its last value, or gives one that looks possible.
        status = 0 if self._status is None else int.from_bytes(self._word(self._status, _NO_STATUS), "little")
        for value, (bit, least, most, sensor) in zip(values, sensors, strict=True):
            if status >> bit & 1:
                raise UserError(_FAILED(sensor=sensor), self.port)
            if not least <= value <= most:
                text = Msg("impossible reading {value}: check the probe")
                raise UserError(text(value=f"{value:g}"), self.port)
        reading = {"temperature": f"{values[0]:.1f} °C", "humidity": f"{values[1]:.1f} %"}
        if unit != "none":
            reading["pressure"] = f"{values[2] * _PER_MMHG[unit]:.{2 if unit == 'kPa' else 1}f} {unit}"
        return reading

    def _word(self, offset: int, refused: Msg) -> bytes:
        for attempt in range(_TRIES):
            time.sleep(_PAUSE_S)
            for line in self.link.ask(framed(f"${self._address}RR{offset:04X}04") + "\r", _PATIENCE_S):
                if line.startswith(f"?{self._address}"):
                    raise UserError(refused, self.port)
                found = re.search(f"(!{self._address}RR([0-9A-F]{{8}}))[0-9A-F]{{2}}$", line)
                if found and framed(found[1]) == found[0]:
                    # A reply names no offset, so a second one, to a request that was only slow, must not linger.
                    time.sleep(_PATIENCE_S if attempt else 0)
                    return bytes.fromhex(found[2])
        raise self.link.silent()
