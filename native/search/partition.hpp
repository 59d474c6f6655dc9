// Disjoint sets of nodes, with path halving.
#pragma once

#include <numeric>

#include "model/basics.hpp"

namespace tw {

class Partition {
 public:
  explicit Partition(int size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  Node find(Node node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }

  // Whether they were apart.
  bool join(Node a, Node b) {
    a = find(a), b = find(b);
    if (a < b) parents_[b] = a;
    if (b < a) parents_[a] = b;
    return a != b;
  }

  // Numbers the sets from 0, in the order of their first nodes, and returns how many there are.
  int number(std::vector<Node>& labels) const {
    labels.resize(parents_.size());
    int count = 0;
    for (Node node = 0; node < static_cast<Node>(parents_.size()); ++node)
      labels[node] = parents_[node] == node ? count++ : labels[parents_[node]];
    return count;
  }

 private:
  std::vector<Node> parents_;  // Never above the node itself.
};

}  // namespace tw
