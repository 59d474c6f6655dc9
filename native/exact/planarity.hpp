// Draws a graph in the plane, if it can be, by the left-right test. Linear time, but for sorting.
//
// Brandes 2009, "The left-right planarity test", whose names these follow. Edge e has the darts 2e, along its
// direction in the depth-first search, and 2e + 1.
#pragma once

#include <utility>

#include "exact/graph.hpp"

namespace tw {

class Planarity {
 public:
  explicit Planarity(int size) : out_(size), left_ref_(size), right_ref_(size) {}

  // There may be no loops and no parallel edges.
  bool test(const std::vector<Edge>& edges) {
    const int size = static_cast<int>(out_.size()), count = static_cast<int>(edges.size());
    edges_.assign(count, {});
    height_.assign(size, -1), parent_.assign(size, kNone), stack_.clear();
    first_.assign(size, kNone), next_.resize(2 * count);
    for (int e = 0; e < count; ++e) {
      edges_[e].both_ends = edges[e].a ^ edges[e].b;
      next_[2 * e] = std::exchange(first_[edges[e].a], 2 * e);
      next_[2 * e + 1] = std::exchange(first_[edges[e].b], 2 * e + 1);
    }
    for (Node root = 0; root < size; ++root) {
      if (height_[root] >= 0) continue;
      height_[root] = 0, orient(root);
      if (!constrain(root)) return false;
    }
    return true;
  }

  // After a connected graph has passed: its dual, with the faces on the two sides of each edge as its ends.
  std::vector<Edge> dual(std::vector<Edge> edges, int& faces) {
    for (int e = 0; e < static_cast<int>(edges_.size()); ++e) edges_[e].nesting *= sign(e);
    previous_.resize(next_.size());
    for (std::vector<int>& out : out_) {
      sort_by_nesting(out);
      for (std::size_t i = 0; i < out.size(); ++i) link(2 * out[i], 2 * out[(i + 1) % out.size()]);
    }
    embed(0);
    std::vector<Node> face(next_.size(), kNoNode);
    faces = 0;
    for (std::size_t first = 0; first < face.size(); ++first) {
      if (face[first] != kNoNode) continue;
      for (std::size_t dart = first; face[dart] == kNoNode; dart = next_[dart ^ 1]) face[dart] = faces;
      ++faces;
    }
    for (std::size_t e = 0; e < edges.size(); ++e) edges[e].a = face[2 * e], edges[e].b = face[2 * e + 1];
    return edges;
  }

 private:
  static constexpr int kNone = -1;

  struct Oriented {
    Node both_ends = 0, head = kNoNode;
    int lowpt = 0, lowpt2 = 0, nesting = 0, side = 1, ref = kNone, lowpt_edge = kNone;
  };
  struct Interval {
    int low = kNone, high = kNone;
    bool empty() const { return high == kNone; }
  };
  struct ConflictPair {
    Interval left, right;
  };

  void orient(Node v) {
    out_[v].clear();
    for (int entry = first_[v]; entry != kNone; entry = next_[entry]) {
      Oriented& edge = edges_[entry / 2];
      if (edge.head != kNoNode) continue;
      const Node w = edge.head = edge.both_ends ^ v;
      out_[v].push_back(entry / 2);
      edge.lowpt = edge.lowpt2 = height_[v];
      if (height_[w] < 0)
        parent_[w] = entry / 2, height_[w] = height_[v] + 1, orient(w);
      else
        edge.lowpt = height_[w];
      edge.nesting = 2 * edge.lowpt + (edge.lowpt2 < height_[v]);
      if (parent_[v] == kNone) continue;
      Oriented& parent = edges_[parent_[v]];
      if (edge.lowpt < parent.lowpt)
        parent.lowpt2 = std::min(parent.lowpt, edge.lowpt2), parent.lowpt = edge.lowpt;
      else
        parent.lowpt2 = std::min(parent.lowpt2, edge.lowpt > parent.lowpt ? edge.lowpt : edge.lowpt2);
    }
    sort_by_nesting(out_[v]);
  }

  bool constrain(Node v) {
    const int parent = parent_[v];
    for (int e : out_[v]) {
      const std::size_t bottom = stack_.size();
      if (e != parent_[edges_[e].head])
        edges_[e].lowpt_edge = e, stack_.push_back({{}, {e, e}});
      else if (!constrain(edges_[e].head))
        return false;
      if (edges_[e].lowpt >= height_[v]) continue;
      if (e == out_[v].front())
        edges_[parent].lowpt_edge = edges_[e].lowpt_edge;
      else if (!add_constraints(e, parent, bottom))
        return false;
    }
    if (parent != kNone) trim_back_edges(parent, edges_[parent].both_ends ^ v);
    return true;
  }

  bool add_constraints(int e, int parent, std::size_t bottom) {
    const auto conflicts = [&](Interval with) { return !with.empty() && lowpt(with.high) > lowpt(e); };
    const auto append = [&](Interval& to, Interval below) {
      if (below.empty()) return;
      (to.empty() ? to.high : edges_[to.low].ref) = below.high;
      to.low = below.low;
    };
    ConflictPair merged;
    while (stack_.size() > bottom) {
      auto [left, right] = pop();
      if (!left.empty()) std::swap(left, right);
      if (!left.empty()) return false;
      if (lowpt(right.low) > lowpt(parent))
        append(merged.right, right);
      else
        edges_[right.low].ref = edges_[parent].lowpt_edge;
    }
    while (!stack_.empty() && (conflicts(stack_.back().left) || conflicts(stack_.back().right))) {
      auto [left, right] = pop();
      if (conflicts(right)) std::swap(left, right);
      if (conflicts(right)) return false;
      append(merged.right, right), append(merged.left, left);
    }
    if (!merged.left.empty() || !merged.right.empty()) stack_.push_back(merged);
    return true;
  }

  // Drops the back edges that end at u, the tail of the tree edge e.
  void trim_back_edges(int e, Node u) {
    const auto lowest = [&](Interval of) { return of.empty() ? height_[u] : lowpt(of.low); };
    while (!stack_.empty() && std::min(lowest(stack_.back().left), lowest(stack_.back().right)) == height_[u])
      if (const Interval left = pop().left; !left.empty()) edges_[left.low].side = -1;
    if (stack_.empty()) return;
    const auto trim = [&](Interval& one, const Interval& other) {
      while (!one.empty() && edges_[one.high].head == u) one.high = edges_[one.high].ref;
      if (one.empty() && one.low != kNone)
        edges_[one.low].ref = other.low, edges_[one.low].side = -1, one.low = kNone;
    };
    auto& [left, right] = stack_.back();
    trim(left, right), trim(right, left);
    if (lowpt(e) >= height_[u]) return;
    const bool on_left = !left.empty() && (right.empty() || lowpt(left.high) > lowpt(right.high));
    edges_[e].ref = on_left ? left.high : right.high;
  }

  int sign(int e) {
    Oriented& edge = edges_[e];
    if (edge.ref != kNone) edge.side *= sign(std::exchange(edge.ref, kNone));
    return edge.side;
  }

  // Puts each incoming dart in its place round its node.
  void embed(Node v) {
    for (int e : out_[v]) {
      const Node w = edges_[e].head;
      const int dart = 2 * e + 1;
      if (e == parent_[w]) {
        out_[w].empty() ? link(dart, dart) : insert_before(2 * out_[w].front(), dart);
        left_ref_[v] = right_ref_[v] = 2 * e;
        embed(w);
      } else if (edges_[e].side == 1) {
        insert_before(next_[right_ref_[w]], dart);
      } else {
        insert_before(std::exchange(left_ref_[w], dart), dart);
      }
    }
  }

  void insert_before(int later, int dart) { link(previous_[later], dart), link(dart, later); }
  void link(int dart, int later) { next_[dart] = later, previous_[later] = dart; }
  int lowpt(int e) const { return edges_[e].lowpt; }

  ConflictPair pop() {
    const ConflictPair top = stack_.back();
    return stack_.pop_back(), top;
  }

  void sort_by_nesting(std::vector<int>& out) const {
    std::sort(out.begin(), out.end(),
              [&](int e, int f) { return std::tie(edges_[e].nesting, e) < std::tie(edges_[f].nesting, f); });
  }

  std::vector<std::vector<int>> out_;
  std::vector<Oriented> edges_;
  std::vector<int> height_, parent_, left_ref_, right_ref_;
  std::vector<int> first_, next_, previous_;  // The darts at each node: as a list, then in circular order.
  std::vector<ConflictPair> stack_;
};

}  // namespace tw
