#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "model/arrays.hpp"
#include "search/assignment.hpp"
#include "search/population.hpp"
#include "search/regional_tour.hpp"
#include "search/subset_table.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

OutArray<Node> curve_order(const Costs& costs) {
  require(costs.has_points(), "only points lie on a curve");
  Order nodes(costs.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return to_array(without_gil([&] { return KdTree(costs, nodes).curve(); }));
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
                              std::uint64_t seed, const Deadline& deadline) {
  Ring ring(to_order(tour, costs.size()));
  without_gil([&] {
    LinKernighan search(costs, candidates, depth);
    if (descend)
      for (Node node : ring.order()) search.activate(node);
    search.descend(ring, deadline);
    Random random(seed);
    kick_repeatedly(costs, search, ring, {kicks, long_share, target}, random, deadline);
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

OutArray<int> positions(const RegionalTour& regional, InVector<Node> nodes) {
  std::vector<int> values;
  for (Node node : to_vector(nodes)) {
    require(node >= 0 && node < regional.ring().size(), "a node is out of range");
    values.push_back(regional.ring().position(node));
  }
  return to_array(std::move(values));
}

Cost sew(RegionalTour& regional, const Costs& region, InVector<Node> nodes, InVector<Node> before,
         InVector<Node> after) {
  return without_gil(
      [&] { return regional.sew(region, to_vector(nodes), to_vector(before), to_vector(after)); });
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");

  nb::class_<Candidates>(module, "Candidates")
      .def(nb::init<const Costs&, int, int, int>(), "costs"_a, "nearest"_a, "per_quadrant"_a, "threads"_a = 1,
           ReleaseGil())
      .def(nb::init<const Costs&, int, int, int, const Deadline&>(), "costs"_a, "nearest"_a, "per_quadrant"_a,
           "threads"_a, "deadline"_a, ReleaseGil())
      .def("make_mutual", &Candidates::make_mutual, "costs"_a, "extra"_a, ReleaseGil())
      .def("of", &candidates_of, "node"_a);

  module.def("curve_order", &curve_order, "costs"_a);
  module.def("shortest_by_subsets", &shortest_by_subsets, "matrix"_a, "deadline"_a);
  module.def("assignment", &assignment, "costs"_a, "deadline"_a);
  module.def("greedy_tour", &greedy_tour, "costs"_a, "candidates"_a, "guide"_a);
  module.def("chained_search", &chained_search, "costs"_a, "candidates"_a, "tour"_a, nb::kw_only(),
             "descend"_a, "depth"_a, "kicks"_a, "long_share"_a, "target"_a, "seed"_a, "deadline"_a);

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

  nb::class_<RegionalTour>(module, "RegionalTour")
      .def(
          "__init__",
          [](RegionalTour* self, const Costs& costs, const Candidates& candidates, InVector<Node> tour) {
            new (self) RegionalTour(costs, candidates, to_vector(tour));
          },
          "costs"_a, "candidates"_a, "tour"_a, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("tour", [](const RegionalTour& self) { return to_array(self.ring().order()); })
      .def("mend", &RegionalTour::mend, "depth"_a, "deadline"_a, ReleaseGil())
      .def("positions", &positions, "nodes"_a)
      .def("sew", &sew, "region"_a, "nodes"_a, "before"_a, "after"_a);
}
