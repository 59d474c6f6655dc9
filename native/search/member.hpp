// One tour of a population: a ring that its own job changes, and a frozen copy that its partners read.
#pragma once

#include "search/ab_cycles.hpp"
#include "search/link_counts.hpp"
#include "search/ring.hpp"

namespace tw {

inline std::array<Node, 2> neighbours_in(const Ring& ring, Node node, bool symmetric) {
  const auto [next, previous] = ring.place(node).side;
  if (symmetric && next > previous) return {previous, next};
  return {next, previous};
}

inline Neighbours neighbours_in(const Ring& ring, bool symmetric) {
  Neighbours neighbours(ring.size());
  for (Node node = 0; node < ring.size(); ++node) neighbours[node] = neighbours_in(ring, node, symmetric);
  return neighbours;
}

struct Member {
  Ring ring;
  Cost length = 0;
  Neighbours neighbours;  // As at the start of the generation.
  Order changed;          // The nodes whose links have changed since, some of them more than once.

  Member() = default;
  Member(const Costs& costs, Ring tour)
      : ring(std::move(tour)),
        length(costs.length(ring.order())),
        neighbours(neighbours_in(ring, costs.symmetric())) {}

  // Ends the generation, bringing the frozen copy and the population's counts up to date.
  void publish(LinkCounts& counts, bool symmetric) {
    for (Node node : changed) {
      const std::array<Node, 2> now = neighbours_in(ring, node, symmetric), was = neighbours[node];
      for (int side = 0; side < (symmetric ? 2 : 1); ++side) {
        if (now[side] != was[side] && (!symmetric || (now[side] > node && now[side] != was[!side])))
          counts.change(node, now[side], +1);
        if (was[side] != now[side] && (!symmetric || (was[side] > node && was[side] != now[!side])))
          counts.change(node, was[side], -1);
      }
      neighbours[node] = now;
    }
    changed.clear();
    if (kChecked) ensure(neighbours == neighbours_in(ring, symmetric), "a change went unrecorded");
  }
};

}  // namespace tw
