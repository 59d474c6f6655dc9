"""Every method, by name. Adding one takes a module and a row here."""

from typing import Any

from tourwright.exact.sizes import MOST_STOPS
from tourwright.model.errors import InputError
from tourwright.model.methods import Method, choose
from tourwright.model.options import Search

_SWARM_PAPER = "Goldbarg, Souza and Goldbarg, Otimização por Nuvens de Partículas para o PCV"
_PARETO_PAPER = (
    "Fernandes, Poldi, Lorena and Chaves, "
    "Um Método Híbrido Multiobjetivo Aplicado ao Problema do Caixeiro Viajante com Lucro"
)


def _exact(name: str, summary: str, source: str) -> Method:
    module = f"tourwright.exact.{name.replace('-', '_')}"
    return Method(name, module, summary, source, limit=f"{MOST_STOPS[name]:,} stops")


METHODS = (
    Method(
        "auto",
        "tourwright.search.auto",
        "Lin-Kernighan search and edge assembly crossover, sized to the problem and the time",
        "Lin and Kernighan 1973; Nagata and Kobayashi 2013",
    ),
    _exact("brute-force", "Exact: tries every order, and reports the worst too", "Raquel and Lopes"),
    _exact(
        "branch-and-bound",
        "Exact: extends paths, pruning by spanning-tree bounds",
        "Raquel and Lopes; Held and Karp 1971",
    ),
    _exact("held-karp", "Exact: dynamic programming over subsets", "Raquel and Lopes; Held and Karp 1962"),
    _exact(
        "branch-and-cut",
        "Exact: linear programming with subtour and domino-parity inequalities",
        "Padberg and Rinaldi 1991; Letchford 2000",
    ),
    Method(
        "blocks",
        "tourwright.published.blocks",
        "Sorts the stops, solves each group of ten exactly, then improves the joints",
        "Silva 2017, An alternative algorithm to create a route optimized for the TSP",
    ),
    Method(
        "genetic",
        "tourwright.published.genetic",
        "A plain genetic algorithm, with order crossover and inversion",
        "Raquel and Lopes, Estudo sobre o problema do Caixeiro Viajante",
        "(population + children) × stops up to 20,000,000",
    ),
    Method(
        "swarm",
        "tourwright.published.swarm",
        "A particle swarm that moves by inversions and path relinking",
        f"{_SWARM_PAPER}, section 4",
        "particles × stops up to 20,000,000",
    ),
    Method(
        "swarm-clerc",
        "tourwright.published.swarm_clerc",
        "A particle swarm whose velocities are lists of transpositions",
        f"Clerc 2000, as given in {_SWARM_PAPER}, section 3",
        "particles × stops up to 20,000,000",
    ),
    Method(
        "swarm-wang",
        "tourwright.published.swarm_wang",
        "Clerc's swarm with no inertia, and 100 particles that all see each other",
        f"Wang, Huang, Zhou and Pang 2003, as given in {_SWARM_PAPER}, section 3",
        "particles × stops up to 20,000,000",
    ),
    Method(
        "its-tsp",
        "tourwright.published.its_tsp",
        "Joins the cheapest links first, once for each choice of the first stop",
        "Miller, Kim and Menard, Intelligent Transportation Systems Traveling Salesman Problem (ITS-TSP)",
        "3,000 stops",
    ),
    Method(
        "auto",
        "tourwright.prizes.engine.best_tour",
        "Annealed ruin and recreate that may cross the limit, in a population crossed by edge assembly",
        "Christiaens and Vanden Berghe 2020; Nagata and Kobayashi 2013",
        job="profits",
    ),
    Method(
        "subset-table",
        "tourwright.prizes.proofs.best_subset",
        "Exact: the shortest tour of every subset of the stops",
        "Held and Karp 1962",
        "21 stops",
        job="profits",
    ),
    Method(
        "branch-and-cut",
        "tourwright.prizes.exact.branch_and_cut",
        "Exact: branch and cut with optional stops, from the default engine's tour",
        "Fischetti, Salazar González and Toth 1998",
        "2,000 stops",
        job="profits",
    ),
    Method(
        "auto",
        "tourwright.prizes.engine.whole_front",
        "A population spread along the curve, then Pareto local search",
        "Zhang and Li 2007; Paquete, Chiarandini and Stützle 2004",
        job="front",
    ),
    Method(
        "psa",
        "tourwright.prizes.published.psa",
        "Pareto simulated annealing, with adaptive weights",
        f"Czyżak and Jaszkiewicz 1998, as given in {_PARETO_PAPER}",
        "5,000 stops",
        job="front",
    ),
    Method(
        "pcs",
        "tourwright.prizes.published.pcs",
        "Pareto clustering search: local search where the annealing's tours gather",
        _PARETO_PAPER,
        "5,000 stops",
        job="front",
    ),
    Method(
        "subset-table",
        "tourwright.prizes.proofs.subset_front",
        "Exact: the shortest tour of every subset of the stops",
        "Held and Karp 1962",
        "21 stops",
        job="front",
    ),
    Method(
        "epsilon-constraint",
        "tourwright.prizes.exact.epsilon_constraint",
        "Exact: branch and cut for each next quota along the curve",
        "Haimes, Lasdon and Wismer 1971",
        "2,000 stops",
        job="front",
    ),
    Method(
        "auto",
        "tourwright.roads.planning.timed_search",
        "The default engine on driving times; with a timeline, a search on the times of driving",
        "Dibbelt, Strasser and Wagner 2016; Malandraki and Dial 1996",
        "10,000 stops; with a timeline, proven up to 12",
        job="route",
    ),
    Method(
        "its-tsp",
        "tourwright.published.its_tsp",
        "The paper's greedy, on the driving times at departure",
        "Miller, Kim and Menard, Intelligent Transportation Systems Traveling Salesman Problem (ITS-TSP)",
        "3,000 stops",
        job="route",
    ),
)

# For each job, what `exact` stands for: the method up to `SUBSET_TABLE_STOPS`, the one above, and any others.
EXACT = {
    "solve": ("held-karp", "branch-and-cut", "brute-force", "branch-and-bound"),
    "profits": ("subset-table", "branch-and-cut"),
    "front": ("subset-table", "epsilon-constraint"),
}
SUBSET_TABLE_STOPS = 20  # Up to here, the table is done before HiGHS could be loaded.


def find(name: str, job: str = "solve") -> Method:
    return choose(tuple(method for method in METHODS if method.job == job), name)


def chosen(search: Search, job: str, stops: int) -> tuple[Method, tuple[Any, ...]]:
    """The method that a search asks for, and its checked parameters."""
    method = find(search.method, job)
    if search.exact and method.name == "auto":
        method = find(EXACT[job][stops > SUBSET_TABLE_STOPS], job)
    elif search.exact and method.name not in EXACT[job]:
        raise InputError(
            f"{method.name} cannot prove an answer optimal; with --exact, the method is auto or one of "
            f"{', '.join(EXACT[job])}. Or use --bound, to learn how far its answer can be from optimal"
        )
    return method, method.arguments(search.parameters or {})
