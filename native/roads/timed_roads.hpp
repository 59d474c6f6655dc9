// Earliest arrivals on roads whose pace changes over time.
//
// Contract: a segment takes `seconds` until its first change, then each change's seconds from that change's
// time on. Infinity closes it. A vehicle on a segment drives the rest at the new pace, so leaving later never
// arrives earlier, and Dijkstra's algorithm stays exact (Dreyfus 1969; Ichoua, Gendreau and Potvin 2003).
// A point is a segment plus the fraction of it behind. A turn's `delay` holds only while the segment before
// it has the map's `own` pace, and its `fixed` time always. With `slack`, each moment runs at the best pace
// of the next `slack` seconds. The duration found is then a lower bound for every departure in that window.
// Cost: one search is O(m log m) in the segments nearer than its last destination, so callers check the
// deadline between searches.
#pragma once

#include "roads/turn_graph.hpp"

namespace tw {

struct Spot {
  Node owner, link;
  double point;
};

struct Start {
  Node link;
  double point, time;
  bool moves;  // Whether it must drive on before it can arrive anywhere.
};

struct Change {
  Node segment;
  double time, seconds;
};

struct TurnTimes {
  std::vector<double> delay, fixed;
};

class TimedRoads {
 public:
  // Link i has the vertex i, and may have others. `changes` are sorted by segment, then by time.
  TimedRoads(TurnGraph graph, TurnTimes turns, std::vector<Node> vertex_link, std::vector<Node> link_first,
             const std::vector<double>& own, std::vector<double> seconds, std::vector<Change> changes);

  // The earliest arrival at each owner, until `wanted` of them are reached.
  std::vector<Trace> search(const std::vector<Start>& leave, const std::vector<Spot>& arrive, int owners,
                            int wanted, double slack, bool trace) const;

  bool holds(Node link, double point) const {
    return link >= 0 && link < link_count() && point >= link_first_[link] && point <= link_first_[link + 1];
  }

 private:
  struct Link {
    double seconds;  // NaN if it changes.
    double own;      // The map's pace on its last segment.
    bool delays;     // Whether it has that pace at first.
  };

  int link_count() const { return static_cast<int>(link_first_.size()) - 1; }
  double advance(Node segment, double share, double time, double slack) const;
  double drive(double from, double to, double time, double slack = 0) const;
  double delays_until(Node link, double time, double slack) const;

  TurnGraph graph_;
  TurnTimes turns_;
  std::vector<Node> vertex_link_, link_first_;
  std::vector<double> seconds_;
  std::vector<Change> changes_;
  std::vector<std::size_t> change_first_;
  std::vector<Link> links_;
};

}  // namespace tw
