#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "model/arrays.hpp"
#include "search/assignment.hpp"
#include "search/one_trees.hpp"
#include "search/population.hpp"
#include "search/subset_table.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

OutArray<Node> curve_order(const Costs& costs, int threads) {
  require(costs.has_points(), "only points lie on a curve");
  Order nodes(costs.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return to_array(without_gil([&] { return KdTree(costs, nodes, threads).curve(); }));
}

std::optional<OutArray<Node>> shortest_by_subsets(InMatrix<Cost> matrix, const Deadline& deadline) {
  auto order = without_gil([&] { return SubsetTable(to_table(matrix)).shortest(deadline); });
  if (!order) return std::nullopt;
  return to_array(std::move(*order));
}

OutArray<Node> greedy_tour(const Costs& costs, const Candidates& candidates, InVector<Node> guide) {
  Random random(0);
  return to_array(without_gil([&] { return Greedy(costs, 0, random).build(candidates, to_vector(guide)); }));
}

OutArray<Node> chained_search(const Costs& costs, const Candidates& candidates, InVector<Node> tour,
                              bool descend, int depth, std::int64_t kicks, double long_share, Cost target,
                              std::uint64_t seed, int threads, const Deadline& deadline) {
  Ring ring(to_order(tour, costs.size()));
  without_gil([&] {
    ChainedSearch search(costs, candidates, depth, threads, ring);
    if (descend) search.descend(deadline);
    Random random(seed);
    search.kick({kicks, long_share, target}, random, deadline);
  });
  return to_array(ring.order());
}

std::pair<OutArray<Node>, OutArray<Cost>> assignment(const Costs& costs, const Deadline& deadline) {
  Assignment result = without_gil([&] { return assign(costs, deadline); });
  return {to_array(std::move(result.successors)), to_array(std::move(result.entering))};
}

OutArray<Node> candidates_of(const Candidates& candidates, Node node) {
  require(node >= 0 && node < candidates.size(), "the node is out of range");
  Order nodes;
  for (const Link& link : candidates.of(node)) nodes.push_back(link.to);
  return to_array(std::move(nodes));
}

OutArray<Cost> lengths(const Population& population) {
  std::vector<Cost> values;
  for (int i = 0; i < population.size(); ++i) values.push_back(population.member(i).length);
  return to_array(std::move(values));
}

void grow(Population& population, int count, const Candidates& candidates, double noise, InVector<Node> guide,
          int depth, int kicks, const Deadline& enough, const Deadline& deadline) {
  without_gil(
      [&] { population.grow(count, {candidates, noise, to_vector(guide), depth, kicks}, enough, deadline); });
}

void breed(Population& population, double share, int scan_limit, int patience, const Deadline& deadline) {
  population.breed({share, scan_limit, patience}, deadline);
}

OutArray<Node> nearest(const Costs& costs, int count, int per_quadrant, int threads,
                       const Deadline& deadline) {
  const Nearest near(count, per_quadrant);
  return to_array(without_gil([&] { return near.lists(costs, threads, deadline); }), near.width());
}

using OneTree = std::pair<Cost, OutArray<double>>;

const double* checked(const OneTrees& trees, const InVector<double>& penalties) {
  require(penalties.shape(0) == trees.penalty_count(), "the penalties have the wrong length");
  require_within(penalties, -1e30, 1e30, "a penalty is too large");
  return penalties.data();
}

std::optional<OneTree> complete_tree(OneTrees& trees, InVector<double> penalties, int neighbours,
                                     const Deadline& deadline) {
  require(neighbours >= 0 && neighbours <= 100, "too many neighbours");
  auto tree = without_gil([&] { return trees.complete(checked(trees, penalties), neighbours, deadline); });
  if (!tree) return std::nullopt;
  return OneTree{tree->length, to_array(std::move(tree->surplus))};
}

OneTree sparse_tree(OneTrees& trees, InVector<double> penalties) {
  auto tree = without_gil([&] { return trees.sparse(checked(trees, penalties)); });
  return {tree.length, to_array(std::move(tree.surplus))};
}

void check_lists(const InMatrix<Node>& lists, int size) {
  require(lists.shape(0) == static_cast<std::size_t>(size), "each node needs a list");
  const auto known = [&](Node node) { return node >= kNoNode && node < size; };
  require(std::all_of(lists.data(), lists.data() + lists.size(), known), "a node is out of range");
}

void remember(OneTrees& trees, InMatrix<Node> lists) {
  check_lists(lists, trees.size());
  without_gil([&] { trees.remember(lists.data(), static_cast<int>(lists.shape(1))); });
}

OutArray<Node> alpha_nearest(OneTrees& trees, InVector<double> penalties, int count) {
  require(count >= 1 && count <= 100, "bad candidate counts");
  return to_array(without_gil([&] { return trees.alpha_nearest(checked(trees, penalties), count); }), count);
}

void make_candidates(Candidates* self, const Costs& costs, InMatrix<Node> lists, int mutual, int threads) {
  check_lists(lists, costs.size());
  without_gil(
      [&] { new (self) Candidates(costs, lists.data(), static_cast<int>(lists.shape(1)), mutual, threads); });
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");

  nb::class_<Candidates>(module, "Candidates")
      .def("__init__", &make_candidates, "costs"_a, "lists"_a, "mutual"_a = 0, "threads"_a = 1)
      .def("of", &candidates_of, "node"_a);

  module.def("nearest", &nearest, "costs"_a, "count"_a, "per_quadrant"_a, "threads"_a, "deadline"_a);
  module.def("curve_order", &curve_order, "costs"_a, "threads"_a = 1);
  module.def("shortest_by_subsets", &shortest_by_subsets, "matrix"_a, "deadline"_a);
  module.def("assignment", &assignment, "costs"_a, "deadline"_a);
  module.def("greedy_tour", &greedy_tour, "costs"_a, "candidates"_a, "guide"_a);
  module.def("chained_search", &chained_search, "costs"_a, "candidates"_a, "tour"_a, nb::kw_only(),
             "descend"_a, "depth"_a, "kicks"_a, "long_share"_a, "target"_a, "seed"_a, "threads"_a,
             "deadline"_a);

  nb::class_<OneTrees>(module, "OneTrees")
      .def(
          "__init__",
          [](OneTrees* self, const Costs& costs) {
            require(costs.size() >= 3, "a 1-tree needs three nodes");
            without_gil([&] { new (self) OneTrees(costs); });
          },
          "costs"_a, nb::keep_alive<1, 2>())
      .def_prop_ro("link_count", &OneTrees::link_count)
      .def("complete", &complete_tree, "penalties"_a, "neighbours"_a, "deadline"_a)
      .def("remember", &remember, "lists"_a)
      .def("sparse", &sparse_tree, "penalties"_a)
      .def("alpha_nearest", &alpha_nearest, "penalties"_a, "count"_a);

  nb::class_<Population>(module, "Population")
      .def(nb::init<const Costs&, const Candidates&, int, std::uint64_t, int>(), "costs"_a, "candidates"_a,
           "repair_depth"_a, "seed"_a, "threads"_a, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("__len__", &Population::size)
      .def("lengths", &lengths)
      .def(
          "tour", [](const Population& self, int index) { return to_array(self.member(index).ring.order()); },
          "index"_a)
      .def(
          "add", [](Population& self, InVector<Node> tour) { self.add(to_vector(tour)); }, "tour"_a)
      .def("grow", &grow, "count"_a, "candidates"_a, nb::kw_only(), "noise"_a, "guide"_a, "depth"_a,
           "kicks"_a, "enough"_a, "deadline"_a)
      .def("breed", &breed, nb::kw_only(), "share"_a, "scan_limit"_a, "patience"_a, "deadline"_a,
           ReleaseGil());
}
