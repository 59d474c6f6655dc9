#include <nanobind/stl/pair.h>

#include "model/arrays.hpp"
#include "roads/timed_roads.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

using Reals = InVector<double>;

void require_time(double time) { require(std::abs(time) <= 1e15, "a time is out of range"); }

void build_roads(TimedRoads* roads, InVector<Node> arc_tail, InVector<Node> arc_head,
                 InVector<Node> link_first, Reals seconds, InVector<Node> segments, Reals times,
                 Reals values) {
  require(times.shape(0) == segments.shape(0) && values.shape(0) == segments.shape(0),
          "each change has a segment, a time and a value");
  std::vector<Change> changes(segments.shape(0));
  for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = {segments(i), times(i), values(i)};
  new (roads) TimedRoads(to_vector(arc_tail), to_vector(arc_head), to_vector(link_first), to_vector(seconds),
                         std::move(changes));
}

// Rows of owner, link and point.
std::vector<Spot> to_spots(const TimedRoads& roads, const InMatrix<double>& rows, int owners) {
  require(rows.shape(1) == 3, "a spot is an owner, a link and a point");
  std::vector<Spot> spots(rows.shape(0));
  for (std::size_t i = 0; i < spots.size(); ++i) {
    require(rows(i, 0) >= 0 && rows(i, 0) < owners && std::abs(rows(i, 1)) < 2e9, "a spot is out of range");
    spots[i] = {static_cast<Node>(rows(i, 0)), static_cast<Node>(rows(i, 1)), rows(i, 2)};
    require(roads.holds(spots[i]), "a spot is not on its link");
  }
  return spots;
}

std::pair<OutArray<double>, OutArray<double>> search(const TimedRoads& roads, InMatrix<double> leave,
                                                     InMatrix<double> arrive, int owners, int wanted,
                                                     double depart, double slack, bool trace) {
  require(owners >= 0 && owners <= 1 << 24 && slack >= 0, "the search is out of range");
  require_time(depart);
  require_time(slack);
  Arrivals found = without_gil([&] {
    return roads.search(to_spots(roads, leave, 1), to_spots(roads, arrive, owners), owners, wanted, depart,
                        slack, trace);
  });
  return {to_array(std::move(found.times)), to_array(std::move(found.spans), 2)};
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");

  nb::class_<TimedRoads>(module, "TimedRoads")
      .def("__init__", &build_roads, "arc_tail"_a, "arc_head"_a, "link_first"_a, "seconds"_a, "segments"_a,
           "times"_a, "values"_a)
      .def("search", &search, "leave"_a, "arrive"_a, "owners"_a, "wanted"_a, "depart"_a, "slack"_a,
           "trace"_a);
}
