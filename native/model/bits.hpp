// Sets of nodes, at one bit a node.
#pragma once

#include <algorithm>
#ifdef _MSC_VER
#include <intrin.h>
#endif

#include "model/basics.hpp"

namespace tw {

using Word = std::uint64_t;

inline int lowest_bit(Word word) {
#ifdef _MSC_VER
  unsigned long index;
  return _BitScanForward64(&index, word), static_cast<int>(index);
#else
  return __builtin_ctzll(word);
#endif
}

// Many sets of the same nodes, side by side.
class BitSets {
 public:
  BitSets(std::size_t count, int nodes) : width_(nodes / 64 + 1), words_(count * width_) {}

  std::size_t count() const { return words_.size() / width_; }
  bool has(std::size_t set, Node node) const { return row(set)[node / 64] >> node % 64 & 1; }
  void add(std::size_t set, Node node) { words_[set * width_ + node / 64] |= Word{1} << node % 64; }
  void remove(std::size_t set, Node node) { words_[set * width_ + node / 64] &= ~(Word{1} << node % 64); }
  bool equal(std::size_t a, std::size_t b) const { return a == b || std::equal(row(a), row(a + 1), row(b)); }

  void unite(std::size_t set, std::size_t with) {
    for (std::size_t i = 0; i < width_; ++i) words_[set * width_ + i] |= row(with)[i];
  }

  void copy(std::size_t set, const BitSets& others, std::size_t other) {
    std::copy(others.row(other), others.row(other + 1), words_.begin() + set * width_);
  }

  template <class Visit>
  void each(std::size_t set, Visit visit) const {
    for (std::size_t i = 0; i < width_; ++i)
      for (Word word = row(set)[i]; word; word &= word - 1)
        visit(static_cast<Node>(64 * i) + lowest_bit(word));
  }

 private:
  const Word* row(std::size_t set) const { return words_.data() + set * width_; }

  std::size_t width_;
  std::vector<Word> words_;
};

}  // namespace tw
