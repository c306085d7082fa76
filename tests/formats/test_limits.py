"""Input that would cost minutes or gigabytes is refused before it is parsed."""

import tomllib

import pytest

from chromtui.formats import read
from chromtui.formats.small_files import parse_toml, read_small
from chromtui.formats.tables import table_in_file
from chromtui.messages import UserError
from tests.formats import workbooks


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x = 1\n" + "a." * 20_000 + "a = 1", "line 2: .*nested"),
        ("[" + '"a" . ' * 20_000 + "a]", "nested"),
        ("a = " + "[" * 20_000, "nested"),
        ("a = " + "{a = " * 5000, "nested"),
        ("a = [" + "1," * 400_000 + "]", "too many"),
        ("a = 0x" + "f" * 900_000, "longer"),
        ("#" * 1_000_001, "1 MB"),
    ],
    ids=range(7),
)
def test_toml_past_a_limit(text, complaint):
    with pytest.raises(UserError, match=complaint):
        parse_toml(text.encode())


def test_marks_inside_strings_and_comments_count_for_nothing():
    marks = "[{a." * 50
    text = f'a = "\\"{marks}" # {marks}\nb = """\n"{marks}""""\nc = \'\'\'{marks}\n\'\'\'\n'
    text += f"d = [{'1.5, ' * 99}]\ne = '{marks}'"
    assert parse_toml(text.encode()) == tomllib.loads(text)


@pytest.mark.parametrize("start", ["", "time (s),signal (V)\n0,1\n1,2\n", "[Header]\n", "# chromtui record 1\n"])
def test_an_endless_line(tmp_path, start):
    (tmp_path / "line").write_text(start + "1," * 1_000_000)
    with pytest.raises(UserError, match="line is longer"):
        read(tmp_path / "line")
    with pytest.raises(UserError, match="1 MB"):
        read_small(tmp_path / "line")


@pytest.mark.parametrize("reader", [read, table_in_file])
def test_too_large_a_table_is_named_once(tmp_path, reader):
    (path := tmp_path / "table").write_text("RT (min);Area (mV*s)\n" + "4.271;1276.5\n" * 80_000)
    with pytest.raises(UserError) as refusal:
        reader(path)
    assert refusal.value.text("en") == f"{path}: larger than the limit of 1 MB"


@pytest.mark.parametrize(
    "book",
    [
        workbooks.xlsx([[1]], more='<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        workbooks.xlsx([[1]], more=" " * 11_000_000),
        workbooks.ods([[1]], repeat=9000),
    ],
    ids=["a far cell", "packed air", "a repeated cell"],
)
def test_a_small_workbook_that_unfolds(tmp_path, book):
    (tmp_path / "book").write_bytes(book)
    with pytest.raises(UserError, match="larger than the limit"):
        table_in_file(tmp_path / "book")
