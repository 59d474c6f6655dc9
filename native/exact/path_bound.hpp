// A lower bound on every path from `first` through all of `rest` to node 0, in exact integers.
//
// Such a path is a spanning tree of `rest`, a link into it and a link out of it. Penalties on leaving and on
// entering each node change all paths alike but not all trees, and are stepped towards making the tree a
// path. Each round takes O(|rest|^2). Held and Karp 1971, "The traveling-salesman problem and minimum
// spanning trees: part II".
#pragma once

#include <algorithm>
#include <cmath>

#include "model/table.hpp"

namespace tw {

class PathBound {
 public:
  static constexpr int kMostNodes = 64;
  static constexpr Cost kLargest = Cost{1} << 53;  // Of a penalty, so that no sum overflows.

  // `penalties` holds those for leaving each node, then those for entering it.
  PathBound(Table costs, bool symmetric, Node first, Order rest, std::vector<Cost> penalties)
      : costs_(costs),
        symmetric_(symmetric),
        first_(first),
        rest_(std::move(rest)),
        penalties_(std::move(penalties)),
        surplus_(penalties_.size()) {}

  // Stops early on reaching `goal`, and leaves the best penalties in `best_penalties`.
  Cost ascend(Cost goal, int rounds) {
    Cost best = -kHugeCost;
    double pace = 2;
    for (int round = 0, stalled = 0; round < rounds; ++round) {
      const Cost bound = tree();
      if (bound > best)
        best = bound, best_penalties = penalties_, stalled = 0;
      else if (++stalled > rounds / 16 + 1)
        pace /= 2, stalled = 0;
      if (bound >= goal || !step(pace * (static_cast<double>(goal) - static_cast<double>(bound)))) break;
    }
    return best;
  }

  std::vector<Cost> best_penalties;

 private:
  struct Link {
    Cost weight = kHugeCost;
    Node tail = 0, head = 0;
  };

  void consider(Link& best, Node tail, Node head) const {
    const Cost weight = costs_(tail, head) + penalties_[tail] + penalties_[costs_.size + head];
    if (weight < best.weight) best = {weight, tail, head};
  }

  Cost tree() {
    Cost total = 0;
    const auto take = [&](const Link& link) {
      total += link.weight, ++surplus_[link.tail], ++surplus_[costs_.size + link.head];
    };
    std::fill(surplus_.begin(), surplus_.end(), 0);
    Link in, out, nearest[kMostNodes];
    for (Node node : rest_) consider(in, first_, node), consider(out, node, 0);
    take(in), take(out);
    Node waiting[kMostNodes];
    std::copy(rest_.begin(), rest_.end(), waiting);
    for (int left = static_cast<int>(rest_.size()) - 1; left > 0; --left) {
      const Node added = waiting[left];
      int closest = 0;
      for (int i = 0; i < left; ++i) {
        consider(nearest[i], added, waiting[i]);
        if (!symmetric_) consider(nearest[i], waiting[i], added);
        if (nearest[i].weight < nearest[closest].weight) closest = i;
      }
      take(nearest[closest]);
      std::swap(waiting[closest], waiting[left - 1]), std::swap(nearest[closest], nearest[left - 1]);
    }
    const auto refund = [&](int slot) { total -= penalties_[slot], --surplus_[slot]; };
    refund(first_), refund(costs_.size);
    for (Node node : rest_) refund(node), refund(costs_.size + node);
    return total;
  }

  // Returns false if the tree is already a path.
  bool step(double gap) {
    double norm = 0;
    for (Node node : rest_) {
      int &leaving = surplus_[node], &entering = surplus_[costs_.size + node];
      if (symmetric_) leaving = entering = leaving + entering;
      norm += leaving * leaving + (symmetric_ ? 0 : entering * entering);
    }
    if (norm == 0) return false;
    const Cost stride = static_cast<Cost>(std::min(gap / norm, static_cast<double>(kLargest)));
    for (Node node : rest_)
      for (int slot : {node, costs_.size + node})
        penalties_[slot] = std::clamp(penalties_[slot] + stride * surplus_[slot], -kLargest, kLargest);
    return true;
  }

  Table costs_;
  bool symmetric_;
  Node first_;
  Order rest_;
  std::vector<Cost> penalties_;
  std::vector<int> surplus_;
};

}  // namespace tw
