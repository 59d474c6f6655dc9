// The greedy tour: take links cheapest first, unless one would branch or close a loop early.
//
// Fixed links go first, then the guide's, then the candidates, then rounds of links between the ends that are
// still free. With `noise`, each cost is first multiplied by a random factor, which gives a different tour
// each time. O(n log n) for points.
#pragma once

#include <cstring>

#include "model/random.hpp"
#include "search/candidates.hpp"

namespace tw {

class Greedy {
 public:
  Greedy(const Costs& costs, double noise, Random& random)
      : costs_(costs),
        noise_(noise),
        random_(random),
        sides_(costs.size(), {kNoNode, kNoNode}),
        far_end_(costs.size()),
        paths_(costs.size()) {
    std::iota(far_end_.begin(), far_end_.end(), 0);
  }

  Order build(const Candidates& candidates, const Order& guide) {
    require(candidates.size() == costs_.size(), "the candidates belong to another problem");
    for (Node node = 0; node < costs_.size(); ++node)
      for (Node mate : costs_.site(node).mates)
        if (mate != kNoNode) join(node, mate);
    if (!guide.empty()) follow(guide);
    for (Node node = 0; node < costs_.size(); ++node) {
      const Candidates::Range links = candidates.of(node);
      for (int i = 0; i < std::min(kLinksPerNode, links.size()); ++i) propose(node, links.first[i]);
    }
    join_proposed();
    // The hub is free to reach, so it is left to close the two worst ends.
    const int last_paths = costs_.hub() != kNoNode && far_end_[costs_.hub()] == costs_.hub() ? 2 : 1;
    for (int count = 4; paths_ > last_paths;) {
      const int before = paths_;
      propose_between_ends(count);
      join_proposed();
      if (paths_ == before) break;
      // Where every end wants the same few others, only a longer list makes progress.
      if (before - paths_ < before / 8) count *= 2;
    }
    return walk();
  }

 private:
  static constexpr int kLinksPerNode = 5;

  struct Proposal {
    float key;
    Node from, to;
  };

  // Directed paths keep the successor on side 0 and the predecessor on side 1.
  bool can_leave(Node node) const { return sides_[node][costs_.symmetric()] == kNoNode; }
  bool can_enter(Node node) const { return sides_[node][1] == kNoNode; }

  void join(Node a, Node b) {
    if (a == b || !can_leave(a) || !can_enter(b) || far_end_[a] == b) return;
    sides_[a][costs_.symmetric() && sides_[a][0] != kNoNode] = b;
    sides_[b][!costs_.symmetric() || sides_[b][0] != kNoNode] = a;
    const Node first = far_end_[a], last = far_end_[b];
    far_end_[first] = last;
    far_end_[last] = first;
    --paths_;
  }

  // Takes a random share of the guide's links, in random order, so that its loops open at random places.
  void follow(const Order& successors) {
    require(successors.size() == sides_.size(), "the guide has the wrong length");
    for (Node next : successors)
      require(next >= kNoNode && next < costs_.size(), "the guide is out of range");
    Order nodes(costs_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    random_.shuffle(nodes);
    const double dropped = noise_ > 0 ? random_.unit() : 0;
    for (Node node : nodes)
      if (successors[node] != kNoNode && random_.unit() >= dropped) join(node, successors[node]);
  }

  void propose(Node from, const Link& link) {
    if (link.to == costs_.hub()) return;
    const double factor = noise_ > 0 ? 1 + noise_ * random_.unit() : 1;
    proposals_.push_back(
        {static_cast<float>((static_cast<double>(std::max<Cost>(+link.cost, 0)) + 0.01) * factor), from,
         link.to});
  }

  void propose_between_ends(int count) {
    Order tails, heads;
    for (Node node = 0; node < costs_.size(); ++node) {
      if (node == costs_.hub()) continue;
      if (can_leave(node)) tails.push_back(node);
      if (can_enter(node)) heads.push_back(node);
    }
    if (costs_.has_points()) {
      const KdTree tree(costs_, tails);
      std::vector<KdTree::Found> found;
      for (int entry = 0; entry < tree.size(); ++entry) {
        tree.nearest(entry, count, found);
        for (const KdTree::Found& near : found)
          propose(tree.node(entry), {near.node, costs_.plain(tree.node(entry), near.node)});
      }
      return;
    }
    std::vector<Link> links;
    for (std::size_t i = 0; i < tails.size(); ++i) {
      cheapest_links(costs_, tails[i], heads, i, count, links);
      for (const Link& link : links) propose(tails[i], link);
    }
  }

  // A radix sort on the leading 22 bits of each key, which order positive floats to one part in 16,000.
  void join_proposed() {
    constexpr int kBits = 11;
    sorted_.resize(proposals_.size());
    for (int shift : {9, 9 + kBits}) {
      const auto digit = [shift](const Proposal& proposal) {
        std::uint32_t bits;
        std::memcpy(&bits, &proposal.key, sizeof bits);
        return (bits >> shift) & ((1u << kBits) - 1);
      };
      std::array<std::uint32_t, (1 << kBits) + 1> starts{};
      for (const Proposal& proposal : proposals_) ++starts[digit(proposal) + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      for (const Proposal& proposal : proposals_) sorted_[starts[digit(proposal)]++] = proposal;
      proposals_.swap(sorted_);
    }
    for (const Proposal& proposal : proposals_) join(proposal.from, proposal.to);
    proposals_.clear();
  }

  // The paths that remain, one after another.
  Order walk() const {
    Order order;
    order.reserve(costs_.size());
    for (Node start = 0; start < costs_.size(); ++start) {
      if (!can_enter(start) || (costs_.symmetric() && far_end_[start] < start)) continue;
      for (Node node = start, last = kNoNode; node != kNoNode;) {
        order.push_back(node);
        const Node next = sides_[node][costs_.symmetric() && sides_[node][0] == last];
        last = node;
        node = next;
      }
    }
    return order;
  }

  const Costs& costs_;
  const double noise_;
  Random& random_;
  std::vector<std::array<Node, 2>> sides_;
  Order far_end_;  // For a path's end, its other end.
  int paths_;
  std::vector<Proposal> proposals_, sorted_;
};

}  // namespace tw
