// Violated domino-parity inequalities, which include every comb, in a point that visits every node.
//
// Among the faces of the dual, each edge is a step that costs its weight, and each domino one that costs its
// excess. A cycle with an odd number of dominoes that costs less than 1 is a violated inequality (Letchford
// 2000; Cook, Espinoza and Goycoolea 2007, "Computing with domino-parity inequalities for the TSP").
// The dual only suggests the sets. What is returned is valid whatever they are, and weighed on the point.
#pragma once

#include <optional>
#include <unordered_set>

#include "exact/dominoes.hpp"
#include "exact/dual_graph.hpp"
#include "exact/shrunk.hpp"
#include "model/deadline.hpp"
#include "model/workers.hpp"

namespace tw {

struct ParityTactics {
  double most_excess;     // Of a domino.
  std::size_t reach;      // See DominoFinder.
  double rerouted_share;  // See DualGraph.
  double toll;            // On each edge of a domino, so that small ones are preferred.
  double wear;            // On each step of a cycle found, so that the next ones differ.
};

class ParityFinder {
 public:
  ParityFinder(const Shrunk& shrunk, ParityTactics tactics, Random& random)
      : shrunk_(shrunk),
        dual_(shrunk_.graph, tactics.rerouted_share, random),
        tactics_(tactics),
        random_(random) {}

  std::vector<Cut> find(Workers& workers, const Deadline& deadline) {
    find_dominoes(workers, deadline);
    const std::vector<std::vector<int>> cycles = odd_cycles(deadline);
    std::vector<Cut> cuts(cycles.size());
    workers.run(static_cast<int>(cycles.size()), [&](int job, int) { cuts[job] = cut_of(cycles[job]); });
    const auto holds = [](const Cut& cut) { return cut.violation < kLeastViolation; };
    cuts.erase(std::remove_if(cuts.begin(), cuts.end(), holds), cuts.end());
    return cuts;
  }

 private:
  void find_dominoes(Workers& workers, const Deadline& deadline) {
    const int faces = dual_.faces.size();
    std::vector<DominoFinder> finders(workers.count(),
                                      DominoFinder(dual_.faces, tactics_.most_excess, tactics_.reach));
    std::vector<std::vector<double>> distances(faces);
    workers.run(faces, [&](int face, int worker) { distances[face] = finders[worker].distances(face); });
    std::vector<std::vector<Domino>> found(faces);
    workers.run(faces, [&](int face, int worker) {
      if (!deadline.passed()) found[face] = finders[worker].ending_at(face, distances);
    });
    for (std::vector<Domino>& some : found)
      std::move(some.begin(), some.end(), std::back_inserter(dominoes_));
  }

  // The cheapest through each face, as its steps: first the edges, then the dominoes, by index.
  std::vector<std::vector<int>> odd_cycles(const Deadline& deadline) {
    std::vector<Edge> steps = dual_.faces.edges();
    for (const Domino& domino : dominoes_)
      steps.push_back({domino.s, domino.t, domino.excess + tactics_.toll * domino.arcs.size()});
    const Adjacency graph(dual_.faces.size(), steps);
    std::vector<double> worn(steps.size());
    NodeSet sources(graph.size());
    std::iota(sources.begin(), sources.end(), 0);
    random_.shuffle(sources);
    // A face that is on no such cycle is left out of later searches. Large ones save most.
    const auto degree = [&](Node face) { return graph.arcs(face).last - graph.arcs(face).first; };
    std::stable_sort(sources.begin(), sources.end(), [&](Node p, Node q) { return degree(p) > degree(q); });
    Labels labels(2 * graph.size());
    std::unordered_set<std::uint64_t> seen;
    std::vector<std::vector<int>> cycles;
    for (Node source : sources) {
      if (deadline.passed()) break;
      std::vector<int> cycle = odd_cycle(graph, worn, source, labels);
      for (int step : cycle) worn[step] += tactics_.wear;
      if (cycle.empty())
        for (const Graph::Arc& arc : graph.arcs(source)) worn[arc.id / 2] = 1;
      if (!cycle.empty() && seen.insert(key_of(cycle)).second) cycles.push_back(std::move(cycle));
    }
    return cycles;
  }

  // A state is twice a face, plus the parity of the dominoes on the way. Two halves meet in the middle.
  std::vector<int> odd_cycle(const Adjacency& graph, const std::vector<double>& worn, Node source,
                             Labels& labels) const {
    const int first_domino = static_cast<int>(dual_.primal.size());
    double best = 1 - kLeastViolation;
    int middle = -1;
    std::array<Node, 2> halves{};
    labels.start(2 * source);
    for (Node state; (state = labels.settle()) != kNoNode && 2 * labels.distance(state) < best;)
      for (const Graph::Arc& arc : graph.arcs(state / 2)) {
        const int step = arc.id / 2;
        const double distance = labels.distance(state) + arc.weight + worn[step];
        if (distance >= best) continue;
        const Node next = 2 * arc.to + (state % 2 ^ (step >= first_domino));
        if (labels.reached(next ^ 1) && distance + labels.distance(next ^ 1) < best)
          best = distance + labels.distance(next ^ 1), middle = step, halves = {state, next ^ 1};
        if (2 * distance < best) labels.offer(next, distance, {state, arc.id, 0});
      }
    if (middle < 0) return {};
    std::vector<int> cycle{middle};
    for (Node state : halves)
      for (; state != 2 * source; state = labels.back(state).to) {
        // The way out to a cycle, and back, is no part of it.
        const auto at = std::find(cycle.begin(), cycle.end(), labels.back(state).id / 2);
        at == cycle.end() ? cycle.push_back(labels.back(state).id / 2) : void(cycle.erase(at));
      }
    return cycle;
  }

  // For each node: 0 in the largest of the three parts, and 1 or 2 in the halves of the tooth.
  std::optional<std::vector<char>> parts_of(const Domino& domino) const {
    std::vector<char> marks(dual_.primal.size());
    std::vector<int> arcs = domino.arcs;
    for (char path = 1; path <= 3; ++path)
      for (Node face = domino.s; face != domino.t;) {
        const auto leaves = [&](int arc) { return dual_.faces.tail(arc) == face; };
        const auto arc = std::find_if(arcs.begin(), arcs.end(), leaves);
        marks[*arc / 2] = path, face = dual_.faces.tail(*arc ^ 1);
        arcs.erase(arc);
      }
    std::vector<char> parts = dual_.sides(marks);
    std::array<std::size_t, 4> sizes{};
    for (std::size_t node = 0; node < parts.size(); ++node) sizes[parts[node]] += shrunk_.groups[node].size();
    if (std::count(sizes.begin(), sizes.end(), 0) != 1) return std::nullopt;
    std::array<int, 4> ranked{0, 1, 2, 3}, ranks{};
    std::stable_sort(ranked.begin(), ranked.end(), [&](int p, int q) { return sizes[p] > sizes[q]; });
    for (int rank = 0; rank < 4; ++rank) ranks[ranked[rank]] = rank;
    for (char& part : parts) part = static_cast<char>(ranks[part]);
    return parts;
  }

  Cut cut_of(const std::vector<int>& cycle) const {
    const std::vector<Edge>&edges = shrunk_.graph.edges(), &planar = dual_.primal;
    std::vector<char> round_handle(planar.size()), odd(edges.size());
    Cut cut{{{}}, {}, 1};
    double weight = 0;
    for (std::size_t step : cycle) {
      if (step < planar.size()) {
        round_handle[step] ^= 1;
        continue;
      }
      const auto found = parts_of(dominoes_[step - planar.size()]);
      if (!found) return {};
      const std::vector<char>& parts = *found;
      const auto between_halves = [&](const Edge& edge) { return parts[edge.a] + parts[edge.b] == 3; };
      for (std::size_t e = 0; e < planar.size(); ++e) round_handle[e] ^= between_halves(planar[e]);
      for (std::size_t e = 0; e < edges.size(); ++e) {
        odd[e] ^= between_halves(edges[e]);
        if (parts[edges[e].a] != parts[edges[e].b]) weight += edges[e].weight;
      }
      cut.sets.push_back(nodes_from(parts, 1)), cut.halves.push_back(nodes_from(parts, 2));
      cut.least += 3;
    }
    ensure(cut.halves.size() % 2 == 1, "the dominoes are even in number");
    const std::vector<char> handle = dual_.sides(round_handle);
    for (std::size_t e = 0; e < edges.size(); ++e)
      if (odd[e] != (handle[edges[e].a] ^ handle[edges[e].b])) weight += edges[e].weight;
    cut.sets[0] = nodes_from(handle, 1), cut.violation = cut.least - weight;
    return cut;
  }

  NodeSet nodes_from(const std::vector<char>& parts, char first_part) const {
    NodeSet nodes;
    for (std::size_t node = 0; node < parts.size(); ++node)
      if (parts[node] >= first_part) nodes.push_back(static_cast<Node>(node));
    return shrunk_.expanded(nodes);
  }

  const Shrunk& shrunk_;
  DualGraph dual_;
  ParityTactics tactics_;
  Random& random_;
  std::vector<Domino> dominoes_;
};

}  // namespace tw
