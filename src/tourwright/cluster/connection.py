"""Reaches a Dask cluster, and checks that its workers can run our jobs."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import tourwright
from tourwright.model.errors import InputError, import_extra

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 10


@contextmanager
def connect(client: Any) -> Iterator[Any]:
    """A client made here from an address is closed afterwards. The caller's own stays open."""
    distributed = import_extra("distributed", "cluster")
    if isinstance(client, distributed.Client):
        if client.status != "running" or client.asynchronous:
            raise InputError("the Dask client must be open, and not asynchronous")
        _check_workers(client)
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError(f"the client must be a dask.distributed.Client or an address, not {client!r}")
    try:
        own = distributed.Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, OverflowError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {client!r}: {error}") from None
    try:
        _check_workers(own)
        yield own
    finally:
        own.close()


def _check_workers(client: Any) -> None:
    give_up = time.monotonic() + FIRST_WORKER_SECONDS
    while not (versions := client.run(_installed_version, on_error="return")):
        if time.monotonic() > give_up:
            address = client.scheduler.address
            raise InputError(f"the scheduler has no workers; start some with `dask worker {address}`")
        time.sleep(0.1)
    for worker, version in versions.items():
        # A worker that has just died is no reason to refuse the others.
        if version != tourwright.__version__ and not isinstance(version, OSError):
            raise InputError(
                f"the worker {worker} needs Tourwright {tourwright.__version__}: it has {version}"
            )


def _installed_version() -> str:
    return tourwright.__version__
