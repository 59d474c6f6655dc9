// The moves of Fernandes, Poldi, Lorena and Chaves's Pareto clustering search, on plans.
//
// Each keeps the required stops, and offers the routes that it meets to the archive. They scan whole routes,
// as the paper does: a random move takes O(n) at worst, and a step of descent or relinking O(n^2).
#pragma once

#include <cmath>
#include <functional>
#include <numeric>

#include "model/deadline.hpp"
#include "model/random.hpp"
#include "prizes/archive.hpp"

namespace tw::prizes {

// A route's weighted value is `length` times its length, minus `prize` times its prize.
struct Weights {
  double length, prize;
};

class WeightedRoute {
 public:
  WeightedRoute(const Instance& instance, const Plan& plan, Weights weights, Archive& archive)
      : instance_(instance), weights_(weights), archive_(archive) {
    restart(plan);
  }

  const Instance& instance() const { return instance_; }
  const Plan& plan() const { return plan_; }

  // Random insertions, removals and swaps under the SL rule. An infinite temperature accepts them all.
  void walk(int moves, double temperature, Random random) {
    for (int move = 0; move < moves; ++move) {
      const int kind = random.below(3), stops = size() - kFirstStop;
      if (kind == 0 ? skipped_.empty() : stops < kind) continue;
      const Totals before = plan_.totals;
      const int i = 1 + random.below(stops + (kind == 0));
      const int j = kind == 0 ? random.below(static_cast<int>(skipped_.size())) : 1 + random.below(stops);
      if (kind == 1 && instance_.stop(plan_.order[i]).required) continue;
      kind == 0 ? insert(j, i) : kind == 1 ? remove(i) : swap(i, j);
      offer();
      const double loss = value(plan_.totals) - value(before);
      if (loss <= 0 || random.unit() < std::exp(-loss / temperature)) continue;
      kind == 0 ? remove(i) : kind == 1 ? insert(static_cast<int>(skipped_.size()) - 1, i) : swap(i, j);
    }
  }

  // Makes the insertion with the best economy, if that is positive or if `forced`.
  bool add_step(bool forced) {
    const Step step = best_insertion([](Node) { return true; });
    if (step.at == 0 || (!forced && step.loss >= 0)) return false;
    insert(step.skipped, step.at);
    return offer(), true;
  }

  // The same for removals.
  bool drop_step(bool forced) {
    const Step step = best_removal([](Node) { return true; });
    if (step.at == 0 || (!forced && step.loss >= 0)) return false;
    remove(step.at);
    return offer(), true;
  }

  // Walks `share` of the way to the guide's stops by the best steps, and ends at the best route on the way.
  void relink(const Plan& guide, double share, const Deadline& deadline) {
    const std::vector<char> wanted = visited_by(guide), visited = visited_by(plan_);
    const int distance = std::inner_product(wanted.begin(), wanted.end(), visited.begin(), 0, std::plus{},
                                            std::not_equal_to{});
    Plan best = plan_;
    for (int left = static_cast<int>(std::ceil(share * distance)); left > 0 && !deadline.passed(); --left) {
      const Step add = best_insertion([&](Node a) { return wanted[a]; });
      const Step drop = best_removal([&](Node a) { return !wanted[a]; });
      if (add.at == 0 && drop.at == 0) break;
      add.loss < drop.loss ? insert(add.skipped, add.at) : remove(drop.at);
      offer();
      if (value(plan_.totals) < value(best.totals)) best = plan_;
    }
    restart(std::move(best));
  }

 private:
  struct Step {
    double loss = HUGE_VAL;
    int at = 0, skipped = 0;
  };

  int size() const { return static_cast<int>(plan_.order.size()); }
  double value(const Totals& t) const {
    return weights_.length * static_cast<double>(t.length) - weights_.prize * static_cast<double>(t.prize);
  }
  void offer() {
    archive_.offer(plan_.totals, 0, [&] { return plan_.order; });
  }

  std::vector<char> visited_by(const Plan& plan) const {
    std::vector<char> visited(instance_.size());
    for (Node a : plan.order) visited[a] = 1;
    return visited;
  }

  void restart(Plan plan) {
    plan_ = std::move(plan);
    skipped_.clear();
    const std::vector<char> visited = visited_by(plan_);
    for (Node a = kFirstStop; a < instance_.size(); ++a)
      if (!visited[a]) skipped_.push_back(a);
  }

  // What `a` adds between two positions.
  Totals visit(Node a, int after, int before) const {
    const Node p = plan_.order[after], q = plan_.order[before];
    const Stop& stop = instance_.stop(a);
    const Cost detour = instance_.cost(p, a) + instance_.cost(a, q) - instance_.cost(p, q);
    return {detour + stop.service, stop.prize, stop.gain};
  }

  void count(const Totals& change, int sign) {
    plan_.totals.length += sign * change.length;
    plan_.totals.prize += sign * change.prize;
    plan_.totals.gain += sign * change.gain;
  }

  void insert(int skipped, int at) {
    count(visit(skipped_[skipped], at - 1, at), 1);
    plan_.order.insert(plan_.order.begin() + at, skipped_[skipped]);
    skipped_[skipped] = skipped_.back();
    skipped_.pop_back();
  }

  void remove(int at) {
    count(visit(plan_.order[at], at - 1, at + 1), -1);
    skipped_.push_back(plan_.order[at]);
    plan_.order.erase(plan_.order.begin() + at);
  }

  void swap(int i, int j) {
    if (i > j) std::swap(i, j);
    Order& order = plan_.order;
    const auto links = [&] {
      return instance_.cost(order[i - 1], order[i]) + instance_.cost(order[i], order[i + 1]) +
             (j > i + 1 ? instance_.cost(order[j - 1], order[j]) : 0) +
             instance_.cost(order[j], order[j + 1]);
    };
    plan_.totals.length -= links();
    std::swap(order[i], order[j]);
    plan_.totals.length += links();
  }

  template <class Allowed>
  Step best_insertion(Allowed allowed) const {
    Step best;
    for (int k = 0; k < static_cast<int>(skipped_.size()); ++k)
      for (int at = 1; at < size() && allowed(skipped_[k]); ++at)
        if (const double loss = value(visit(skipped_[k], at - 1, at)); loss < best.loss) best = {loss, at, k};
    return best;
  }

  template <class Allowed>
  Step best_removal(Allowed allowed) const {
    Step best;
    for (int at = 1; at + 1 < size(); ++at) {
      const Node a = plan_.order[at];
      if (instance_.stop(a).required || !allowed(a)) continue;
      if (const double loss = -value(visit(a, at - 1, at + 1)); loss < best.loss) best = {loss, at, 0};
    }
    return best;
  }

  const Instance& instance_;
  Plan plan_;
  Weights weights_;
  Archive& archive_;
  Order skipped_;
};

}  // namespace tw::prizes
