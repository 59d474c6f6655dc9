// The weighted, undirected graph in which cuts are sought, and its minimum cuts.
#pragma once

#include <algorithm>
#include <numeric>
#include <tuple>

#include "model/basics.hpp"

namespace tw {

constexpr double kZero = 1e-7;  // The linear program's own tolerance.

using NodeSet = std::vector<Node>;

struct Edge {
  Node a, b;
  double weight;
};

// The edges at each node, in the numbering that they were given.
class Adjacency {
 public:
  struct Arc {
    Node to;
    int id;  // Twice its edge's index, plus one if it runs backwards.
    double weight;
  };
  struct Arcs {
    const Arc *first, *last;
    const Arc* begin() const { return first; }
    const Arc* end() const { return last; }
  };

  Adjacency(int size, std::vector<Edge> edges)
      : edges_(std::move(edges)), starts_(size + 1), arcs_(2 * edges_.size()) {
    for (const Edge& edge : edges_) ++starts_[edge.a], ++starts_[edge.b];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int i = 0; i < static_cast<int>(edges_.size()); ++i) {
      const auto [a, b, weight] = edges_[i];
      arcs_[--starts_[a]] = {b, 2 * i, weight};
      arcs_[--starts_[b]] = {a, 2 * i + 1, weight};
    }
  }

  int size() const { return static_cast<int>(starts_.size()) - 1; }
  std::size_t arc_count() const { return arcs_.size(); }
  const std::vector<Edge>& edges() const { return edges_; }
  Arcs arcs(Node node) const { return {arcs_.data() + starts_[node], arcs_.data() + starts_[node + 1]}; }
  Node tail(int arc) const { return arc % 2 ? edges_[arc / 2].b : edges_[arc / 2].a; }

 private:
  std::vector<Edge> edges_;
  std::vector<int> starts_;
  std::vector<Arc> arcs_;
};

// Parallel edges are summed. Loops and weightless edges are dropped.
class Graph : public Adjacency {
 public:
  Graph(int size, std::vector<Edge> edges) : Adjacency(size, simplified(std::move(edges))) {}

 private:
  static std::vector<Edge> simplified(std::vector<Edge> edges) {
    for (Edge& edge : edges)
      if (edge.a > edge.b) std::swap(edge.a, edge.b);
    std::stable_sort(edges.begin(), edges.end(),
                     [](const Edge& p, const Edge& q) { return std::tie(p.a, p.b) < std::tie(q.a, q.b); });
    std::vector<Edge> kept;
    for (const Edge& edge : edges) {
      if (edge.a == edge.b || !(edge.weight > kZero)) continue;
      if (!kept.empty() && kept.back().a == edge.a && kept.back().b == edge.b)
        kept.back().weight += edge.weight;
      else
        kept.push_back(edge);
    }
    return kept;
  }
};

// Shortest augmenting paths (Edmonds and Karp 1972). The work is local: it depends on how far the sinks are
// from the sources, and not on the size of the graph.
class MinimumCut {
 public:
  explicit MinimumCut(const Graph& graph)
      : graph_(graph), flows_(2 * graph.edges().size()), seen_(graph.size()), steps_(graph.size()) {}

  // The weight of the lightest cut between the sources and the sinks, or `limit` if that is less.
  double find(const NodeSet& sources, const std::vector<char>& is_sink, double limit) {
    for (int arc : used_) flows_[arc] = flows_[arc ^ 1] = 0;
    used_.clear();
    missing_ = limit;
    while (missing_ > 0 && search(sources, is_sink)) {
    }
    return limit - missing_;
  }

  // The sources' side of the cut just found, if that was lighter than the limit.
  const NodeSet& side() const { return reached_; }
  bool on_side(Node node) const { return seen_[node] == round_; }

 private:
  struct Step {
    Node from;
    const Graph::Arc* arc;
  };

  // Sends flow to the nearest sink, and to any others met in as long again. Returns whether there was one.
  bool search(const NodeSet& sources, const std::vector<char>& is_sink) {
    ++round_;
    reached_ = sources;
    for (Node source : sources) seen_[source] = round_, steps_[source] = {kNoNode, nullptr};
    constexpr std::size_t kNever = -1;
    std::size_t last = kNever;
    for (std::size_t i = 0; i < reached_.size() && i <= last && missing_ > 0; ++i)
      for (const Graph::Arc& arc : graph_.arcs(reached_[i])) {
        if (seen_[arc.to] == round_ || arc.weight - flows_[arc.id] < kZero) continue;
        steps_[arc.to] = {reached_[i], &arc};
        if (is_sink[arc.to])
          augment(arc.to), last = std::min(last, 2 * reached_.size());
        else
          seen_[arc.to] = round_, reached_.push_back(arc.to);
      }
    return last != kNever;
  }

  void augment(Node sink) {
    double room = missing_;
    for (Node at = sink; steps_[at].arc && room > 0; at = steps_[at].from)
      room = std::min(room, steps_[at].arc->weight - flows_[steps_[at].arc->id]);
    if (room <= 0) return;
    for (Node at = sink; steps_[at].arc; at = steps_[at].from) {
      const int arc = steps_[at].arc->id;
      flows_[arc] += room, flows_[arc ^ 1] -= room;
      used_.push_back(arc);
    }
    missing_ -= room;
  }

  const Graph& graph_;
  double missing_ = 0;  // From the limit.
  std::vector<double> flows_;
  std::vector<int> used_;
  std::vector<std::int64_t> seen_;
  std::int64_t round_ = 0;
  std::vector<Step> steps_;
  NodeSet reached_;
};

}  // namespace tw
