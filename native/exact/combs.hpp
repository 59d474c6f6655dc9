// Violated combs: a handle H and an odd number t of teeth T with x(H) + sum of x(T) < 3t + 1.
//
// A blossom is a comb whose teeth are single edges. Its handle is a light cut when each edge weighs the
// lesser of what it adds as a tooth and as a plain edge (Letchford, Reinelt and Theis 2008, "Odd minimum cut
// sets and b-matchings revisited"). A blossom of a shrunken graph is a comb of the whole, so sets that are
// crossed about twice are shrunk at random, level by level, and each level is searched. A level takes one
// small maximum flow a node.
#pragma once

#include <cmath>
#include <unordered_set>

#include "exact/shrunk.hpp"
#include "exact/tighten.hpp"

namespace tw {

class CombFinder {
 public:
  // Combs that miss being violated by less than `near` are tightened too.
  CombFinder(const Point& point, double near) : tightener_(point), near_(near) {}

  void search(const Shrunk& shrunk) {
    const int size = shrunk.graph.size();
    std::vector<Edge> edges = shrunk.graph.edges();
    for (auto& [a, b, weight] : edges) weight = std::min(weight, shrunk.as_tooth(a, b, weight));
    const Graph graph(size, std::move(edges));
    MinimumCut cut(graph);
    std::vector<char> is_sink(size);
    std::vector<Node> parents(size, kNoNode);
    inside_.assign(size, 0), bitten_.assign(size, 0);
    for (Node first = 0; first < size; ++first) {
      if (parents[first] != kNoNode) continue;
      cut.find({first}, is_sink, 1);
      const NodeSet component = cut.side();
      for (Node node : component) parents[node] = first;
      if (component.size() < 3) continue;
      try_handle(shrunk, component);
      // The cuts of Gusfield 1990, "Very simple methods for all pairs network flow analysis".
      for (Node node : component) {
        if (node == first) continue;
        const Node parent = parents[node];
        is_sink[parent] = 1;
        const bool light = cut.find({node}, is_sink, 1 - kLeastViolation) < 1 - kLeastViolation;
        is_sink[parent] = 0;
        if (!light) continue;
        for (Node other : cut.side())
          if (other != node && parents[other] == parent) parents[other] = node;
        if (cut.side().size() >= 3) try_handle(shrunk, cut.side());
      }
    }
  }

  // The most promising combs found, tightened, if they are then violated.
  std::vector<Cut> best(std::size_t count) {
    sort_by_violation(found_);
    found_.resize(std::min(count, found_.size()));
    for (Cut& comb : found_) tightener_.tighten(comb);
    sort_by_violation(found_);
    while (!found_.empty() && found_.back().violation < kLeastViolation) found_.pop_back();
    return std::move(found_);
  }

 private:
  void try_handle(const Shrunk& shrunk, NodeSet handle) {
    for (int attempt = 0; attempt < 8; ++attempt) {
      const double violation = 1 - choose_teeth(shrunk, handle);
      if (violation < -near_ || teeth_.size() < 3) return;
      // A node in two teeth belongs on the other side of the handle, where it needs neither.
      NodeSet shared;
      for (const Edge& tooth : teeth_)
        for (Node end : {tooth.a, tooth.b})
          if (++bitten_[end] == 2) shared.push_back(end);
      for (const Edge& tooth : teeth_) bitten_[tooth.a] = bitten_[tooth.b] = 0;
      if (shared.empty()) return keep(shrunk, handle, violation);
      for (Node node : shared) {
        const auto at = std::find(handle.begin(), handle.end(), node);
        at == handle.end() ? handle.push_back(node) : void(handle.erase(at));
      }
    }
  }

  // The best odd set of teeth for this handle, and the total that must be below 1.
  double choose_teeth(const Shrunk& shrunk, const NodeSet& handle) {
    for (Node node : handle) inside_[node] = 1;
    teeth_.clear();
    double total = 0;
    Edge closest{kNoNode, kNoNode, 2};  // The edge that loses least by changing its role.
    for (Node node : handle)
      for (const Graph::Arc& arc : shrunk.graph.arcs(node)) {
        if (inside_[arc.to]) continue;
        const double tooth = shrunk.as_tooth(node, arc.to, arc.weight), loss = std::abs(tooth - arc.weight);
        total += std::min(tooth, arc.weight);
        if (tooth < arc.weight) teeth_.push_back({node, arc.to, 0});
        if (loss < closest.weight) closest = {node, arc.to, loss};
      }
    for (Node node : handle) inside_[node] = 0;
    if (teeth_.size() % 2 == 1) return total;
    if (closest.a == kNoNode) return teeth_.clear(), total;
    const auto at = std::find_if(teeth_.begin(), teeth_.end(), [&](const Edge& tooth) {
      return tooth.a == closest.a && tooth.b == closest.b;
    });
    at == teeth_.end() ? teeth_.push_back(closest) : void(teeth_.erase(at));
    return total + closest.weight;
  }

  void keep(const Shrunk& shrunk, const NodeSet& handle, double violation) {
    Cut comb{{shrunk.expanded(handle)}, {}, 3 * static_cast<int>(teeth_.size()) + 1, violation};
    for (const Edge& tooth : teeth_) {
      comb.sets.push_back(shrunk.expanded({tooth.a, tooth.b}));
      for (Node end : {tooth.a, tooth.b}) comb.witnesses.push_back(shrunk.groups[end].front());
    }
    if (tried_.insert(key_of(comb.witnesses)).second) found_.push_back(std::move(comb));
  }

  Tightener tightener_;
  double near_;
  std::vector<Cut> found_;
  std::vector<char> inside_;
  std::vector<int> bitten_;
  std::vector<Edge> teeth_;
  std::unordered_set<std::uint64_t> tried_;
};

// One descent from the whole graph to one that cannot be shrunk further.
inline void descend(const Point& point, CombFinder& finder, double chance, double slack, Random& random) {
  constexpr int kMostLevels = 40;
  Shrunk shrunk(point);
  shrunk.shrink(0, slack, random);
  for (int level = 0; level < kMostLevels && shrunk.graph.size() >= 6; ++level) {
    finder.search(shrunk);
    if (chance == 0 || !shrunk.shrink(chance, slack, random)) break;
  }
}

}  // namespace tw
