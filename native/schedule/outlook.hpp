// What must still be spent, and by when, once some stops of a day are done: the bounds of the beam search.
//
// Each stop that must be visited is left by its cheapest link, and entered by the cheapest of what remains
// of any link from a stop not yet left. Taken in order of closing, those times must fit before each closing.
#pragma once

#include "schedule/day.hpp"

namespace tw {

// The least time from leaving one stop to arriving at another, by any way (Floyd and Warshall).
inline std::vector<double> quickest_times(const Day& day) {
  const std::size_t size = day.size();
  std::vector<double> quickest(day.costs, day.costs + size * size);
  for (double& time : quickest) time *= day.pace;
  for (std::size_t via = 1; via + 1 < size; ++via)
    for (std::size_t from = 0; from + 1 < size; ++from) {
      const double so_far = quickest[from * size + via] + day.stops[via].service,
                   *onward = &quickest[via * size];
      double* times = &quickest[from * size];
      if (from != via)
        for (std::size_t to = 0; to < size; ++to) times[to] = std::min(times[to], so_far + onward[to]);
    }
  return quickest;
}

class Outlook {
 public:
  // `quickest` is borrowed, and no more than `quickest_times` where the clock matters.
  // No order that matters has a stop later than `most_late`, or ends after `end_by`.
  Outlook(const Day& day, const double* quickest, double most_late, double end_by)
      : day_(day), size_(day.size()), closes_(size_), leave_(size_), sources_(size_), entry_(size_) {
    for (Node node = 0; node < size_; ++node)
      closes_[node] = day.stops[node].hours.closes + most_late + day.grace;
    closes_.back() = std::min(closes_.back(), end_by);
    const auto optional = [](const Stop& stop) { return stop.optional; };
    quick_ =
        !day.timed() && size_ > kMostSurveyed && std::none_of(day.stops.begin(), day.stops.end(), optional);
    if (day.timed()) use_quickest(quickest);
    precedence = Precedence(size_, implied_pairs());
    find_links(most_late);
    for (Node node = 0; node < size_; ++node)
      day.stops[node].optional ? void(refunds_ += std::min(0.0, leave_[node])) : by_closing_.push_back(node);
    std::stable_sort(by_closing_.begin(), by_closing_.end(),
                     [&](Node a, Node b) { return closes_[a] < closes_[b]; });
  }

  double closes(Node node) const { return closes_[node]; }

  // Looks ahead from `last`, with the stops of one of these sets done.
  // `remaining` is the `cost_after` of the step to it.
  void survey(const BitSets& done, std::size_t set, Node last, double remaining) {
    // Among many stops, few lose their cheapest link at each step, and looking costs more than it gains.
    if (quick_ && last != 0) return void(cost_ = remaining - leave_[last]);
    ahead_.clear(), cost_ = refunds_, service_ = 0;
    for (Node node : by_closing_) {
      if (done.has(set, node)) continue;
      const Stop& stop = day_.stops[node];
      double enter = sources_[node].empty() ? kNever : sources_[node].front().first;
      if (!quick_ && ahead_.size() < kLookedAt) {
        const auto open = [&](const Source& source) {
          return source.second == last || !done.has(set, source.second);
        };
        const auto source = std::find_if(sources_[node].begin(), sources_[node].end(), open);
        enter = source == sources_[node].end() ? kNever : source->first;
      }
      entry_[node] = {enter, stop.service, kNever};
      cost_ += enter + leave_[node], service_ += stop.service, ahead_.push_back(node);
    }
    if (day_.timed() && cost_ < kNever) find_deadlines();
  }

  // After a survey, and a step on to `next`: the least cost and the least time that remain.
  double cost_after(Node next) const {
    return cost_ - entry_[next].cost + (day_.stops[next].optional ? std::max(0.0, leave_[next]) : 0);
  }
  double time_after(Node next) const {
    return cost_after(next) * day_.pace + service_ - entry_[next].service;
  }

  // Whether every stop that must be visited may still be reached in time, on leaving `next` then.
  bool in_time(Node next, double time) const {
    if (time + leave_[next] * day_.pace > (day_.stops[next].optional ? latest_ : entry_[next].latest))
      return false;
    for (Node node : ahead_) {
      if (closes_[node] >= time + longest_[next]) break;
      if (node != next && !reaches(next, time, node)) return false;
    }
    return true;
  }

  bool reaches(Node from, double time, Node to) const {
    return !day_.timed() || time + quickest_[static_cast<std::size_t>(from) * size_ + to] <= closes_[to];
  }

  Precedence precedence{0, {}};  // With what the hours imply.
  std::vector<Order> followers;  // Of each stop, all that may come next, but for the end.

 private:
  static constexpr std::size_t kLookedAt = 48;
  static constexpr int kMostSurveyed = 120;

  using Source = std::pair<double, Node>;
  struct Entry {
    double cost, service;
    double latest;  // To have left this stop by its cheapest link, if it is the next.
  };

  void use_quickest(const double* quickest) {
    quickest_ = quickest;
    const auto row = [&](Node node) { return quickest_ + static_cast<std::size_t>(node) * size_; };
    for (Node from = 0; from < size_; ++from)
      longest_.push_back(*std::max_element(row(from) + 1, row(from) + size_));
    for (Node node = 1; node < day_.end(); ++node)
      closes_[node] =
          std::min(closes_[node], closes_.back() - row(node)[day_.end()] - day_.stops[node].service);
  }

  double earliest_leave(Node node) const {
    const double arrival = day_.depart + (day_.timed() && node > 0 ? quickest_[node] : 0);
    return std::max(arrival, day_.stops[node].hours.opens) + day_.stops[node].service;
  }

  std::vector<std::array<Node, 2>> implied_pairs() const {
    std::vector<std::array<Node, 2>> pairs;
    for (Node second = 1; second < day_.end(); ++second) {
      for (Node first : day_.precedence.before[second]) pairs.push_back({first, second});
      for (Node first = 1; first < day_.end() && day_.timed(); ++first)
        if (first != second && !day_.stops[first].optional && !reaches(second, earliest_leave(second), first))
          pairs.push_back({first, second});
    }
    return pairs;
  }

  void find_links(double most_late) {
    std::vector<char> possible(size_);
    followers.resize(size_);
    for (Node from = 0; from < day_.end(); ++from) {
      leave_[from] = day_.no_way;
      for (Node to = 1; to < size_; ++to) {
        possible[to] = day_.may_follow(from, to, most_late) && precedence.may_follow(from, to) &&
                       earliest_leave(from) + day_.cost(from, to) * day_.pace <= closes_[to];
        if (from == 0 && !precedence.before[to].empty()) possible[to] = false;
        if (to == day_.end())
          for (Node next : precedence.after[from]) possible[to] = possible[to] && day_.stops[next].optional;
        if (possible[to]) leave_[from] = std::min(leave_[from], day_.cost(from, to));
      }
      for (Node to = 1; to < size_; ++to)
        if (possible[to]) {
          sources_[to].emplace_back(day_.cost(from, to) - leave_[from], from);
          if (to < day_.end()) followers[from].push_back(to);
        }
    }
    for (std::vector<Source>& sources : sources_) std::sort(sources.begin(), sources.end());
  }

  // Of the first stops to close, all are entered and all but one are served and left before the last closes.
  void find_deadlines() {
    const auto own = [&](Node node) { return leave_[node] * day_.pace + day_.stops[node].service; };
    const auto all = [&](Node node) { return own(node) + entry_[node].cost * day_.pace; };
    double total = 0, most_own = 0;
    latest_ = kNever, spare_.clear();
    for (Node node : ahead_) {
      total += all(node), most_own = std::max(most_own, own(node));
      entry_[node].latest = latest_;
      spare_.push_back(closes_[node] - total + most_own), latest_ = std::min(latest_, spare_.back());
    }
    // The step to a stop takes its part out of each total that it is in. Alone, it sets no deadline.
    double later = kNever;
    for (std::size_t at = ahead_.size(); at-- > 0;) {
      entry_[ahead_[at]].latest = std::min(entry_[ahead_[at]].latest, later + all(ahead_[at]));
      later = std::min(later, spare_[at]);
    }
  }

  const Day& day_;
  int size_;
  bool quick_;
  std::vector<double> closes_, leave_, longest_;
  const double* quickest_ = nullptr;
  std::vector<std::vector<Source>> sources_;  // Cheapest first.
  std::vector<Entry> entry_;
  Order by_closing_, ahead_;
  std::vector<double> spare_;
  double refunds_ = 0;  // The most that links of negative cost out of optional stops could take off.
  double cost_ = 0, service_ = 0, latest_ = kNever;
};

}  // namespace tw
