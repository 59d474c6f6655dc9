// The units and checks that every kernel shares.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

namespace tw {

using Node = std::int32_t;
using Cost = std::int64_t;  // Scaled once per problem, so that no tour's length can overflow.
using Order = std::vector<Node>;

constexpr Node kNoNode = -1;
constexpr Cost kHugeCost = std::numeric_limits<Cost>::max() / 2;

// Sanitizer builds also compare each move's price with its true effect.
#ifdef TOURWRIGHT_CHECKED
constexpr bool kChecked = true;
#else
constexpr bool kChecked = false;
#endif

// For the few look-ups that are most of a search's time, where compilers would rather make a call.
#ifdef _MSC_VER
#define TW_INLINE __forceinline
#else
#define TW_INLINE __attribute__((always_inline)) inline
#endif

// Guards an argument that comes from Python, where it raises ValueError.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// Guards an invariant of the kernel itself.
inline void ensure(bool condition, const char* message) {
  if (!condition) throw std::logic_error(message);
}

inline void require_permutation(const Order& order, int size) {
  require(order.size() == static_cast<std::size_t>(size), "the order has the wrong length");
  std::vector<char> seen(size);
  for (Node node : order) {
    require(node >= 0 && node < size && !seen[node], "the order is not a permutation");
    seen[node] = 1;
  }
}

inline std::vector<int> positions_in(const Order& tour) {
  std::vector<int> position(tour.size());
  for (std::size_t at = 0; at < tour.size(); ++at) position[tour[at]] = static_cast<int>(at);
  return position;
}

}  // namespace tw
