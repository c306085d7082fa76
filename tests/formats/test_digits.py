import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.formats import read
from chromtui.formats.digits import plain_rows
from chromtui.formats.rows import Rows
from chromtui.messages import UserError


@pytest.mark.parametrize("form", ["%.2f;%.8f", "%.6f;%.12g", "%d;%.5E", "%g;%g"])
def test_the_numbers_are_those_that_python_reads(form):
    signal = np.random.default_rng(0).normal(0, 1e-5, 500)
    text = "".join(form % row + "\n" for row in zip(np.arange(500) * 1.25, signal, strict=True))
    expected = [[float(cell) for cell in line.split(";")] for line in text.splitlines()]
    assert plain_rows(text.replace(".", ",").encode(), ";", ",", 2).tolist() == expected


@given(st.lists(st.text("0129-.e, ", min_size=1, max_size=4).map("-1.5,{}".format), min_size=1, max_size=3))
def test_anything_else_is_left_to_the_careful_reader(lines):
    table = plain_rows("".join(line + "\n" for line in lines).encode(), ",", ".", 2)
    if table is not None:
        assert np.allclose(table, [[float(cell) for cell in line.split(",")] for line in lines], rtol=1e-15, atol=0)


@pytest.mark.parametrize("head", ["# chromtui record 1\n", "simulated\n"])
def test_a_long_record_and_the_line_of_its_fault(tmp_path, head):
    text = head + "time (s),signal (V)\n" + "".join(f"{n}.00,{n % 7 - 3}.00000001\n" for n in range(60_000))
    (tmp_path / "long").write_text(text)
    assert read(tmp_path / "long").channel().trace.signal[-2:].tolist() == [-2.00000001, -1.00000001]
    (tmp_path / "long").write_text(text.replace("\n59000.00,", "\n59000.0O,"))
    with pytest.raises(UserError, match="line 59003"):
        read(tmp_path / "long")


def test_pieces_parsed_side_by_side_keep_their_order_and_lines():
    text = "".join(f"{n:06}.000000,{n % 7}.0000000000\n" for n in range(150_000))
    time, signal = Rows(",", ".", 2, (0, 1)).feed(text, 1).columns()
    assert np.array_equal(time, np.arange(150_000)) and np.array_equal(signal, time % 7)
    with pytest.raises(UserError, match="line 80001"):
        Rows(",", ".", 2, (0, 1)).feed(text.replace("\n080000.", "\n08000O.").replace("\n140000.", "\n14000O."), 1)
