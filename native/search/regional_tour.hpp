// A huge tour whose regions are improved apart and sewn back in.
//
// A region's new tour assumes that the rest of the whole is as it was. Where other regions have changed in
// the meantime, its links may close loops, which are joined as in crossover. Sewing costs O(n) at worst.
#pragma once

#include "search/child.hpp"
#include "search/lin_kernighan.hpp"
#include "search/member.hpp"

namespace tw {

class RegionalTour {
 public:
  RegionalTour(const Costs& costs, const Candidates& candidates, const Order& tour)
      : costs_(costs), candidates_(candidates), child_(costs, candidates) {
    require(candidates.size() == costs.size(), "the candidates belong to another problem");
    require_permutation(tour, costs.size());
    ring_ = Ring(tour);
  }

  const Ring& ring() const { return ring_; }

  // Changes the links of `before` into those of `after`: tours of the region whose node i is nodes[i].
  // Returns the gain, or 0 if the tour is left as it was.
  Cost sew(const Costs& region, const Order& nodes, const Order& before, const Order& after) {
    require(nodes.size() == static_cast<std::size_t>(region.size()), "the region has the wrong size");
    for (Node node : nodes) require(node >= 0 && node < ring_.size(), "a node is out of range");
    Order sorted = nodes;
    std::sort(sorted.begin(), sorted.end());
    require(std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end(), "a node is repeated");
    if (region.size() < 4) return 0;
    Random random(0);
    AbCycles cycles(region);
    cycles.build(neighbours(region, before), neighbours(region, after), random);
    child_.begin(ring_);
    Order renumbered;
    for (const AbCycles::Cycle& cycle : cycles.cycles()) {
      renumbered.clear();
      for (int i = 0; i < cycle.size; ++i) renumbered.push_back(nodes[cycles.nodes(cycle)[i]]);
      // A cycle is left out if joining an earlier region's loops took one of its links.
      child_.add(renumbered.data(), cycle);
    }
    if (child_.gain() <= 0 || !child_.complete(kScanLimit)) return 0;
    child_.replace(ring_);
    return child_.gain();
  }

  // Descends from the links that are far longer than their ends' candidates. No one region holds both ends.
  void mend(int depth, const Deadline& deadline) {
    LinKernighan search(costs_, candidates_, depth);
    for (Node node : ring_.order()) {
      const Node next = ring_.next(node);
      const Candidates::Range links = candidates_.of(node);
      if (links.size() == 0 || costs_(node, next) <= 2 * links.last[-1].cost) continue;
      search.activate(node);
      search.activate(next);
    }
    search.descend(ring_, deadline);
  }

 private:
  static constexpr int kScanLimit = 2000;

  static Neighbours neighbours(const Costs& region, const Order& tour) {
    require_permutation(tour, region.size());
    Ring ring(tour);
    return neighbours_in(ring, region.symmetric());
  }

  const Costs& costs_;
  const Candidates& candidates_;
  Ring ring_;
  Child child_;
};

}  // namespace tw
