// One run of simulated annealing, in which hours, the budget and the quota may be breached at a price.
//
// The price rises while the route is in breach and falls while it is not. The best order met is returned,
// judged without prices.
#pragma once

#include "model/deadline.hpp"
#include "schedule/exchanges.hpp"
#include "schedule/rebuilding.hpp"

namespace tw {

struct Annealing {
  double hot, cold;  // Temperatures.
  Weights weights;
  double most_breach;  // The weight of a breach stays below this.
  bool warp;
  double rebuild_share;  // Of the work.
  int most_removed;
  int span;                   // Places in focus at a time, where the clock matters.
  int kept_first, kept_last;  // Stops at either end that stay as they are.
  double work;                // It cools over this much work or, if that is infinite, until the deadline.
};

class Annealer {
 public:
  Annealer(const Day& day, const Neighbours& neighbours, const Order& order, Annealing plan,
           std::uint64_t seed)
      : day_(day),
        plan_(plan),
        random_(seed),
        route_(day, order, plan.weights, plan.warp),
        exchanges_(day, neighbours, route_, random_),
        rebuilder_(day, neighbours, route_, random_),
        best_(order) {}

  Order run(const Deadline& deadline) {
    const double seconds = deadline.remaining(), first = plan_.weights.breach;
    bool kept_rules = false;
    for (double done = 0; done < 1 && !deadline.passed();) {
      const bool in_breach = sweep(plan_.hot * std::pow(plan_.cold / plan_.hot, done));
      // Where every stop is late, a high price would only freeze the route as it is.
      kept_rules = kept_rules || !in_breach;
      const double most =
          kept_rules ? plan_.most_breach : first * std::pow(plan_.most_breach / first, done * done * done);
      route_.weights.breach =
          std::clamp(route_.weights.breach * (in_breach ? kRise : kFall), first / 100, most);
      // The order that it began with, and those next to it, are known already.
      noting_ = done > kUnnoted;
      done = plan_.work < kNever ? route_.work / plan_.work : 1 - deadline.remaining() / seconds;
    }
    noting_ = true, note();
    return best_;
  }

 private:
  static constexpr double kRise = 1.05, kFall = 0.95, kUnnoted = 0.1;
  static constexpr int kWorkPerPlace = 150, kWholeEvery = 8;

  // Returns whether the places in focus end in breach.
  bool sweep(double temperature) {
    const int last = route_.last();
    int from = plan_.kept_first, to = last - plan_.kept_last;
    const bool sliding = day_.timed() && to - from > plan_.span && ++sweeps_ % kWholeEvery;
    if (sliding) {
      const int middle = from + random_.below(to - from + 1);
      from = std::max(from, middle - plan_.span / 2), to = std::min(to, middle + plan_.span / 2);
    }
    route_.focus(from, to);
    const double work = kWorkPerPlace * (20 + std::min(to - from, 2 * plan_.span)) * (sliding ? 8 : 1);
    for (const double until = route_.work + work * (1 - plan_.rebuild_share); route_.work < until;) {
      const double allowance = allow(temperature);
      if (day_.timed() && random_.below(3) == 0 ? exchanges_.shift(allowance) : exchanges_.link(allowance))
        note();
    }
    for (owed_ += work * plan_.rebuild_share; owed_ > 0;) {
      owed_ += route_.work;
      if (rebuilder_.rebuild(plan_.most_removed, allow(temperature))) note();
      owed_ -= ++route_.work;
    }
    // Sums drift, and the places out of focus have gone stale.
    route_.assign(Order(route_.order));
    const Outcome outcome = route_.outcome();
    // The route's own view of lateness is a poor guide to the truth.
    if (outcome.late > 0 && record_.late > 0) bar_ = {};
    note();
    return outcome.excess + outcome.late + outcome.shortfall > 0;
  }

  double allow(double temperature) { return -temperature * std::log(1 - random_.unit()); }

  void note() {
    if (!noting_ || !route_.whole() || !route_.outcome().beats(bar_)) return;
    bar_ = route_.outcome(), route_.work += 4 * route_.last();
    if (const Outcome outcome = day_.outcome(route_.order); outcome.beats(record_))
      record_ = outcome, best_ = route_.order;
  }

  const Day& day_;
  Annealing plan_;
  Random random_;
  TimedRoute route_;
  Exchanges exchanges_;
  Rebuilder rebuilder_;
  Order best_;
  Outcome record_, bar_;  // The best, in truth and as the route sees it.
  double owed_ = 0;       // Work, to rebuilding.
  bool noting_ = false;
  std::int64_t sweeps_ = 0;
};

}  // namespace tw
