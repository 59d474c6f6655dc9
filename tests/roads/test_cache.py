import numpy as np
import pytest

import tourwright as tw
from support.roads import both_ways, drive, write_edges
from tourwright.api import map_cache as cache
from tourwright.api import road_map


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    """Empty for each test, unlike the suite's."""
    monkeypatch.setenv("TOURWRIGHT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def edges(tmp_path):
    return write_edges(tmp_path / "roads.csv", both_ways(AB=5, BC=7))


def test_a_second_load_prepares_nothing_and_unpickles_nothing(edges, private_cache, monkeypatch):
    tw.RoadMap.read(edges)
    monkeypatch.setattr(road_map, "prepare", None)
    assert drive(edges, "A", "C").cost == 12
    (entry,) = private_cache.iterdir()
    with np.load(entry, allow_pickle=False) as archive:
        assert all(archive[name].dtype != object for name in archive.files)


def test_a_changed_map_is_prepared_again_even_at_the_same_size(edges, private_cache):
    tw.RoadMap.read(edges)
    write_edges(edges, both_ways(AB=1, BC=7))
    assert drive(edges, "A", "C").cost == 8
    assert len(list(private_cache.iterdir())) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"\x80\x04K\x01.",
        lambda data: data.replace(np.float64(7).tobytes(), np.float64(9).tobytes()),
    ],
)
def test_a_damaged_cache_is_rebuilt(edges, private_cache, damage):
    tw.RoadMap.read(edges)
    (entry,) = private_cache.iterdir()
    entry.write_bytes(damaged := damage(entry.read_bytes()))
    assert drive(edges, "A", "C").cost == 12
    assert entry.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_only_warns(edges):
    with pytest.warns(UserWarning, match="not cached"):
        assert drive(tw.RoadMap.read(edges, cache=edges / "under a file"), "A", "C").cost == 12


def test_no_cache_leaves_no_file(edges, private_cache):
    tw.RoadMap.read(edges, cache=False)
    assert not private_cache.exists()


def test_the_cache_does_not_grow_without_end(tmp_path, private_cache, monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    for number in range(4):
        tw.RoadMap.read(write_edges(tmp_path / f"{number}.csv", both_ways(AB=5)))
    assert len(list(private_cache.iterdir())) == 2
