// The shortest and the longest closed tour from node 0, among those shorter than `ceiling`.
//
// Visits all (n - 1)! orders by swaps in one array, sharing the length of each common beginning, so memory
// is constant and an order costs a few additions. With `prune`, a beginning that is already as long as the
// best tour is dropped, and the longest tour is not sought.
#pragma once

#include <numeric>

#include "model/deadline.hpp"
#include "model/table.hpp"

namespace tw {

class Enumeration {
 public:
  static constexpr int kMostNodes = 20;

  Enumeration(Table costs, Cost ceiling, bool prune, const Deadline& deadline)
      : costs_(costs),
        ceiling_(ceiling),
        least_(ceiling),
        prune_(prune),
        deadline_(deadline),
        order_(costs.size) {
    require(costs.size >= 3 && costs.size <= kMostNodes, "enumeration takes from 3 to 20 nodes");
    std::iota(order_.begin(), order_.end(), 0);
    for (Node from = 0; from < costs.size; ++from) {
      Cost least = 0;
      for (Node to = 0; to < costs.size; ++to) least = to == from ? least : std::min(least, costs(from, to));
      rebates_.push_back(least), rebate_ += least;
    }
  }

  // Whether it finished before the deadline.
  bool run() { return prune_ ? extend<true>(1, 0, rebate_) : extend<false>(1, 0, 0); }

  Order shortest, longest;  // Empty if no tour is under the ceiling.

 private:
  // `rebate` is the most that links below 0, which stand for fixed ones, can yet take off.
  template <bool kPrune>
  bool extend(int place, Cost length, Cost rebate) {
    if (kPrune && length + rebate >= least_) return true;
    const int left = costs_.size - place;
    if ((left == 8 || (kPrune && left > 8)) && deadline_.passed()) return false;
    if (left == 2) return finish(place, length), true;
    for (int other = place; other < costs_.size; ++other) {
      std::swap(order_[place], order_[other]);
      const Cost longer = length + costs_(order_[place - 1], order_[place]);
      if (left == 3)
        finish(place + 1, longer);
      else if (!extend<kPrune>(place + 1, longer, kPrune ? rebate - rebates_[order_[place - 1]] : 0))
        return false;
      std::swap(order_[place], order_[other]);
    }
    return true;
  }

  // Both orders of the last two nodes.
  void finish(int place, Cost length) {
    Node &a = order_[place], &b = order_[place + 1];
    for (int turn = 0; turn < 2; ++turn, std::swap(a, b)) {
      const Cost total = length + costs_(order_[place - 1], a) + costs_(a, b) + costs_(b, 0);
      if (total < least_) least_ = total, shortest = order_;
      if (total > most_ && total < ceiling_) most_ = total, longest = order_;
    }
  }

  Table costs_;
  Cost ceiling_, least_, most_ = std::numeric_limits<Cost>::min();
  bool prune_;
  Cost rebate_ = 0;
  std::vector<Cost> rebates_;
  const Deadline& deadline_;
  Order order_;
};

}  // namespace tw
