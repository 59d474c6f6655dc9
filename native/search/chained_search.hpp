// Chained Lin-Kernighan on one tour, by any number of threads: descend, then kick, repair and keep.
//
// The nodes are split into lanes of consecutive numbers, which for points are regions. In each round, every
// lane seeks a move on the ring as it stands, and then the moves are made in turn. One that an earlier move
// has spoilt is mended as in crossover, or dropped. The result does not depend on the number of threads.
#pragma once

#include <memory>

#include "search/child.hpp"
#include "search/lin_kernighan.hpp"

namespace tw {

struct Kicking {
  std::int64_t kicks;
  double long_share;  // Of the kicks, how many start at a long link. Those decide the tour's overall shape.
  Cost target;        // Stop at this length.
};

// Draws links of some nodes by the square of their cost. Refreshing is slow, so draws may be a little stale.
class LongLinks {
 public:
  Node draw(const Costs& costs, const Ring& ring, Node first, int count, Random& random) {
    if (--draws_left_ < 0) {
      successors_.clear(), totals_.clear();
      double total = 0;
      for (Node node = first; node < first + count; ++node) {
        successors_.push_back(ring.next(node));
        const auto cost = static_cast<double>(std::max<Cost>(0, costs(node, successors_.back())));
        totals_.push_back(total += cost * cost);
      }
      draws_left_ = 8 + count / 200;
    }
    const auto drawn = std::upper_bound(totals_.begin(), totals_.end() - 1, random.unit() * totals_.back());
    const int at = static_cast<int>(drawn - totals_.begin());
    return ring.next(successors_[at]) == first + at ? successors_[at] : first + at;
  }

 private:
  Order successors_;
  std::vector<double> totals_;
  int draws_left_ = 0;
};

class ChainedSearch {
 public:
  ChainedSearch(const Costs& costs, const Candidates& candidates, int depth, int threads, Ring& ring)
      : costs_(costs),
        ring_(ring),
        length_(costs.length(ring.order())),
        width_(costs.size() < kFewestShared ? costs.size()
                                            : std::max(kNarrowest, 1 + costs.size() / kMostLanes)),
        lanes_((costs.size() + width_ - 1) / width_),
        child_(costs, candidates),
        workers_(std::min(threads, static_cast<int>(lanes_.size()))) {
    for (int worker = 0; worker < workers_.count(); ++worker)
      searches_.push_back(std::make_unique<LinKernighan>(costs, candidates, depth));
  }

  void descend(const Deadline& deadline) {
    queued_.assign(costs_.size(), 0);
    for (Node node = 0; node < costs_.size(); ++node) activate(node);
    in_rounds(-kHugeCost, deadline, [&](Lane& lane, Node, LinKernighan& search) {
      for (int tries = 0; tries < kTriesPerRound && !lane.queue.empty() && lane.move.joints.empty();
           ++tries) {
        queued_[lane.queue.front()] = 0;
        search.find(ring_, lane.queue.front(), lane.move);
        lane.queue.pop_front();
      }
      return !lane.queue.empty() || !lane.move.joints.empty();
    });
  }

  // Each lane spreads its kicks evenly, from its first node to its last, which suits the cache.
  void kick(const Kicking& kicking, Random& seeds, const Deadline& deadline) {
    for (Lane& lane : lanes_) lane.random = Random(seeds.next()), lane.along = 0;
    const double stride = costs_.size() / static_cast<double>(std::max<std::int64_t>(kicking.kicks, 1));
    if (kicking.kicks <= 0) return;
    in_rounds(kicking.target, deadline, [&](Lane& lane, Node first, LinKernighan& search) {
      const int count = std::min(width_, costs_.size() - first);
      Random& random = lane.random;
      for (int tries = 0; tries < kKicksPerRound && lane.along < count && lane.move.joints.empty(); ++tries) {
        const int near = static_cast<int>(lane.along + random.unit() * std::max(stride, kScatter)) % count;
        if (random.unit() < kicking.long_share)
          search.kick(ring_, lane.long_links.draw(costs_, ring_, first, count, random), kLongWalk, random,
                      lane.move);
        else
          search.kick(ring_, first + near, kShortWalk, random, lane.move);
        lane.along += stride;
      }
      return lane.along < count;
    });
  }

 private:
  static constexpr int kFewestShared = kChecked ? 30 : 2000, kNarrowest = kChecked ? 7 : 250, kMostLanes = 64;
  static constexpr int kTriesPerRound = 24, kKicksPerRound = 3, kScanLimit = 50;
  static constexpr int kShortWalk = 25, kLongWalk = 100;
  static constexpr double kScatter = 1000;

  struct alignas(64) Lane {
    std::deque<Node> queue;
    Move move;
    Random random{0};
    LongLinks long_links;
    double along = 0;
    bool busy = false;
  };

  void activate(Node node) {
    if (!queued_[node]) lanes_[node / width_].queue.push_back(node);
    queued_[node] = 1;
  }

  // `seek` returns whether its lane may have more to do.
  template <class Seek>
  void in_rounds(Cost target, const Deadline& deadline, Seek seek) {
    const Workers::Work work = [&](int job, int worker) {
      lanes_[job].busy = seek(lanes_[job], job * width_, *searches_[worker]);
    };
    for (bool busy = costs_.size() >= 3; busy && length_ > target && !deadline.passed();) {
      workers_.run(static_cast<int>(lanes_.size()), work);
      busy = false;
      for (Lane& lane : lanes_) {
        if (!lane.move.joints.empty()) make(lane.move);
        busy |= lane.busy;
      }
    }
  }

  void make(Move& move) {
    child_.begin(ring_);
    // A move that gains nothing still helps across a plateau.
    if (child_.add(move.joints, move.gain) && (child_.complete(kScanLimit) || child_.loops() == 1)) {
      child_.replace(ring_);
      length_ -= child_.gain();
      if (kChecked) ensure(costs_.length(ring_.order()) == length_, "a move was mispriced");
    }
    for (Node node : move.touched) activate(node);
    move.joints.clear(), move.touched.clear();
  }

  const Costs& costs_;
  Ring& ring_;
  Cost length_;
  const int width_;
  std::vector<Lane> lanes_;
  std::vector<char> queued_;
  Child child_;
  Workers workers_;
  std::vector<std::unique_ptr<LinKernighan>> searches_;
};

}  // namespace tw
