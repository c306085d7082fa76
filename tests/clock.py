"""A clock that a test moves by hand."""

from dataclasses import replace
from datetime import timedelta

from chromtui.store.clock import Stamp
from tests.records import NOON


class Clock:
    def __init__(self, monkeypatch):
        self.stamp = Stamp(NOON, "first-boot", 1e6)
        monkeypatch.setattr(Stamp, "now", staticmethod(lambda: self.stamp))

    def wait(self, hours):
        self.stamp = self.stamp.shifted(hours * 3600)

    def set_forward(self, hours):
        self.stamp = replace(self.stamp, at=self.stamp.at + timedelta(hours=hours))

    def reboot(self):
        self.stamp = replace(self.stamp, boot="second-boot", uptime=30)
