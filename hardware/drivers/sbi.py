"""Sartorius balances."""

import re

from chromtui.messages import Msg, UserError
from hardware.drivers.balance import FAULT, OUT_OF_RANGE, Balance
from hardware.drivers.base import line_options

_WEIGHT = re.compile(r"([-+ ]) *(\d+\.?\d*)(?:\[(\d)\])? *([A-Za-zµ]*) *")
_BODY, _TAG = 14, 6


class Sbi(Balance):
    title = Msg("Sartorius balance (SBI)")
    options = line_options("1200", "7O1")

    def mass(self) -> str | None:
        for line in self.link.ask("\x1bP\r\n", self.patience):
            tag, body = line[:-_BODY].strip(), line[-_BODY:]
            if {"High", "Low", "H", "L"} & set(line.split()):
                raise UserError(OUT_OF_RANGE, self.port)
            if "ERR" in line.upper():
                raise UserError(FAULT(reply=" ".join(line.split())), self.port)
            # The length tells a whole line from one that lost digits; a tag other than net or gross is no load.
            if len(line) in (_BODY, _TAG + _BODY) and tag[:1] in "NG" and (found := _WEIGHT.fullmatch(body)):
                sign, value, last, unit = found.groups("")
                return f"{sign.strip('+ ')}{value}{last} {unit}" if unit else None
        raise self.unanswered()
