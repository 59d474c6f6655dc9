// Dominoes: ways to part the nodes in three, with little more weight between the parts than any tour has, 3.
//
// In the dual of a planar graph, that is three paths between two faces with no edge in common (Letchford
// 2000, "Separating a superclass of comb inequalities in planar graphs"). They are found as a cheapest flow,
// by three searches that the distances to the target guide.
#pragma once

#include <array>
#include <utility>

#include "exact/cut.hpp"

namespace tw {

// Dijkstra's queue and labels, cleared in constant time.
class Labels {
 public:
  explicit Labels(int size) : labels_(size) {}

  void start(int source) { ++round_, heap_.clear(), settled_.clear(), offer(source, 0, {}); }

  void offer(int node, double distance, Graph::Arc back) {
    Label& label = labels_[node];
    if (label.round == round_ && (label.settled || label.distance <= distance)) return;
    label = {distance, back, round_, false};
    heap_.emplace_back(-distance, node), std::push_heap(heap_.begin(), heap_.end());
  }

  Node settle() {
    while (!heap_.empty()) {
      const Node node = heap_.front().second;
      std::pop_heap(heap_.begin(), heap_.end()), heap_.pop_back();
      if (!std::exchange(labels_[node].settled, true)) return settled_.push_back(node), node;
    }
    return kNoNode;
  }

  bool reached(Node node) const { return labels_[node].round == round_; }
  double distance(Node node) const { return labels_[node].distance; }
  const Graph::Arc& back(Node node) const { return labels_[node].back; }
  const NodeSet& settled() const { return settled_; }

 private:
  struct Label {
    double distance;
    Graph::Arc back;
    std::int64_t round = 0;
    bool settled;
  };

  std::vector<Label> labels_;
  std::vector<std::pair<double, Node>> heap_;
  NodeSet settled_;
  std::int64_t round_ = 0;
};

struct Domino {
  Node s, t;
  double excess;          // Over 3.
  std::vector<int> arcs;  // Of the three paths from s to t.
};

class DominoFinder {
 public:
  // Searches that fail take most of the time, and are the long ones. So the first path may have only
  // `reach` edges, and the others must be found among a few times as many faces.
  DominoFinder(const Adjacency& faces, double most_excess, std::size_t reach)
      : faces_(faces), most_(most_excess), reach_(reach), labels_(faces.size()), used_(faces.arc_count()) {}

  // From one face to each, or the most that a path of a domino can weigh, since any two of them weigh 2.
  std::vector<double> distances(Node source) {
    std::vector<double> distances(faces_.size(), 1 + most_);
    labels_.start(source);
    for (Node face; (face = labels_.settle()) != kNoNode;) {
      distances[face] = labels_.distance(face);
      for (const Graph::Arc& arc : faces_.arcs(face))
        if (distances[face] + arc.weight < 1 + most_) labels_.offer(arc.to, distances[face] + arc.weight, {});
    }
    return distances;
  }

  // The lightest domino from each earlier face.
  std::vector<Domino> ending_at(Node t, const std::vector<std::vector<double>>& distances) {
    std::vector<Domino> found;
    const double limit = 3 + most_;
    potentials_ = distances[t];
    for (Node s = 0; s < t; ++s) {
      // Each of the other two paths weighs as much as the shortest, and makes up 2 with it.
      const double shortest = distances[t][s];
      if (shortest + 2 * std::max(shortest, 2 - shortest) >= limit) continue;
      if (three_ways(s, distances[t]) >= limit || three_ways(t, distances[s]) >= limit) continue;
      double weight = 0;
      int missing = 3;
      for (; missing > 0 && augment(s, t, (limit - weight) / missing); --missing) weight += potentials_[s];
      std::vector<int> arcs;
      for (int arc : touched_)
        if (std::exchange(used_[arc], 0) && missing == 0) arcs.push_back(arc);
      if (missing == 0) found.push_back({s, t, std::max(0.0, weight - 3), std::move(arcs)});
      for (Node face : raised_) potentials_[face] = distances[t][face];
      touched_.clear(), raised_.clear();
    }
    return found;
  }

 private:
  // A lower bound, since the paths leave a face by three different edges.
  double three_ways(Node face, const std::vector<double>& onward) const {
    std::array<double, 3> least{4, 4, 4};
    for (const Graph::Arc& arc : faces_.arcs(face)) {
      double way = arc.weight + onward[arc.to];
      for (double& kept : least) {
        const double less = std::min(kept, way);
        way = std::max(kept, way), kept = less;
      }
    }
    return least[0] + least[1] + least[2];
  }

  // Adds a path if it costs less than `limit`. Its cost is then the potential of s.
  bool augment(Node s, Node t, double limit) {
    limit -= potentials_[s];
    labels_.start(s);
    for (Node face; (face = labels_.settle()) != t;) {
      if (face == kNoNode || labels_.settled().size() > (touched_.empty() ? 1 : 6) * reach_) return false;
      const double so_far = labels_.distance(face) - potentials_[face];
      for (const Graph::Arc& arc : faces_.arcs(face)) {
        const double distance = so_far + (used_[arc.id ^ 1] ? -arc.weight : arc.weight) + potentials_[arc.to];
        if (distance < limit && !used_[arc.id]) labels_.offer(arc.to, distance, {face, arc.id, 0});
      }
    }
    for (Node face : labels_.settled())
      potentials_[face] += labels_.distance(t) - labels_.distance(face), raised_.push_back(face);
    for (Node face = t; face != s; face = labels_.back(face).to)
      if (const int arc = labels_.back(face).id; !std::exchange(used_[arc ^ 1], 0))
        used_[arc] = 1, touched_.push_back(arc);
    return true;
  }

  const Adjacency& faces_;
  double most_;
  std::size_t reach_;
  Labels labels_;
  std::vector<char> used_;
  std::vector<double> potentials_;
  std::vector<int> touched_;
  NodeSet raised_;
};

}  // namespace tw
