"""Seeded days of traffic for any map: two rush hours, and incidents."""

import itertools

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.model.metrics import great_circle
from tourwright.model.values import whole_number
from tourwright.roads.network.graph import Network
from tourwright.roads.network.ragged import ranges
from tourwright.roads.traffic.timeline import Timeline

HOUR = 3600.0
MAIN_RANK = 2
FEWEST_MAIN_SHARE = 0.02  # A map with fewer main roads than this has its traffic on every road.
# When each rush begins, and whether it is worse towards the centre. Then its steps: hours in, and strength.
RUSHES = ((7 * HOUR, True), (16.5 * HOUR, False))
STEPS = ((0.0, 0.5), (0.5, 1.0), (2.0, 0.5), (2.5, 0.0))
PEAK_DELAY = (1.0, 2.0)  # At the centre, as a multiple of the usual time.
AGAINST_THE_FLOW = 0.4
LEAST_DELAY = 0.15
INCIDENTS = 40
INCIDENT_HOURS = (6.0, 20.0)
INCIDENT_MINUTES = (15.0, 60.0)
INCIDENT_RADIUS = 0.08  # Of the city's.
INCIDENT_SLOWDOWN = (3.0, 8.0)
CLOSING_SHARE = 0.25


def generate_day(
    network: Network, *, seed: int = 0, incidents: int = INCIDENTS, around: Floats | None = None
) -> Timeline:
    """The same seed with no incidents gives the same rush hours, which makes a forecast.

    The city is where the points `around` are (latitude and longitude), or else where the main roads are.
    """
    seed = whole_number(seed, "the seed", 0, 2**63 - 1)
    incidents = whole_number(incidents, "the number of incidents", 0, 10_000)
    city, random = _City(network, around), np.random.default_rng(seed)
    # Each effect multiplies the time of some links from one moment until another.
    effects: list[tuple[float, float, Integers, Floats]] = []
    for begins, inwards in RUSHES:
        begins += 60 * int(random.integers(-15, 16))
        delay = random.uniform(*PEAK_DELAY) * city.weight * random.uniform(0.7, 1.3, len(city.links))
        delay *= np.where(city.inwards == inwards, 1, AGAINST_THE_FLOW)
        felt = delay >= LEAST_DELAY
        for (since, strength), (until, _) in itertools.pairwise(STEPS):
            effects.append(
                (begins + since * HOUR, begins + until * HOUR, city.links[felt], 1 + strength * delay[felt])
            )
    for _ in range(incidents):
        begins = round(HOUR * random.uniform(*INCIDENT_HOURS))
        ends = begins + round(60 * random.uniform(*INCIDENT_MINUTES))
        site = int(random.choice(len(city.links), p=city.weight / city.weight.sum()))
        queues = city.near(site)
        factors = np.full(len(queues), random.uniform(*INCIDENT_SLOWDOWN))
        if random.random() < CLOSING_SHARE:
            factors[queues == city.links[site]] = np.inf
        effects.append((begins, ends, queues, factors))
    return _timeline(network, effects)


class _City:
    """The main roads, how near the centre each is, and whether it leads there."""

    def __init__(self, network: Network, around: Floats | None) -> None:
        first, last = network.link_first[:-1], network.link_first[1:] - 1
        main = network.rank[first] <= MAIN_RANK
        self.links = np.flatnonzero(main if main.mean() >= FEWEST_MAIN_SHARE else np.ones_like(main))
        self._ends = np.column_stack([network.tail[first], network.head[last]])[self.links]
        self._points = None if network.lat_lon is None else network.lat_lon[self._ends[:, 0]]
        self.weight, self.inwards = np.ones(len(self.links)), self._ends[:, 0] < self._ends[:, 1]
        if network.lat_lon is not None:
            points = network.lat_lon[self._ends[:, 0]] if around is None else around
            centre = np.median(points, axis=0)
            self._radius = max(
                500.0, float(np.quantile(great_circle(points, centre), 0.5 if around is None else 0.9))
            )
            tails, heads = great_circle(network.lat_lon[self._ends], centre).T
            self.weight, self.inwards = (
                np.exp(-np.minimum((tails / self._radius) ** 2 / 2, 500)),
                heads < tails,
            )

    def near(self, site: int) -> Integers:
        """The links that an incident on one of them holds up."""
        if self._points is None:
            return self.links[np.isin(self._ends, self._ends[site]).any(axis=1)]
        return self.links[great_circle(self._points, self._points[site]) <= INCIDENT_RADIUS * self._radius]


def _timeline(network: Network, effects: list[tuple[float, float, Integers, Floats]]) -> Timeline:
    factor, rows = np.ones(network.link_count), []
    for time in sorted({time for effect in effects for time in effect[:2]}):
        now = np.ones(network.link_count)
        for since, until, links, factors in effects:
            if since <= time < until:
                now[links] *= factors
        changed, factor = np.flatnonzero(now != factor), now
        segments, _ = ranges(network.link_first[changed], network.link_first[changed + 1])
        slowing = now[network.link[segments]]
        seconds = np.minimum(
            network.usual[segments] * np.where(np.isinf(slowing), 1, slowing), LONGEST_SECONDS
        )
        seconds = np.where(slowing == 1, network.seconds[segments], seconds)
        rows.append(
            (np.full(len(segments), float(time)), segments, np.where(np.isinf(slowing), np.inf, seconds))
        )
    return Timeline.joining(rows)
