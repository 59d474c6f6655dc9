// For each node, the few links out of it that searches try, cheapest first, with their costs beside them.
//
// Fixed links are left out, as no move adds or removes one. Every node has a link to the hub, if that is
// free.
#pragma once

#include <memory>

#include "search/nearest.hpp"

namespace tw {

class Candidates {
 public:
  struct Range {
    const Link *first, *last;
    const Link* begin() const { return first; }
    const Link* end() const { return last; }
    int size() const { return static_cast<int>(last - first); }
  };

  // `lists` has a row of `width` for each node, which may hold kNoNode and repeats. Under symmetric costs, a
  // node also gets the cheapest `mutual` of the links that only others list.
  Candidates(const Costs& costs, const Node* lists, int width, int mutual, int threads) {
    const int size = costs.size();
    const Node hub =
        costs.hub() != kNoNode && costs.site(costs.hub()).mates[1] == kNoNode ? costs.hub() : kNoNode;
    const auto row = [&](Node node) { return lists + static_cast<std::size_t>(node) * width; };
    const auto for_each_own = [&](Node node, auto visit) {
      for (const Node* to = row(node); to != row(node + 1); ++to)
        if (*to != kNoNode && *to != node && *to != costs.hub() && !costs.fixed(node, *to) &&
            std::find(row(node), to, *to) == to)
          visit(*to);
      if (hub != kNoNode && node != hub && !costs.fixed(node, hub)) visit(hub);
    };
    // Those that list a node and are not listed back form a chain, from its `last_suitor`.
    std::vector<std::pair<Node, int>> suitors;
    std::vector<int> last_suitor(size, -1), extra(size);
    starts_.assign(size + 1, 0);
    for (Node node = 0; node < size; ++node)
      for_each_own(node, [&](Node to) {
        ++starts_[node + 1];
        if (!mutual || !costs.symmetric() || to == hub || std::count(row(to), row(to + 1), node)) return;
        suitors.push_back({node, last_suitor[to]});
        last_suitor[to] = static_cast<int>(suitors.size()) - 1;
        extra[to] += extra[to] < mutual;
      });
    for (Node node = 0; node < size; ++node) starts_[node + 1] += starts_[node] + extra[node];
    links_.reset(new Link[starts_.back()]);
    Workers(threads).run((size + kBatch - 1) / kBatch, [&](int batch, int) {
      std::vector<Link> offers;
      for (Node node = batch * kBatch; node < std::min(size, (batch + 1) * kBatch); ++node) {
        Link *first = &links_[starts_[node]], *last = first;
        for_each_own(node, [&](Node to) { insert(first, last++, {to, costs.plain(node, to)}); });
        offers.clear();
        for (int at = last_suitor[node]; at >= 0; at = suitors[at].second)
          offers.push_back({suitors[at].first, costs.plain(node, suitors[at].first)});
        std::partial_sort(offers.begin(), offers.begin() + extra[node], offers.end(), [](Link p, Link q) {
          return p.cost < q.cost || (p.cost == q.cost && p.to < q.to);
        });
        for (int i = 0; i < extra[node]; ++i) insert(first, last++, offers[i]);
      }
    });
  }

  int size() const { return static_cast<int>(starts_.size()) - 1; }
  Range of(Node node) const { return {links_.get() + starts_[node], links_.get() + starts_[node + 1]}; }

 private:
  static constexpr int kBatch = 1024;

  static void insert(Link* first, Link* slot, Link link) {
    for (; slot > first && slot[-1].cost > link.cost; --slot) *slot = slot[-1];
    *slot = link;
  }

  std::unique_ptr<Link[]> links_;
  std::vector<std::uint32_t> starts_;
};

}  // namespace tw
