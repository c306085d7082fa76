"""A record may be entered at any later time, so only a date that was typed in a session is doubted for its age."""

import shutil

from tests.reference.making import exported
from tests.support import ROOT


def test_series_that_were_dated_months_before_they_were_typed_are_doubted(home):
    # No record can make such a session, so a stored, simulated one is used: May's dates, entered in December.
    shutil.copytree(ROOT / "tests/fixtures/format-2/sessions/unattended", folder := home / "sessions" / "unattended")
    ids = [doubt["id"] for doubt in exported(folder)["doubts"] if doubt["id"].endswith(".long-ago")]
    assert ids == ["injections.finished.long-ago", "stability.started.long-ago"]
