// One child of edge assembly crossover, described as changes to its parent's ring.
//
// Cutting the ring leaves paths, and each cut has two ports: the nodes on either side. The child is a
// pairing of the ports. AB-cycles may leave several loops; the smallest is then joined to another by the
// cheapest exchange of two links, until one remains. The cost is that of the cuts and of the small loops.
#pragma once

#include "search/ab_cycles.hpp"
#include "search/candidates.hpp"
#include "search/draft.hpp"

namespace tw {

class Child {
 public:
  Child(const Costs& costs, const Candidates& candidates)
      : costs_(costs), candidates_(candidates), cut_at_(costs.size(), -1) {}

  void begin(const Ring& ring) {
    for (int at : cuts_) cut_at_[at] = -1;
    cuts_.clear();
    mate_.clear();
    nodes_.clear();
    ring_ = &ring;
    gain_ = 0;
  }

  // Swaps in an AB-cycle. Fails, changing nothing, if the ring no longer has one of its A-links.
  bool add(const Node* nodes, const AbCycles::Cycle& cycle) {
    for (int i = 0; i < cycle.size; i += 2)
      if (!has_link(nodes[i], nodes[i + 1])) return false;
    int first_port = -1, last_port = -1;
    for (int i = 0; i < cycle.size; i += 2) {
      const int port = port_of(nodes[i], nodes[i + 1]);
      if (i == 0)
        first_port = port;
      else
        pair(last_port, port);
      last_port = port ^ 1;
    }
    pair(last_port, first_port);
    gain_ += cycle.gain;
    return true;
  }

  // The same for a move that was found on an earlier state of the ring.
  bool add(const std::vector<Joint>& joints, Cost gain) {
    for (const Joint& joint : joints)
      if (!has_link(joint.nodes[0], joint.left[0]) || !has_link(joint.left[1], joint.nodes[1])) return false;
    for (const Joint& joint : joints) {
      const int port = port_of(joint.nodes[0], joint.left[0]);
      pair(port, port_of(joint.nodes[1], joint.left[1]));
    }
    gain_ += gain;
    return true;
  }

  // Joins the loops. Fails if it cannot, or once no gain is left.
  bool complete(int scan_limit) {
    find_loops();
    for (int loops = static_cast<int>(loop_sizes_.size()); loops > 1; --loops) {
      const int smallest =
          static_cast<int>(std::min_element(loop_sizes_.begin(), loop_sizes_.end()) - loop_sizes_.begin());
      const Exchange exchange = cheapest_exchange(smallest, gain_, scan_limit);
      if (exchange.loop < 0) return false;
      make(exchange);
      for (int& loop : loop_of_) loop = loop == smallest ? exchange.loop : loop;
      loop_sizes_[exchange.loop] += loop_sizes_[smallest];
      loop_sizes_[smallest] = std::numeric_limits<int>::max();
    }
    return gain_ > 0;
  }

  Cost gain() const { return gain_; }
  int loops() const { return static_cast<int>(loop_sizes_.size()); }

  // Calls change(a, b, -1) for each link removed and change(a, b, +1) for each link added.
  template <class Change>
  void changes(Change change) const {
    for (int port = 0; port < static_cast<int>(mate_.size()); ++port) {
      if (mate_[port] == (port ^ 1)) continue;
      if (port % 2 == 0) change(nodes_[port], nodes_[port + 1], -1);
      if (costs_.symmetric() ? port < mate_[port] : port % 2 == 0)
        change(nodes_[port], nodes_[mate_[port]], +1);
    }
  }

  // Turns the ring that `begin` was given into the child.
  void replace(Ring& ring) {
    sort_cuts();
    pieces_.clear();
    trace(0, [&](int path, bool reversed) {
      pieces_.push_back({path_first(path), path_length(path), reversed});
    });
    ring.rearrange(pieces_, moved_);
  }

 private:
  // Removes the links on one side of two nodes, and joins the nodes.
  struct Exchange {
    Node a = 0, beside_a = 0, b = 0, beside_b = 0;  // Each side is known by its neighbour in the ring.
    int loop = -1;
    Cost cost;
  };

  bool has_link(Node from, Node to) const {
    const Ring::Place place = ring_->place(from);
    return place.side[0] == to || (costs_.symmetric() && place.side[1] == to);
  }

  // Cuts between a node and its neighbour in the ring. Port 2c is before cut c, and port 2c + 1 after it.
  int port_of(Node node, Node beside) {
    const Ring::Place place = ring_->place(node);
    const int side = place.side[0] != beside, cut = side ? ring_->before(place.position) : place.position;
    if (cut_at_[cut] < 0) {
      const int port = 2 * static_cast<int>(cuts_.size());
      cut_at_[cut] = port / 2;
      cuts_.push_back(cut);
      mate_.push_back(port + 1), nodes_.push_back(side ? beside : node);
      mate_.push_back(port), nodes_.push_back(side ? node : beside);
    }
    return 2 * cut_at_[cut] + side;
  }

  void pair(int p, int q) { mate_[p] = q, mate_[q] = p; }

  // In the child. Side 0 is forward in the ring.
  Node neighbour(const Ring::Place& place, int side) const {
    const int cut = cut_at_[side ? ring_->before(place.position) : place.position];
    return cut >= 0 ? nodes_[mate_[2 * cut + side]] : place.side[side];
  }

  void sort_cuts() {
    sorted_ = cuts_;
    std::sort(sorted_.begin(), sorted_.end());
    rank_.resize(cuts_.size());
    for (int i = 0; i < paths(); ++i) rank_[cut_at_[sorted_[i]]] = i;
  }

  // Path i ends at the i-th cut along the ring.
  int paths() const { return static_cast<int>(sorted_.size()); }
  int cut_before(int path) const { return sorted_[(path == 0 ? paths() : path) - 1]; }
  int path_first(int path) const { return ring_->after(cut_before(path)); }
  int path_length(int path) const {
    return sorted_[path] - cut_before(path) + (path == 0 ? ring_->size() : 0);
  }

  int path_at(int at) const {
    const int* low = sorted_.data();
    for (int count = paths(); count > 1; count -= count / 2) low += low[count / 2 - 1] < at ? count / 2 : 0;
    const int path = static_cast<int>(low - sorted_.data()) + (*low < at);
    return path == paths() ? 0 : path;
  }

  template <class Visit>
  void trace(int start, Visit visit) const {
    int path = start;
    bool reversed = false;
    do {
      visit(path, reversed);
      const int entry = mate_[reversed ? 2 * cut_at_[cut_before(path)] + 1 : 2 * cut_at_[sorted_[path]]];
      reversed = entry % 2 == 0;
      path = rank_[entry / 2] + !reversed;
      if (path == paths()) path = 0;
    } while (path != start);
  }

  void find_loops() {
    sort_cuts();
    loop_of_.assign(paths(), -1);
    loop_sizes_.clear();
    for (int start = 0; start < paths(); ++start) {
      if (loop_of_[start] >= 0) continue;
      int size = 0;
      trace(start, [&](int path, bool) {
        loop_of_[path] = static_cast<int>(loop_sizes_.size());
        size += path_length(path);
      });
      loop_sizes_.push_back(size);
    }
  }

  Exchange cheapest_exchange(int loop, Cost ceiling, int scan_limit) const {
    Exchange best;
    best.cost = ceiling;
    for (int path = 0; path < paths(); ++path) {
      if (loop_of_[path] != loop) continue;
      const int first = path_first(path), length = path_length(path);
      const Node ends[2] = {nodes_[2 * cut_at_[cut_before(path)] + 1], nodes_[2 * cut_at_[sorted_[path]]]};
      for (int side = 0; side < 2; ++side) {
        Node a = ends[side];
        for (int steps = std::min(scan_limit, (length + side) / 2); steps > 0; --steps) {
          const Ring::Place place = ring_->place(a);
          try_from(a, place, loop, first, length, best);
          a = place.side[side];
        }
      }
    }
    return best;
  }

  void try_from(Node a, const Ring::Place& at_a, int loop, int first, int length, Exchange& best) const {
    const int sides = costs_.symmetric() ? 2 : 1;
    Node a2[2];
    Cost removed[2] = {-kHugeCost, -kHugeCost};
    for (int side = 0; side < sides; ++side) removed[side] = costs_(a, a2[side] = neighbour(at_a, side));
    const Cost longer = std::max(removed[0], removed[1]);
    for (const auto [b, added] : candidates_.of(a)) {
      // An exchange that pays despite a link this dear is most likely found from its other new link.
      if (added - longer >= best.cost) break;
      const int position = ring_->position(b);
      if (static_cast<unsigned>(position - first) < static_cast<unsigned>(length)) continue;
      const int other = loop_of_[path_at(position)];
      if (other == loop) continue;
      const Ring::Place at_b = ring_->place(b);
      for (int side_b = 2 - sides; side_b < 2; ++side_b) {
        const Node b2 = neighbour(at_b, side_b);
        if (costs_.fixed(b2, b)) continue;
        const Cost partial = added - costs_.plain(b2, b);
        for (int side_a = 0; side_a < sides; ++side_a) {
          if (partial - removed[side_a] >= best.cost || costs_.fixed(a, a2[side_a])) continue;
          const Cost cost = partial - removed[side_a] + costs_(b2, a2[side_a]);
          if (cost < best.cost) best = {a, at_a.side[side_a], b, at_b.side[side_b], other, cost};
        }
      }
    }
  }

  void make(const Exchange& exchange) {
    const int a = port_of(exchange.a, exchange.beside_a), b = port_of(exchange.b, exchange.beside_b);
    const int a2 = mate_[a], b2 = mate_[b];
    pair(a2, b2);
    pair(a, b);
    gain_ -= exchange.cost;
  }

  const Costs& costs_;
  const Candidates& candidates_;
  const Ring* ring_ = nullptr;
  Cost gain_ = 0;
  std::vector<int> cuts_;    // The position before each cut.
  std::vector<int> cut_at_;  // By position: the cut that follows it, or -1.
  std::vector<int> mate_;    // By port.
  Order nodes_;              // By port.
  std::vector<int> sorted_, rank_, loop_of_, loop_sizes_;
  std::vector<Piece> pieces_;
  Order moved_;
};

}  // namespace tw
