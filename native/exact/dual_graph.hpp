// The dual of a connected graph, made planar first. Its cycles are the graph's cuts.
//
// An edge that does not fit in the plane beside heavier ones is left out, and a share of its weight is added
// to a short path between its ends. With all of it, no cut looks lighter than it is; with none, none heavier.
#pragma once

#include "exact/planarity.hpp"
#include "model/random.hpp"
#include "search/partition.hpp"

namespace tw {

class DualGraph {
 public:
  DualGraph(const Graph& graph, double rerouted_share, Random& random) {
    std::vector<Edge> edges = graph.edges(), others;
    random.shuffle(edges);
    std::stable_sort(edges.begin(), edges.end(),
                     [](const Edge& p, const Edge& q) { return p.weight > q.weight; });
    Partition parts(graph.size());
    for (const Edge& edge : edges) (parts.join(edge.a, edge.b) ? primal : others).push_back(edge);
    if (static_cast<int>(primal.size()) < graph.size() - 1) return;
    Planarity planarity(graph.size());
    const std::vector<Edge> left_out = add_what_fits(planarity, others);
    const Adjacency planar(graph.size(), primal);
    for (const Edge& edge : left_out) {
      search_from(planar, edge.a, edge.b);
      for (Node at = edge.b; at != edge.a; at = steps_[at].to)
        primal[steps_[at].id / 2].weight += rerouted_share * edge.weight;
    }
    search_from(planar, 0, kNoNode);
    ensure(planarity.test(primal), "the edges that fitted are not planar");
    int count = 0;
    edges = planarity.dual(primal, count);
    ensure(graph.size() + count == static_cast<int>(primal.size()) + 2, "the drawing breaks Euler's formula");
    faces = Adjacency(count, edges);
  }

  // For each node, the exclusive or of the marks on the edges that lead to it. If the edges with a mark
  // form cycles of the dual, that tells which side of them the node is on.
  std::vector<char> sides(const std::vector<char>& marks) const {
    std::vector<char> sides(order_.size());
    for (std::size_t i = 1; i < order_.size(); ++i)
      sides[order_[i]] = sides[steps_[order_[i]].to] ^ marks[steps_[order_[i]].id / 2];
    return sides;
  }

  std::vector<Edge> primal;  // Each crosses the dual edge of the same index.
  Adjacency faces{0, {}};    // None if the graph is not connected.

 private:
  static constexpr std::size_t kMostSearches = 64;  // A graph that needs more is far from planar.

  std::vector<Edge> add_what_fits(Planarity& planarity, const std::vector<Edge>& edges) {
    std::vector<Edge> left_out;
    auto next = edges.begin();
    const auto add_if_planar = [&](std::ptrdiff_t count) {
      primal.insert(primal.end(), next, next + count);
      if (planarity.test(primal)) return next += count, true;
      return primal.resize(primal.size() - count), false;
    };
    for (std::ptrdiff_t count = edges.size(); next != edges.end() && left_out.size() < kMostSearches;) {
      count = std::min(count, edges.end() - next);
      if (add_if_planar(count)) {
        count *= 2;
        continue;
      }
      while (count > 1) count = add_if_planar(count / 2) ? count - count / 2 : count / 2;
      left_out.push_back(*next++);
      count = 1 + (next - edges.begin()) / (2 * left_out.size());
    }
    left_out.insert(left_out.end(), next, edges.end());
    return left_out;
  }

  void search_from(const Adjacency& graph, Node source, Node target) {
    steps_.assign(graph.size(), {kNoNode, 0, 0});
    order_ = {source}, steps_[source].to = source;
    for (std::size_t i = 0; i < order_.size() && order_[i] != target; ++i)
      for (const Graph::Arc& arc : graph.arcs(order_[i]))
        if (steps_[arc.to].to == kNoNode) steps_[arc.to] = {order_[i], arc.id, 0}, order_.push_back(arc.to);
  }

  NodeSet order_;                  // Breadth first.
  std::vector<Graph::Arc> steps_;  // Back from each node.
};

}  // namespace tw
