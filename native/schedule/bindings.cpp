#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>

#include "schedule/annealing.hpp"
#include "schedule/arguments.hpp"
#include "schedule/beam.hpp"
#include "schedule/pinned.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

using Triple = std::array<double, 3>;

std::vector<Stop> to_stops(const InMatrix<double>& rows, const InMatrix<double>& windows) {
  require(rows.shape(1) == 5, "a stop is its service, charge, value and prize, and whether it is optional");
  require(windows.shape(1) == 3, "a window is its stop, its opening and its closing");
  std::vector<Stop> stops;
  for (std::size_t i = 0; i < rows.shape(0); ++i) {
    for (int column = 0; column < 4; ++column)
      require(std::isfinite(rows(i, column)), "a stop's figure is not finite");
    require(rows(i, 0) >= 0 && rows(i, 2) >= 0, "a service or a value is negative");
    stops.push_back({{-kNever, kNever}, rows(i, 0), rows(i, 1), rows(i, 2), rows(i, 3), rows(i, 4) != 0, {}});
  }
  for (std::size_t i = 0; i < windows.shape(0); ++i) {
    require(windows(i, 0) >= 0 && windows(i, 0) < stops.size(), "a window's stop is out of range");
    Stop& stop = stops[static_cast<std::size_t>(windows(i, 0))];
    const Window window{windows(i, 1), windows(i, 2)};
    require(window.opens <= window.closes && window.opens < kNever && window.closes > -kNever &&
                (stop.windows.empty() || stop.hours.closes < window.opens),
            "the windows are not in order");
    stop.windows.push_back(window), stop.hours = {stop.windows.front().opens, window.closes};
  }
  for (Stop& stop : stops)
    if (stop.windows.size() == 1) stop.windows.clear();
  return stops;
}

void make_day(Day* self, InMatrix<double> costs, const TimedTable* table, double no_way, double pace,
              double depart, double grace, InMatrix<double> rows, InMatrix<double> windows,
              InMatrix<Node> pairs, Triple rest, int measure, Triple goal) {
  const int size = static_cast<int>(rows.shape(0));
  require(size >= 2 && costs.shape(0) == rows.shape(0) && costs.shape(1) == rows.shape(0),
          "each pair needs a cost");
  require(std::all_of(costs.data(), costs.data() + costs.size(),
                      [&](double cost) { return std::abs(cost) <= no_way; }),
          "a cost is out of range");
  require(!table || table->size() == size, "the table has the wrong size");
  require(measure >= 0 && measure <= static_cast<int>(Measure::Driving), "no such measure");
  require(std::isfinite(no_way + pace + depart + grace) && pace >= 0, "a time is out of range");
  require(rest[0] == 0 || (pace > 0 && rest[1] <= rest[2] && depart <= rest[2]), "the rest cannot be taken");
  require(pairs.shape(1) == 2, "a pair has two stops");
  std::vector<Stop> stops = to_stops(rows, windows);
  require(!stops.front().optional && !stops.back().optional, "an end is optional");
  std::vector<std::array<Node, 2>> ordered(pairs.shape(0));
  for (std::size_t i = 0; i < ordered.size(); ++i) {
    ordered[i] = {pairs(i, 0), pairs(i, 1)};
    for (Node node : ordered[i])
      require(node > 0 && node < size - 1, "a pair's stop is not between the ends");
    require(!stops[pairs(i, 0)].optional || stops[pairs(i, 1)].optional, "a stop needs an optional one");
  }
  Precedence precedence(size, ordered);
  require(!std::count(precedence.possible.begin(), precedence.possible.end(), 0), "the pairs form a cycle");
  new (self) Day{costs.data(),
                 table,
                 no_way,
                 pace,
                 depart,
                 grace,
                 std::move(stops),
                 std::move(precedence),
                 {rest[0], {rest[1], rest[2]}},
                 {static_cast<Measure>(measure), goal[0], goal[1], goal[2]}};
}

Order to_visits(const Day& day, const InVector<Node>& array, bool in_turn = true) {
  require_within(array, 0, day.end(), "a stop is out of range");
  const Order order = to_vector(array);
  require(order.size() >= 2 && order.front() == 0 && order.back() == day.end(),
          "an order runs from end to end");
  std::vector<char> done(day.size());
  for (Node node : order) {
    for (Node first : day.precedence.before[node]) require(done[first] || !in_turn, "a stop comes too soon");
    require(!std::exchange(done[node], 1), "a stop is visited twice");
  }
  for (Node node = 0; node < day.size(); ++node)
    require(done[node] || day.stops[node].optional, "a stop is missing");
  return order;
}

// The neighbours of a day, which they keep alive.
struct Search {
  Search(const Day& day, int followers, int nearby) : day(day), neighbours(day, followers, nearby) {}

  const Day& day;
  Neighbours neighbours;
};

OutArray<Node> anneal(const Search& search, InVector<Node> array, double hot, double cold,
                      std::array<double, 4> weights, double most_breach, bool warp, double rebuild_share,
                      int most_removed, int span, std::pair<int, int> kept, double work, std::uint64_t seed,
                      const Deadline& deadline) {
  const auto [spend, busy, breach, shortfall] = weights;
  require(hot > 0 && cold > 0 && spend >= 0 && busy >= 0 && spend + busy * search.day.pace > 0 &&
              breach > 0 && most_breach >= breach,
          "a temperature or a weight is out of range");
  require(rebuild_share >= 0 && rebuild_share <= 1 && most_removed > 0 && span >= 4 && work > 0,
          "the plan is out of range");
  require(work < kNever || deadline.remaining() < kNever, "the run would never end");
  const Order order = to_visits(search.day, array);
  require(
      kept.first >= 0 && kept.second >= 0 && kept.first + 1 < static_cast<int>(order.size()) - kept.second,
      "no stop is left to change");
  const Annealing plan{hot,          cold, {spend, busy, breach, shortfall},
                       most_breach,  warp, rebuild_share,
                       most_removed, span, kept.first,
                       kept.second,  work};
  return to_array(
      without_gil([&] { return Annealer(search.day, search.neighbours, order, plan, seed).run(deadline); }));
}

OutArray<Node> anneal_round_pins(const Day& day, InVector<Node> array, InVector<Node> free, double hot,
                                 double cold, long moves, std::uint64_t seed, const Deadline& deadline) {
  const Order order = to_visits(day, array, false);
  require_within(free, 1, static_cast<int>(order.size()) - 2, "a free place is not between the ends");
  require(hot > 0 && cold > 0, "a temperature is out of range");
  PinnedAnnealer annealer(day, to_vector(free), seed);
  return to_array(without_gil([&] { return annealer.run(order, hot, cold, moves, deadline); }));
}

std::pair<OutArray<Node>, double> beam(const Day& day, InMatrix<double> quickest, double late, double loss,
                                       double haste, std::size_t width, const Deadline& deadline) {
  require(late >= 0 && width > 0 && width < 1 << 28, "the lateness or the width is out of range");
  require(!day.timed() || quickest.size() == day.stops.size() * day.stops.size(), "each pair needs a time");
  BeamResult found =
      without_gil([&] { return Beam(day, quickest.data(), {late, loss}, haste).search(width, deadline); });
  return {to_array(std::move(found.order)), found.bound};
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");
  bind_table(module);

  nb::class_<Day>(module, "DayKernel")
      .def("__init__", &make_day, "costs"_a.noconvert(), "table"_a.none(), "no_way"_a, "pace"_a, "depart"_a,
           "grace"_a, "stops"_a, "windows"_a, "pairs"_a, "rest"_a, "measure"_a, "goal"_a,
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def(
          "outcome",
          [](const Day& day, InVector<Node> order) {
            const auto [excess, late, shortfall, loss, spend, travel] = day.outcome(to_visits(day, order));
            return std::array{excess, late, shortfall, loss, spend, travel};
          },
          "order"_a)
      .def("quickest",
           [](const Day& day) {
             return to_array(without_gil([&] { return quickest_times(day); }), day.size());
           })
      .def("anneal_round_pins", &anneal_round_pins, "order"_a, "free"_a, "hot"_a, "cold"_a, "moves"_a,
           "seed"_a, "deadline"_a)
      .def("beam", &beam, "quickest"_a, "late"_a, "loss"_a, "haste"_a, "width"_a, "deadline"_a);

  nb::class_<Search>(module, "Annealer")
      .def(
          "__init__",
          [](Search* self, const Day& day, int followers, int nearby) {
            require(followers > 0 && nearby > 0, "each stop needs neighbours");
            without_gil([&] { return new (self) Search(day, followers, nearby); });
          },
          "day"_a, "followers"_a, "nearby"_a, nb::keep_alive<1, 2>())
      .def("anneal", &anneal, "order"_a, "hot"_a, "cold"_a, "weights"_a, "most_breach"_a, "warp"_a,
           "rebuild_share"_a, "most_removed"_a, "span"_a, "kept"_a, "work"_a, "seed"_a, "deadline"_a);
}
