import pytest

from chromtui.formats.staircase import read_staircase
from chromtui.messages import UserError


@pytest.mark.parametrize(
    "text",
    [
        "0,0.0001\n0.5,0.5002\n1,1.0003\n",
        "Ступени\n\nВольтметр, мВ;АЦП, В\n0;0,0001\n500;0,5002\n;\n1000;1,0003\n",
        "reading\treference\n0.0001\t0\n0.5002\t0.5\n1.0003\t1\n",
        "№;АЦП, В;Вольтметр, В;Примечание\n1;0,0001;0;\n2;0,5002;0,5;повтор\n3;1,0003;1;\n",
        ",0,0.0001,\n,0.5,0.5002,\n,1,1.0003,\n",
        "0 0,0001\n0,5 0,5002\n1 1,0003",
    ],
)
def test_tables_as_people_save_them(text):
    assert [value for pair in read_staircase(text, "V") for value in pair] == pytest.approx(
        [0, 1e-4, 0.5, 0.5002, 1, 1.0003]
    )


def test_among_more_columns_none_is_guessed():
    with pytest.raises(UserError, match="more than two columns"):
        read_staircase("1;0;0.0001\n2;0.5;0.5002\n3;1;1.0003\n", "V")


@pytest.mark.parametrize("first", ["n/a;0.0001", ";0.0001", "0", "0;0.1;0.2"])
def test_a_spoilt_first_level_is_not_taken_for_a_heading(first):
    with pytest.raises(UserError, match="line 2"):
        read_staircase(f"reference;reading\n{first}\n0.5;0.5002\n1;1.0003\n", "V")
