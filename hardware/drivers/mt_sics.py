"""Mettler Toledo balances."""

import re

from chromtui.messages import Msg, UserError
from hardware.drivers.balance import FAULT, OUT_OF_RANGE, Balance
from hardware.drivers.base import line_options

_STABLE = re.compile(r"S S +(-?) *(\d+(?:\.\d+)?) +([A-Za-zµ]+) *")


class MtSics(Balance):
    title = Msg("Mettler Toledo balance (MT-SICS)")
    options = line_options()

    def mass(self) -> str | None:
        moving = False
        for line in self.link.ask("S\r\n", self.patience):
            words = line.split()
            if found := _STABLE.fullmatch(line):
                return f"{found[1]}{found[2]} {found[3]}"
            moving |= words[:2] == ["S", "D"]
            if words == ["S", "I"]:
                return None
            if words in (["S", "+"], ["S", "-"]):
                raise UserError(OUT_OF_RANGE, self.port)
            if words in (["ES"], ["ET"], ["EL"]) or words[:3] == ["S", "S", "Error"]:
                raise UserError(FAULT(reply=" ".join(words)), self.port)
        if moving:
            return None
        raise self.unanswered()
