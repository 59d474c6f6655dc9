// A closed tour, as an array and its inverse.
//
// Any move is a list of pieces of the tour. A short one rewrites the array, and leaves the longest piece in
// place. In a large tour, a long one only cuts the array into more segments and lists those in a new order
// (the two-level idea of Fredman, Johnson, McGeoch and Ostheimer 1995). So a move costs O(sqrt n) at most.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "model/basics.hpp"

namespace tw {

// Positions first to first + length - 1, walked backwards if `reversed`.
struct Piece {
  int first, length;
  bool reversed;
};

class Ring {
 public:
  struct Place {
    Node side[2];  // Next, previous.
    int position;
  };

  Ring() = default;
  explicit Ring(Order order) : nodes_(std::move(order)), index_(nodes_.size()), size_(nodes_.size()) {
    lay_out();
  }

  int size() const { return size_; }
  int after(int position) const { return position + 1 == size_ ? 0 : position + 1; }
  int before(int position) const { return (position == 0 ? size_ : position) - 1; }
  Node next(Node node) const { return place(node).side[0]; }
  Node previous(Node node) const { return place(node).side[1]; }

  TW_INLINE int position(Node node) const {
    const int index = index_[node];
    return flat() ? index : segments_[segment_at_[index]].position(index);
  }

  TW_INLINE Place place(Node node) const {
    const int index = index_[node];
    if (flat()) return {{nodes_[after(index)], nodes_[before(index)]}, index};
    const Segment& segment = segments_[segment_at_[index]];
    const int at = segment.position(index);
    const int next = at + 1 == segment.first + segment.length ? segment.onward : index + segment.step;
    return {{nodes_[next], nodes_[at == segment.first ? segment.backward : index - segment.step]}, at};
  }

  Node front() const { return nodes_[flat() ? 0 : segments_[sequence_.front()].head]; }
  Node back() const { return nodes_[flat() ? size_ - 1 : segments_[sequence_.back()].tail()]; }

  Order order() const {
    if (flat()) return nodes_;
    Order order;
    order.reserve(size_);
    for (int id : sequence_) append(order, segments_[id].low(), segments_[id].length, segments_[id].step < 0);
    return order;
  }

  // The pieces cover the ring once, and may wrap around its end. Both vectors are used as scratch space.
  // If the longest piece is reversed, so is the whole new tour.
  void rearrange(std::vector<Piece>& pieces, Order& scratch) {
    coalesce(pieces);
    if (pieces.size() == 1) return;
    const auto shorter = [](const Piece& p, const Piece& q) { return p.length < q.length; };
    std::rotate(pieces.begin(), std::max_element(pieces.begin(), pieces.end(), shorter), pieces.end());
    if (pieces[0].reversed) turn_round(pieces);
    const int start = wrap(pieces[0].first + pieces[0].length), count = size_ - pieces[0].length;
    if (flat()) return rewrite(pieces, start, scratch);
    const Segment& segment = segments_[sequence_[turn_of(start)]];
    if (start + count > segment.first + segment.length) return relist(pieces, scratch);
    const auto lowest_index = [&](int first, int length) {
      return segment.index(segment.step > 0 ? first : first + length - 1);
    };
    for (Piece& piece : pieces) piece.first = lowest_index(piece.first, piece.length);
    if (segment.step < 0) std::reverse(pieces.begin() + 1, pieces.end());
    rewrite(pieces, lowest_index(start, count), scratch);
  }

 private:
  // Sanitizer builds cut even tiny tours into segments, so that every test reaches that code.
  static constexpr int kLargestFlat = kChecked ? 20 : 12000;

  // A run of the array, which the tour walks from index `head` by `step`, from position `first` on.
  struct Segment {
    int first, length, head, step;
    int onward = 0, backward = 0;  // The indices that the tour has after it, and before it.
    int tail() const { return head + step * (length - 1); }
    int position(int index) const { return first + (index - head) * step; }
    int index(int position) const { return head + (position - first) * step; }
    int low() const { return std::min(head, tail()); }
  };

  bool flat() const { return size_ <= kLargestFlat; }
  int wrap(int position) const { return position >= size_ ? position - size_ : position; }

  // Numbers the segments from turn `from` up to `to`, starting at a position, and ties them to those beside.
  void renumber(int from, int to, int first) {
    const int count = static_cast<int>(sequence_.size());
    Segment* last = &segments_[sequence_[(from == 0 ? count : from) - 1]];
    for (int turn = from; turn <= to; ++turn) {
      Segment& segment = segments_[sequence_[turn == count ? 0 : turn]];
      last->onward = segment.head, segment.backward = last->tail();
      if (turn < to) firsts_[turn] = segment.first = first;
      first += segment.length;
      last = &segment;
    }
  }

  void lay_out() {
    for (int index = 0; index < size_; ++index) index_[nodes_[index]] = index;
    if (flat()) return;
    const int length = static_cast<int>((kChecked ? 1 : 8) * std::sqrt(size_));
    segment_at_.resize(size_);
    segments_.clear(), sequence_.clear(), firsts_.clear();
    for (int first = 0; first < size_; first += length) {
      sequence_.push_back(add({first, std::min(length, size_ - first), first, 1}));
      firsts_.push_back(first);
    }
    renumber(0, static_cast<int>(sequence_.size()), 0);
    most_segments_ = std::min<std::size_t>(static_cast<std::size_t>(5 * std::sqrt(size_)), UINT16_MAX);
  }

  int add(const Segment& segment) {
    std::fill_n(&segment_at_[segment.low()], segment.length, static_cast<std::uint16_t>(segments_.size()));
    segments_.push_back(segment);
    return static_cast<int>(segments_.size()) - 1;
  }

  // Where in `sequence_` a position lies.
  int turn_of(int position) const {
    int count = static_cast<int>(firsts_.size());
    const int* low = firsts_.data();
    for (; count > 1; count -= count / 2) low += low[count / 2] <= position ? count / 2 : 0;
    return static_cast<int>(low - firsts_.data());
  }

  void append(Order& order, int low, int length, bool reversed) const {
    const auto first = nodes_.begin() + low, last = first + length;
    if (reversed)
      order.insert(order.end(), std::make_reverse_iterator(last), std::make_reverse_iterator(first));
    else
      order.insert(order.end(), first, last);
  }

  // Writes all but the first of these pieces of the array back into it, from `start` on.
  void rewrite(const std::vector<Piece>& pieces, int start, Order& moved) {
    moved.clear();
    for (auto piece = pieces.begin() + 1; piece != pieces.end(); ++piece) {
      const int unwrapped = std::min(piece->length, size_ - piece->first), rest = piece->length - unwrapped;
      if (rest > 0 && piece->reversed) append(moved, 0, rest, true);
      append(moved, piece->first, unwrapped, piece->reversed);
      if (rest > 0 && !piece->reversed) append(moved, 0, rest, false);
    }
    const int count = static_cast<int>(moved.size()), unwrapped = std::min(count, size_ - start);
    write(moved.data(), unwrapped, start);
    write(moved.data() + unwrapped, count - unwrapped, 0);
  }

  void write(const Node* nodes, int count, int start) {
    std::copy_n(nodes, count, nodes_.begin() + start);
    int* index = index_.data();
    for (int i = 0; i < count; ++i) index[nodes[i]] = start + i;
  }

  void relist(const std::vector<Piece>& pieces, std::vector<int>& ids) {
    if (segments_.size() + pieces.size() > most_segments_) {
      nodes_ = order();
      rewrite(pieces, wrap(pieces[0].first + pieces[0].length), ids);
      return lay_out();
    }
    for (const Piece& piece : pieces) split_before(piece.first);
    ids.clear();
    // Unless the others wrap around position 0, the first piece can keep its positions.
    const int start = wrap(pieces[0].first + pieces[0].length);
    const bool kept = start <= pieces[0].length;
    for (auto moved = pieces.begin() + kept; moved != pieces.end(); ++moved) {
      const Piece& piece = *moved;
      const auto from = static_cast<std::ptrdiff_t>(ids.size());
      const auto first = sequence_.begin() + turn_of(piece.first);
      const auto last = sequence_.begin() + turn_of(wrap(piece.first + piece.length));
      ids.insert(ids.end(), first, first < last ? last : sequence_.end());
      if (first > last) ids.insert(ids.end(), sequence_.begin(), last);
      if (!piece.reversed) continue;
      std::reverse(ids.begin() + from, ids.end());
      for (auto id = ids.begin() + from; id != ids.end(); ++id) {
        Segment& segment = segments_[*id];
        segment.head = segment.tail();
        segment.step = -segment.step;
      }
    }
    const int turn = kept ? turn_of(start) : 0;
    std::copy(ids.begin(), ids.end(), sequence_.begin() + turn);
    renumber(turn, turn + static_cast<int>(ids.size()), kept ? start : 0);
  }

  void split_before(int position) {
    const int turn = turn_of(position);
    Segment& earlier = segments_[sequence_[turn]];
    if (earlier.first == position) return;
    const Segment later{position, earlier.first + earlier.length - position, earlier.index(position),
                        earlier.step};
    earlier.length -= later.length;
    sequence_.insert(sequence_.begin() + turn + 1, add(later));
    firsts_.insert(firsts_.begin() + turn + 1, position);
    renumber(turn + 1, turn + 2, position);
  }

  static void turn_round(std::vector<Piece>& pieces) {
    std::reverse(pieces.begin() + 1, pieces.end());
    for (Piece& piece : pieces) piece.reversed = !piece.reversed;
  }

  bool absorb(Piece& piece, const Piece& following) const {
    if (piece.reversed != following.reversed) return false;
    const Piece &low = piece.reversed ? following : piece, &high = piece.reversed ? piece : following;
    if (wrap(low.first + low.length) != high.first) return false;
    piece = {low.first, low.length + high.length, piece.reversed};
    return true;
  }

  void coalesce(std::vector<Piece>& pieces) const {
    std::size_t last = 0;
    for (std::size_t i = 1; i < pieces.size(); ++i)
      if (!absorb(pieces[last], pieces[i])) pieces[++last] = pieces[i];
    pieces.resize(last + 1);
    if (last > 0 && absorb(pieces[last], pieces[0])) pieces.erase(pieces.begin());
  }

  Order nodes_;
  std::vector<int> index_;  // By node.
  int size_ = 0;
  std::vector<Segment> segments_;
  std::vector<std::uint16_t> segment_at_;  // By index.
  std::vector<int> sequence_, firsts_;     // The segments in the tour's order, and their first positions.
  std::size_t most_segments_ = 0;
};

}  // namespace tw
