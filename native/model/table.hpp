// A borrowed square table of costs, for the methods that only small problems can afford.
#pragma once

#include <algorithm>
#include <cstddef>

#include "model/arrays.hpp"

namespace tw {

struct Table {
  const Cost* cells;
  int size;

  Cost operator()(Node a, Node b) const { return cells[static_cast<std::size_t>(a) * size + b]; }
};

inline Table to_table(const InMatrix<Cost>& matrix) {
  const std::size_t size = matrix.shape(0);
  require(size > 0 && matrix.shape(1) == size, "the matrix must be square");
  const Cost ceiling = (Cost{1} << 61) / static_cast<Cost>(size);
  const auto [low, high] = std::minmax_element(matrix.data(), matrix.data() + size * size);
  require(*low >= -ceiling && *high <= ceiling, "a cost is too large");
  return {matrix.data(), static_cast<int>(size)};
}

}  // namespace tw
