import time

import pytest
from textual.css.stylesheet import Stylesheet

from tests.hardware.conftest import no_recorder_outlives_its_test  # noqa: F401
from tests.intake.rig import no_keeper_outlives_its_test  # noqa: F401


@pytest.fixture(autouse=True)
def moscow(monkeypatch):
    """The records' own zone, so that typed and shown times are theirs."""
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "MSK-3")
        time.tzset()
        yield
    time.tzset()


@pytest.fixture(autouse=True, scope="session")
def styles_are_parsed_once():
    """Each app would parse the same style sheets anew, which takes longer than most tests' keys."""
    parse, parsed = Stylesheet._parse_rules, {}

    def remembered(self, css, read_from, *more, **named):
        key = (css, read_from, *more, *named.items(), *self._variables.items())
        if key not in parsed:
            parsed[key] = parse(self, css, read_from, *more, **named)
        return parsed[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Stylesheet, "_parse_rules", remembered)
        yield
