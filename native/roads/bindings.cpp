#include <nanobind/stl/tuple.h>

#include "model/arrays.hpp"
#include "roads/hierarchy.hpp"
#include "roads/timed_roads.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

using Reals = InVector<double>;
using Nodes = InVector<Node>;
using Rows = InMatrix<double>;

Node whole(double value, double end) {
  require(value >= 0 && value < end, "a number is out of range");
  return static_cast<Node>(value);
}

// Each drive's cost; rows of its source, its target and its number of vertices; and those vertices.
std::tuple<OutArray<double>, OutArray<Node>, OutArray<Node>> to_arrays(const std::vector<Trace>& traces) {
  std::vector<double> costs;
  std::vector<Node> ends, vertices;
  for (const Trace& trace : traces) {
    costs.push_back(trace.cost);
    ends.insert(ends.end(), {trace.source, trace.target, static_cast<Node>(trace.vertices.size())});
    vertices.insert(vertices.end(), trace.vertices.begin(), trace.vertices.end());
  }
  return {to_array(std::move(costs)), to_array(std::move(ends), 3), to_array(std::move(vertices))};
}

std::vector<End> to_ends(const Metric& metric, const Rows& rows, int owners) {
  require(rows.shape(1) == 3 && owners >= 0, "an end is an owner, a vertex and a cost");
  std::vector<End> ends(rows.shape(0));
  for (std::size_t i = 0; i < ends.size(); ++i) {
    ends[i] = {whole(rows(i, 0), owners), whole(rows(i, 1), metric.size()), rows(i, 2)};
    require(ends[i].cost >= 0 && (i == 0 || ends[i - 1].owner <= ends[i].owner), "the ends are not sound");
  }
  return ends;
}

void build_roads(TimedRoads* roads, Nodes first, Nodes head, Reals delay, Reals fixed, Nodes vertex_link,
                 Nodes link_first, Reals own, Reals seconds, Nodes segments, Reals times, Reals values) {
  require(times.shape(0) == segments.shape(0) && values.shape(0) == segments.shape(0),
          "each change has a segment, a time and a value");
  std::vector<Change> changes(segments.shape(0));
  for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = {segments(i), times(i), values(i)};
  new (roads) TimedRoads({to_vector(first), to_vector(head)}, {to_vector(delay), to_vector(fixed)},
                         to_vector(vertex_link), to_vector(link_first), to_vector(own), to_vector(seconds),
                         std::move(changes));
}

auto search(const TimedRoads& roads, Rows leave, Rows arrive, int owners, int wanted, double slack,
            bool trace) {
  require(owners >= 0 && owners <= 1 << 24 && slack >= 0 && slack <= 1e15, "the search is out of range");
  require(leave.shape(1) == 4, "a start is a link, a point, a time and whether it must move");
  require(arrive.shape(1) == 3, "a spot is an owner, a link and a point");
  std::vector<Start> starts(leave.shape(0));
  for (std::size_t i = 0; i < starts.size(); ++i) {
    starts[i] = {whole(leave(i, 0), 2e9), leave(i, 1), leave(i, 2), leave(i, 3) != 0};
    require(roads.holds(starts[i].link, starts[i].point) && starts[i].time >= -1e15, "a start is not sound");
  }
  std::vector<Spot> spots(arrive.shape(0));
  for (std::size_t i = 0; i < spots.size(); ++i) {
    spots[i] = {whole(arrive(i, 0), owners), whole(arrive(i, 1), 2e9), arrive(i, 2)};
    require(roads.holds(spots[i].link, spots[i].point), "a spot is not on its link");
  }
  return to_arrays(without_gil([&] { return roads.search(starts, spots, owners, wanted, slack, trace); }));
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");

  module.def(
      "contract",
      [](Nodes first, Nodes head, Nodes order) {
        Shortcuts rows =
            without_gil([&] { return contract({to_vector(first), to_vector(head)}, to_vector(order)); });
        return std::tuple{to_array(std::move(rows.first)), to_array(std::move(rows.upward)),
                          to_array(std::move(rows.head))};
      },
      "first"_a, "head"_a, "order"_a);

  nb::class_<Contraction>(module, "Contraction")
      .def(
          "__init__",
          [](Contraction* shape, Nodes first, Nodes head, Nodes order, Nodes rows, Nodes upward, Nodes ends) {
            without_gil([&] {
              new (shape) Contraction({to_vector(first), to_vector(head)}, to_vector(order),
                                      {to_vector(rows), to_vector(upward), to_vector(ends)});
            });
          },
          "first"_a, "head"_a, "order"_a, "rows"_a, "upward"_a, "ends"_a);

  nb::class_<Metric>(module, "Metric")
      .def(nb::init<const Contraction&>(), "shape"_a, nb::keep_alive<1, 2>())
      .def(
          "__init__",
          [](Metric* metric, const Contraction& shape, Reals arc_weights, Reals weights) {
            without_gil([&] { new (metric) Metric(shape, to_vector(arc_weights), to_vector(weights)); });
          },
          "shape"_a, "arc_weights"_a, "weights"_a, nb::keep_alive<1, 2>())
      .def("weights", [](const Metric& metric) { return to_array(std::vector(metric.weights())); })
      .def(
          "customize",
          [](Metric& metric, Reals weights) {
            without_gil([&] { metric.customize(weights.data(), weights.shape(0)); });
          },
          "weights"_a)
      .def(
          "table",
          [](Metric& metric, Rows sources, Rows targets, int rows, int columns) {
            return to_array(without_gil([&] {
              return metric.table(to_ends(metric, sources, rows), to_ends(metric, targets, columns), rows,
                                  columns);
            }));
          },
          "sources"_a, "targets"_a, "rows"_a, "columns"_a)
      .def(
          "paths",
          [](Metric& metric, Rows sources, Rows targets, int count) {
            return to_arrays(without_gil([&] {
              return metric.paths(to_ends(metric, sources, count), to_ends(metric, targets, count), count);
            }));
          },
          "sources"_a, "targets"_a, "count"_a);

  nb::class_<TimedRoads>(module, "TimedRoads")
      .def("__init__", &build_roads, "first"_a, "head"_a, "delay"_a, "fixed"_a, "vertex_link"_a,
           "link_first"_a, "own"_a, "seconds"_a, "segments"_a, "times"_a, "values"_a)
      .def("search", &search, "leave"_a, "arrive"_a, "owners"_a, "wanted"_a, "slack"_a, "trace"_a);
}
