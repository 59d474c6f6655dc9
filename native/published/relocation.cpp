// Moves the first stretch of 1 to 3 nodes whose move elsewhere shortens the tour; with `to_the_end`, goes on
// until none does. The first node stays first, and nothing is reversed, which suits directed costs.
//
// A sweep takes O(n^2). Or 1976.
#include "published/moves.hpp"

namespace tw::published {

void relocate(const Costs& costs, Order& tour, bool to_the_end, const Deadline& deadline) {
  constexpr int kLongestStretch = 3;
  const int size = costs.size();
  const auto after = [&](int position) { return tour[position + 1 == size ? 0 : position + 1]; };
  for (bool improved = true; std::exchange(improved, false);)
    for (int nodes = 1; nodes <= kLongestStretch; ++nodes)
      for (int first = 1, last = nodes; last < size && nodes < size - 1; ++first, ++last) {
        if (deadline.passed()) return;
        const Cost saved = costs(tour[first - 1], tour[first]) + costs(tour[last], after(last)) -
                           costs(tour[first - 1], after(last));
        for (int at = 0; at < size; ++at) {
          if (at >= first - 1 && at <= last) continue;
          if (costs(tour[at], tour[first]) + costs(tour[last], after(at)) - costs(tour[at], after(at)) >=
              saved)
            continue;
          const auto begin = tour.begin();
          if (at < first)
            std::rotate(begin + at + 1, begin + first, begin + last + 1);
          else
            std::rotate(begin + first, begin + last + 1, begin + at + 1);
          if (!to_the_end) return;
          improved = true;
          break;
        }
      }
}

}  // namespace tw::published
