// Annealing of a day in which some stops keep their places in the order.
//
// Contract: the stops at the `free` places are permuted, and no others. The answer breaks no more precedences
// than the order given, and is otherwise no worse.
// Idea: a move among the free stops may carry others across a pin, so summaries of segments do not price it.
// Cost: O(n) a move, which suits the tens of stops that a person arranges.
#pragma once

#include "model/deadline.hpp"
#include "model/random.hpp"
#include "schedule/day.hpp"

namespace tw {

class PinnedAnnealer {
 public:
  PinnedAnnealer(const Day& day, std::vector<int> free, std::uint64_t seed)
      : day_(day), free_(std::move(free)), place_(day.size()), random_(seed) {}

  // Temperatures are in the unit of the day's spend.
  Order run(Order order, double hot, double cold, long moves, const Deadline& deadline) {
    Order best = order, tried = order;
    Outcome record = outcome(order);
    double present = energy(record, hot), heat = hot;
    for (long move = 0; move < moves && free_.size() > 1; ++move) {
      if (move % 256 == 0) {
        if (deadline.passed()) break;
        heat = hot * std::pow(cold / hot, static_cast<double>(move) / static_cast<double>(moves));
      }
      tried = order, change(tried);
      const Outcome found = outcome(tried);
      const double next = energy(found, hot);
      // The quick clocks keep one way to have rested, which on a late day may not be the best.
      const bool close = day_.rests() && record.late > 0 && found.excess == 0 &&
                         next < energy(record, hot) + heat && next != present;
      if (const Outcome exact = close ? day_.outcome(tried) : found; exact.beats(record))
        record = exact, best = tried;
      if (next < present - heat * std::log(1 - random_.unit())) present = next, order.swap(tried);
    }
    return best;
  }

 private:
  // Travel breaks the ties of a day that waits. A broken precedence weighs as so many first temperatures.
  static constexpr double kTravel = 0.3, kLate = 3, kBroken = 30;
  static constexpr int kNear = 12, kLongestShift = 3;

  static double energy(const Outcome& found, double hot) {
    return found.spend + kTravel * found.travel + kLate * found.late + kBroken * hot * found.excess;
  }

  Outcome outcome(const Order& order) {
    Clocks clocks = day_.set_out();
    Sums sums;
    for (std::size_t at = 1; at < order.size(); ++at) {
      place_[order[at]] = static_cast<int>(at), sums.travel += day_.cost(order[at - 1], order[at]);
      if (day_.timed()) day_.advance(clocks, order[at - 1], order[at], false);
    }
    Outcome found = day_.outcome(clocks, sums);
    for (Node node : order)
      for (Node first : day_.precedence.before[node]) found.excess += place_[first] > place_[node];
    return found;
  }

  // Swaps two free stops, reverses those between them, or shifts a few from one to the other.
  void change(Order& order) {
    const int count = static_cast<int>(free_.size()), low = random_.below(count - 1);
    const int room = count - 1 - low,
              high = low + 1 + random_.below(random_.below(2) ? room : std::min(room, kNear));
    const auto reverse = [&](int from, int to) {
      for (; from < to; ++from, --to) std::swap(order[free_[from]], order[free_[to]]);
    };
    const int kind = random_.below(4), length = 1 + random_.below(std::min(kLongestShift, high - low));
    if (kind == 0) return std::swap(order[free_[low]], order[free_[high]]);
    reverse(low, high);
    const int cut = kind == 2 ? low + length : high + 1 - length;
    if (kind > 1) reverse(low, cut - 1), reverse(cut, high);
  }

  const Day& day_;
  const std::vector<int> free_;
  std::vector<int> place_;
  Random random_;
};

}  // namespace tw
