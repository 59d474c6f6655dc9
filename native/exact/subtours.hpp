// Violated subtour inequalities: a set without the root is crossed twice if any node in it is visited.
//
// Finds at least one if any exists. Nodes are taken from the most visited down. Once the minimum cut from a
// node to the root is known, no later node needs a set that holds it, so it joins the root, and later flows
// get shorter. Fischetti, Salazar and Toth 1998, "Solving the orienteering problem through branch-and-cut".
#pragma once

#include "exact/shrunk.hpp"

namespace tw {

// No link is used more than either end is visited. This holds for every cycle of three nodes or more.
inline void add_logical_cuts(const Point& point, std::vector<Cut>& cuts) {
  for (auto [a, b, weight] : point.graph.edges()) {
    if (point.visits[a] < point.visits[b]) std::swap(a, b);
    const double violation = 2 * (weight - point.visits[b]);
    if (violation > kLeastViolation) cuts.push_back({{{a, b}}, {a}, 2, violation});
  }
}

inline std::vector<Cut> find_subtours(const Point& point, const Shrunk& shrunk, Node root, Random& random) {
  std::vector<Cut> cuts;
  add_logical_cuts(point, cuts);
  NodeSet order(shrunk.graph.size());
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  std::stable_sort(order.begin(), order.end(),
                   [&](Node a, Node b) { return shrunk.visits[a] > shrunk.visits[b]; });
  std::vector<char> joined;
  for (const NodeSet& group : shrunk.groups) joined.push_back(std::count(group.begin(), group.end(), root));
  MinimumCut cut(shrunk.graph);
  for (Node node : order) {
    const double needed = 2 * shrunk.visits[node], limit = needed - kLeastViolation;
    if (joined[node] || limit <= 0) continue;
    const double weight = cut.find({node}, joined, limit);
    if (weight < limit)
      cuts.push_back({{shrunk.expanded(cut.side())}, {shrunk.groups[node].front()}, 2, needed - weight});
    joined[node] = 1;
  }
  return cuts;
}

}  // namespace tw
