"""A step's own part of the protocol."""

from typing import Literal

# The parts of the forms that МИ 2402-97 and СТБ 1287-2001 prescribe.
Topic = Literal["zero-signal", "detection", "scatter", "change", "attenuation", "accuracy"]
