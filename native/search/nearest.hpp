// For each node, the others that are near to it.
//
// Points get their nearest neighbours and the nearest in each quadrant, which bridges gaps between clusters.
// A matrix gets the cheapest entries of each row. It takes O(n log n) for points and O(n^2) for a matrix.
#pragma once

#include <numeric>

#include "model/deadline.hpp"
#include "model/workers.hpp"
#include "search/kd_tree.hpp"

namespace tw {

// Padding would be a quarter of the largest array that a huge problem has.
#pragma pack(push, 4)
struct Link {
  Node to;
  Cost cost;
};
#pragma pack(pop)

// The `count` cheapest links from `from` into `targets`. Ties go to those that follow index `first`.
inline void cheapest_links(const Costs& costs, Node from, const Order& targets, std::size_t first,
                           std::size_t count, std::vector<Link>& links) {
  links.clear();
  Cost worst = kHugeCost;
  for (std::size_t step = 0, i = first; step < targets.size(); ++step, ++i) {
    if (i >= targets.size()) i = 0;
    const Node to = targets[i];
    const Cost cost = costs.plain(from, to);
    if (cost >= worst || to == from) continue;
    if (links.size() < count) links.emplace_back();
    std::size_t slot = links.size() - 1;
    for (; slot > 0 && links[slot - 1].cost > cost; --slot) links[slot] = links[slot - 1];
    links[slot] = {to, cost};
    if (links.size() == count) worst = links.back().cost;
  }
}

class Nearest {
 public:
  Nearest(int nearest, int per_quadrant) : nearest_(nearest), per_quadrant_(per_quadrant) {
    require(nearest >= 1 && nearest <= 200 && per_quadrant >= 0 && per_quadrant <= 10,
            "bad candidate counts");
  }

  int width() const { return nearest_ + 4 * per_quadrant_; }

  // A row of `width` for each node: the nearest, then those of each quadrant, which may repeat them. Gaps are
  // kNoNode, as are the rows that the deadline leaves out.
  Order lists(const Costs& costs, int threads, const Deadline& deadline) const {
    Order lists(static_cast<std::size_t>(costs.size()) * width(), kNoNode), nodes;
    // The hub has no place, and no move can use a node whose links are all fixed.
    for (Node node = 0; node < costs.size(); ++node)
      if (node != costs.hub() && costs.site(node).mates[1] == kNoNode) nodes.push_back(node);
    const int count = static_cast<int>(nodes.size());
    const KdTree tree(costs, costs.has_points() ? nodes : Order(), threads);
    Workers(threads).run((count + kBatch - 1) / kBatch, [&](int batch, int) {
      if (deadline.passed()) return;
      std::vector<KdTree::Found> found;
      std::vector<Link> links, open;
      for (int i = batch * kBatch; i < std::min(count, (batch + 1) * kBatch); ++i) {
        if (costs.has_points())
          around(costs, tree, i, found, links);
        else
          in_row(costs, nodes, i, open, links);
        Node* row = &lists[static_cast<std::size_t>(costs.has_points() ? tree.node(i) : nodes[i]) * width()];
        for (const Link& link : links) *row++ = link.to;
      }
    });
    return lists;
  }

 private:
  static constexpr int kBatch = 256;

  // A matrix has no quadrants. Its bridges are ever longer links to nodes that no nearer one is closer to.
  void in_row(const Costs& costs, const Order& nodes, int entry, std::vector<Link>& open,
              std::vector<Link>& links) const {
    const Node from = nodes[entry];
    cheapest_links(costs, from, nodes, entry, nearest_, links);
    if (per_quadrant_ == 0 || links.empty()) return;
    open.resize(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) open[i] = {nodes[i], costs.plain(from, nodes[i])};
    open[entry].cost = -kHugeCost;
    const Cost cheapest = links[0].cost, listed = links.back().cost;
    for (Link last = links[0]; static_cast<int>(links.size()) < width();) {
      const Cost floor = std::max(listed, cheapest + (last.cost - cheapest) / 2 * 3);
      Link next{kNoNode, kHugeCost};
      std::size_t kept = 0;
      for (const Link link : open) {
        const bool stays = (link.cost > floor) & (costs.plain(last.to, link.to) >= link.cost);
        open[kept] = link, kept += stays;
        if (stays & (link.cost < next.cost)) next = link;
      }
      if (kept == 0) return;
      open.resize(kept);
      links.push_back(last = next);
    }
  }

  void around(const Costs& costs, const KdTree& tree, int entry, std::vector<KdTree::Found>& found,
              std::vector<Link>& links) const {
    const Node node = tree.node(entry);
    const double* here = costs.site(node).at;
    links.clear();
    tree.nearest(entry, nearest_, found);
    KdTree::Point spread{};
    for (const KdTree::Found& near : found) {
      links.push_back({near.node, 0});
      for (int axis = 0; axis < 3; ++axis)
        spread[axis] += std::abs(costs.site(near.node).at[axis] - here[axis]);
    }
    const std::size_t listed = links.size();
    // On a sphere, the quadrants lie in the two axes closest to the surface there.
    const int flat = spread[2] <= std::min(spread[0], spread[1]) ? 2 : spread[1] <= spread[0];
    for (int quadrant = 0; quadrant < 4 && per_quadrant_ > 0; ++quadrant) {
      const KdTree::Box box = quadrant_box(quadrant, (flat + 1) % 3, (flat + 2) % 3);
      const auto inside = [&](const Link& link) {
        for (int axis = 0; axis < 3; ++axis) {
          const double offset = costs.site(link.to).at[axis] - here[axis];
          if (offset < box.low[axis] || offset > box.high[axis]) return false;
        }
        return true;
      };
      const std::size_t first = nearest_ + quadrant * per_quadrant_, last = first + per_quadrant_;
      links.resize(first, {kNoNode, 0});
      for (std::size_t i = 0; i < listed && links.size() < last; ++i)
        if (inside(links[i])) links.push_back(Link(links[i]));
      if (links.size() == last) continue;
      links.resize(first);
      tree.nearest(entry, per_quadrant_, found, &box);
      for (const KdTree::Found& near : found) links.push_back({near.node, 0});
    }
  }

  // Each half-axis belongs to one quadrant, and the point itself to none.
  static KdTree::Box quadrant_box(int quadrant, int x, int y) {
    constexpr double kFar = std::numeric_limits<double>::infinity(), kTiny = 1e-100;
    KdTree::Box box{{-kFar, -kFar, -kFar}, {kFar, kFar, kFar}};
    if (quadrant == 0) box.low[x] = kTiny, box.low[y] = 0;
    if (quadrant == 1) box.high[x] = 0, box.low[y] = kTiny;
    if (quadrant == 2) box.high[x] = -kTiny, box.high[y] = 0;
    if (quadrant == 3) box.low[x] = 0, box.high[y] = -kTiny;
    return box;
  }

  int nearest_, per_quadrant_;
};

}  // namespace tw
