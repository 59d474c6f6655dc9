#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "model/arrays.hpp"
#include "published/moves.hpp"

using namespace nb::literals;
using namespace tw;
using namespace tw::published;

namespace {

using Relinked = std::pair<OutArray<Node>, std::optional<OutArray<Node>>>;

// Below this many steps, handing the GIL over takes longer than the work.
constexpr std::size_t kBriefWork = 20'000;

template <class Work>
auto linear(std::size_t steps, Work&& work) {
  return steps < kBriefWork ? work() : without_gil(work);
}

int size_of(const InVector<Node>& tour) {
  require(tour.shape(0) > 0 && tour.shape(0) <= (1 << 28), "a tour is empty or too long");
  return static_cast<int>(tour.shape(0));
}

std::vector<Node> nodes_of(const InMatrix<Node>& rows, std::size_t size) {
  std::vector<Node> nodes(rows.data(), rows.data() + rows.size());
  for (Node node : nodes)
    require(node >= 0 && static_cast<std::size_t>(node) < size, "a node is out of range");
  return nodes;
}

OutArray<Node> best_paths(const Costs& costs, InMatrix<Node> rows, const Deadline& deadline) {
  const std::size_t width = rows.shape(1);
  require(width >= 2 && width <= kMostInnerNodes + 2, "a row has two ends and at most 15 nodes between");
  require(width <= static_cast<std::size_t>(costs.size()) + 1, "a row is longer than a tour");
  std::vector<Node> nodes = nodes_of(rows, costs.size());
  without_gil([&] { shorten_paths(costs, nodes, static_cast<int>(width), deadline); });
  return to_array(std::move(nodes), width);
}

OutArray<Node> inserted(const Costs& costs, Node first, const Deadline& deadline) {
  require(first >= 0 && first < costs.size(), "the first node is out of range");
  return to_array(without_gil([&] { return nearest_insertion(costs, first, deadline); }));
}

template <auto Descend>
OutArray<Node> descended(const Costs& costs, InVector<Node> tour, bool to_the_end, const Deadline& deadline) {
  Order order = to_order(tour, costs.size());
  without_gil([&] { Descend(costs, order, to_the_end, deadline); });
  return to_array(std::move(order));
}

Relinked relinked(const Costs& costs, InVector<Node> origin, InVector<Node> goal, int exchanges, Cost record,
                  const Deadline& deadline) {
  const Order from = to_order(origin, costs.size()), to = to_order(goal, costs.size());
  require(from[0] == to[0], "the tours must have the same first node");
  Relinking walk = without_gil([&] { return relink(costs, from, to, exchanges, record, deadline); });
  if (!walk.best) return {to_array(std::move(walk.last)), std::nullopt};
  return {to_array(std::move(walk.last)), to_array(std::move(*walk.best))};
}

OutArray<Node> transposed(InVector<Node> tour, InMatrix<Node> pairs) {
  require(pairs.shape(1) == 2, "transpositions are pairs");
  Order order = to_order(tour, size_of(tour));
  const std::vector<Node> nodes = nodes_of(pairs, order.size());
  linear(order.size() + nodes.size(), [&] { transpose(order, nodes); });
  return to_array(std::move(order));
}

OutArray<Node> difference(InVector<Node> goal, InVector<Node> origin) {
  const Order to = to_order(goal, size_of(goal)), from = to_order(origin, size_of(goal));
  return to_array(linear(to.size(), [&] { return transpositions(from, to); }), 2);
}

OutArray<Node> recombined(InVector<Node> mother, InVector<Node> father, int children, std::uint64_t seed) {
  const Order first = to_order(mother, size_of(mother)), second = to_order(father, size_of(mother));
  const std::size_t cells = first.size() * children;
  require(children >= 0 && cells <= (1 << 28), "the number of children is out of range");
  return to_array(linear(cells, [&] { return recombine(first, second, children, Random(seed)); }),
                  first.size());
}

OutArray<Node> mutated(InMatrix<Node> brood, double rate, std::uint64_t seed) {
  const std::size_t size = brood.shape(1);
  require(size > 0 && size <= (1 << 28), "a tour is empty or too long");
  std::vector<Node> nodes = nodes_of(brood, size);
  linear(nodes.size(), [&] { mutate(nodes, static_cast<int>(size), rate, Random(seed)); });
  return to_array(std::move(nodes), size);
}

OutArray<Cost> lengths(const Costs& costs, InMatrix<Node> tours) {
  const std::size_t size = costs.size();
  require(tours.shape(1) == size, "the tours have the wrong length");
  const std::vector<Node> nodes = nodes_of(tours, size);
  std::vector<Cost> values;
  linear(nodes.size(), [&] {
    for (auto row = nodes.begin(); row != nodes.end(); row += size)
      values.push_back(costs.length(Order(row, row + size)));
  });
  return to_array(std::move(values));
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");
  module.def("best_paths", &best_paths, "costs"_a, "rows"_a, "deadline"_a);
  module.def("nearest_insertion", &inserted, "costs"_a, "first"_a, "deadline"_a);
  module.def("inverted", &descended<invert>, "costs"_a, "tour"_a, "to_the_end"_a, "deadline"_a);
  module.def("relocated", &descended<relocate>, "costs"_a, "tour"_a, "to_the_end"_a, "deadline"_a);
  module.def("relinked", &relinked, "costs"_a, "origin"_a, "goal"_a, "exchanges"_a, "record"_a, "deadline"_a);
  module.def("transposed", &transposed, "tour"_a, "pairs"_a);
  module.def("difference", &difference, "goal"_a, "origin"_a);
  module.def("recombined", &recombined, "mother"_a, "father"_a, "children"_a, "seed"_a);
  module.def("mutated", &mutated, "brood"_a, "rate"_a, "seed"_a);
  module.def("lengths", &lengths, "costs"_a, "tours"_a);
}
