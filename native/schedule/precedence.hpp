// Which stops must come before which: as sets, and as the short lists that imply the rest.
#pragma once

#include <algorithm>
#include <array>

#include "model/bits.hpp"

namespace tw {

class Precedence {
 public:
  // In each pair, the first comes earlier.
  Precedence(int size, const std::vector<std::array<Node, 2>>& pairs)
      : before(size), after(size), possible(size, 1), earlier_(pairs.empty() ? 0 : size, size) {
    if (pairs.empty()) return;
    std::vector<Order> needs(size), frees(size);
    std::vector<int> missing(size), rank(size);
    for (const auto& [first, second] : pairs)
      needs[second].push_back(first), frees[first].push_back(second), ++missing[second];
    Order sorted;
    for (Node node = 0; node < size; ++node)
      if (missing[node] == 0) sorted.push_back(node);
    for (std::size_t at = 0; at < sorted.size(); ++at) {
      const Node node = sorted[at];
      rank[node] = static_cast<int>(at);
      std::sort(needs[node].begin(), needs[node].end(), [&](Node a, Node b) { return rank[a] > rank[b]; });
      for (Node first : needs[node]) {
        if (earlier_.has(node, first)) continue;
        before[node].push_back(first), after[first].push_back(node);
        earlier_.add(node, first), earlier_.unite(node, first);
      }
      for (Node next : frees[node])
        if (--missing[next] == 0) sorted.push_back(next);
    }
    for (Node node = 0; node < size; ++node) possible[node] = missing[node] == 0;
  }

  bool any() const { return earlier_.count() > 0; }
  bool precedes(Node a, Node b) const { return any() && earlier_.has(b, a); }

  // Directly, with no stop that must lie between.
  bool may_follow(Node from, Node to) const {
    if (precedes(to, from)) return false;
    return !precedes(from, to) || std::count(before[to].begin(), before[to].end(), from);
  }

  std::vector<Order> before, after;
  std::vector<char> possible;  // Not for a stop on a cycle, or after one.

 private:
  BitSets earlier_;
};

}  // namespace tw
