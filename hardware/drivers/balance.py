"""What balances share: a mass is taken only once it is stable."""

import time
from abc import abstractmethod

from chromtui.messages import Msg, UserError
from hardware.drivers.base import Driver
from hardware.link import Silent

OUT_OF_RANGE = Msg("the load is outside the balance's range: check the pan")
FAULT = Msg("the balance reports “{reply}”: see its manual")
_MOVING = Msg("the reading is not stable: close the draught shield and try again")
_MUTE = Msg(
    "no mass came, as when the reading is not stable: close the draught shield and try again. "
    "If the display is steady, see to the connection and the baud rate ({line})"
)


class Balance(Driver):
    roles = ("balance",)
    # Seconds that a load may take to settle.
    patience = 15.0

    @abstractmethod
    def mass(self) -> str | None:
        """With the balance's own digits and unit, or None while it moves or is busy."""

    def unanswered(self) -> UserError:
        """A balance that is asked for a stable mass says nothing until it has one."""
        return self.link.silent() if self.link.heard else Silent(_MUTE(line=f"{self.baud} {self.framing}"), self.port)

    def reading(self) -> dict[str, str]:
        deadline = time.monotonic() + self.patience
        while (mass := self.mass()) is None:
            if time.monotonic() > deadline:
                raise UserError(_MOVING, self.port)
            time.sleep(0.2)
        return {"mass": mass}
