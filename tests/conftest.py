import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from support.browser import launch

# Seeded, quick, and indifferent to a busy machine.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory):
    """No test may touch the user's own cache of maps, or the real source of them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TOURWRIGHT_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("TOURWRIGHT_MAP_SOURCE", "http://127.0.0.1:9")
        yield


@pytest.fixture(autouse=True, scope="session")
def _quick_starts():
    """OpenBLAS's idle threads spin for a while in each of the hundreds of programs that tests start."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_is_heard():
    """A shell's background jobs ignore it, and then the tests that press it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield launch(driver)


def pytest_collection_modifyitems(items):
    """The longest tests go first, or one core would be left to finish them alone."""
    items.sort(key=lambda item: item.path.name != "test_whole_day.py")
