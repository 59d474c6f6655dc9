// Moves that swap two neighbouring stretches of a route, or reverse one.
//
// Swapping keeps the order within each stretch, which suits both hours and precedence (Gambardella and Dorigo
// 2000). A move is judged on its cost first, then on precedence, then on the clock, and only then made.
#pragma once

#include "model/random.hpp"
#include "schedule/neighbours.hpp"
#include "schedule/timed_route.hpp"

namespace tw {

class Exchanges {
 public:
  Exchanges(const Day& day, const Neighbours& neighbours, TimedRoute& route, Random& random)
      : day_(day), neighbours_(neighbours), route_(route), random_(random) {}

  // Makes a move that links a random stop to a likely follower, if one raises the energy by less than this.
  bool link(double allowance) {
    const int i = route_.low + random_.below(route_.high() - route_.low);
    const Node from = route_.order[i];
    const Order& followers = neighbours_.next[from];
    allow(allowance);
    route_.work += 8;
    // Every move that gains has a first new link that does, unless it gains by the clock.
    const double dearest = route_.legs[i] + room_ + relief(i, i + 1);
    for (int rank = random_.below(static_cast<int>(followers.size())); !followers.empty(); rank /= 2) {
      const Node to = followers[rank];
      const int q = route_.places[to];
      const double spare = dearest - day_.cost(from, to);
      if (spare > 0 && q > route_.low && q <= route_.high() && q != i + 1)
        return q > i ? link_ahead(i, q, spare) : link_back(i, q, spare);
      if (rank == 0) break;
    }
    return false;
  }

  // The same for a shift of a few stops by a few places, whatever their links.
  bool shift(double allowance) {
    const int length = random_.below(4) ? 1 : 2 + random_.below(2),
              far = 1 + random_.below(2 << random_.below(6));
    const int j = route_.low + random_.below(route_.high() - route_.low);
    allow(allowance);
    route_.work += 8;
    if (random_.below(8) == 0) return attempt({j, j + 1 + far, j + 1 + far, true, false});
    return attempt(random_.below(2) ? Move{j - length, j, j + far} : Move{j - far, j, j + length});
  }

 private:
  // The stretches (i, j] and (j, k] change places.
  struct Move {
    int i, j, k;
    bool first_reversed = false, second_reversed = false;
  };

  static constexpr int kLongestBlock = 3;

  void allow(double allowance) {
    const Weights& weights = route_.weights;
    allowance_ = allowance, per_cost_ = weights.busy * day_.pace;
    per_cost_ += weights.spend * (day_.goal.measure == Measure::Travel ? 1 : day_.pace);
    room_ = allowance / per_cost_;
  }

  // The most cost that a change between these places could make up for by the clock.
  double relief(int from, int to) const {
    if (!day_.timed()) return 0;
    const Clock &first = route_.clock(from), &second = route_.clock(to);
    double gain = route_.weights.breach * (second.late - first.late);
    if (day_.goal.measure != Measure::Travel) {
      // Where times vary, costs are only their least, and a dearer link may be quicker.
      const double doubt = day_.table ? 0.3 * (second.busy - first.busy) : 0;
      gain += route_.weights.spend * (route_.waiting_after(from) + doubt);
    }
    return std::max(0.0, gain) / per_cost_;
  }

  bool link_ahead(int i, int q, double spare) {
    if (attempt({i, q, q, true, false}) || attempt({i - 1, q - 1, q - 1, true, false})) return true;
    for (int length = 1; length <= kLongestBlock; ++length)
      if (attempt({i, q - 1, q - 1 + length}) || attempt({i - length, i, q - 1}) ||
          (length > 1 &&
           (attempt({i, q - length, q, false, true}) || attempt({i - 1, i - 1 + length, q - 1, true}))))
        return true;
    return second_link(q - 1, spare, [&](int r) { return r > q && attempt({i, q - 1, r - 1}); }) ||
           second_link(q - 1, spare, [&](int r) { return r <= i && attempt({r - 1, i, q - 1}); });
  }

  bool link_back(int i, int q, double spare) {
    if (attempt({q, i, i, true, false}) || attempt({q - 1, i - 1, i - 1, true, false})) return true;
    for (int length = 1; length <= kLongestBlock; ++length)
      if (attempt({q - 1, q - 1 + length, i}) || attempt({q - 1, i - length, i}) ||
          (length > 1 &&
           (attempt({q - length, q, i, true}) || attempt({q - 1, i - 1, i - 1 + length, false, true}))))
        return true;
    return second_link(q - 1, spare, [&](int r) { return attempt({q - 1, r - 1, i}); });
  }

  // Tries the places of those followers of the stop at `place` that keep the gain so far above nothing.
  template <class Try>
  bool second_link(int place, double spare, Try with) {
    const Node from = route_.order[place];
    for (Node to : neighbours_.next[from]) {
      if (day_.cost(from, to) >= spare + route_.legs[place]) break;
      if (++route_.work, with(route_.places[to])) return true;
    }
    return false;
  }

  TW_INLINE bool attempt(Move move) {
    const auto [i, j, k, first_reversed, second_reversed] = move;
    if (i < route_.low || j <= i || k < j + !first_reversed || k >= route_.high()) return false;
    const Order& order = route_.order;
    const Node enter = order[first_reversed ? j : i + 1], leave = order[first_reversed ? i + 1 : j];
    double added = day_.cost(leave, order[k + 1]) - route_.legs[i] - route_.legs[k];
    if (k == j)
      added += day_.cost(order[i], enter);
    else
      added += day_.cost(order[i], order[second_reversed ? k : j + 1]) - route_.legs[j] +
               day_.cost(order[second_reversed ? j + 1 : k], enter);
    route_.work += 3;
    if (added >= room_ && (!day_.timed() || added >= room_ + relief(i, k + 1))) return false;
    return (k > j || j > i + 1) && judge(move, added);
  }

  bool judge(const Move& move, double added) {
    const auto [i, j, k, first_reversed, second_reversed] = move;
    if (day_.precedence.any() && ((first_reversed && ordered(i, j, i, j)) ||
                                  (second_reversed && ordered(j, k, j, k)) || ordered(i, j, j, k)))
      return false;
    if (first_reversed) added += turning(i, j);
    if (second_reversed) added += turning(j, k);
    Sums sums = route_.sums;
    sums.travel += added;
    if (day_.timed() ? !in_time(move, sums) : added >= room_) return false;
    const double before = route_.energy();
    const auto begin = route_.order.begin() + i + 1, middle = begin + (j - i), end = middle + (k - j);
    saved_.assign(begin, end);
    if (first_reversed) std::reverse(begin, middle);
    if (second_reversed) std::reverse(middle, end);
    std::rotate(begin, middle, end);
    std::swap(route_.sums, sums), route_.refresh(i, k + 1);
    if (route_.energy() - before < allowance_) return true;
    std::copy(saved_.begin(), saved_.end(), begin);
    route_.sums = sums, route_.refresh(i, k + 1);
    return false;
  }

  bool in_time(const Move& move, const Sums& sums) {
    const auto [i, j, k, first_reversed, second_reversed] = move;
    // Past this much lateness, nothing that the rest of the day could gain makes up for it.
    const double late = route_.clock(route_.high()).late;
    const double spare = allowance_ + per_cost_ * (relief(i, k + 1) + route_.sums.travel - sums.travel);
    const double most_late = late + std::max(0.0, spare) / route_.weights.breach;
    Clocks clocks = route_.clocks[i];
    Node at = route_.order[i];
    const auto visit = [&](int from, int to, bool reversed) {
      for (int step = 1; step <= to - from; ++step) {
        const Node next = route_.order[reversed ? to + 1 - step : from + step];
        route_.advance(clocks, std::exchange(at, next), next), route_.work += day_.table ? 12 : 3;
        if (std::min(clocks.tired.late, clocks.rested.late) > most_late) return false;
      }
      return true;
    };
    if (!visit(j, k, second_reversed) || !visit(i, j, first_reversed) || !visit(k, k + 1, false))
      return false;
    if (route_.misjudges(k + 1) && clocks.rested.time < route_.clocks[k + 1].rested.time) return true;
    const double before = route_.energy(route_.clocks[k + 1], k + 1, route_.sums);
    return route_.energy(clocks, k + 1, sums) - before < allowance_;
  }

  // Whether a stop in (a, b] must come before one in (c, d].
  bool ordered(int a, int b, int c, int d) {
    const bool forwards = b - a <= d - c;
    const std::vector<Order>& others = forwards ? day_.precedence.after : day_.precedence.before;
    if (!forwards) std::swap(a, c), std::swap(b, d);
    for (int at = a + 1; at <= b; ++at, route_.work += 2)
      for (Node other : others[route_.order[at]])
        if (route_.places[other] > c && route_.places[other] <= d) return true;
    return false;
  }

  // What driving the stretch (from, to] backwards adds.
  double turning(int from, int to) {
    double added = 0;
    for (int at = from + 1; at < to && !neighbours_.symmetric; ++at, ++route_.work)
      added += day_.cost(route_.order[at + 1], route_.order[at]) - route_.legs[at];
    return added;
  }

  const Day& day_;
  const Neighbours& neighbours_;
  TimedRoute& route_;
  Random& random_;
  double allowance_ = 0, per_cost_ = 0, room_ = 0;  // In energy, energy for a unit of cost, and cost.
  Order saved_;
};

}  // namespace tw
