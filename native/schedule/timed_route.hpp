// An order under change, with what it takes to price a change in constant time.
//
// Each place knows the clocks on leaving it, and a summary of the day from there on (Vidal, Crainic, Gendreau
// and Prins 2013). With one window a stop, fixed times and no rest, joining the two is exact. Otherwise it is
// an estimate, which `energy` corrects once the change is made. Only the places in focus are kept up to date,
// so that a change to a long order is as quick as one to a short order.
#pragma once

#include <numeric>

#include "schedule/day.hpp"

namespace tw {

// What a search minimises: the values forgone, plus each of these times its weight.
struct Weights {
  double spend, busy;
  double breach;     // Lateness, and spending past the budget.
  double shortfall;  // From the quota, as a multiple of the weight of a breach.
};

class TimedRoute {
 public:
  TimedRoute(const Day& day, const Order& first, Weights weights, bool warp)
      : weights(weights), places(day.size(), -1), day_(&day), warp_(warp) {
    assign(first);
  }

  void assign(const Order& other) {
    for (Node node : order) places[node] = -1;
    order = other, sums = day_->sums(order);
    focus(0, last());
  }

  // Only the stops between these two places may change.
  void focus(int from, int to) {
    low = 0, beyond_ = 0;
    legs.resize(order.size());
    clocks.resize(day_->timed() ? order.size() : 1), tails_.resize(clocks.size());
    clocks[0] = day_->set_out(), tails_.back() = {0, -kNever, kNever, -kNever};
    refresh(0, last());
    low = from, beyond_ = last() - to;
  }

  int last() const { return static_cast<int>(order.size()) - 1; }
  int high() const { return last() - beyond_; }
  bool whole() const { return low == 0 && beyond_ == 0; }

  // After the stops strictly between two places have changed.
  void refresh(int from, int to) {
    for (int at = from; at < to; ++at)
      places[order[at]] = at, legs[at] = day_->cost(order[at], order[at + 1]);
    places[order[to]] = to;
    retime(from, to);
  }

  void insert(Node node, int after) {
    const double to = day_->cost(order[after], node), from = day_->cost(node, order[after + 1]);
    sums.travel += to + from - legs[after], count(node, 1);
    order.insert(order.begin() + after + 1, node);
    legs[after] = to, legs.insert(legs.begin() + after + 1, from);
    if (day_->timed()) clocks.emplace_back(), tails_.insert(tails_.begin() + after + 1, Tail{});
    for (int at = after + 1; at <= last(); ++at) places[order[at]] = at;
    retime(after, after + 2);
  }

  // Their places have already been set to -1.
  void remove(const Order& nodes) {
    if (nodes.empty()) return;
    for (Node node : nodes) count(node, -1);
    const int old_high = high(), shift = static_cast<int>(nodes.size());
    int kept = low;
    for (int at = low + 1, previous = low; at <= last(); ++at) {
      if (places[order[at]] < 0) continue;
      double leg = legs[previous];
      if (previous + 1 < at) {
        leg = day_->cost(order[kept], order[at]);
        sums.travel += leg - std::accumulate(legs.begin() + previous, legs.begin() + at, 0.0);
      }
      legs[kept] = leg, order[++kept] = order[at], places[order[at]] = kept, previous = at;
    }
    order.resize(kept + 1), legs.resize(kept + 1);
    if (!day_->timed()) return;
    clocks.resize(kept + 1), tails_.erase(tails_.begin() + old_high - shift, tails_.begin() + old_high);
    retime(low, high());
  }

  void advance(Clocks& so_far, Node from, Node to) const { day_->advance(so_far, from, to, warp_); }

  // Of an order with these sums, that leaves a place on these clocks and goes on as this one does.
  TW_INLINE double energy(const Clocks& so_far, int place, const Sums& with) const {
    const Tail& tail = tails_[place];
    double least = kNever;
    if (so_far.rested.time < kNever) least = energy(joined(so_far.rested, tail, tail.latest, 0), with, true);
    if (so_far.tired.time < kNever) {
      if (Clock clock = joined(so_far.tired, tail, tail.latest, 0); day_->ends_before_rest(clock))
        least = std::min(least, energy(clock, with, false));
      else if (place < last())
        least = std::min(
            least, energy(joined(so_far.tired, tail, tail.latest_tired, day_->rest.length), with, true));
    }
    return least;
  }

  double energy() const { return day_->timed() ? energy(clocks[high()], high(), sums) : energy(sums); }
  double energy(const Sums& with) const { return energy(Clock{}, with, true); }

  // If it is `whole`. Under warp, an order is late if this says so, but by more.
  Outcome outcome() const { return day_->outcome(day_->timed() ? clocks.back() : clocks.front(), sums); }

  // The clock that the route most likely keeps.
  const Clock& clock(int place) const {
    const auto& [tired, rested] = clocks[place];
    return tired.time < kNever && tired.time <= tails_[place].latest_tired ? tired
           : rested.late <= tired.late                                     ? rested
                                                                           : tired;
  }

  double waiting_after(int place) const {
    const Clock &first = clock(place), &end = clock(high());
    return std::max(0.0, end.time - end.busy - first.time + first.busy);
  }

  // Without warp, being sooner at a place helps each late stop after it, which no summary shows.
  bool misjudges(int place) const { return !warp_ && clock(high()).late > clock(place).late; }

  double soonest(int place) const { return std::min(clocks[place].tired.time, clocks[place].rested.time); }
  double latest_leave(int place) const { return tails_[place].latest; }

  void count(Node node, int sign, Sums& in) const {
    const Stop& stop = day_->stops[node];
    in.charge += sign * stop.charge, in.prize += sign * stop.prize, in.forgone -= sign * stop.value;
  }

  Weights weights;
  Order order;
  std::vector<int> places;   // -1 for a stop that is left out.
  std::vector<double> legs;  // From each place to the next.
  std::vector<Clocks> clocks;
  Sums sums;
  int low = 0;
  std::int64_t work = 0;  // In about the time of looking up a cost.

 private:
  // The day after leaving a place.
  struct Tail {
    double busy, earliest;        // The day ends this much later, or at the earliest then.
    double latest, latest_tired;  // To leave with no more lateness, if the rest is taken or is still to come.
  };

  void count(Node node, int sign) { count(node, sign, sums); }

  TW_INLINE Clock joined(const Clock& clock, const Tail& tail, double latest, double rest) const {
    const double over = clock.time > latest + day_->grace ? clock.time - latest : 0;
    return {std::max(clock.time - over + tail.busy + rest, tail.earliest), clock.late + over,
            clock.busy + tail.busy + rest, std::min(clock.slack, latest + over - day_->depart - clock.busy)};
  }

  TW_INLINE double energy(const Clock& clock, const Sums& with, bool rested) const {
    const double spent = day_->spend(clock, with, rested);
    const double breach = clock.late + std::max(0.0, spent - day_->goal.budget) +
                          weights.shortfall * std::max(0.0, day_->goal.quota - with.prize);
    return with.forgone + weights.spend * spent + weights.busy * clock.busy + weights.breach * breach;
  }

  void retime(int from, int to) {
    work += to - from;
    if (!day_->timed()) return;
    Clocks so_far = clocks[from];
    for (int at = from, end = high(); at < end; ++at)
      advance(so_far, order[at], order[at + 1]), clocks[at + 1] = so_far;
    for (int at = (day_->table ? high() : to) - 1; at >= low; --at) tails_[at] = tail_before(at + 1);
    work += (day_->table ? 12 : day_->rests() ? 5 : 3) * (high() - from + to - low);
  }

  TW_INLINE Tail tail_before(int place) const {
    const Stop& stop = day_->stops[order[place]];
    const Tail& tail = tails_[place];
    double drive = legs[place - 1] * day_->pace;
    if (day_->table)
      drive = day_->rests() ? day_->drive(order[place - 1], order[place], soonest(place - 1))
                            : clocks[place].rested.busy - clocks[place - 1].rested.busy - stop.service;
    const double ready = latest_start(stop, tail.latest - stop.service);
    Tail before{drive + stop.service + tail.busy,
                std::max(tail.earliest, stop.hours.opens + stop.service + tail.busy), ready - drive, -kNever};
    if (!day_->rests()) return before;
    const auto& [length, start] = day_->rest;
    const auto latest_rest = [&, length = length, start = start](double over_by) {
      return over_by - length >= start.opens ? std::min(start.closes, over_by - length) : -kNever;
    };
    before.latest_tired = std::max(latest_rest(ready - drive), latest_rest(ready) - drive);
    if (tail.latest_tired - stop.service >= stop.hours.opens && tail.latest_tired > -kNever)
      before.latest_tired =
          std::max(before.latest_tired, latest_start(stop, tail.latest_tired - stop.service) - drive);
    // A rest that fits nowhere is taken here, and makes stops late.
    if (before.latest_tired == -kNever) before.latest_tired = before.latest - length;
    return before;
  }

  static TW_INLINE double latest_start(const Stop& stop, double by) {
    for (auto window = stop.windows.rbegin(); window != stop.windows.rend(); ++window)
      if (window->opens <= by) return std::min(by, window->closes);
    return std::max(stop.hours.opens, std::min(by, stop.hours.closes));
  }

  const Day* day_;
  bool warp_;
  std::vector<Tail> tails_;
  int beyond_ = 0;  // Places after the focus.
};

}  // namespace tw
