// The cheapest way to give each node a successor, ignoring loops, by shortest augmenting paths
// (Jonker and Volgenant 1987). Its prices show which directed links are really cheap, and its cost is a
// lower bound on every tour. O(n^3) at worst, but an auction first brings the prices so close that paths are
// short.
#pragma once

#include <numeric>

#include "model/costs.hpp"
#include "search/auction.hpp"

namespace tw {

struct Assignment {
  Order successors;            // kNoNode for the nodes that the deadline left out.
  std::vector<Cost> entering;  // Each assigned link is its row's cheapest once these prices are taken off.
};

inline Assignment assign(const Costs& costs, const Deadline& deadline) {
  const int size = costs.size();
  Assignment result{Order(size, kNoNode), std::vector<Cost>(size, kHugeCost)};
  auto& [successors, prices] = result;
  if (size < 2) return result;
  for (Node from = 0; from < size; ++from)
    for (Node to = 0; to < size; ++to)
      if (from != to) prices[to] = std::min(prices[to], costs(from, to));
  Auction(costs, prices).run(deadline);
  Order owners(size, kNoNode), via(size), columns(size);
  std::vector<Cost> distances(size);
  for (Node start = 0; start < size && !deadline.passed(); ++start) {
    std::iota(columns.begin(), columns.end(), 0);
    std::fill(distances.begin(), distances.end(), kHugeCost);
    int open = size;  // The columns from here on are settled.
    Node row = start, reached;
    for (Cost base = 0;; base = distances[reached] - (costs(row, reached) - prices[reached])) {
      int nearest = 0;
      Cost least = std::numeric_limits<Cost>::max();
      for (int i = 0; i < open; ++i) {
        const Node to = columns[i];
        if (const Cost distance = base + costs(row, to) - prices[to]; distance < distances[to] && to != row)
          distances[to] = distance, via[to] = row;
        if (distances[to] < least || (distances[to] == least && owners[to] == kNoNode))
          least = distances[to], nearest = i;
      }
      reached = columns[nearest];
      std::swap(columns[nearest], columns[--open]);
      if ((row = owners[reached]) == kNoNode) break;
    }
    for (int i = open; i < size; ++i) prices[columns[i]] -= distances[reached] - distances[columns[i]];
    while (reached != kNoNode) {
      owners[reached] = via[reached];
      std::swap(reached, successors[via[reached]]);
    }
  }
  return result;
}

}  // namespace tw
