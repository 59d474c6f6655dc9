// A population of tours, seeded by local search and bred by crossover on several threads.
//
// Within a generation, each tour reads only what was true at its start, and each job has its own random
// stream. The result therefore does not depend on the number of threads or on their timing.
#pragma once

#include <memory>

#include "search/chained_search.hpp"
#include "search/crossover.hpp"
#include "search/greedy.hpp"

namespace tw {

struct Seeding {
  const Candidates& candidates;
  double noise;  // Of the greedy start, at most. Each tour draws its own, from 1 up on a log scale.
  Order guide;   // Successors that the greedy start favours, if any.
  int depth;     // Of the descent.
  int kicks;     // At long links.
};

class Population {
 public:
  Population(const Costs& costs, const Candidates& candidates, int repair_depth, std::uint64_t seed,
             int threads)
      : costs_(costs),
        candidates_(candidates),
        repair_depth_(repair_depth),
        seed_(seed),
        counts_(costs.size(), costs.symmetric()),
        crossovers_(std::max(threads, 1)),
        workers_(threads) {
    require(costs.size() >= 3, "a population needs three nodes");
    require(candidates.size() == costs.size(), "the candidates belong to another problem");
  }

  int size() const { return static_cast<int>(members_.size()); }
  const Member& member(int index) const { return members_.at(index); }

  void add(const Order& order) {
    require_permutation(order, costs_.size());
    Ring ring(order);
    admit(Member(costs_, std::move(ring)));
  }

  // Adds up to `count` local optima, each from its own noisy greedy tour. None is begun after `enough`.
  void grow(int count, const Seeding& seeding, const Deadline& enough, const Deadline& deadline) {
    require(count >= 0 && seeding.noise >= 1 && seeding.noise <= 1e6, "bad seeding settings");
    std::vector<Member> fresh(count);
    workers_.run(count, [&](int job, int) {
      if (enough.passed()) return;
      Random random(seed_, streams_ + job);
      const double noise = std::pow(seeding.noise, random.unit());
      Ring ring(Greedy(costs_, noise, random).build(seeding.candidates, seeding.guide));
      LinKernighan search(costs_, seeding.candidates, seeding.depth);
      for (Node node : ring.order()) search.activate(node);
      search.descend(ring, deadline);
      if (seeding.kicks > 0)
        ChainedSearch(costs_, seeding.candidates, seeding.depth, 1, ring)
            .kick({seeding.kicks, 1, -kHugeCost}, random, deadline);
      fresh[job] = Member(costs_, std::move(ring));
    });
    streams_ += count;
    for (Member& member : fresh)
      if (member.ring.size() > 0) admit(std::move(member));
  }

  // One generation: each tour is crossed with the next, in a random order.
  void breed(const Breeding& breeding, const Deadline& deadline) {
    require(breeding.share >= 0 && breeding.share <= 1 && breeding.scan_limit > 0, "bad breeding settings");
    if (size() < 2) return;
    counts_.set_population(size());
    std::vector<int> order(size());
    std::iota(order.begin(), order.end(), 0);
    Random(seed_, streams_++).shuffle(order);
    workers_.run(size(), [&](int job, int worker) {
      if (deadline.passed()) return;
      std::unique_ptr<Crossover>& crossover = crossovers_[worker];
      if (!crossover) crossover = std::make_unique<Crossover>(costs_, candidates_, counts_, repair_depth_);
      Random random(seed_, streams_ + job);
      crossover->cross(members_[order[job]], members_[order[(job + 1) % size()]], breeding, random, deadline);
    });
    streams_ += size();
    for (Member& member : members_) member.publish(counts_, costs_.symmetric());
  }

 private:
  void admit(Member member) {
    for (Node node = 0; node < costs_.size(); ++node)
      for (int side = 0; side < (costs_.symmetric() ? 2 : 1); ++side)
        if (const Node other = member.neighbours[node][side]; other > node || !costs_.symmetric())
          counts_.change(node, other, +1);
    members_.push_back(std::move(member));
  }

  const Costs& costs_;
  const Candidates& candidates_;
  const int repair_depth_;
  const std::uint64_t seed_;
  std::uint64_t streams_ = 0;
  std::vector<Member> members_;
  LinkCounts counts_;
  std::vector<std::unique_ptr<Crossover>> crossovers_;
  Workers workers_;
};

}  // namespace tw
