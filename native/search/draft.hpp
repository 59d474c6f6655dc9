// Moves tried on a ring without writing to it.
//
// The draft is the list of the ring's pieces in their new order. A move or a look-up costs the number of
// pieces, whatever the size of the tour, and a failed chain of moves is undone by restoring the list.
#pragma once

#include <array>

#include "search/ring.hpp"

namespace tw {

// A new link between two nodes, each of which has left one of its neighbours for it.
struct Joint {
  Node nodes[2], left[2];
};

class Draft {
 public:
  static constexpr int kCapacity = 256;

  // A node's neighbours, and a rank that rises along the tour.
  struct Place {
    Node side[2];  // Next, previous.
    std::int64_t rank;
  };

  void open(const Ring& ring) {
    ring_ = &ring;
    discard();
  }

  int pieces() const { return now_.count; }

  TW_INLINE Place place(Node node) const {
    const Ring::Place place = ring_->place(node);
    if (now_.count == 1) return {{place.side[0], place.side[1]}, place.position};
    const int i = piece_of(place.position), flip = now_.ends[i].reversed;
    const int offset = place.position - now_.first[i], along = flip ? now_.length[i] - 1 - offset : offset;
    const Node next = along + 1 < now_.length[i] ? place.side[flip] : now_.ends[following(i)].head;
    const Node previous = along > 0 ? place.side[!flip] : now_.ends[(i == 0 ? now_.count : i) - 1].tail;
    return {{next, previous}, (static_cast<std::int64_t>(i) << 32) + along};
  }

  // Each move below cuts the links that follow the given nodes, which are distinct.

  void two_opt(Node a, Node b) {
    const auto cut = cut_after<2>({a, b});
    reverse(cut[0], cut[1]);
  }

  // Every pure 3-opt move exchanges two of its three paths, and reverses at most one: that of `reversed`.
  void three_opt(Node a, Node b, Node c, Node reversed) {
    const auto cut = cut_after<3>({a, b, c});
    const int i = reversed == kNoNode ? -1 : piece_of(ring_->position(reversed));
    if (i < cut[0] || i >= cut[1]) reverse(cut[0], cut[1]);
    if (i < cut[1] || i >= cut[2]) reverse(cut[1], cut[2]);
    if (i == -1 || (i >= cut[0] && i < cut[2])) reverse(cut[0], cut[2]);
  }

  // A B C D becomes A D C B, with no path reversed.
  void double_bridge(const std::array<Node, 4>& nodes) {
    const auto cut = cut_after<4>(nodes);
    for (int i = 0; i < 3; ++i) reverse(cut[i], cut[i + 1]);
    reverse(cut[0], cut[3]);
  }

  void save() { copy(now_, saved_); }
  void restore() { copy(saved_, now_); }

  void discard() {
    now_.count = 1;
    now_.first[0] = 0;
    now_.length[0] = ring_->size();
    now_.ends[0] = {ring_->front(), ring_->back(), 0};
    pad(now_);
  }

  void commit(Ring& ring) {
    if (now_.count == 1) return;
    list_.clear();
    for (int i = 0; i < now_.count; ++i)
      list_.push_back({now_.first[i], now_.length[i], now_.ends[i].reversed != 0});
    ring.rearrange(list_, moved_);
    discard();
  }

  // The draft's new links, which outlast changes to other parts of the ring.
  void describe(std::vector<Joint>& joints) const {
    for (int i = 0; i < now_.count; ++i) {
      const Ends &from = now_.ends[i], &to = now_.ends[following(i)];
      const Joint joint{
          {from.tail, to.head},
          {ring_->place(from.tail).side[from.reversed], ring_->place(to.head).side[!to.reversed]}};
      if (joint.left[0] != to.head || joint.left[1] != from.tail) joints.push_back(joint);
    }
  }

 private:
  static constexpr int kLanes = 8;

  struct Ends {
    Node head, tail;
    int reversed;
  };

  // Separate arrays, padded with empty pieces, let the compiler search them with vector instructions.
  struct Pieces {
    int count = 0;
    int first[kCapacity + kLanes] = {}, length[kCapacity + kLanes] = {};
    Ends ends[kCapacity];
  };

  int following(int i) const { return i + 1 == now_.count ? 0 : i + 1; }
  static void pad(Pieces& pieces) { std::fill_n(pieces.length + pieces.count, kLanes, 0); }

  static void copy(const Pieces& from, Pieces& to) {
    to.count = from.count;
    std::copy_n(from.first, from.count, to.first);
    std::copy_n(from.length, from.count, to.length);
    std::copy_n(from.ends, from.count, to.ends);
    pad(to);
  }

  int piece_of(int at) const {
    const int padded = (now_.count + kLanes - 1) & -kLanes;
    int found = 0;
    for (int i = 0; i < padded; ++i) {
      const int offset = at - now_.first[i];
      found |= i & ((offset - now_.length[i]) & ~offset) >> 31;
    }
    return found;
  }

  // The sorted indices of the pieces that start after the nodes; the count of pieces stands for the first.
  template <std::size_t kCuts>
  std::array<int, kCuts> cut_after(const std::array<Node, kCuts>& nodes) {
    std::array<int, kCuts> cuts;
    for (std::size_t made = 0; made < kCuts; ++made) {
      const Ring::Place place = ring_->place(nodes[made]);
      const int i = piece_of(place.position);
      if (nodes[made] != now_.ends[i].tail) {
        split(i, nodes[made], place);
        for (std::size_t earlier = 0; earlier < made; ++earlier) cuts[earlier] += cuts[earlier] > i;
      }
      std::size_t slot = made;
      for (; slot > 0 && cuts[slot - 1] > i + 1; --slot) cuts[slot] = cuts[slot - 1];
      cuts[slot] = i + 1;
    }
    return cuts;
  }

  void split(int i, Node node, const Ring::Place& place) {
    for (int j = now_.count++; j > i; --j) {
      now_.first[j] = now_.first[j - 1];
      now_.length[j] = now_.length[j - 1];
      now_.ends[j] = now_.ends[j - 1];
    }
    pad(now_);
    const int flip = now_.ends[i].reversed, low = i + flip, high = i + 1 - flip;
    now_.ends[i].tail = node, now_.ends[i + 1].head = place.side[flip];
    const int lower_length = place.position - now_.first[i] + 1 - flip;
    now_.length[low] = lower_length;
    now_.first[high] += lower_length;
    now_.length[high] -= lower_length;
  }

  void reverse(int begin, int end) {
    for (int i = begin, j = end - 1; i <= j; ++i, --j) {
      std::swap(now_.first[i], now_.first[j]);
      std::swap(now_.length[i], now_.length[j]);
      const Ends p = now_.ends[i], q = now_.ends[j];
      now_.ends[i] = {q.tail, q.head, q.reversed ^ 1};
      now_.ends[j] = {p.tail, p.head, p.reversed ^ 1};
    }
  }

  const Ring* ring_ = nullptr;
  Pieces now_, saved_;
  std::vector<Piece> list_;
  Order moved_;
};

}  // namespace tw
