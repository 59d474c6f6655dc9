#include "schedule/arguments.hpp"
#include "schedule/timed_table.hpp"

using namespace nb::literals;

namespace tw {
namespace {

void require_time(double time) { require(std::abs(time) <= 1e15, "a time is out of range"); }

Order to_path(const TimedTable& table, const InVector<Node>& array) {
  Order order = to_order(array, table.size());
  require(order.front() == 0 && order.back() == table.size() - 1,
          "an order runs from the first stop to the last");
  return order;
}

// Seconds between the places of an order, each left at its own departure, with the service on arrival.
OutArray<double> durations(const TimedTable& table, InVector<Node> array, Reals departures) {
  const Order order = to_path(table, array);
  require(departures.shape(0) == order.size(), "each stop needs a departure");
  std::vector<double> seconds;
  seconds.reserve(order.size() * order.size());
  for (std::size_t from = 0; from < order.size(); ++from)
    for (Node to : order)
      seconds.push_back(table.served(order[from], to, departures(from)) - departures(from));
  return to_array(std::move(seconds), order.size());
}

}  // namespace

void bind_table(nb::module_& module) {
  nb::class_<TimedTable>(module, "TimedTable")
      .def(
          "__init__",
          [](TimedTable* table, InVector<std::int64_t> first, Reals departures, Reals arrivals,
             Reals service) {
            new (table)
                TimedTable(to_vector(first), to_vector(departures), to_vector(arrivals), to_vector(service));
          },
          "first"_a, "departures"_a, "arrivals"_a, "service"_a)
      .def_prop_ro("size", &TimedTable::size)
      .def(
          "arrival",
          [](const TimedTable& table, Node from, Node to, double time) {
            require(from >= 0 && from < table.size() && to >= 0 && to < table.size(),
                    "a stop is out of range");
            return table.arrival(from, to, time);
          },
          "origin"_a, "destination"_a, "time"_a)
      .def("durations", &durations, "order"_a, "departures"_a)
      .def(
          "finish",
          [](const TimedTable& table, InVector<Node> order, double depart) {
            return table.finish(to_path(table, order), depart);
          },
          "order"_a, "depart"_a)
      .def(
          "best_order",
          [](const TimedTable& table, double depart, InVector<Node> stop_of, const Deadline& deadline) {
            require_time(depart);
            return to_array(
                without_gil([&] { return table.best_order(depart, to_vector(stop_of), deadline); }));
          },
          "depart"_a, "stop_of"_a, "deadline"_a)
      .def(
          "descend",
          [](const TimedTable& table, InVector<Node> order, double depart, int low, int high, int reach,
             const Deadline& deadline) {
            require_time(depart);
            require(low >= 0 && high <= table.size() && reach >= 0, "the places are out of range");
            return to_array(without_gil(
                [&] { return table.descend(to_path(table, order), depart, low, high, reach, deadline); }));
          },
          "order"_a, "depart"_a, "low"_a, "high"_a, "reach"_a, "deadline"_a);
}

}  // namespace tw
