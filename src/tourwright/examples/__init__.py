"""Examples embedded in the package, for commands given no file."""

from dataclasses import replace
from importlib import resources

from tourwright.model.problem import Problem
from tourwright.readers.files import read_source
from tourwright.readers.source import Source


def brazil_capitals() -> Problem:
    """The 26 state capitals and Brasília. The prize is the population at IBGE's 2022 census, in thousands."""
    return replace(read_source(_embedded("brazil_capitals.csv")), name="Brazil's capitals")


def town_addresses() -> Source:
    """A customer list for the example town, with the usual slips."""
    return _embedded("town_addresses.csv")


def _embedded(file: str) -> Source:
    return Source.of(file, (resources.files(__name__) / file).read_bytes())
