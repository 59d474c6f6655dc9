"""Chooses where jobs run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tourwright.model.pool import Pool, ThreadPool


@contextmanager
def open_pool(client: Any, threads: int) -> Iterator[Pool]:
    """This machine's threads if `client` is None; otherwise a Dask client, or its scheduler's address."""
    if client is None:
        yield ThreadPool(threads)
        return
    from tourwright.cluster.connection import connect

    with connect(client) as connected:
        # Only now is Dask known to be installed.
        from tourwright.cluster.dask_pool import DaskPool

        yield DaskPool(connected, threads)
