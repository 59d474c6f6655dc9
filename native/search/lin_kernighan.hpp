// Lin-Kernighan descent whose step is a sequential 3-opt move, with double-bridge kicks.
//
// A chain removes the link (t1, t2), adds (t2, t3), removes (t3, t4), and so on, while its gain stays
// positive (Lin and Kernighan 1973). A 3-opt step also finds Or-opt's moves, and under directed costs it
// is restricted to the one that reverses nothing. A step costs the square of the number of candidates.
// Kicks follow Applegate, Cook and Rohe (2003): four cuts a short random walk apart.
#pragma once

#include <deque>

#include "model/deadline.hpp"
#include "model/random.hpp"
#include "search/candidates.hpp"
#include "search/draft.hpp"

namespace tw {

// A change that was found without making it. It has no joints if none was found.
struct Move {
  Cost gain = 0;
  std::vector<Joint> joints;
  Order touched;  // Nodes that are worth another try afterwards.
};

class LinKernighan {
 public:
  static constexpr int kDeepest = 50;

  // `depth` counts the 3-opt steps of a chain; 1 gives plain 3-opt.
  LinKernighan(const Costs& costs, const Candidates& candidates, int depth = 6)
      : costs_(costs), candidates_(candidates), depth_(depth), queued_(costs.size()) {
    require(candidates.size() == costs.size(), "the candidates belong to another problem");
    require(depth >= 1 && depth <= kDeepest, "the depth is out of range");
  }

  // Queues a node whose links may be worth changing.
  void activate(Node node) {
    if (queued_[node]) return;
    queued_[node] = 1;
    queue_.push_back(node);
  }

  // Improves the ring until no queued node starts a gaining chain, and returns the gain.
  // `examined` gets every node that was queued, which includes all whose links changed.
  Cost descend(Ring& ring, const Deadline& deadline, Order* examined = nullptr) {
    const Cost before = kChecked ? costs_.length(ring.order()) : 0;
    draft_.open(ring);
    Cost total = 0;
    bool stopped = ring.size() < 3;
    for (int tried = 0; !queue_.empty(); ++tried) {
      const Node node = take();
      if (examined) examined->push_back(node);
      stopped = stopped || (tried % 128 == 127 && deadline.passed());
      if (stopped) continue;
      total += improve(node);
      draft_.commit(ring);
    }
    if (kChecked) ensure(costs_.length(ring.order()) == before - total, "a chain was mispriced");
    return total;
  }

  // Seeks one gaining chain from a node.
  void find(const Ring& ring, Node node, Move& move) {
    draft_.open(ring);
    if ((move.gain = improve(node)) > 0) draft_.describe(move.joints);
    while (!queue_.empty()) move.touched.push_back(take());
  }

  // Kicks the ring near `around` and repairs it. The result is a move unless it is longer.
  void kick(const Ring& ring, Node around, int walk, Random& random, Move& move) {
    draft_.open(ring);
    std::array<Node, 4> cuts;
    if (!choose_cuts(ring, around, walk, random, cuts)) return;
    Cost total = 0;
    for (int i = 0; i < 4; ++i) {
      total += costs_(cuts[i], ring.next(cuts[i])) - costs_(cuts[i], ring.next(cuts[(i + 2) % 4]));
      activate(cuts[i]);
      activate(ring.next(cuts[i]));
    }
    draft_.double_bridge(cuts);
    while (!queue_.empty()) {
      const Node node = take();
      if (draft_.pieces() + 3 * depth_ <= Draft::kCapacity) total += improve(node);
      // The repair has most likely just undone the kick.
      if (total == 0) break;
    }
    while (!queue_.empty()) take();
    if ((move.gain = total) >= 0) draft_.describe(move.joints);
  }

 private:
  // t5 is kNoNode for a 2-opt move. `side` leads from t1 to t2.
  struct Step {
    Node t3 = kNoNode, t4 = kNoNode, t5 = kNoNode, t6 = kNoNode;
    Node reversed = kNoNode;
    bool t4_ahead = false, t6_ahead = false;
    bool closes = false;
    Cost gain = 0;  // With the link (t6, t1) paid for only if the step closes the chain.
  };

  Node take() {
    const Node node = queue_.front();
    queue_.pop_front();
    queued_[node] = 0;
    return node;
  }

  Cost improve(Node t2) {
    // Directed chains run against the tour, so that every added link leaves its node as candidates do.
    const Draft::Place place = draft_.place(t2);
    for (int side = 0; side < (costs_.symmetric() ? 2 : 1); ++side)
      if (const Cost gain = chain(place.side[side], t2); gain > 0) return gain;
    return 0;
  }

  Cost chain(Node t1, Node t2) {
    if (costs_.fixed(t2, t1)) return 0;
    Cost gain = costs_(t2, t1);
    touched_count_ = 0;
    for (int depth = 1;; ++depth) {
      const int side = draft_.place(t1).side[0] != t2;
      const Step step = best_step(t1, t2, side, gain);
      if (step.t3 == kNoNode || (!step.closes && depth == depth_)) {
        if (depth > 1) draft_.restore();
        return 0;
      }
      if (depth == 1 && !step.closes) draft_.save();
      apply(t1, t2, side, step);
      for (Node node : {t2, step.t3, step.t4, step.t5}) touched_[touched_count_++] = node;
      gain = step.gain;
      t2 = step.t6;
      if (!step.closes) continue;
      activate(t1);
      if (t2 != kNoNode) activate(t2);
      for (int i = 0; i < touched_count_; ++i)
        if (touched_[i] != kNoNode) activate(touched_[i]);
      return gain;
    }
  }

  // Whether the chain may remove a link: it is not fixed, and the chain did not add it.
  bool removable(Node a, Node b) const {
    for (int i = 0; i < touched_count_; i += 2)
      if ((touched_[i] == a && touched_[i + 1] == b) || (touched_[i] == b && touched_[i + 1] == a))
        return false;
    return true;
  }

  // The first step that closes with a gain, or else the one that leaves the most gain open.
  Step best_step(Node t1, Node t2, int side, Cost g0) const {
    const bool symmetric = costs_.symmetric();
    const Draft::Place p2 = draft_.place(t2);
    // How far ahead of t2 a node lies, as an unsigned number that wraps as the tour does.
    const auto ahead = [&](const Draft::Place& place) {
      return static_cast<std::uint64_t>(side ? p2.rank - place.rank : place.rank - p2.rank);
    };
    Step best;
    for (const auto [t3, c23] : candidates_.of(t2)) {
      const Cost g1 = g0 - c23;
      if (g1 <= 0) break;
      if (t3 == t1 || (symmetric && t3 == p2.side[side])) continue;
      const Draft::Place p3 = draft_.place(t3);
      for (int t4_ahead = !symmetric; t4_ahead < 2; ++t4_ahead) {
        const Node t4 = p3.side[t4_ahead ? side : !side];
        if (costs_.fixed(t4, t3) || !removable(t4, t3)) continue;
        const Cost g2 = g1 + costs_.plain(t4, t3);
        if (!t4_ahead)
          if (const Cost gain = g2 - costs_(t4, t1); gain > 0)
            return {t3, t4, kNoNode, kNoNode, kNoNode, false, false, true, gain};
        for (const auto [t5, c45] : candidates_.of(t4)) {
          const Cost g3 = g2 - c45;
          if (g3 <= 0) break;
          if (t5 == t3 || t5 == t1) continue;
          const Draft::Place p5 = draft_.place(t5);
          const bool inner = ahead(p5) < ahead(p3);
          // With t4 ahead, t2 to t3 has become a loop of its own, which the third cut must open.
          if ((t4_ahead && !inner) || (symmetric && (p5.side[0] == t4 || p5.side[1] == t4))) continue;
          const int last = t4_ahead && symmetric && t5 != t2;
          for (int choice = 0; choice <= last; ++choice) {
            const bool t6_ahead = inner && choice == 0;
            const Node t6 = p5.side[t6_ahead ? side : !side];
            if (costs_.fixed(t6, t5)) continue;
            const Cost g4 = g3 + costs_.plain(t6, t5), closed = g4 - costs_(t6, t1);
            if (closed <= 0 && (g4 <= best.gain || !promising(t6, g4) || !removable(t6, t5))) continue;
            const Node reversed = t4_ahead ? (t6_ahead ? kNoNode : t1) : (inner ? t2 : t3);
            best = {t3, t4, t5, t6, reversed, t4_ahead != 0, t6_ahead, closed > 0, closed > 0 ? closed : g4};
            if (best.closes) return best;
          }
        }
      }
    }
    return best;
  }

  bool promising(Node node, Cost gain) const {
    const Candidates::Range links = candidates_.of(node);
    return links.size() > 0 && gain > links.first->cost;
  }

  void apply(Node t1, Node t2, int side, const Step& step) {
    const auto tail = [side](Node a, Node b, bool b_ahead) { return b_ahead != (side != 0) ? a : b; };
    const Node first = tail(t1, t2, true), second = tail(step.t3, step.t4, step.t4_ahead);
    if (step.t5 == kNoNode)
      draft_.two_opt(first, second);
    else
      draft_.three_opt(first, second, tail(step.t5, step.t6, step.t6_ahead), step.reversed);
  }

  // Four nodes in tour order whose links onward are free to cut.
  bool choose_cuts(const Ring& ring, Node node, int walk, Random& random, std::array<Node, 4>& cuts) const {
    int chosen = 0;
    for (int attempt = 0; attempt < 16 && chosen < 4; ++attempt) {
      if (!costs_.fixed(node, ring.next(node)) &&
          std::find(cuts.begin(), cuts.begin() + chosen, node) == cuts.begin() + chosen)
        cuts[chosen++] = node;
      for (int step = 1 + random.below(walk); step > 0; --step) {
        const Candidates::Range links = candidates_.of(node);
        node = links.size() > 0 ? links.first[random.below(links.size())].to : random.below(ring.size());
      }
    }
    if (chosen < 4) return false;
    std::sort(cuts.begin(), cuts.end(), [&](Node a, Node b) { return ring.position(a) < ring.position(b); });
    return true;
  }

  const Costs& costs_;
  const Candidates& candidates_;
  const int depth_;
  Draft draft_;
  std::vector<char> queued_;
  std::deque<Node> queue_;
  std::array<Node, 4 * kDeepest> touched_;  // The links that the chain has added, in pairs.
  int touched_count_ = 0;
};

}  // namespace tw
