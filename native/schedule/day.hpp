// One vehicle's day: stops with hours, an order among some of them, a rest, and what makes one day better.
//
// Contract: an order runs from stop 0 to the last stop, and may leave out optional ones. Service starts in
// the first window that has not closed, and a stop is late by the time since its last one did. The rest is
// taken at a stop, before or after its service, unless the day is over before the rest could begin.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>

#include "schedule/precedence.hpp"
#include "schedule/timed_table.hpp"

namespace tw {

constexpr double kNever = std::numeric_limits<double>::infinity();

struct Window {
  double opens, closes;
};

struct Stop {
  Window hours;                 // From the first opening to the last closing.
  double service;               // Time.
  double charge, value, prize;  // Spent by a visit, lost without one, and counted towards the quota.
  bool optional;
  std::vector<Window> windows;  // If there are several.
};

struct Rest {
  double length = 0;
  Window start{};
};

// What the goal spends. Driving is travel where that depends on the time of day.
enum class Measure { Travel, Finish, Duration, Driving };

struct Goal {
  Measure measure;
  double spend_weight;  // In the loss, beside the values of the stops left out.
  double budget, quota;
};

// On leaving a stop, after setting out as early as possible.
struct Clock {
  double time, late;
  double busy;   // Time spent other than in waiting.
  double slack;  // How much later the day could have begun, with no more lateness.
};

struct Way {
  Clock clock;
  bool rested;
};

// The best way to have come so far without the rest, and with it. One that cannot be has no time.
struct Clocks {
  Clock tired, rested;
};

// What does not depend on the clock.
struct Sums {
  double travel = 0, charge = 0, forgone = 0, prize = 0;
};

// Each figure counts only where those before it are equal.
struct Outcome {
  double excess = kNever, late = 0, shortfall = 0, loss = 0, spend = 0, travel = 0;

  bool beats(const Outcome& other) const {
    for (const auto figure : {&Outcome::excess, &Outcome::late, &Outcome::shortfall, &Outcome::loss,
                              &Outcome::spend, &Outcome::travel}) {
      const double mine = this->*figure, theirs = other.*figure;
      if (std::abs(mine - theirs) > 1e-12 * std::min(std::abs(mine), std::abs(theirs))) return mine < theirs;
    }
    return false;
  }
};

struct Day {
  int size() const { return static_cast<int>(stops.size()); }
  Node end() const { return size() - 1; }
  bool timed() const { return pace > 0; }
  bool rests() const { return rest.length > 0; }

  // With a table, the least that the link ever takes.
  double cost(Node from, Node to) const { return costs[static_cast<std::size_t>(from) * stops.size() + to]; }

  TW_INLINE double drive(Node from, Node to, double time) const {
    return table ? table->arrival(from, to, time) - time : cost(from, to) * pace;
  }

  Clocks set_out() const {
    const Clock clock{depart, 0, 0, std::max(0.0, stops[0].hours.closes - depart)},
        none{kNever, kNever, 0, 0};
    return rests() ? Clocks{clock, none} : Clocks{none, clock};
  }

  const Window& window_at(Node node, double time) const {
    for (const Window& window : stops[node].windows)
      if (time <= window.closes + grace) return window;
    return stops[node].hours;
  }

  // Waits for the window, and spends `length` there. Under `warp`, lateness does not carry over to later
  // stops (Nagata, Braeysy and Dullaert 2010).
  TW_INLINE Clock stay(Clock clock, const Window& window, double length, bool warp = false) const {
    double start = std::max(clock.time, window.opens);
    clock.slack = std::min(clock.slack, std::max(window.closes, start) - depart - clock.busy);
    if (start > window.closes + grace)
      clock.late += start - window.closes, start = warp ? window.closes : start;
    return {start + length, clock.late, clock.busy + length, clock.slack};
  }

  TW_INLINE Clock driven(Clock clock, Node from, Node to) const {
    const double time = drive(from, to, clock.time);
    return {clock.time + time, clock.late, clock.busy + time, clock.slack};
  }

  TW_INLINE Clock served(Clock clock, Node node, bool warp) const {
    return stay(clock, window_at(node, clock.time), stops[node].service, warp);
  }

  bool may_rest(const Clock& clock) const { return clock.time <= rest.start.closes + grace; }
  Clock after_rest(const Clock& clock) const { return stay(clock, rest.start, rest.length); }

  TW_INLINE void advance(Clocks& clocks, Node from, Node to, bool warp) const {
    if (clocks.rested.time < kNever) clocks.rested = served(driven(clocks.rested, from, to), to, warp);
    if (clocks.tired.time < kNever) advance_tired(clocks, from, to, warp);
  }

  // Whether the day may end on this clock, without its rest.
  bool ends_before_rest(Clock& clock) const {
    clock.slack = std::min(clock.slack, rest.start.opens - depart - clock.busy);
    return clock.time <= rest.start.opens + grace;
  }

  double spend(const Clock& clock, const Sums& sums, bool rested) const {
    if (goal.measure == Measure::Travel) return sums.travel + sums.charge;
    if (goal.measure == Measure::Finish) return clock.time - depart;
    if (goal.measure == Measure::Driving) return clock.busy - (rested ? rest.length : 0);
    return std::max(clock.busy, clock.time - depart - clock.slack);
  }

  Outcome outcome(const Clock& clock, const Sums& sums, bool rested) const {
    const double spent = spend(clock, sums, rested), over = spent - goal.budget,
                 under = goal.quota - sums.prize;
    const bool forbidden = sums.travel >= no_way / 2 || (table && clock.busy >= no_way / 2);
    return {(forbidden ? no_way : 0) + (over > 1e-12 * goal.budget ? over : 0),
            clock.late,
            under > 1e-12 * goal.quota ? under : 0,
            sums.forgone + goal.spend_weight * spent,
            spent,
            sums.travel};
  }

  Outcome outcome(Clocks clocks, const Sums& sums) const {
    const Outcome rested = outcome(clocks.rested, sums, true);
    if (!ends_before_rest(clocks.tired) || !rests()) return rested;
    const Outcome tired = outcome(clocks.tired, sums, false);
    return tired.beats(rested) ? tired : rested;
  }

  Sums sums(const Order& order) const {
    Sums sums;
    std::vector<char> visited(size());
    for (std::size_t at = 0; at < order.size(); ++at) {
      visited[order[at]] = 1, sums.charge += stops[order[at]].charge, sums.prize += stops[order[at]].prize;
      if (at > 0) sums.travel += cost(order[at - 1], order[at]);
    }
    for (Node node = 0; node < size(); ++node) sums.forgone += visited[node] ? 0 : stops[node].value;
    return sums;
  }

  // With the best place for the rest, and the best window of each stop.
  Outcome outcome(const Order& order) const {
    std::vector<Way> ways{{rests() ? set_out().tired : set_out().rested, !rests()}}, next;
    for (std::size_t at = 1; at < order.size(); ++at, ways.swap(next), next.clear())
      for (const Way& way : ways)
        each_way(way, order[at - 1], order[at], kNever, [&](const Clock& clock, bool rested) {
          const Way found{clock, rested};
          const auto better = [&](const Way& other) { return dominates(other, found); };
          const auto worse = [&](const Way& other) { return dominates(found, other); };
          if ((!rested && !may_rest(clock)) || std::any_of(next.begin(), next.end(), better)) return;
          next.erase(std::remove_if(next.begin(), next.end(), worse), next.end()), next.push_back(found);
        });
    const Sums totals = sums(order);
    Outcome best;
    for (auto [clock, rested] : ways)
      if (rested || ends_before_rest(clock))
        if (const Outcome found = outcome(clock, totals, rested); found.beats(best)) best = found;
    return best;
  }

  // To have served a stop that is reached by `latest`, with the rest and without. Only for the time away can
  // a later window be the better one.
  template <class Visit>
  void each_way(const Way& way, Node from, Node to, double latest, Visit visit) const {
    const Stop& stop = stops[to];
    const auto serve = [&](const Clock& ready, bool rested) {
      if (ready.time > latest) return;
      visit(served(ready, to, false), rested);
      for (std::size_t at = 1; at < stop.windows.size() && goal.measure == Measure::Duration; ++at)
        if (ready.time <= stop.windows[at - 1].closes + grace)
          visit(stay(ready, stop.windows[at], stop.service), rested);
    };
    const Clock arrived = driven(way.clock, from, to);
    serve(arrived, way.rested);
    if (way.rested) return;
    serve(driven(after_rest(way.clock), from, to), true);
    if (may_rest(arrived)) serve(after_rest(arrived), true);
  }

  // Of two ways to have served the same stops.
  bool dominates(const Way& a, const Way& b) const {
    if (a.rested != b.rested || a.clock.time > b.clock.time || a.clock.late > b.clock.late) return false;
    if (goal.measure == Measure::Travel || goal.measure == Measure::Finish) return true;
    return a.clock.busy <= b.clock.busy &&
           (goal.measure == Measure::Driving || a.clock.slack >= b.clock.slack);
  }

  // Whether an order could have this link, if no stop is later than `most_late`.
  bool may_follow(Node from, Node to, double most_late) const {
    if (from == to || from == end() || to == 0 || !precedence.may_follow(from, to)) return false;
    const double leave = std::max(depart, stops[from].hours.opens) + stops[from].service;
    return cost(from, to) < no_way &&
           leave + cost(from, to) * pace <= stops[to].hours.closes + most_late + grace;
  }

  const double* costs;      // Borrowed.
  const TimedTable* table;  // Borrowed, if times depend on the departure.
  double no_way;            // The cost of a forbidden link: more than twice any order without one.
  double pace;              // Time for a unit of cost. Zero if the clock does not matter.
  double depart;
  double grace;  // Lateness up to this is only rounding.
  std::vector<Stop> stops;
  Precedence precedence;
  Rest rest;
  Goal goal;

 private:
  void advance_tired(Clocks& clocks, Node from, Node to, bool warp) const {
    const auto offer = [&](const Clock& ready) {
      const Clock clock = served(ready, to, warp);
      if (std::tie(clock.late, clock.time, clock.busy) <=
          std::tie(clocks.rested.late, clocks.rested.time, clocks.rested.busy))
        clocks.rested = clock;
    };
    const Clock arrived = driven(clocks.tired, from, to);
    if (may_rest(arrived)) offer(after_rest(arrived));
    if (table || !may_rest(arrived)) offer(driven(after_rest(clocks.tired), from, to));
    clocks.tired = served(arrived, to, warp);
    if (!may_rest(clocks.tired)) clocks.tired.time = clocks.tired.late = kNever;
  }
};

}  // namespace tw
