"""Two Unix users in one group's data folder, each under umask 022."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.intake.rig import at_the_series
from tests.records import chromatogram
from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")
GROUP, ONE, OTHER = 61000, 61001, 61002
# The interpreter may lie where only root can read, so all that is needed is imported before the change of user.
AS_USER = """
import importlib, os, pkgutil, sys
for package in ("chromtui", "procedures", "hardware"):
    for module in pkgutil.walk_packages([package], package + "."):
        importlib.import_module(module.name)
import encodings.cp1251, encodings.utf_8_sig, encodings.utf_16, encodings.idna
from chromtui.cli import main
from chromtui.store.sharing import share
from procedures.intake import series_work
from procedures.session.catalog import latest_unfinished
from procedures.session.library import library, load_procedure
from procedures.session.memory import Memory
from procedures.session.session import Session
from procedures.definition.fields import words
from pathlib import Path

def become(user):
    os.setgroups([{group}]), os.setgid(user), os.setuid(user), os.umask(0o022)
    share()

for turn, user in enumerate(({one}, {other}, {one})):
    if not (child := os.fork()):
        become(user)
        if not turn:
            sys.argv[1:] = ["run", "{work}/record.toml"]
            try:
                main()
            except SystemExit as end:
                assert end.code == 3
        session = Session(latest_unfinished())
        step = session.procedure.step("injections")
        series_work.add_files(session, step, [Path(f"{work}/{{turn}}.csv")], {{"peak": "2 min"}})
        Memory().keep([words("verifier", None, remember="lab")], "", {{"verifier": str(user)}})
        print("injections", len(session.facts.of("injections").injections), flush=True)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
"""


@pytest.mark.parametrize("mode", [0o2770, 0o770], ids=["setgid", "plain"])
def test_each_goes_on_with_the_others_session(mode, tmp_path):
    with tempfile.TemporaryDirectory() as name:
        (work := Path(name)).chmod(0o755)
        (data := work / "data").mkdir()
        os.chown(data, 0, GROUP)
        data.chmod(mode)
        at_the_series(tmp_path)
        shutil.copy(tmp_path / "record.toml", work)
        for n in range(3):
            chromatogram(work / f"{n}.csv", seed=n)
        script = AS_USER.format(group=GROUP, one=ONE, other=OTHER, work=work)
        environment = os.environ | {"CHROMTUI_HOME": str(data)}
        done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True)
        assert done.returncode == 0 and "injections 3" in done.stdout, done.stderr
        made = list((data / "sessions").rglob("*"))
        assert {path.stat().st_uid for path in made} == {ONE, OTHER}
        # What the recorder and the keeper write in place must be open to the group too.
        assert all(path.stat().st_gid == GROUP and path.stat().st_mode & 0o020 for path in made)
