// The one form of every inequality, and the fractional point that it is meant to cut off.
//
// With x(S) the weight of the links that enter or leave S, and z(v) that of the loop at v, which skips v:
//
//     sum of x(S) over the sets  +  2 * sum of z(v) over the witnesses  >=  least.
//
// Taking a short cut past a node crosses no set more often. So a comb that holds among its witnesses alone
// holds wherever the other nodes lie, and its sets can be redrawn freely around them.
//
// A domino-parity inequality has a half of each tooth, and no witnesses. Its teeth may overlap, and need not
// cross the handle between their halves. In return, links have a surplus: one that joins the halves of s
// teeth and crosses the handle h times counts s - h more, rounded up to an even number.
#pragma once

#include "exact/graph.hpp"
#include "model/random.hpp"

namespace tw {

constexpr double kLeastViolation = 1e-4;

struct Cut {
  std::vector<NodeSet> sets;  // A comb's handle comes first.
  NodeSet witnesses;
  int least = 2;
  double violation = 0;
  std::vector<NodeSet> halves = {};  // None, or one of each tooth.
};

inline void sort_by_violation(std::vector<Cut>& cuts) {
  std::stable_sort(cuts.begin(), cuts.end(),
                   [](const Cut& p, const Cut& q) { return p.violation > q.violation; });
}

struct Point {
  Point(int size, const std::vector<Edge>& links) : graph(size, links), visits(size, 1.0) {
    for (const Edge& link : links)
      if (link.a == link.b) visits[link.a] -= link.weight;
  }

  int size() const { return graph.size(); }

  // What the witnesses leave for the sets to provide.
  double demand(const Cut& cut) const {
    double total = cut.least;
    for (Node witness : cut.witnesses) total -= 2 * (1 - visits[witness]);
    return total;
  }

  Graph graph;
  std::vector<double> visits;
};

// Sums of these tell sets apart. A collision can only lose a cut.
inline std::uint64_t key_of(std::uint64_t item) { return Random::mix(item + 0x9e3779b97f4a7c15ULL); }

inline std::uint64_t key_of(const NodeSet& set) {
  std::uint64_t key = 0;
  for (Node node : set) key += key_of(node);
  return key;
}

}  // namespace tw
