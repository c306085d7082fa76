"""Files that are not distributed, with their right answers. The tests and the benchmarks share them."""

import json

from chromtui.formats import read
from tests.analysis.simulated import Truth
from tests.analysis.traps import Case
from tests.support import SHARED

# Kept out of the first choice of the integrator's constants. Its rules were then mended with these in view.
SET_ASIDE = ("006-1-", "007-1-", "0.40mM", "0.90mM", "PK-SUM", "STD6-")
GROUPS = ("strong", "plain", "set aside", "made")


def cases(group):
    folder = SHARED / ("traces" if group == "strong" else "field")
    for row in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
        aside = any(name in row["file"] for name in SET_ASIDE)
        own = "made" if "tolerance" in row else "set aside" if aside else "plain"
        if row["peaks"] and group in (own, "strong"):
            truths = [Truth(peak["retention_s"], 0, peak["area"], peak["width_s"]) for peak in row["peaks"]]
            trace = read(folder / row["file"]).channel(row.get("channel")).trace
            yield Case(trace, truths, row.get("tolerance", 0.03))
