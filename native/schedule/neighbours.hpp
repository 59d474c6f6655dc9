// For each stop, those that may well come next, and those that lie near it in either direction.
#pragma once

#include "schedule/day.hpp"

namespace tw {

class Neighbours {
 public:
  Neighbours(const Day& day, int followers, int nearby) : next(day.size()), near(day.size()), day_(day) {
    const int size = day.size();
    for (Node a = 0; a < size && symmetric; ++a)
      for (Node b = 0; b < a; ++b) symmetric = symmetric && day.cost(a, b) == day.cost(b, a);
    if (!symmetric) {
      into_.resize(static_cast<std::size_t>(size) * size);
      for (Node a = 0; a < size; ++a)
        for (Node b = 0; b < size; ++b) into_[static_cast<std::size_t>(b) * size + a] = day.cost(a, b);
    }
    for (Node from = 0; from < size; ++from) {
      const double leave = day.stops[from].hours.closes + day.stops[from].service;
      next[from] = cheapest(followers, [&](Node to) {
        if (!day.may_follow(from, to, 0)) return kNever;
        const double wait = day.stops[to].hours.opens - leave - day.cost(from, to) * day.pace;
        return day.cost(from, to) + (wait > 0 ? kWaitWeight * wait / day.pace : 0);
      });
      std::stable_sort(next[from].begin(), next[from].end(),
                       [&](Node a, Node b) { return day.cost(from, a) < day.cost(from, b); });
      near[from] = cheapest(nearby, [&](Node to) {
        if (to == 0 || to == day.end() || to == from) return kNever;
        const Window &mine = day.stops[from].hours, &theirs = day.stops[to].hours;
        const double apart = std::max(theirs.opens - mine.closes, mine.opens - theirs.closes);
        return day.cost(from, to) + (apart > 0 ? kWaitWeight * apart / day.pace : 0);
      });
    }
  }

  // As `Day::cost`, but quick for many origins of one destination.
  double cost_into(Node from, Node to) const {
    return (symmetric ? day_.costs : into_.data())[static_cast<std::size_t>(to) * day_.stops.size() + from];
  }

  std::vector<Order> next, near;  // Cheapest first.
  bool symmetric = true;

 private:
  static constexpr double kWaitWeight = 0.3;

  template <class Distance>
  Order cheapest(std::size_t count, Distance distance) {
    std::vector<std::pair<double, Node>> kept;
    // From a different stop each time, or all would break their ties alike.
    Node to = turn_ = (turn_ + 7919) % day_.size();
    for (int seen = 0; seen < day_.size(); ++seen, to = to == day_.end() ? 0 : to + 1) {
      const double far = distance(to);
      if (far >= (kept.size() < count ? kNever : kept.back().first)) continue;
      if (kept.size() == count) kept.pop_back();
      const auto nearer = [](double value, const std::pair<double, Node>& other) {
        return value < other.first;
      };
      kept.insert(std::upper_bound(kept.begin(), kept.end(), far, nearer), {far, to});
    }
    Order nodes;
    for (const auto& entry : kept) nodes.push_back(entry.second);
    return nodes;
  }

  const Day& day_;
  std::vector<double> into_;
  Node turn_ = 0;
};

}  // namespace tw
