"""Peers on loops with windows. Each gets both cores, and returns the orders that it ends on."""

import multiprocessing
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from day_instances import Instance

SEEDS = (1, 2)


def _whole(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The sets with decimals have four or five."""
    scale = 1 if (instance.costs % 1 == 0).all() else 10_000
    costs = np.rint(instance.costs * scale).astype(int)
    np.fill_diagonal(costs, 0)
    return costs, np.rint(instance.windows * scale).astype(int)


def _pyvrp_once(instance: Instance, seconds: float, seed: int) -> list[int]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    costs, windows = _whole(instance)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in costs],
        clients=[
            pyvrp.Client(at, tw_early=early, tw_late=late) for at, (early, late) in enumerate(windows) if at
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1, tw_early=windows[0][0], tw_late=windows[0][1])],
        distance_matrices=[costs],
        duration_matrices=[costs],
    )
    (route,) = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False).best.routes()
    return [0, *(activity.idx + 1 for activity in route if activity.is_client())]


def pyvrp(instance: Instance, seconds: float) -> list[list[int]]:
    with multiprocessing.Pool(len(SEEDS)) as pool:
        return pool.starmap(_pyvrp_once, [(instance, seconds, seed) for seed in SEEDS])


def lkh(program: str, instance: Instance, seconds: float) -> list[list[int]]:
    costs, windows = _whole(instance)
    head = (
        f"TYPE: TSPTW\nDIMENSION: {len(costs)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    )
    lines = [head, "EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in costs), "TIME_WINDOW_SECTION"]
    lines += [f"{node} {early} {late}" for node, (early, late) in enumerate(windows, 1)]

    def once(seed: int) -> list[int]:
        tour, settings = folder / f"{seed}.tour", folder / f"{seed}.par"
        limits = f"TIME_LIMIT = {seconds}\nRUNS = 1\nMAX_TRIALS = 1000000000\nPRECISION = 1\nSEED = {seed}"
        settings.write_text(f"SPECIAL\nPROBLEM_FILE = {folder / 'day'}\nTOUR_FILE = {tour}\n{limits}\n")
        subprocess.run([program, settings], capture_output=True, check=False)
        nodes = tour.read_text().partition("TOUR_SECTION")[2].split()[:-2] if tour.exists() else ["1"]
        return [int(node) - 1 for node in nodes if int(node) <= len(costs)]

    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor() as threads:
        folder = Path(name)
        (folder / "day").write_text("\n".join([*lines, "DEPOT_SECTION\n1\n-1\nEOF\n"]))
        return list(threads.map(once, SEEDS))


def vroom(instance: Instance) -> list[list[int]]:
    """At its highest level of exploration, since it takes no time limit."""
    import vroom

    costs, windows = _whole(instance)
    problem = vroom.Input()
    problem.set_durations_matrix(profile="car", matrix_input=costs.tolist())
    problem.add_vehicle(vroom.Vehicle(1, start=0, end=0, time_window=vroom.TimeWindow(*windows[0].tolist())))
    for node in range(1, len(costs)):
        hours = [vroom.TimeWindow(*windows[node].tolist())]
        problem.add_job(
            vroom.Job(node, location=node, default_service=int(instance.service[node]), time_windows=hours)
        )
    steps = problem.solve(exploration_level=5, nb_threads=len(SEEDS)).routes
    return [steps["location_index"].tolist()[:-1]]
