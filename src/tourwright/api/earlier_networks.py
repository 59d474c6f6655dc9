"""Finds what an earlier release meant by the numbers of its roads."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tourwright.model.errors import InputError
from tourwright.roads.network.graph import Network
from tourwright.roads.network.renumbering import Renumbering


@dataclass
class Earlier:
    """The map is read a second time, so only when something stored asks for it."""

    network: Network
    path: Path | None = None
    profile: str = "car"

    def __call__(self, fingerprint: str) -> Renumbering | None:
        return self._known.get(fingerprint)

    @cached_property
    def _known(self) -> dict[str, Renumbering]:
        from tourwright.readers.maps.first_release import first_network

        try:
            if self.path is None or not self.path.is_file():
                return {}
            fingerprint, numbering, seconds, lat_lon = first_network(self.path, self.profile)
        except (InputError, OSError, IndexError):  # That release could not have used this map.
            return {}
        return {fingerprint: Renumbering.of(self.network, numbering, seconds, lat_lon)}
