import json
import shutil

import pytest

from chromtui.messages import UserError
from procedures.definition.entries.opening import ClockMoved
from procedures.definition.entries.unattended import FileSeen, RecordingEnded, RecordingStarted, RoomLogged, Watching
from procedures.definition.entries.work import Unbroken
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.paperwork.arshin.arshin_fields import supply
from procedures.paperwork.check.audit import audit, check
from procedures.paperwork.formats import to_markdown
from procedures.paperwork.protocol import closing, layout
from procedures.paperwork.protocol.closing import finish, write_protocol
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.protocol.history import history
from procedures.session.session import Session
from tests.protocol.making import EX1800, MI, TYPED, closed, edit_journal, forge_journal, opened, plain, step
from tests.support import chromtui

NOISY = {'"1.3 µV"': '"4.5 µV"'}
# Only what a test reads again comes from files.
BASELINE, SECOND = ({old: new for old, new in TYPED.items() if kept not in old} for kept in ("baseline", "run-7"))


def faults(session):
    return " | ".join(map(str, check(session.folder)))


def first(rows, kind, step_id):
    return next(row for row in rows if (row["kind"], row["step"]) == (kind, step_id))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda rows: rows[2]["data"]["values"].update(temperature="20 °C"), "entry 3 was edited"),
        (lambda rows: rows[-1]["data"].update(verdict="fit"), "was edited"),
        (lambda rows: rows.pop(4), "entry 6 does not follow entry 4"),
        (lambda rows: rows.pop(), "the last entries were removed"),
        (lambda rows: rows.insert(2, rows.pop(3)), "entry 4 does not follow entry 2"),
        (lambda rows: rows[3].pop("kind"), "damaged"),
        (lambda rows: rows[3].update(files=7), "damaged"),
    ],
)
def test_a_changed_journal_is_found(tmp_path, change, complaint):
    session = closed(tmp_path, EX1800)
    edit_journal(session.folder, change)
    assert complaint in faults(session)


@pytest.mark.parametrize("name", ["files/**/*run-7.csv", "procedure.toml", "journal.json", "protocol.md"])
def test_a_changed_or_missing_file_is_found(tmp_path, name):
    session = closed(tmp_path, edits=SECOND if "run" in name else TYPED)
    (path,) = session.folder.glob(name)
    path.write_bytes(path.read_bytes().replace(b"8", b"9", 1))
    assert path.name in faults(session) or "edited" in faults(session)
    path.unlink()
    # The journal can print the protocol again.
    assert faults(session) == "" if name == "protocol.md" else path.name in faults(session)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (
            lambda rows: first(rows, "values", "baseline")["data"]["values"].update(noise="1e-14 A"),
            "Noise and drift: r",
        ),
        (lambda rows: first(rows, "injection", "stability")["data"]["values"].update(area="2 nA·s"), "injection 1: r"),
        (lambda rows: rows[-1]["data"]["results"]["rsd_area"].update(value=0.5), "RSD of area: the signed result"),
        (lambda rows: rows[-1]["data"].update(verdict="unfit"), "but the data give “fit for use”"),
        (lambda rows: rows.append(rows[2]), "added to a closed session"),
    ],
)
def test_a_rewritten_chain_is_found_by_working_the_figures_out_again(tmp_path, change, complaint):
    session = closed(tmp_path, edits={"Noise": BASELINE, "injec": SECOND}.get(complaint[:5], TYPED))
    forge_journal(session.folder, change)
    assert complaint in faults(session)


def test_what_older_rules_and_an_older_analysis_gave_is_only_noted(tmp_path):
    def age(rows):
        rows[:] = [row for row in rows if row["kind"] != "reintegrate"]
        for row in rows:
            row["data"] = {key: value for key, value in row["data"].items() if key not in ("rules", "analysis")}
        first(rows, "injection", "stability")["data"]["values"].update(area="1 nA·s")

    session = closed(tmp_path, edits=SECOND)
    forge_journal(session.folder, age)
    found, notes, _ = audit(session.folder)
    assert found == [] and "version 1 of the analysis" in str(notes[0]) and "but the data give" in str(notes[-1])
    answer = chromtui("check", session.id)
    assert answer.returncode == 0 and "what was signed stands" in answer.stdout


def test_no_version_of_the_rules_calls_a_missed_limit_fit(tmp_path):
    session = closed(tmp_path, EX1800)
    forge_journal(session.folder, lambda rows: rows[-1]["data"].update(verdict="fit", rules=1, reasons=[]))
    assert "verdict and results disagree" in faults(session)


def test_the_last_bits_of_a_float_are_no_fault(tmp_path):
    def nudge(rows):
        values = first(rows, "values", "baseline")["data"]["values"]
        values["noise"] = f"{float(values['noise'].split()[0]) * (1 + 1e-12)!r} A"

    session = closed(tmp_path, edits=BASELINE)
    forge_journal(session.folder, nudge)
    assert faults(session) == ""


def test_a_table_of_injections_is_read_again(tmp_path):
    session = opened(tmp_path, edits=TYPED, until="[stability]")
    table = tmp_path / "table.csv"
    table.write_text("retention (s),area (pA*s)\n87.1,2011\n87.2,2023\n")
    series_work.reopen(session, step(session, "injections"), "Two more")
    series_work.add_files(session, step(session, "injections"), [table], {})
    assert faults(session) == ""
    forge_journal(session.folder, lambda rows: rows[-1]["data"]["values"].update(area="2020 pA·s"))
    assert "injection 7: reading" in faults(session)


def test_a_protocol_whose_closing_was_cut_off_is_found(tmp_path):
    session = closed(tmp_path, EX1800)
    signed = (session.folder / "protocol.md").read_bytes()
    forge_journal(session.folder, lambda rows: rows.pop())
    (session.folder / "protocol.md").write_bytes(signed)
    assert "no entry that closes" in faults(session)


def test_a_copied_folder_opens_and_passes_elsewhere(tmp_path, monkeypatch, home):
    session = closed(tmp_path, edits=BASELINE)
    supply(session, {"arshin.interval_months": "24"})
    text = markdown(session, "en")
    shutil.copytree(session.folder, tmp_path / "other" / "sessions" / session.id)
    shutil.rmtree(home)
    shutil.rmtree(tmp_path / session.procedure.id)
    monkeypatch.setenv("CHROMTUI_HOME", str(tmp_path / "other"))
    answer = chromtui("check", session.id, "--json")
    assert answer.returncode == 0
    expected = {"session": session.id, "intact": True, "faults": [], "notes": [], "hash": session.facts.finish.hash}
    assert json.loads(answer.stdout) == expected and expected["hash"] in text
    assert chromtui("export", session.id).stdout == text

    next((tmp_path / "other").rglob("*baseline.csv")).unlink()
    answer = chromtui("check", session.id)
    assert answer.returncode == 1 and "baseline.csv: the file is missing" in answer.stdout
    assert "chromtui check" in chromtui("export", session.id).stderr


def test_a_kill_before_the_file_is_written_loses_nothing(tmp_path, monkeypatch):
    session = opened(tmp_path, EX1800)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(closing, "write_atomic", lambda *_: exit())
        finish(session, "ru")
    session = Session(session.folder)
    assert [write_protocol(session, lang).name for lang in ("ru", "en")] == ["protocol.md", "protocol-en.md"]
    assert session.facts.finish.hash in (session.folder / "protocol.md").read_text()
    (session.folder / "protocol.md").write_text("mine")
    with pytest.raises(UserError, match="not the protocol that was signed"):
        write_protocol(session, "ru")


def test_a_later_release_prints_and_accepts_what_was_signed(tmp_path, monkeypatch):
    session = closed(tmp_path, EX1800)
    monkeypatch.setattr(layout, "compose", None)
    assert markdown(session, "en") == (session.folder / "protocol.md").read_text()
    monkeypatch.setattr(to_markdown, "WIDTH", 100)
    assert faults(session) == ""


def test_an_amendment_is_a_new_revision_that_keeps_the_old(tmp_path):
    session = closed(tmp_path, MI, NOISY)
    original = (session.folder / "protocol.md").read_bytes()
    session.amend("A slip in copying the noise")
    assert write_protocol(session, "en").name == "protocol-draft.md"
    session.enter(step(session, "baseline"), {"noise": "1.5 µV", "drift": "37 µV/h"}, "Misread", Source("record"))
    path = finish(session, "en")
    assert sorted(each.name for each in session.folder.glob("*.md")) == [path.name, "protocol.md"]
    assert path.name == "protocol-rev1.md" and (session.folder / "protocol.md").read_bytes() == original
    text = plain(path.read_text())
    for phrase in (
        "Revision 1",
        "Reason: A slip in copying",
        "was 4.5 µV, now 1.5 µV",
        "closed: unfit",
        "is fit for use",
    ):
        assert phrase in text
    assert faults(session) == ""


def test_a_repeat_keeps_the_figures_of_the_abandoned_attempt(tmp_path):
    session = opened(tmp_path, EX1800)
    failed = session.assessment.results["rsd_area"].figures()[0].text("en")
    area = session.facts.of("injections").injections[9].values["area"]
    session.repeat(step(session, "injections"), "A leaking valve")
    text = plain(markdown(session, "en")).partition("Corrections, repeats")[2]
    for phrase in (
        "Attempt 1, abandoned",
        f"{failed} (allowed ≤ 2 %: does not conform)",
        area,
        "Reason: A leaking valve",
    ):
        assert phrase in text


def test_topping_up_a_failed_series_is_owned_up_to(tmp_path):
    session = opened(tmp_path, EX1800)
    series, row = step(session, "injections"), {"retention": "4.27 min", "area": "290 mAU·s"}
    with pytest.raises(UserError, match="closed"):
        series_work.add_typed(session, series, [row])
    series_work.reopen(session, series, "One more")
    series_work.add_typed(session, series, [row])
    annex = plain(markdown(session, "en")).partition("Corrections, repeats")[2]
    assert (
        "Reason: One more" in annex and "reopened for more injections" in annex and "≤ 2 %: does not conform" in annex
    )


def test_a_corrected_header_cannot_hide_a_failed_operation(tmp_path):
    session = opened(tmp_path, MI, {"173.9, 174.2": "153.9, 154.2"})
    session.correct_header({**session.facts.header, "kind": "periodic", "measurement_method": "M"}, "Wrong kind")
    text = plain(markdown(session, "en"))
    assert "Kind of verification: was after repair, now periodic" in text
    assert "“Attenuator” no longer applies" in text and "± 1.5 %: does not conform" in text


def test_broken_recordings_and_refused_files_are_owned_up_to_without_a_path(tmp_path):
    session = opened(tmp_path, EX1800)
    session.write(
        RecordingEnded(step="baseline", state="failed"),
        Watching(step="injections", folder=str(tmp_path)),
        FileSeen(step="injections", file="a.csv 1", fault={"en": "a.csv: empty", "ru": "a.csv: пусто"}),
    )
    annex = plain(markdown(session, "en")).partition("Corrections, repeats")[2]
    assert "recording broke off" in annex and "refused: a.csv: empty" in annex
    assert str(history(session)[-2].what).endswith("began taking new files from a folder")


def test_the_history_tells_every_entry_in_words(tmp_path):
    session = opened(tmp_path)
    series_work.restore(session, step(session, "injections"), 4, "It was sound")
    session.write(
        ClockMoved(stepped=-7200, restarted=False),
        ClockMoved(stepped=0, restarted=True),
        Unbroken(step="wait"),
        RecordingStarted(step="baseline", folder="r"),
        RecordingEnded(step="baseline"),
        RoomLogged(step="baseline", extremes={"temperature": [21.5, 23]}),
    )
    lines = history(session)
    assert not [
        line for line, entry in zip(lines, session.entries, strict=True) if line.what.text("ru").endswith(entry.kind)
    ]
    assert [line.number for line in lines] == list(range(1, len(session.entries) + 1))
    assert {line.who for line in lines} == {"Поверитель 1"}
    ends = [
        "4 taken back in",
        "by one rule",
        "set back by 2 h",
        "across that",
        "without a break",
        "started",
        "ended",
        "21.5 to 23 °C",
    ]
    assert [str(line.what)[-len(end) :] for line, end in zip(lines[-8:], ends, strict=True)] == ends
    assert lines[-8].reason == "It was sound"
    annex = plain(markdown(session, "en")).partition("Corrections, repeats")[2]
    assert "set back by 2 h" in annex and "without a break" in annex and "recording started" not in annex
