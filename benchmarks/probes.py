"""How well speeds learned from 80% of Porto's taxi trips predict the durations of the other 20%."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from common import data, print_table

import tourwright as tw
from tourwright.probes.learning import DAY, match_traces, typical_day
from tourwright.probes.paces import FadingPaces, Sightings
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.readers.traffic.traces import read_traces
from tourwright.roads.network.paths import span_totals
from tourwright.writers.tables.traffic import format_timeline

HELD_OUT = 0.2


def path_of(trip):
    return np.concatenate([drive.path for drive in trip])


def from_timeline(road_map, taught, asked):
    """Through the file that `tourwright traffic` writes, at the speeds of each trip's start."""
    network = road_map.network
    day = typical_day(network, [drive for trip in taught for drive in trip])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "day.csv")
        file.write_text(format_timeline(network, day))
        day = load_traffic(file, road_map.network)
    steps = [day.times[day.times.searchsorted(trip[0].start % DAY, side="right") - 1] for trip in asked]
    seconds = {step: day.at(network.seconds, step) for step in set(steps)}
    return np.array(
        [network.duration(seconds[step], path_of(trip)) for step, trip in zip(steps, asked, strict=True)]
    )


def from_the_past(network, taught, asked):
    """As the server does: only what was driven before the trip starts, fading with age."""
    seen = Sightings.of(network, [drive for trip in taught for drive in trip])
    paces, predicted, known = FadingPaces(network.link_count), np.zeros(len(asked)), -np.inf
    for now, at in sorted((trip[0].start, at) for at, trip in enumerate(asked)):
        paces.add(Sightings(*(column[(seen.times > known) & (seen.times <= now)] for column in seen)), now)
        known, spans = now, path_of(asked[at])
        links = network.link[spans[:, 0].astype(int)]
        predicted[at] = span_totals(network.usual, spans) @ paces.at(links, now)
    return predicted


def best_scale(usual, actual):
    """The factor with the least absolute error on these trips: the weighted median of their ratios."""
    order = np.argsort(actual / usual)
    return (actual / usual)[order][np.cumsum(usual[order]).searchsorted(usual.sum() / 2)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="the number of random splits")
    options = parser.parse_args()
    road_map = tw.RoadMap.read(data("maps", "porto.osm.pbf"))
    network, traces = road_map.network, read_traces(data("traffic", "porto_taxi_traces.csv"))
    began = time.process_time()
    matched = match_traces(network, traces)
    spent, trips = time.process_time() - began, [trip for trip in matched if trip]
    usual = np.array([network.duration(network.seconds, path_of(trip)) for trip in trips])
    actual = np.array([sum(drive.end - drive.start for drive in trip) for trip in trips])
    recorded = sum(trace[-1].time - trace[0].time for trace in traces if trace)
    print(f"{len(trips)} of {len(traces)} trips matched: {actual.sum() / recorded:.1%} of the time recorded")
    print(
        f"{sum(map(len, traces)):,} fixes in {spent:.1f} s of one core; mean duration {actual.mean():.0f} s\n"
    )
    errors = {}
    for seed in range(options.seeds):
        asked, taught = np.split(
            np.random.default_rng(seed).permutation(len(trips)), [round(HELD_OUT * len(trips))]
        )
        split = [trips[at] for at in taught], [trips[at] for at in asked]
        predictions = {
            "Default speeds": usual[asked],
            "Default speeds, scaled": usual[asked] * best_scale(usual[taught], actual[taught]),
            "Learned timeline": from_timeline(road_map, *split),
            "Live speeds": from_the_past(network, *split),
        }
        for name, predicted in predictions.items():
            miss = np.abs(predicted - actual[asked])
            errors.setdefault(name, []).append((miss.mean(), 100 * np.mean(miss / actual[asked])))
    print_table(
        ["Speeds", "Mean absolute error, s", "Mean relative error, %", "Each split, s"],
        [
            (name, *np.mean(rows, axis=0).round(1).tolist(), ", ".join(f"{row[0]:.0f}" for row in rows))
            for name, rows in errors.items()
        ],
    )


if __name__ == "__main__":
    main()
