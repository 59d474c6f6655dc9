// Ruin and recreate: takes out strings of stops that lie near each other, and puts each back where it costs
// least, with any optional stops nearby that pay.
//
// Christiaens and Vanden Berghe 2020, "Slack induction by string removals". A stop and one that must follow
// it are placed together, in one pass (Pacheco, Martinelli, Subramanian, Toffolo and Vidal 2022).
#pragma once

#include "model/random.hpp"
#include "schedule/neighbours.hpp"
#include "schedule/timed_route.hpp"

namespace tw {

class Rebuilder {
 public:
  Rebuilder(const Day& day, const Neighbours& neighbours, TimedRoute& route, Random& random)
      : day_(day), neighbours_(neighbours), route_(route), random_(random), seen_(day.size()), spare_(route) {
    for (Node node = 0; node < day.size(); ++node)
      if (day.stops[node].optional) optional_.push_back(node);
  }

  // Keeps the result if it raises the energy by less than the allowance.
  bool rebuild(int most_removed, double allowance) {
    const double before = route_.energy();
    spare_ = route_;
    ruin(1 + random_.below(most_removed));
    recreate();
    route_.work += route_.last();
    if (route_.energy() - before < allowance) return true;
    spare_.work = route_.work;
    std::swap(route_, spare_);
    return false;
  }

 private:
  static constexpr int kLongestString = 10, kBlink = 64, kCandidatesPerCentre = 10;

  struct Gap {
    double price = kNever;
    int after = -1;
  };

  bool movable(Node node) const {
    return route_.places[node] > route_.low && route_.places[node] < route_.high();
  }

  void ruin(int count) {
    out_.clear(), waiting_.clear();
    const int inner = route_.high() - route_.low - 1;
    seed_ = inner > 0 ? route_.order[route_.low + 1 + random_.below(inner)] : 0;
    centres_.assign(1, seed_), forced_ = kNoNode;
    // To reach a new part of town, a stop there displaces a string from its time of day.
    if (!optional_.empty() && random_.below(3) == 0)
      if (const Node node = any_optional(); route_.places[node] < 0) {
        centres_[0] = forced_ = node;
        if (const Gap gap = best_gap(node, kNever); gap.after >= 0 && random_.below(2))
          seed_ = route_.order[gap.after + random_.below(2)];
        else
          seed_ = at_time_of(node);
      }
    const auto cut_round = [&](Node node) {
      const int missing = count - static_cast<int>(out_.size());
      if (missing <= 0 || !movable(node)) return;
      const int length = 1 + random_.below(std::min(missing, kLongestString));
      const int first = std::max(route_.low + 1, route_.places[node] - random_.below(length));
      const int end = std::min(first + length, route_.high());
      centres_.push_back(route_.order[random_.below(2) ? first - 1 : end]);
      for (int at = first; at < end; ++at) take_out(route_.order[at]);
    };
    cut_round(seed_);
    for (Node node : neighbours_.near[seed_]) cut_round(node);
    // Time that is freed anywhere can be spent here.
    if (!optional_.empty() && inner > 0 && random_.below(2)) {
      const Node node = route_.order[route_.low + 1 + random_.below(inner)];
      count = static_cast<int>(out_.size()) + 1 + random_.below(3), cut_round(node);
    }
    // A stop that is tied to one other alone cannot go far without it.
    const Precedence& precedence = day_.precedence;
    for (std::size_t at = 0, first_count = out_.size(); at < first_count; ++at)
      if (const Order &before = precedence.before[out_[at]], &after = precedence.after[out_[at]];
          before.size() + after.size() == 1)
        take_out(before.empty() ? after[0] : before[0]);
    route_.remove(out_);
  }

  Node any_optional() { return optional_[random_.below(static_cast<int>(optional_.size()))]; }

  // A stop that is served while this one is open.
  Node at_time_of(Node node) {
    int first = route_.low + 1, last = route_.high();
    const Window& hours = day_.stops[node].hours;
    while (day_.timed() && first + 1 < last && route_.soonest(first) < hours.opens) ++first;
    while (day_.timed() && first + 1 < last && route_.soonest(last - 2) > hours.closes) --last;
    return route_.order[first + random_.below(std::max(1, last - first))];
  }

  // What needs an optional stop goes with it.
  void take_out(Node node) {
    if (!movable(node) ||
        (day_.stops[node].optional && bounds(node).second < route_.last() && !route_.whole()))
      return;
    route_.places[node] = -1, out_.push_back(node);
    if (day_.stops[node].optional)
      for (Node next : day_.precedence.after[node]) take_out(next);
  }

  void recreate() {
    random_.shuffle(out_);
    for (Node node : out_) {
      if (day_.stops[node].optional || route_.places[node] >= 0) continue;
      const auto missing = [&](Node other) {
        return route_.places[other] < 0 && !day_.stops[other].optional;
      };
      const Order &before = day_.precedence.before[node], &after = day_.precedence.after[node];
      if (const auto first = std::find_if(before.begin(), before.end(), missing); first != before.end())
        place(*first, node, kNever);
      else if (const auto second = std::find_if(after.begin(), after.end(), missing); second != after.end())
        place(node, *second, kNever);
      else
        place(node, kNever);
    }
    if (!optional_.empty()) add_what_pays();
  }

  void add_what_pays() {
    if (forced_ != kNoNode) force(forced_);
    Order candidates = out_;
    for (Node centre : centres_) {
      const Order& near = neighbours_.near[centre];
      for (std::size_t taken = 0, rank = 0; rank < near.size() && taken < kCandidatesPerCentre; ++rank)
        if (route_.places[near[rank]] < 0 && random_.below(8)) candidates.push_back(near[rank]), ++taken;
    }
    for (int draw = 0; draw < 3; ++draw) candidates.push_back(any_optional());
    std::sort(candidates.begin(), candidates.end());
    candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
    const double noise = random_.unit();
    for (Node node : candidates) {
      if (route_.places[node] >= 0) continue;
      const Gap gap = best_gap(node, 0);
      if (gap.price >= 0) continue;
      const Stop& stop = day_.stops[node];
      const double effort = detour(node, gap.after) + (day_.timed() ? stop.service / day_.pace : stop.charge);
      waiting_.emplace_back(gap.price / (std::abs(effort) + 1e-300) * (1 - noise * random_.unit()), node);
    }
    std::sort(waiting_.begin(), waiting_.end());
    for (const auto& [merit, node] : waiting_) {
      if (route_.places[node] >= 0) continue;
      const Order lacking = missing_before(node);
      if (lacking.empty()) place(node, 0);
      if (lacking.size() == 1 && missing_before(lacking[0]).empty()) place(lacking[0], node, 0);
    }
  }

  void force(Node node) {
    for (Node first : day_.precedence.before[node])
      if (route_.places[first] < 0) force(first);
    if (missing_before(node).empty()) place(node, kNever);
  }

  Order missing_before(Node node) const {
    Order missing;
    for (Node first : day_.precedence.before[node])
      if (route_.places[first] < 0) missing.push_back(first);
    return missing;
  }

  // The places of the last stop that must come before this one, and of the first that must come after.
  std::pair<int, int> bounds(Node node) {
    int latest = 0, earliest = route_.last();
    each_routed(node, day_.precedence.before, [&](int at) { latest = std::max(latest, at); });
    each_routed(node, day_.precedence.after, [&](int at) { earliest = std::min(earliest, at); });
    return {latest, earliest};
  }

  template <class Visit>
  void each_routed(Node node, const std::vector<Order>& lists, Visit visit) {
    ++round_, stack_.assign(1, node);
    while (!stack_.empty()) {
      const Order& others = lists[stack_.back()];
      stack_.pop_back(), route_.work += 1 + others.size();
      for (Node other : others)
        if (route_.places[other] >= 0)
          visit(route_.places[other]);
        else if (std::exchange(seen_[other], round_) != round_)
          stack_.push_back(other);
    }
  }

  std::pair<int, int> gaps_for(Node node) {
    const auto [latest, earliest] = bounds(node);
    return {std::max(latest, route_.low), std::min(earliest, route_.high())};
  }

  double detour(Node node, int after) const {
    return neighbours_.cost_into(route_.order[after], node) + day_.cost(node, route_.order[after + 1]) -
           route_.legs[after];
  }

  // The change of energy from putting one stop, or two in a row, after a place.
  double price(std::initializer_list<Node> nodes, int after, double added) {
    Sums sums = route_.sums;
    sums.travel += added;
    for (Node node : nodes) route_.count(node, 1, sums);
    if (!day_.timed()) return route_.energy(sums) - route_.energy(route_.sums);
    const double before = route_.energy(route_.clocks[after + 1], after + 1, route_.sums);
    Clocks clocks = route_.clocks[after];
    Node at = route_.order[after];
    for (Node node : nodes) route_.advance(clocks, std::exchange(at, node), node);
    route_.advance(clocks, at, route_.order[after + 1]);
    route_.work += day_.table ? 30 : 12;
    return route_.energy(clocks, after + 1, sums) - before;
  }

  // Where the clock does not matter, prices rise with the detour, and only the least needs working out.
  // Otherwise this is the price, or infinity if lateness alone takes that past `bar`.
  TW_INLINE double figure(std::initializer_list<Node> nodes, int after, double added, double bar) {
    if (!day_.timed()) return added;
    const Node node = *nodes.begin(), next = route_.order[after + 1];
    const Stop& stop = day_.stops[node];
    const double left = route_.soonest(after), latest = route_.latest_leave(after);
    const double start =
        std::max(left + neighbours_.cost_into(route_.order[after], node) * day_.pace, stop.hours.opens);
    const double onward = start + stop.service + (day_.cost(node, next) - route_.legs[after]) * day_.pace;
    const double late =
        std::max({0.0, start - stop.hours.closes, day_.table ? 0 : onward - std::max(left, latest)});
    const Weights& weights = route_.weights;
    double least = weights.breach * late + added * weights.spend * (day_.goal.measure == Measure::Travel);
    const double longer = added * day_.pace + stop.service;
    least += weights.busy * longer;
    if (day_.goal.measure != Measure::Travel && !day_.rests())
      least += weights.spend * std::max(0.0, longer - route_.waiting_after(after));
    for (Node each : nodes)
      least -= day_.stops[each].value + weights.breach * weights.shortfall * day_.stops[each].prize *
                                            (day_.goal.quota > route_.sums.prize);
    route_.work += 2;
    return least >= bar ? kNever : price(nodes, after, added);
  }

  void keep_if_better(Gap& best, double price, int after) {
    if (price < best.price && (best.after < 0 || random_.below(kBlink))) best = {price, after};
  }

  // The cheapest, if its price is below `bar`.
  Gap best_gap(Node node, double bar) {
    const auto [first, last] = gaps_for(node);
    Gap best{day_.timed() ? bar : kNever};
    // Outwards from where the stop opens, until lateness alone rules a gap out.
    const Stop& stop = day_.stops[node];
    const bool by_hours = day_.timed() && day_.goal.quota <= route_.sums.prize;
    const auto too_late = [&](double late) {
      return by_hours && late > 0 && route_.weights.breach * late > best.price + stop.value;
    };
    int middle = first;
    while (by_hours && middle + 1 < last && route_.soonest(middle + 1) < stop.hours.opens) ++middle;
    for (int after = middle;
         after < last && !(by_hours && too_late(route_.soonest(after) - stop.hours.closes)); ++after)
      keep_if_better(best, figure({node}, after, detour(node, after), best.price), after), ++route_.work;
    for (int after = middle - 1; after >= first; --after, ++route_.work) {
      if (too_late(stop.hours.opens + stop.service -
                   std::max(route_.soonest(after + 1), route_.latest_leave(after + 1))))
        break;
      keep_if_better(best, figure({node}, after, detour(node, after), best.price), after);
    }
    if (!day_.timed() && best.after >= 0) best.price = price({node}, best.after, best.price);
    return best.price < bar ? best : Gap{};
  }

  void place(Node node, double bar) {
    if (const Gap gap = best_gap(node, bar); gap.after >= 0) route_.insert(node, gap.after);
  }

  // The two detours are priced apart, unless they are in one gap.
  void place(Node first, Node second, double bar) {
    day_.timed() ? place_pair<true>(first, second, bar) : place_pair<false>(first, second, bar);
  }

  template <bool kTimed>
  void place_pair(Node first, Node second, double bar) {
    const auto figure = [&](std::initializer_list<Node> nodes, int after, double added, double bar) {
      return kTimed ? this->figure(nodes, after, added, bar) : added;
    };
    const auto [first_from, first_to] = gaps_for(first);
    const auto [second_from, second_to] = gaps_for(second);
    const double between = day_.cost(first, second);
    Gap earlier, best;
    int best_earlier = -1;
    for (int after = first_from; after < second_to; ++after) {
      const Node from = route_.order[after], to = route_.order[after + 1];
      const double into = neighbours_.cost_into(from, first) - route_.legs[after],
                   onward = day_.cost(second, to);
      if (after >= second_from) {
        const double added = neighbours_.cost_into(from, second) + onward - route_.legs[after];
        const double apart = earlier.price + figure({second}, after, added,
                                                    earlier.after < 0 ? -kNever : best.price - earlier.price);
        const double joint =
            after < first_to ? figure({first, second}, after, into + between + onward, best.price) : kNever;
        keep_if_better(best, std::min(apart, joint), after);
        if (best.after == after) best_earlier = joint <= apart ? after : earlier.after;
      }
      if (after < first_to)
        keep_if_better(earlier, figure({first}, after, into + day_.cost(first, to), earlier.price), after);
    }
    route_.work += 2 * (second_to - first_from);
    if (best.after < 0) return;
    if (!day_.timed()) best.price = price({first, second}, best.after, best.price);
    if (best.price < bar) route_.insert(second, best.after), route_.insert(first, best_earlier);
  }

  const Day& day_;
  const Neighbours& neighbours_;
  TimedRoute& route_;
  Random& random_;
  std::vector<std::int64_t> seen_;
  std::int64_t round_ = 0;
  TimedRoute spare_;
  Order optional_, out_, stack_;
  std::vector<std::pair<double, Node>> waiting_;
  Order centres_;  // Of the changes. Optional stops are sought round them.
  Node seed_ = 0, forced_ = kNoNode;
};

}  // namespace tw
