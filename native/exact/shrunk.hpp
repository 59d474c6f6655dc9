// A point with groups of nodes shrunk to single ones.
#pragma once

#include <cmath>

#include "exact/cut.hpp"
#include "search/partition.hpp"

namespace tw {

struct Shrunk {
  explicit Shrunk(const Point& point) : graph(point.graph), groups(point.size()), visits(point.visits) {
    for (Node node = 0; node < point.size(); ++node) groups[node] = {node};
    weigh();
  }

  // Merges chains of whole edges, and each other edge with `chance`, if the merged group is nearly tight.
  // Returns whether any edge could be merged.
  bool shrink(double chance, double slack, Random& random) {
    Partition parts(graph.size());
    std::vector<char> taken(graph.size());
    std::vector<Edge> edges = graph.edges();
    random.shuffle(edges);
    for (const auto& [a, b, weight] : edges)
      if (in_chain(a) && in_chain(b)) parts.join(a, b), taken[a] = taken[b] = 1;
    bool possible = false;
    for (const auto& [a, b, weight] : edges) {
      if (excess[a] + excess[b] + 2 * (std::min(visits[a], visits[b]) - weight) > slack) continue;
      possible = true;
      if (!taken[a] && !taken[b] && random.unit() < chance) parts.join(a, b), taken[a] = taken[b] = 1;
    }
    merge(parts, std::move(edges));
    return possible;
  }

  // Merges the ends of whole edges. Where every node is visited, a violated subtour remains if there was one.
  // So does a comb, if both ends are together joined to a third node by a weight of 1 (Padberg and Groetschel
  // 1985, "Polyhedral computations").
  void shrink_whole_edges(bool keep_combs) {
    for (int before = 0; before != graph.size();) {
      before = graph.size();
      Partition parts(before);
      std::vector<char> taken(before);
      for (const auto& [a, b, weight] : graph.edges()) {
        if (std::abs(weight - 1) > kZero || taken[a] || taken[b]) continue;
        const Node third = keep_combs ? closely_joined(a, b) : a;
        if (third != kNoNode && !taken[third]) parts.join(a, b), taken[a] = taken[b] = 1;
      }
      merge(parts, graph.edges());
    }
  }

  NodeSet expanded(const NodeSet& nodes) const {
    NodeSet all;
    for (Node node : nodes) all.insert(all.end(), groups[node].begin(), groups[node].end());
    return all;
  }

  // A comb is violated if the edges that leave its handle add up to less than 1, with teeth counted so.
  double as_tooth(Node a, Node b, double weight) const { return 1 - weight + excess[a] + excess[b]; }

  Graph graph;
  std::vector<NodeSet> groups;  // Each begins with its most visited node.
  std::vector<double> visits;   // Of that node.
  std::vector<double> excess;   // Over the crossings that those visits call for.

 private:
  void merge(Partition& parts, std::vector<Edge> edges) {
    std::vector<Node> labels;
    const int count = parts.number(labels);
    std::vector<NodeSet> merged(count);
    std::vector<double> most(count, -1);
    for (Node node = 0; node < graph.size(); ++node) {
      NodeSet& group = merged[labels[node]];
      const bool leads = visits[node] > most[labels[node]];
      group.insert(leads ? group.begin() : group.end(), groups[node].begin(), groups[node].end());
      if (leads) most[labels[node]] = visits[node];
    }
    for (Edge& edge : edges) edge.a = labels[edge.a], edge.b = labels[edge.b];
    graph = Graph(count, std::move(edges)), groups = std::move(merged), visits = std::move(most);
    weigh();
  }

  Node closely_joined(Node a, Node b) const {
    for (const auto& [one, other] : {std::pair{a, b}, std::pair{b, a}})
      for (const Graph::Arc& arc : graph.arcs(one)) {
        double together = arc.weight;
        for (const Graph::Arc& twin : graph.arcs(other)) together += twin.to == arc.to ? twin.weight : 0;
        if (arc.to != other && together > 1 - kZero) return arc.to;
      }
    return kNoNode;
  }

  bool in_chain(Node node) const {
    const auto [first, last] = graph.arcs(node);
    return last - first == 2 && first[0].weight > 1 - kZero && first[1].weight > 1 - kZero;
  }

  void weigh() {
    excess.assign(graph.size(), 0);
    for (Node node = 0; node < graph.size(); ++node) {
      for (const Graph::Arc& arc : graph.arcs(node)) excess[node] += arc.weight;
      excess[node] -= 2 * visits[node];
    }
  }
};

}  // namespace tw
