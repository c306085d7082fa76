"""The self-test's report, to be signed: plain text that is also Markdown."""

import hashlib
import platform
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from chromtui import __version__, analysis
from chromtui.figures import moment
from chromtui.messages import Msg, say
from chromtui.store.clock import Stamp
from procedures.selftest.running import Selftest
from procedures.verdict.assessment import RULES

_LIBRARIES = ("numpy", "scipy", "pydantic", "tinydb", "textual", "pyserial", "openreadout", "python-calamine", "typst")
_MARKS = {True: Msg("pass"), False: Msg("FAIL", "self-test")}


def versions() -> dict[str, str]:
    installed = {"chromtui": __version__, "rules": str(RULES), "analysis": str(analysis.VERSION)}
    installed["python"] = platform.python_version()
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            installed[name] = metadata.version(name)
    return installed


def checksum() -> str:
    """Of the program's code, procedures and known answers: the same wherever one release is installed."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    paths = (
        path for package in ("chromtui", "hardware", "procedures", "screens") for path in (root / package).rglob("*")
    )
    for path in sorted(path for path in paths if path.suffix in (".py", ".toml", ".typ")):
        digest.update(path.relative_to(root).as_posix().encode() + b"\0" + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def as_json(test: Selftest) -> dict[str, object]:
    trials = [
        {
            "section": say(section.title),
            "what": say(what).strip(),
            "expected": say(expected),
            "got": say(got),
            "passed": passed,
        }
        for section in test.sections
        for what, expected, got, passed in section.trials
    ]
    return {
        "passed": test.passed,
        "at": Stamp.now().at.isoformat(timespec="seconds"),
        "computer": platform.node(),
        "versions": versions(),
        "checksum": checksum(),
        "remarks": [say(remark) for remark in test.remarks],
        "trials": trials,
    }


def _table(rows: list[list[str]]) -> list[str]:
    rows = [[" ".join(cell.replace("|", "¦").splitlines()) for cell in row] for row in rows]
    widths = [min(max(map(len, column)), 60) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]


def as_text(test: Selftest) -> str:
    installed, trials = versions(), [trial for section in test.sections for trial in section.trials]
    heading = Msg("Check"), Msg("Known"), Msg("Got"), Msg("Result")
    lines: list[object] = [Msg("# Self-test of chromtui"), ""]
    for section in test.sections:
        rows = [heading, *((what, known, got, _MARKS[passed]) for what, known, got, passed in section.trials)]
        lines += [f"## {say(section.title)}", "", *_table([[say(cell) for cell in row] for row in rows]), ""]
    failed = sum(not trial.passed for trial in trials)
    conclusion = (
        Msg("PASSED: all {n} checks gave their known answers.")
        if test.passed
        else Msg(
            "FAILED: {failed} of {n} checks. Do not verify with this installation until that is mended.", failed=failed
        )
    )
    program = Msg("- chromtui {chromtui}: rules {rules}, analysis {analysis}")
    lines += [
        Msg("## Conclusion"),
        "",
        program(**{name: installed.pop(name) for name in ("chromtui", "rules", "analysis")}),
        f"- SHA-256 {checksum()}",
        "- " + ", ".join(f"{name} {version}" for name, version in installed.items()),
        Msg("- Computer: {x}", x=f"{platform.node()}, {platform.platform()}"),
        Msg("- Date: {at}", at=moment(Stamp.now().at)),
        Msg("- All data are simulated. Devices, vendors' files and the screens are not tested."),
        *(f"- {say(remark)}" for remark in test.remarks),
        "",
        conclusion(n=len(trials)),
        "",
        Msg("Checked by: ____________________  Signature: ______________"),
    ]
    return "".join(f"{say(line)}\n" for line in lines)
