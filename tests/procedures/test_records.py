import json
import subprocess

import pytest

from chromtui.messages import UserError
from procedures.intake.record import import_record
from procedures.intake.series_work import add_files
from procedures.session.summary import sessions_folder
from tests.records import EX1800, F80, MI, MULTICHROM, NOON, chromatogram, record, run, write
from tests.support import CHROMTUI, chromtui


@pytest.mark.parametrize(
    ("procedure", "path", "value", "complaint"),
    [
        (F80, "baseline.noise", "0.03 mV", "wrong kind"),
        (F80, "baseline.noise", "0.03", "unit is missing"),
        (F80, "baseline.noise", 0.03, "unit is missing"),
        (F80, "baseline.noise", "NaN pA", "not a number"),
        (F80, "baseline.noise", "-0.03 pA", "greater than zero"),
        (F80, "baseline.noise", "0 pA", "greater than zero"),
        (F80, "baseline.drift", "1 pA", "wrong kind"),
        (F80, "baseline.nois", "0.03 pA", "unknown key"),
        (F80, "baseline", "quiet", "must be a table"),
        (F80, "injections.volume", "0 µL", "greater than zero"),
        (F80, "injections.area", ["1 A·s"] * 4 + ["0 A·s"], "value 5: must be greater"),
        (F80, "injections.area", ["1 A·s"] * 4, "4 values"),
        (F80, "injections.area", "1 A·s", "must be a list"),
        (F80, "injections.finished", "noon", "expected a time"),
        (F80, "injections.excluded", [{"injection": 2}], "1.reason: a value is needed"),
        (F80, "injections.excluded", [{"injection": 2, "reason": " "}], "1.reason: a value is needed"),
        (F80, "injections.excluded", [{"injection": 6, "reason": "Bubble"}], "no injection 6"),
        (F80, "injections.excluded", [{"injection": 0, "reason": "Bubble"}], "whole number"),
        (F80, "software.version", 3.10, "in quotes"),
        (F80, "inspection.passed", "maybe", "not one of"),
        (F80, "conditions.humidity", "120 %", "cannot exceed"),
        (F80, "solution.weighed.purity", "101 %", "cannot exceed"),
        (F80, "solution.weighed.flask", "2-20-2", "no tolerance"),
        (F80, "solution.dilutions", [{"aliquot": "10 cm3", "pipette": "1-2-2-5", "flask": "2-100-2"}], "pipette holds"),
        (F80, "solution.certified", {"concentration": "22 mg/dm3", "error": "1 %"}, "exactly one"),
        (F80, "limits", {"rsd_area": "9 %"}, "unknown key"),
        (F80, "colour", "red", "unknown key"),
        (F80, "detector", "ecd", "not one of"),
        (F80, "kind", "yearly", "not one of"),
        (F80, "procedure", "mp-1", "no procedure"),
        (EX1800, "baseline.noise", "0.02 mV", "wrong kind"),
        (EX1800, "software.version", "eight", "numbers and dots"),
        (MI, "limits.detection_limit", "1e-9 g/cm3", "wrong kind"),
        (MI, "stability.solution", {"weighed": {"mass": "0 mg"}}, "greater than zero"),
        (MI, "measurement_method", False, "in quotes"),
        (MI, "measurement_method", "нет", "leave it empty"),
        (MI, "stability.shortened_because", False, "in quotes"),
        (MI, "attenuator", {"not_applicable": False}, "in quotes"),
        (MI, "accuracy", {"measured": "NaN g/cm3"}, "not a number"),
        (MULTICHROM, "linearity.reading", ["0 V", "1 V"], "2 values"),
    ],
)
def test_a_bad_record_names_its_field_and_leaves_nothing(procedure, path, value, complaint, tmp_path):
    made = holder = record(procedure, "uv" if procedure == EX1800 else "fid")
    *tables, key = path.split(".")
    for table in tables:
        holder = holder[table]
    holder[key] = value
    with pytest.raises(UserError) as error:
        run(made, tmp_path)
    assert complaint in str(error.value) and "record.toml" in str(error.value)
    assert path in str(error.value) or (complaint == "exactly one" and tables[0] in str(error.value))
    assert not list(sessions_folder().glob("*"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_record_saved_by_notepad(encoding, tmp_path):
    made = record(F80) | {"verifier": "Поверитель 1"}
    made["baseline"] = {"noise": "0,025 пА", "drift": "-1,5 пА/ч"}
    path = write(made, tmp_path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    session = import_record(path)[0]
    assert (session.verdict, session.facts.header["verifier"]) == ("fit", "Поверитель 1")
    assert session.assessment.results["noise"].value == pytest.approx(2.5e-14, rel=1e-9, abs=0)


def test_a_stray_byte_is_named_and_does_not_garble_the_names(tmp_path):
    path = write(record(F80) | {"verifier": "Поверитель 1", "protocol_number": "7#"}, tmp_path)
    path.write_bytes(path.read_bytes().replace(b"7#", b"7\xb5"))
    with pytest.raises(UserError, match=f"line {len(path.read_bytes().splitlines())} has a damaged"):
        import_record(path)


def test_an_absolute_error_is_made_relative(tmp_path):
    made = record(EX1800, "uv")
    made["solution"] = {
        "substance": "caffeine",
        "certified": {"concentration": "10 mg/dm3", "absolute_error": "0.3 mg/dm3"},
    }
    assert run(made, tmp_path).assessment.results["solution_error"].value == pytest.approx(3)


def test_the_same_injection_twice_is_refused_even_under_another_name(tmp_path):
    chromatogram(tmp_path / "a.csv")
    (tmp_path / "b.txt").write_text((tmp_path / "a.csv").read_text().replace(",", ";").replace(".", ","), "utf-16")
    made = record(F80) | {
        "injections": {"finished": NOON, "volume": "1 µL", "peak": "2 min", "files": ["a.csv", "b.txt"]}
    }
    with pytest.raises(UserError, match="same injection as number 1"):
        run(made, tmp_path)


def test_a_file_that_has_only_grown_is_not_a_second_injection(tmp_path):
    whole = chromatogram(tmp_path / "a.csv").read_text()
    (tmp_path / "a.csv").write_text("".join(whole.splitlines(keepends=True)[:900]))
    session = run(record(F80) | {"injections": {"volume": "1 µL", "peak": "2 min", "files": ["a.csv"]}}, tmp_path)
    (tmp_path / "a.csv").write_text(whole)
    with pytest.raises(UserError, match="same injection"):
        add_files(session, session.procedure.step("injections"), [tmp_path / "a.csv"], {})


def test_injections_from_a_table(tmp_path):
    rows = "".join(f"{n};3,{n:03};{2000 + n},5\n" for n in range(1, 6))
    (tmp_path / "t.csv").write_text(f"№;Время, мин;Площадь, пА·с\n{rows}", "cp1251")
    session = run(record(F80) | {"injections": {"finished": NOON, "volume": "1 µL", "files": ["t.csv"]}}, tmp_path)
    assert session.context.findings["injections"].means == pytest.approx(
        {"retention": 180.18, "area": 2003.5e-12}, rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    "content", [b"", b"procedure = mp-820", b"\xff\x00\x01" * 9, b"#" * 2_000_000, None], ids=range(5)
)
def test_the_command_refuses_what_is_no_record(content, tmp_path):
    if content is not None:
        (tmp_path / "r.toml").write_bytes(content)
    done = chromtui("run", tmp_path / "r.toml", "--json", "--lang", "ru")
    assert (done.returncode, done.stdout) == (2, "")
    assert "r.toml" in done.stderr and "Traceback" not in done.stderr and not done.stderr.isascii()


def test_run_and_list(tmp_path):
    fit = json.loads(chromtui("run", write(record(F80), tmp_path), "--json").stdout)
    assert fit["results"]["noise"] == {"value": 2e-14, "unit": "A", "limit": 1e-13, "passed": True}
    unfinished = chromtui("run", write({k: v for k, v in record(F80).items() if k != "stability"}, tmp_path))
    assert unfinished.returncode == 3 and "not done yet" in unfinished.stdout
    first, second = json.loads(chromtui("list", "--json").stdout)
    assert (first["verdict"], first["step"]) == ("incomplete", "wait")
    assert second == {"id": fit["session"], "procedure": F80, "verdict": "fit", "step": None, "demo": False}


def test_a_closed_pipe_does_not_turn_fit_into_unfit(tmp_path):
    with subprocess.Popen([CHROMTUI, "run", write(record(F80), tmp_path)], stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0
