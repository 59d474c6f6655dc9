// The shortest route through each subset of the stops, by Held and Karp's recurrence.
//
// Lengths are floats, so that each is accurate beside its own size, however far the costs range. Infinity
// forbids a link. Bit i of a subset is node i + 2. For k stops it takes O(2^k k^2) time and 8 * 2^k * k
// bytes.
#pragma once

#include <limits>

#include "model/deadline.hpp"
#include "prizes/instance.hpp"

namespace tw::prizes {

class SubsetTable {
 public:
  static constexpr int kMostStops = 22;

  // `costs` is a square table, with a row for each `service`. If the deadline passes, `lengths` holds only
  // the first subsets.
  SubsetTable(std::vector<double> costs, std::vector<double> service, const Deadline& deadline)
      : costs_(std::move(costs)),
        service_(std::move(service)),
        stops_(static_cast<int>(service_.size()) - kFirstStop) {
    require(stops_ >= 0 && costs_.size() == service_.size() * service_.size(), "each node needs its costs");
    require(stops_ <= kMostStops, "too many stops for a table of subsets");
    ending_.reserve((std::size_t{1} << stops_) * stops_);
    for (std::uint32_t subset = 0; subset < (1u << stops_); ++subset) {
      if (subset % 4096 == 4095 && deadline.passed()) return;
      ending_.resize(ending_.size() + stops_);
      const Members members = members_of(subset);
      for (int i = 0; i < members.count; ++i) {
        const int last = members.stops[i];
        ending_[cell(subset, last)] = best_way(subset ^ (1u << last), members, last + kFirstStop).length;
      }
      lengths_.push_back(best_way(subset, members, kEnd).length);
    }
  }

  const std::vector<double>& lengths() const { return lengths_; }

  Order order(std::uint32_t subset) const {
    require(subset < lengths_.size() && lengths_[subset] < kNoWay, "the subset has no route in the table");
    Order nodes{kEnd};
    while (subset != 0) {
      const int last = best_way(subset, members_of(subset), nodes.back()).last;
      nodes.push_back(last + kFirstStop);
      subset ^= 1u << last;
    }
    nodes.push_back(kStart);
    std::reverse(nodes.begin(), nodes.end());
    return nodes;
  }

 private:
  static constexpr double kNoWay = std::numeric_limits<double>::infinity();

  struct Members {
    int count = 0, stops[kMostStops + 1] = {};
  };
  struct Way {
    double length;
    int last;
  };

  double cost(Node a, Node b) const { return costs_[a * service_.size() + b]; }
  std::size_t cell(std::uint32_t subset, int last) const { return std::size_t{subset} * stops_ + last; }

  Members members_of(std::uint32_t subset) const {
    Members members;
    for (int stop = 0; stop < stops_; ++stop) {
      members.stops[members.count] = stop;
      members.count += subset >> stop & 1;
    }
    return members;
  }

  // From the start, through `subset`, to `goal`. `members` are the subset's, with or without the goal.
  Way best_way(std::uint32_t subset, const Members& members, Node goal) const {
    Way best{subset == 0 ? cost(kStart, goal) : kNoWay, 0};
    for (int i = 0; i < members.count; ++i) {
      const int last = members.stops[i];
      if (last + kFirstStop == goal) continue;
      const double length = ending_[cell(subset, last)] + cost(last + kFirstStop, goal);
      if (length < best.length) best = {length, last};
    }
    return {best.length + service_[goal], best.last};
  }

  std::vector<double> costs_, service_;
  int stops_;
  std::vector<double> ending_, lengths_;
};

}  // namespace tw::prizes
