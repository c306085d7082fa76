"""What is sent in place of Textual's output leaves the same picture on a terminal."""

import random

import pyte

from screens.shell.changed_cells import Thrift

STYLES = ["39;49", "1;36;49", "4;39;49", "7;36;49", "32;44", "38;5;49"]
WORDS = ["   ", "a b", "шум", "──", "界", "⣿", " 12,5 "]


def picture(screen):
    """A blank shows only its background, its underline and its being reversed."""
    cells = (screen.buffer[y][x] for y in range(screen.lines) for x in range(screen.columns))
    return [c if c.data != " " or c.reverse or c.underscore or c.bg != "default" else " " for c in cells]


def test_the_picture_is_the_same_and_a_repeated_frame_costs_nothing():
    chance, thrift = random.Random(1), Thrift()
    plain, sparing = pyte.Screen(40, 6), pyte.Screen(40, 6)
    for _ in range(300):
        frame = ""
        for row in chance.sample(range(1, 7), 3):
            pieces = (f"\x1b[{chance.choice(STYLES)}m{chance.choice(WORDS)}\x1b[0m" for _ in range(5))
            frame += f"\x1b[{row};1H{''.join(pieces)} \n"
        frame = frame.rstrip("\n").replace("\n", "")
        pyte.Stream(plain).feed(frame)
        pyte.Stream(sparing).feed(thrift.filter(frame))
        assert picture(sparing) == picture(plain) and thrift.filter(frame) == ""
    thrift.filter("\x1b[?1049h")
    assert thrift.filter(frame)
