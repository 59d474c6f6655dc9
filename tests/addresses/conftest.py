import pytest

import tourwright as tw
from support.addresses import valley


@pytest.fixture(scope="session")
def valley_file(tmp_path_factory):
    pytest.importorskip("routingkit_cch")
    (path := tmp_path_factory.mktemp("valley") / "valley.osm").write_text(valley(), "utf-8")
    return path


@pytest.fixture(scope="session")
def valley_map(valley_file):
    return tw.RoadMap.read(valley_file)


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Writes a file in the working folder, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def write(content, name="stops.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write
