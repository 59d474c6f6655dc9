// Orders of stops when the time between two stops depends on the departure.
//
// Contract: each ordered pair has a piecewise linear arrival function. A repeated departure is a jump, at
// which the lower value holds; outside the given departures the duration stays as at the nearest one. An
// order runs from stop 0 to the last stop, and each stop's service passes before it is left.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "model/basics.hpp"
#include "model/deadline.hpp"

namespace tw {

class TimedTable {
 public:
  // The points of the pair (i, j) are those from first[i * size + j] up to the next pair's.
  TimedTable(std::vector<std::int64_t> first, std::vector<double> departures, std::vector<double> arrivals,
             std::vector<double> service);

  int size() const { return static_cast<int>(service_.size()); }

  // The time at which `to` has been served, on leaving `from` at `time`.
  double served(Node from, Node to, double time) const { return arrival(from, to, time) + service_[to]; }

  double arrival(Node from, Node to, double time) const {
    const std::size_t pair = static_cast<std::size_t>(from) * service_.size() + to;
    const double* begin = departures_.data() + first_[pair];
    const double* end = departures_.data() + first_[pair + 1];
    // As std::lower_bound, but with no branch to mispredict.
    const double* next = begin;
    for (std::ptrdiff_t count = end - begin; count > 1; count -= count / 2)
      next += (next[count / 2 - 1] < time) * (count / 2);
    next += *next < time;
    const std::size_t at = (next == end ? next - 1 : next) - departures_.data();
    const double slope = next == begin || next == end
                             ? 1.0
                             : (arrivals_[at] - arrivals_[at - 1]) / (departures_[at] - departures_[at - 1]);
    return arrivals_[at] + (time - departures_[at]) * slope;
  }

  double finish(const Order& order, double depart) const;

  // The best order, provided that leaving later never arrives earlier; empty if the deadline passes.
  // Idea: of all ways to serve one set of stops and end at one stop, only the earliest can matter
  // (Malandraki and Dial 1996). Cost: O(2^n n^2) time and O(2^n n) memory.
  // Places that stand for one stop are alternatives, and the order has one of them.
  Order best_order(double depart, const std::vector<Node>& stop_of, const Deadline& deadline) const;

  // Reverses stretches and moves blocks of up to three stops, each within `reach` places, until none helps.
  // Only moves that touch places `low` to `high`, or places changed since, are tried.
  // Idea: a move can help only if the first stop after it is served sooner, so pricing it costs O(reach).
  Order descend(Order order, double depart, int low, int high, int reach, const Deadline& deadline) const;

 private:
  std::vector<std::int64_t> first_;
  std::vector<double> departures_, arrivals_, service_;
};

}  // namespace tw
