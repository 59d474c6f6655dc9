// Nearest points in up to three dimensions (Bentley 1975), by straight-line distance.
//
// Cells split at the median of their widest axis, so clusters and duplicates keep the tree balanced.
// Building takes O(n log n), and a search about O(log n).
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "model/costs.hpp"
#include "model/workers.hpp"

namespace tw {

class KdTree {
 public:
  using Point = std::array<double, 3>;
  struct Found {
    double square;
    Node node;
  };
  // A box relative to the searching point, to look in one direction only.
  struct Box {
    Point low, high;
  };

  KdTree(const Costs& costs, const Order& nodes, int threads = 1) : entries_(nodes.size()) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double* at = costs.site(nodes[i]).at;
      entries_[i] = {{at[0], at[1], at[2]}, nodes[i]};
    }
    std::size_t leaves = 1;
    while (leaves * kLeafSize < nodes.size()) leaves *= 2;
    first_leaf_ = static_cast<int>(leaves);
    cells_.resize(2 * leaves);
    if (nodes.empty()) return;
    // The cells of one level are shared out among the threads.
    int level = 1;
    cells_[1].begin = 0, cells_[1].end = size();
    Workers workers(size() < kFewestShared ? 1 : threads);
    for (; level < std::min(first_leaf_, 4 * (workers.count() - 1)); level *= 2)
      workers.run(level, [&](int job, int) { divide(level + job); });
    workers.run(level, [&](int job, int) { build(level + job); });
  }

  int size() const { return static_cast<int>(entries_.size()); }
  Node node(int entry) const { return entries_[entry].node; }

  // The `count` points nearest to an entry, nearest first, optionally within a box around it.
  void nearest(int entry, int count, std::vector<Found>& found, const Box* within = nullptr) const {
    found.clear();
    Search search{entry, entries_[entry].at, within, static_cast<std::size_t>(count), found};
    int cell = 1;
    while (cell < first_leaf_) cell = 2 * cell + (entry >= cells_[2 * cell].end);
    // Starting from its own leaf, each of many duplicates finds different ones.
    visit(cell, search);
    for (; cell > 1; cell /= 2) {
      if (distance(cell ^ 1, search) < search.reach) visit(cell ^ 1, search);
      if (holds_ball(cells_[cell / 2].box, search)) break;
    }
  }

  // Every point, along a space-filling curve.
  Order curve() const {
    Order order;
    order.reserve(entries_.size());
    if (entries_.empty()) return order;
    Point last = cells_[1].box.low;
    follow(1, last, cells_[1].box.low, order);
    return order;
  }

 private:
  static constexpr std::size_t kLeafSize = 10;
  static constexpr int kFewestShared = 5000;
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  struct Entry {
    Point at;
    Node node;
  };
  struct Cell {
    Box box;
    int begin, end;
  };
  struct Search {
    int entry;
    Point at;
    const Box* within;
    std::size_t count;
    std::vector<Found>& found;
    double reach = kFar;
  };

  void build(int cell) {
    divide(cell);
    if (cell < first_leaf_) build(2 * cell), build(2 * cell + 1);
  }

  void divide(int cell) {
    const int begin = cells_[cell].begin, end = cells_[cell].end;
    Box box{entries_[begin].at, entries_[begin].at};
    for (int i = begin; i < end; ++i)
      for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::min(box.low[axis], entries_[i].at[axis]);
        box.high[axis] = std::max(box.high[axis], entries_[i].at[axis]);
      }
    cells_[cell] = {box, begin, end};
    if (cell >= first_leaf_) return;
    int widest = 0;
    for (int axis = 1; axis < 3; ++axis)
      if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
    const int middle = begin + (end - begin) / 2;
    std::nth_element(entries_.begin() + begin, entries_.begin() + middle, entries_.begin() + end,
                     [widest](const Entry& p, const Entry& q) { return p.at[widest] < q.at[widest]; });
    cells_[2 * cell].begin = begin, cells_[2 * cell].end = middle;
    cells_[2 * cell + 1].begin = middle, cells_[2 * cell + 1].end = end;
  }

  static double square(const Point& p, const Point& q) {
    const double dx = p[0] - q[0], dy = p[1] - q[1], dz = p[2] - q[2];
    return dx * dx + dy * dy + dz * dz;
  }

  static bool overlaps(const Point& low, const Point& high, const Search& search) {
    bool inside = true;
    for (int axis = 0; axis < 3; ++axis) {
      inside &= high[axis] - search.at[axis] >= search.within->low[axis];
      inside &= low[axis] - search.at[axis] <= search.within->high[axis];
    }
    return inside;
  }

  double distance(int cell, const Search& search) const {
    const Box& box = cells_[cell].box;
    if (search.within && !overlaps(box.low, box.high, search)) return kFar;
    Point closest;
    for (int axis = 0; axis < 3; ++axis)
      closest[axis] = std::min(std::max(search.at[axis], box.low[axis]), box.high[axis]);
    return square(closest, search.at);
  }

  bool holds_ball(const Box& box, const Search& search) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (cells_[1].box.low[axis] == cells_[1].box.high[axis]) continue;
      const double margin = std::min(search.at[axis] - box.low[axis], box.high[axis] - search.at[axis]);
      if (margin * margin < search.reach) return false;
    }
    return true;
  }

  void visit(int cell, Search& search) const {
    if (cell < first_leaf_) {
      const double left = distance(2 * cell, search), right = distance(2 * cell + 1, search);
      const int nearer = 2 * cell + (right < left);
      if (std::min(left, right) < search.reach) visit(nearer, search);
      if (std::max(left, right) < search.reach) visit(nearer ^ 1, search);
      return;
    }
    std::vector<Found>& found = search.found;
    for (int i = cells_[cell].begin; i < cells_[cell].end; ++i) {
      const Point& at = entries_[i].at;
      const double apart = square(at, search.at);
      if (apart >= search.reach || i == search.entry || (search.within && !overlaps(at, at, search)))
        continue;
      if (found.size() < search.count) found.emplace_back();
      std::size_t slot = found.size() - 1;
      for (; slot > 0 && found[slot - 1].square > apart; --slot) found[slot] = found[slot - 1];
      found[slot] = {apart, entries_[i].node};
      if (found.size() == search.count) search.reach = found.back().square;
    }
  }

  Point centre(int cell) const {
    const Box& box = cells_[cell].box;
    return {(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2, (box.low[2] + box.high[2]) / 2};
  }

  // Takes first the half that better joins the last point visited to where the curve goes next.
  void follow(int cell, Point& last, const Point& exit, Order& order) const {
    const auto detour = [&](const Point& first, const Point& second) {
      return std::sqrt(square(last, first)) + std::sqrt(square(second, exit));
    };
    if (cell < first_leaf_) {
      const Point left = centre(2 * cell), right = centre(2 * cell + 1);
      const bool swapped = detour(right, left) < detour(left, right);
      follow(2 * cell + swapped, last, swapped ? left : right, order);
      follow(2 * cell + !swapped, last, exit, order);
      return;
    }
    std::array<Entry, kLeafSize> leaf;
    const auto end =
        std::copy(entries_.begin() + cells_[cell].begin, entries_.begin() + cells_[cell].end, leaf.begin());
    for (auto next = leaf.begin(); next != end; ++next) {
      std::iter_swap(next, std::min_element(next, end, [&](const Entry& p, const Entry& q) {
                       return square(last, p.at) < square(last, q.at);
                     }));
      order.push_back(next->node);
      last = next->at;
    }
  }

  std::vector<Entry> entries_;
  std::vector<Cell> cells_;  // A heap: cell i splits into 2i and 2i + 1.
  int first_leaf_;
};

}  // namespace tw
