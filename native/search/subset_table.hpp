// The shortest closed tour, from node 0, or nothing if the deadline passes first.
//
// The shortest path from node 0 through a set of nodes to one more extends the best of the paths that end
// within that set. With m = n - 1, it takes m (m - 1) 2^(m - 2) steps and m 2^(m - 1) cells.
// Held and Karp 1962, "A dynamic programming approach to sequencing problems".
#pragma once

#include <memory>
#include <optional>

#include "model/deadline.hpp"
#include "model/table.hpp"

namespace tw {

class SubsetTable {
 public:
  static constexpr int kMostNodes = 24;

  explicit SubsetTable(Table costs) : costs_(costs), others_(costs.size - 1) {
    require(costs.size <= kMostNodes, "too many nodes for a table of subsets");
  }

  std::optional<Order> shortest(const Deadline& deadline) {
    if (others_ == 0) return Order{0};
    // Left unset, so that pages are touched only as the deadline allows.
    lengths_.reset(new Cost[static_cast<std::size_t>(others_) << (others_ - 1)]);
    for (int last = 0; last < others_; ++last) length(0, last) = costs_(0, last + 1);
    for (Set set = 1; set < everything(); ++set) {
      if (set % 4096 == 0 && deadline.passed()) return std::nullopt;
      extend(set);
    }
    return trace();
  }

 private:
  using Set = std::uint32_t;  // Bit i is node i + 1.

  Set everything() const { return (Set{1} << others_) - 1; }

  // Each last node has its own stretch of cells, indexed without its bit: half the memory, read in order.
  Cost& length(Set through, int last) {
    const Set below = (Set{1} << last) - 1;
    const Set index = (through & below) | (through >> 1 & ~below);
    return lengths_[(static_cast<std::size_t>(last) << (others_ - 1)) + index];
  }

  void extend(Set set) {
    int inside[kMostNodes], outside[kMostNodes], ins = 0, outs = 0;
    for (int node = 0; node < others_; ++node) {
      const int member = set >> node & 1;
      inside[ins] = outside[outs] = node;
      ins += member;
      outs += 1 - member;
    }
    Cost reached[kMostNodes];
    for (int i = 0; i < ins; ++i) reached[i] = length(set ^ Set{1} << inside[i], inside[i]);
    for (int o = 0; o < outs; ++o) {
      Cost best = kHugeCost;
      for (int i = 0; i < ins; ++i) best = std::min(best, reached[i] + costs_(inside[i] + 1, outside[o] + 1));
      length(set, outside[o]) = best;
    }
  }

  Order trace() {
    Order order(costs_.size, 0);
    Node next = 0;
    Set left = everything();
    for (int place = others_; place > 0; --place) {
      int chosen = -1;
      Cost best = 0;
      for (int last = others_ - 1; last >= 0; --last) {
        if (!(left >> last & 1)) continue;
        const Cost total = length(left ^ Set{1} << last, last) + costs_(last + 1, next);
        if (chosen < 0 || total < best) best = total, chosen = last;
      }
      left ^= Set{1} << chosen;
      order[place] = next = chosen + 1;
    }
    return order;
  }

  Table costs_;
  int others_;
  std::unique_ptr<Cost[]> lengths_;
};

}  // namespace tw
