"""Signatures are written out for editors and type checkers, so they must agree with the declarations."""

import inspect
import pkgutil
import re

import pytest

import tourwright as tw
from tourwright.model.declaring import Options
from tourwright.readers.options import ReadOptions
from tourwright.writers.outputs import OUTPUTS

DECLARED = {
    name: getattr(group, name)
    for group in {*Options.__subclasses__(), ReadOptions}
    for name in group.declared()
}


@pytest.mark.parametrize(
    "name", ["solve", "solve_many", "profits", "front", "route", "simulate", "Trip", "read"]
)
def test_keywords_have_the_declared_defaults(name):
    parameters = inspect.signature(getattr(tw, name)).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.name in DECLARED and p.default is not p.empty}
    # A command must tell a departure at midnight from none.
    assert defaults.pop("depart", 0) in (0, None)
    assert defaults
    assert defaults == {keyword: DECLARED[keyword] for keyword in defaults}


@pytest.mark.parametrize("name", ["solve", "solve_many", "profits", "front", "route", "locate", "Trip"])
def test_the_docstring_describes_each_keyword_once_in_the_signatures_order(name):
    thing = getattr(tw, name)
    section = thing.__doc__.partition("Args:")[2].partition("Raises:")[0]
    described = re.findall(r"^    (\w+): ", section, re.MULTILINE)
    keywords = [each for each in inspect.signature(thing).parameters if each in DECLARED or each in described]
    assert described == keywords


def test_every_output_has_its_writer():
    pytest.importorskip("matplotlib")
    for outputs in OUTPUTS.values():
        assert all(callable(pkgutil.resolve_name(f"tourwright.writers.{name}")) for name in outputs.values())
