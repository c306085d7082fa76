"""A made procedure among the laboratory's own: its id, its later changes, and other people's files."""

import pytest

from chromtui.messages import Msg, UserError
from procedures.session import demo
from procedures.session.library import library, load_procedure, own_files, own_folder
from procedures.session.session import Session
from procedures.session.usual_procedure import steps
from procedures.session.usual_procedure.saving import reopened, save
from tests.qualify.demos import demonstrate
from tests.screens.sessions import rare
from tests.usual_procedure.answers import detector, sample, usual

LIQUID = {
    "chromatograph": "liquid",
    "stability": "no",
    **detector(1, "uv", noise="5e-5", drift="5e-4", detection_limit="2e-9", **sample("certified", "5", "20")),
    **detector(2, "cd", noise="0,005", drift="0,1", detection_limit="5e-9", **sample("weighed", "1", "10")),
}


def test_an_id_is_never_a_built_ins_or_another_files():
    own_folder().mkdir(parents=True)
    (own_folder() / "MP-1.toml").write_text("half written")
    names = ["МП-820-2025", "МП 1", "МП 1", "../汉字", "Щ" * 100]
    ids = [load_procedure(save(usual({"designation": name}))).id for name in names]
    assert ids == ["mp-820-2025-2", "mp-1-2", "mp-1-3", "procedure", "shch" * 8 + "sh"]
    assert set(ids) < library()[0].keys() and (own_folder() / "MP-1.toml").read_text() == "half written"


def test_a_change_keeps_the_id_and_a_begun_session_keeps_its_copy():
    path = save(usual())
    begun, stored = demo.start_demo("mp-45-2026", "fid", None, None), reopened(path)
    assert save({**stored.answers, "designation": "МП 46", "detector1.rsd_area": "1 %"}, stored) == path
    later = demo.start_demo("mp-45-2026", "fid", None, None)
    limits = [Session(each.folder).context.limits("injections")["rsd_area"] for each in (begun, later)]
    assert limits == [3, 1] and own_files() == [path]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("least = 5", "least = 5\nmost = 10"),
        ("least = 5", "least = 5 # by letter 12"),
        ("Its marking identifies it", "The seals are whole"),
        ('id = "trial"', 'id = "run-up"'),
        ('designation = "МП 45-2026"', 'designation = { en = "MP", ru = "МП" }'),
        ("[paper]", '[plausible.volume]\nusual = ["1 µL", "2 µL"]\nwhy = "ours"\n[paper]'),
    ],
)
def test_a_file_edited_by_hand_is_not_opened_or_saved_over(old, new):
    path = save(usual())
    stored, edited = reopened(path), path.read_text().replace(old, new)
    path.write_text(edited)
    assert load_procedure(path) and reopened(path) is None
    with pytest.raises(UserError, match="has been changed since"):
        save(stored.answers, stored)
    assert path.read_text() == edited


def test_a_limit_edited_by_hand_is_what_the_form_shows():
    path = save(usual())
    path.write_text(path.read_text().replace('"1e-13 A"', '"2e-13 A"'))
    assert reopened(path).answers["detector1.noise"] == "2e-13 A"


def test_no_built_in_procedure_is_taken_for_the_forms_own():
    assert not any(map(reopened, library()[0].values()))


def test_a_fault_that_only_the_validator_finds_leads_to_its_field():
    with pytest.raises(UserError, match="cannot work with this answer") as raised:
        save(usual({"software.checked": "yes", "software.checksum": "0x"}))
    assert raised.value.where == "software.checksum" and own_files() == []


@pytest.mark.parametrize(("changed", "which"), [rare(LIQUID, "uv"), rare(LIQUID, "cd"), rare({}, "tcd")])
def test_its_demonstration_ends_fit_with_no_doubt(changed, which, monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 0.1)
    found = demonstrate(save(usual(changed)).stem, which).assessment
    assert (found.verdict, found.doubts) == ("fit", [])


def test_a_file_still_opens_in_the_form_once_our_own_words_have_changed(monkeypatch):
    path = save(usual())
    answers = reopened(path).answers
    monkeypatch.setattr(steps, "_INSPECT", Msg("Words of a later release."))
    assert reopened(path).answers == answers
    path.write_text(path.read_text().replace("Look the chromatograph over", "Dust it"))
    assert reopened(path) is None
