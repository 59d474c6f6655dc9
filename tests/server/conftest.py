import pytest


@pytest.fixture
def town(tmp_path):
    """Measured speeds are never applied, so that no event depends on how slow the machine is."""
    from support.server import served

    with served(tmp_path, refresh=3600) as api:
        yield api


@pytest.fixture
def ring(tmp_path):
    from support.server import edge_map, served

    with served(tmp_path, edge_map(tmp_path)) as api:
        yield api
