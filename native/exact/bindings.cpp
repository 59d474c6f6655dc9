#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "exact/arguments.hpp"
#include "exact/enumeration.hpp"
#include "exact/path_bound.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

std::tuple<OutArray<Node>, OutArray<Node>, bool> enumerate_tours(InMatrix<Cost> matrix, Cost ceiling,
                                                                 bool prune, const Deadline& deadline) {
  Enumeration enumeration(to_table(matrix), ceiling, prune, deadline);
  const bool finished = without_gil([&] { return enumeration.run(); });
  return {to_array(std::move(enumeration.shortest)), to_array(std::move(enumeration.longest)), finished};
}

std::pair<Cost, OutArray<Cost>> bound_path(InMatrix<Cost> matrix, bool symmetric, Node first,
                                           InVector<Node> rest, InVector<Cost> penalties, Cost goal,
                                           int rounds) {
  const Table table = to_table(matrix);
  require(table.size <= PathBound::kMostNodes && rounds > 0, "too many nodes, or no rounds");
  require(first >= 0 && first < table.size, "the first node is out of range");
  require(rest.shape(0) > 0 && rest.shape(0) < matrix.shape(0), "the rest has the wrong size");
  require(penalties.shape(0) == 2 * matrix.shape(0), "each node needs two penalties");
  require_within(rest, 1, table.size - 1, "a node is out of range");
  require_within(penalties, -PathBound::kLargest, PathBound::kLargest, "a penalty is too large");
  PathBound bound(table, symmetric, first, to_vector(rest), to_vector(penalties));
  const Cost value = without_gil([&] { return bound.ascend(goal, rounds); });
  return {value, to_array(std::move(bound.best_penalties))};
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");
  module.def("enumerate_tours", &enumerate_tours, "matrix"_a, "ceiling"_a, "prune"_a, "deadline"_a);
  module.def("bound_path", &bound_path, "matrix"_a, "symmetric"_a, "first"_a, "rest"_a, "penalties"_a,
             "goal"_a, "rounds"_a);

  bind_cuts(module);
}
