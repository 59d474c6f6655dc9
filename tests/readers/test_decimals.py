"""The compiled reader of numbers agrees with Python's own, or leaves the text to it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tourwright.readers._kernels import parse_decimals

pytestmark = pytest.mark.kernels


@settings(max_examples=500)
@given(st.text("0123456789.eE+- \n\t\r_x", max_size=24))
def test_whatever_is_read_is_what_python_reads(text):
    if (numbers := parse_decimals(text)) is not None:
        assert numbers.tolist() == [float(word) for word in text.split()]


@settings(max_examples=300)
@given(st.floats(1e-8, 1e15), st.sampled_from(["-{:.8e}", "{:.0f}", "+{:.10g}", "{:.14E}"]))
def test_ordinary_numbers_are_read_exactly(number, form):
    text = form.format(number / 2 + 1e-8)
    assert parse_decimals(text).tolist() == [float(text)]


def test_each_line_must_have_the_width():
    assert parse_decimals("1 2\r\n\n 3\t4", 2).tolist() == [1, 2, 3, 4]
    assert parse_decimals("1 2 3\n4\n", 2) is parse_decimals("1 2\n3", 2) is None
