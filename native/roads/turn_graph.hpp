// The graph that every search of the roads runs on. A vertex is the start of a link, and an arc is that link
// with one turn at its end.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/basics.hpp"

namespace tw {

constexpr double kNever = std::numeric_limits<double>::infinity();

struct TurnGraph {
  std::vector<Node> first, head;  // The arcs of each vertex.

  TurnGraph(std::vector<Node> first_arcs, std::vector<Node> heads)
      : first(std::move(first_arcs)), head(std::move(heads)) {
    require(!first.empty() && first.front() == 0 && std::is_sorted(first.begin(), first.end()) &&
                static_cast<std::size_t>(first.back()) == head.size(),
            "the vertices must cover the arcs");
    for (Node vertex : head) require(vertex >= 0 && vertex < size(), "a vertex is out of range");
  }

  Node size() const { return static_cast<Node>(first.size()) - 1; }
};

// One drive, from a source to a target, each given by its position in the caller's list.
struct Trace {
  double cost = kNever;
  Node source = kNoNode, target = kNoNode;
  std::vector<Node> vertices;  // Empty if the drive stays on one link.
};

}  // namespace tw
