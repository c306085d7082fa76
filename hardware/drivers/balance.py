"""What balances share: a mass is taken only once it is stable."""

import time
from abc import abstractmethod

from chromtui.messages import Msg, UserError
from hardware.drivers.base import Driver

OUT_OF_RANGE = Msg(
    "the load is outside the balance's range: check the pan", "нагрузка вне диапазона весов: проверьте чашку"
)
FAULT = Msg("the balance reports “{reply}”: see its manual", "весы сообщают «{reply}»: см. их руководство")


class Balance(Driver):
    roles = ("balance",)
    # Seconds that a load may take to settle.
    patience = 15.0

    @abstractmethod
    def mass(self) -> str | None:
        """With the balance's own digits and unit, or None while it moves or is busy."""

    def reading(self) -> dict[str, str]:
        deadline = time.monotonic() + self.patience
        while (mass := self.mass()) is None:
            if time.monotonic() > deadline:
                text = Msg(
                    "the reading does not settle: close the draught shield and try again",
                    "показание не устанавливается: закройте ветрозащиту и повторите",
                )
                raise UserError(text, self.port)
            time.sleep(0.2)
        return {"mass": mass}
