// Cheapest paths under weights that change: a customizable contraction hierarchy.
//
// Contract: weights are 0 or more, and infinity closes an arc. Any order of the vertices is right; a nested
// dissection is fast. One thread at a time may use a `Metric`.
// Idea: contracting the vertices in order is Gaussian elimination with (min, +) for (+, x). A vertex's row
// holds its arcs and shortcuts, first to lower vertices and then to higher ones. Rows keep only what
// exists in their own direction, which a graph of turns needs: most of its shortcuts run one way.
// Cost: customizing visits each triangle once, and skips rows that no change reaches.
// Source: Dibbelt, Strasser and Wagner 2016; Buchhold, Wagner, Zeitz and Zündorf 2020.
#pragma once

#include "roads/turn_graph.hpp"

namespace tw {

// What does not depend on the weights. Inside, a vertex is known by its rank.
struct Shortcuts {
  std::vector<Node> first, upward;  // Each row, and where its arcs to higher vertices begin.
  std::vector<Node> head;
};

Shortcuts contract(const TurnGraph& graph, const Order& order);

struct Contraction {
  // With the shortcuts of another graph, costs are wrong but memory is safe.
  Contraction(TurnGraph roads, Order by_rank, Shortcuts shortcuts);

  TurnGraph graph;
  Order order;
  std::vector<int> rank;
  std::vector<Node> first, upward, head;
  std::vector<Node> above_first, above_tail, above_slot;  // The arcs into each vertex from higher ones.
};

// A way to start at a vertex, or to go on from it to a destination.
struct End {
  Node owner, vertex;
  double cost;
};

class Metric {
 public:
  explicit Metric(const Contraction& shape);
  // As it was when `weights` was read, after customizing for `arc_weights`.
  Metric(const Contraction& shape, std::vector<double> arc_weights, std::vector<double> weights);

  void customize(const double* arc_weights, std::size_t count);
  // The ends are sorted by owner.
  std::vector<double> table(const std::vector<End>& sources, const std::vector<End>& targets, int rows,
                            int columns);
  std::vector<Trace> paths(const std::vector<End>& sources, const std::vector<End>& targets, int count);

  const std::vector<double>& weights() const { return weight_; }
  Node size() const { return shape_.graph.size(); }

 private:
  struct Label {
    Node vertex, parent;  // A parent is an earlier label, or minus one minus an end.
    double cost;
  };

  // The labels of the next owner in `ends`, by rising rank.
  template <bool kForward>
  void climb(const std::vector<End>& ends, std::size_t& next, Node owner, std::vector<Label>& labels);
  double weight_of(Node tail, Node head) const;
  void unpack(Node tail, Node head, std::vector<Node>& vertices) const;

  const Contraction& shape_;
  std::vector<double> input_, weight_;
  std::vector<double> cost_;  // Scratch, all infinite between calls.
  std::vector<Node> parent_, queue_;
};

}  // namespace tw
