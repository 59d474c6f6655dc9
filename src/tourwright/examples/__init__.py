"""Examples embedded in the package, for commands given no file, and for `tourwright example`."""

from dataclasses import replace
from importlib import resources

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.values import shown
from tourwright.readers.files import read_source
from tourwright.readers.source import Source

TABLES = {
    "capitals": "Brazil's 27 capitals, with their populations as prizes",
    "addresses": "A customer list for the example town, with the usual slips",
    "day": "A day in the example town: addresses, opening hours, minutes and prizes",
}


def table(name: str) -> Source:
    if name not in TABLES:
        raise InputError(f"the example must be one of {', '.join(TABLES)}, not {shown(name)}")
    return Source.of(file := f"{name}.csv", (resources.files(__name__) / file).read_bytes())


def brazil_capitals() -> Problem:
    """The 26 state capitals and Brasília. The prize is the population at IBGE's 2022 census, in thousands."""
    return replace(read_source(table("capitals")), name="Brazil's capitals")
