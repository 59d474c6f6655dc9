// The heaviest edge on the path between two nodes of a forest, in O(log n).
//
// Join the nodes' sets in order of weight, the smaller under the larger, and keep each join's weight. Weights
// then rise towards a root, and the heaviest edge between two nodes is the join that first united them.
#pragma once

#include <algorithm>
#include <numeric>

#include "model/basics.hpp"

namespace tw {

class Bottlenecks {
 public:
  struct Edge {
    double weight;
    Node a, b;
  };

  Bottlenecks(int size, std::vector<Edge> edges) : joins_(size) {
    std::sort(edges.begin(), edges.end(), [](const Edge& p, const Edge& q) { return p.weight < q.weight; });
    for (auto [weight, a, b] : edges) {
      while (joins_[a].parent != kNoNode) a = joins_[a].parent;
      while (joins_[b].parent != kNoNode) b = joins_[b].parent;
      if (joins_[a].size > joins_[b].size) std::swap(a, b);
      joins_[b].size += joins_[a].size;
      joins_[a].weight = weight, joins_[a].parent = b;
    }
  }

  // The two must be in one tree.
  double between(Node a, Node b) const {
    double heaviest = -kNever;
    while (a != b) {
      // Of two joins with one weight, that of the smaller set may lie below the other.
      if (std::pair(joins_[a].weight, joins_[a].size) > std::pair(joins_[b].weight, joins_[b].size))
        std::swap(a, b);
      heaviest = joins_[a].weight;
      a = joins_[a].parent;
    }
    return heaviest;
  }

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  struct Join {
    double weight = kNever;
    Node parent = kNoNode;
    int size = 1;
  };

  std::vector<Join> joins_;
};

}  // namespace tw
