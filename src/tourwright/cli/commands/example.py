"""`tourwright example`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from tourwright.cli.flags import argument
from tourwright.model.errors import InputError

RANK = 85


def command(
    name: Annotated[str | None, argument("Leave it out to list them.")] = None,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="A new .csv file. Default: printed."),
    ] = None,
) -> None:
    """An embedded table of stops, to try or to edit. The town's map is `--map example`."""
    from tourwright.examples import TABLES, table
    from tourwright.writers.atomic import check_writable, write_atomically
    from tourwright.writers.outputs import suffix_among

    if name is None:
        if output is not None:
            raise InputError(f"name the example to write: one of {', '.join(TABLES)}")
        print("\n".join(f"{each:11}{about}" for each, about in TABLES.items()))
        return
    content = table(name).data
    if output is None:
        sys.stdout.write(content.decode())
        return
    suffix_among(output, [".csv"])
    check_writable(output, [])
    # Such a name is likely to be the user's own list, or their edits of this one.
    if Path(output).exists() and Path(output).read_bytes() != content:
        raise InputError("exists already, and holds something else; choose another name", file=output)
    write_atomically(output, content)
