import contextlib
import datetime as dt
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.files import cells
from planner.files.cells import CellError

any_cell = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(),
    st.floats(),
    st.datetimes(),
    st.timedeltas(),
    st.text(),
    st.text("0123456789.,:-+eE %'\"minsh€٣²", max_size=14),
)


@settings(max_examples=1500)
@given(cell=any_cell, mark=st.sampled_from(["", ".", ",", "?"]), header=st.sampled_from(["", "mm:ss", "hh:mm"]))
def test_every_parser_ends_in_a_value_or_a_message(cell, mark, header):
    for parse in (
        lambda: cells.number(cell, mark),
        lambda: cells.duration(cell, Fraction(60), header, mark),
        lambda: cells.share(cell, mark),
    ):
        with contextlib.suppress(CellError):
            assert 0 <= parse() < math.inf
    with contextlib.suppress(CellError):
        assert isinstance(cells.identifier(cell), str)
        assert cells.flag(cell) in (True, False)
    assert cells.is_quantity(cell) in (True, False)


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("0,268", "", 0.268),
        ("1.234,5", "", 1234.5),
        ("1,234.5", "", 1234.5),
        ("45 000 €", "", 45000),
        ("1,234", ",", 1.234),
        ("1,234", ".", 1234),
        ("１２", "", 12),
    ],
)
def test_numbers(cell, mark, value):
    assert cells.number(cell, mark) == value


@pytest.mark.parametrize("cell", ["1,234", "12abc", True, "-3", dt.date(2025, 1, 5), math.nan])
def test_doubtful_numbers_are_refused(cell):
    with pytest.raises(CellError):
        cells.number(cell)


@pytest.mark.parametrize(
    ("cell", "seconds"), [("1:15", 75), ("1:00:05", 3605), ("2 min", 120), ("1min 30s", 90), ("1'05\"", 65), (7.5, 7.5)]
)
def test_durations(cell, seconds):
    assert cells.duration(cell, Fraction(1)) == seconds


def test_a_number_and_its_text_are_one_name():
    assert [cells.identifier(cell) for cell in (7, 7.0, " 7 ", "007", "1.10")] == ["7", "7", "7", "007", "1.10"]
