#include "schedule/timed_table.hpp"

namespace tw {

namespace {

constexpr int kMostExactStops = 24;
constexpr double kLargestTime = 1e15;
constexpr double kLeastGain = 1e-6;  // Seconds. Rounding must not pass for progress.

}  // namespace

TimedTable::TimedTable(std::vector<std::int64_t> first, std::vector<double> departures,
                       std::vector<double> arrivals, std::vector<double> service)
    : first_(std::move(first)),
      departures_(std::move(departures)),
      arrivals_(std::move(arrivals)),
      service_(std::move(service)) {
  require(service_.size() >= 2 && first_.size() == service_.size() * service_.size() + 1,
          "each pair of stops needs a function");
  require(first_.front() == 0 && first_.back() == static_cast<std::int64_t>(departures_.size()) &&
              arrivals_.size() == departures_.size() &&
              std::adjacent_find(first_.begin(), first_.end(), std::greater_equal<>()) == first_.end(),
          "each function needs a point");
  for (const auto* values : {&departures_, &arrivals_, &service_})
    for (double value : *values) require(std::abs(value) <= kLargestTime, "a time is out of range");
  for (std::size_t pair = 0; pair + 1 < first_.size(); ++pair)
    require(std::is_sorted(departures_.begin() + first_[pair], departures_.begin() + first_[pair + 1]),
            "the departures are not sorted");
}

double TimedTable::finish(const Order& order, double time) const {
  for (std::size_t i = 1; i < order.size(); ++i) time = served(order[i - 1], order[i], time);
  return time;
}

Order TimedTable::best_order(double depart, const std::vector<Node>& stop_of,
                             const Deadline& deadline) const {
  require(static_cast<int>(stop_of.size()) == size() && stop_of[0] == 0, "each place needs its stop");
  for (int at = 1; at < size(); ++at) {
    const Node step = stop_of[at] > stop_of[at - 1];
    require(stop_of[at] == stop_of[at - 1] + step && (step || (at > 1 && at + 1 < size())),
            "the stops must count up");
  }
  const int inner = size() - 2, stops = stop_of.back() + 1;
  require(stops <= kMostExactStops, "too many stops for an exact order");
  // Bit i of a set is stop i + 1.
  const std::size_t all = (std::size_t{1} << (stops - 2)) - 1;
  const auto bit = [&](Node place) { return std::size_t{1} << (stop_of[place] - 1); };
  std::vector<double> earliest((all + 1) * inner);
  const auto best_before = [&](std::size_t set, Node to) {
    if (set == 0) return std::pair(served(0, to, depart), 0);
    std::pair best(0.0, kNoNode);
    for (Node last = 1; last <= inner; ++last) {
      if (!(set & bit(last))) continue;
      const double time = served(last, to, earliest[set * inner + last - 1]);
      if (best.second == kNoNode || time < best.first) best = {time, last};
    }
    return best;
  };
  for (std::size_t set = 1; set <= all; ++set) {
    if (set % 256 == 0 && deadline.passed()) return {};
    for (Node last = 1; last <= inner; ++last)
      if (set & bit(last)) earliest[set * inner + last - 1] = best_before(set ^ bit(last), last).first;
  }
  Order order(stops, 0);
  order.back() = size() - 1;
  std::size_t set = all;
  for (int place = stops - 2; place > 0; --place) {
    order[place] = best_before(set, order[place + 1]).second;
    set ^= bit(order[place]);
  }
  return order;
}

Order TimedTable::descend(Order order, double depart, int low, int high, int reach,
                          const Deadline& deadline) const {
  const int last = size() - 1;
  std::vector<double> times(size(), depart);
  const auto retime = [&](int from) {
    for (int i = from; i <= last; ++i) times[i] = served(order[i - 1], order[i], times[i - 1]);
  };
  retime(1);

  Order trial;
  // Puts `trial` in the places from `from` on, if the trip then ends sooner.
  const auto adopt = [&](int from) {
    const int after = from + static_cast<int>(trial.size());
    Node at = order[from - 1];
    double time = times[from - 1];
    for (Node stop : trial) {
      time = served(std::exchange(at, stop), stop, time);
      if (time >= times[after]) return false;
    }
    for (int i = after; i <= last; ++i) {
      time = served(std::exchange(at, order[i]), order[i], time);
      if (!(time < times[i] - kLeastGain)) return false;
    }
    std::copy(trial.begin(), trial.end(), order.begin() + from);
    retime(from);
    return true;
  };
  const auto rearrange = [&](int from, int to) {
    const auto begin = order.begin() + from, end = order.begin() + to + 1;
    const int length = to - from + 1;
    trial.assign(std::make_reverse_iterator(end), std::make_reverse_iterator(begin));
    if (adopt(from)) return true;
    for (int block = 1; block <= 3 && block < length && length > 2; ++block)
      for (const bool forwards : {true, false}) {
        std::rotate_copy(begin, forwards ? begin + block : end - block, end, trial.begin());
        if (adopt(from)) return true;
        const auto moved = forwards ? trial.end() - block : trial.begin();
        std::reverse(moved, moved + block);
        if (block > 1 && adopt(from)) return true;
      }
    return false;
  };

  while (low <= high) {
    int next_low = last, next_high = 0;
    for (int from = std::max(1, low - reach); from <= std::min(high, last - 2); ++from) {
      if (deadline.passed()) return order;
      for (int to = std::max(from + 1, low); to < last && to - from <= reach; ++to)
        if (rearrange(from, to)) {
          next_low = std::min(next_low, from - 1);
          next_high = std::max(next_high, to + 1);
        }
    }
    low = next_low;
    high = next_high;
  }
  return order;
}

}  // namespace tw
