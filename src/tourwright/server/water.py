"""The map's water, which is read when it is first asked for."""

import logging
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from tourwright.api.road_map import RoadMap
from tourwright.readers.maps.water import read_water
from tourwright.roads.network.graph import Bounds
from tourwright.server.water_outlines import Outlines

PROGRAM = [sys.executable, "-P", "-c", "from tourwright.server.water import work; work()"]
PATIENCE = 0.5  # Seconds. The streets wait no longer for it.
log = logging.getLogger("tourwright")


class Water:
    def __init__(self, road_map: RoadMap) -> None:
        self._map = road_map
        self._outlines: Outlines | None = None
        self._reader = threading.Thread(target=self._load, name="water", daemon=True)
        self._reader.start()

    def within(self, bounds: Bounds) -> list[dict[str, Any]] | None:
        """None while it is still being read."""
        self._reader.join(PATIENCE)
        if self._reader.is_alive():
            return None
        return self._outlines.within(bounds) if self._outlines else []

    def _load(self) -> None:
        try:
            if self._map.bounds and (arrays := self._map._beside_the_roads("water", self._read)):
                self._outlines = Outlines(**arrays)
        except OSError as error:
            log.warning("the map is drawn without water: %s", error)

    def _read(self, file: Path) -> dict[str, Any]:
        """In another process, as osmium holds the GIL while it searches, and would halt every request."""
        task = pickle.dumps((file, self._map.network.lat_lon))
        done = subprocess.run(PROGRAM, input=task, capture_output=True)
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ChildProcessError(cause or "its reader was stopped")
        return dict(pickle.loads(done.stdout))


def work() -> None:
    pickle.dump(vars(Outlines.of(read_water(*pickle.load(sys.stdin.buffer)))), sys.stdout.buffer)
