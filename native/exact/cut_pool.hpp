// Every cut found so far, by number, with its row of the linear program.
//
// Sets are stored once, and also as one bit a node, 64 sets to a word, so that a link is checked against 64
// sets at a time. A small set's row counts the links within it, which are fewer than those that cross it:
// by the degree equations, x(S) = 2 |S| - 2 (the weight within S, loops included).
#pragma once

#include <cmath>
#include <iterator>
#include <optional>
#include <unordered_map>
#include <utility>

#include "exact/cut.hpp"
#include "model/bits.hpp"
#include "model/deadline.hpp"

namespace tw {

struct Links {
  const Node *tails, *heads;
  std::size_t count;
};

struct Rows {
  std::vector<int> starts{0}, columns;
  std::vector<double> values, floors;
};

// Sums by index, of which few are touched between one reading and the next.
class Tally {
 public:
  explicit Tally(std::size_t size) : sums_(size) {}

  void add(int index, int amount) { sums_[index] += amount, touched_.push_back(index); }

  template <class Visit>
  void drain(Visit visit) {
    for (int index : touched_)
      if (sums_[index] != 0) visit(index, std::exchange(sums_[index], 0));
    touched_.clear();
  }

 private:
  std::vector<int> sums_, touched_;
};

class CutPool {
 public:
  // Without loops, cuts that differ only in their witnesses are the same.
  CutPool(int size, bool loops) : size_(size), loops_(loops) {}

  int size() const { return size_; }
  bool has_loops() const { return loops_; }
  int count() const { return static_cast<int>(cuts_.size()); }

  Cut cut(int id) const {
    Cut cut{{}, cuts_[id].witnesses, cuts_[id].least};
    for (int set : cuts_[id].sets) cut.sets.push_back(sets_[set]);
    for (int half : cuts_[id].halves) cut.halves.push_back(sets_[half]);
    return cut;
  }

  // Stores the `most` different cuts that are most violated, and returns their numbers.
  std::vector<int> add(std::vector<Cut> cuts, std::size_t most) {
    sort_by_violation(cuts);
    std::vector<int> ids;
    for (std::size_t i = 0; i < cuts.size() && ids.size() < most; ++i) {
      const int id = store(std::move(cuts[i]));
      if (std::find(ids.begin(), ids.end(), id) == ids.end()) ids.push_back(id);
    }
    return ids;
  }

  // These cuts alone, numbered from 0 in this order.
  CutPool only(const std::vector<int>& ids) const {
    CutPool pool(size_, loops_);
    for (int id : ids) pool.store(cut(id));
    require(pool.cuts_.size() == ids.size(), "a cut is named twice");
    return pool;
  }

  // Stores all of another pool's cuts, and returns their numbers here.
  std::vector<int> adopt(const CutPool& other) {
    std::vector<int> ids;
    for (int id = 0; id < other.count(); ++id) ids.push_back(store(other.cut(id)));
    return ids;
  }

  // The subtour inequalities of those sets of these cuts that are crossed about three times, to branch on.
  // Those that the duals lean on most count as the most violated.
  std::vector<Cut> odd_sets(const Point& point, const std::vector<int>& ids,
                            const std::vector<double>& duals) const {
    const std::vector<double> crossings = crossings_at(point), of_set = spread(ids, duals);
    std::vector<Cut> cuts;
    for (std::size_t set = 0; set < sets_.size(); ++set)
      if (const double room = 1 - std::abs(crossings[set] - 3); room > 0.3 && of_set[set] > 0)
        if (sets_[set].size() > 2) cuts.push_back({{sets_[set]}, {}, 2, room * room * of_set[set]});
    return cuts;
  }

  // Exact where positive.
  std::vector<double> violations(const Point& point) const {
    const std::vector<double> crossings = crossings_at(point);
    std::vector<double> violations;
    Tally joins(point.graph.edges().size());
    for (const Stored& cut : cuts_) {
      double violation = cut.least;
      for (Node witness : cut.witnesses) violation -= 2 * (1 - point.visits[witness]);
      for (int set : cut.sets) violation -= crossings[set];
      if (violation > 0)
        each_surplus(cut, point.graph, joins,
                     [&](int edge, int surplus) { violation -= surplus * point.graph.edges()[edge].weight; });
      violations.push_back(violation);
    }
    return violations;
  }

  Rows rows(const std::vector<int>& ids, Links links) const {
    const Adjacency graph = adjacency(links);
    Rows rows;
    Tally sums(links.count), joins(links.count);
    for (int id : ids) {
      double floor = cuts_[id].least;
      // A link within a set is met from both of its ends, and so is a loop.
      for (int set : cuts_[id].sets) {
        const bool small = is_small(set);
        if (small) floor -= 2.0 * sets_[set].size();
        for (Node node : sets_[set])
          for (const Graph::Arc& arc : graph.arcs(node))
            if (holds(set, arc.to) == small) sums.add(arc.id / 2, small ? -1 : 1);
      }
      for (Node witness : cuts_[id].witnesses)
        for (const Graph::Arc& arc : graph.arcs(witness))
          if (arc.to == witness) sums.add(arc.id / 2, 1);
      each_surplus(cuts_[id], graph, joins, [&](int link, int surplus) { sums.add(link, surplus); });
      sums.drain([&](int link, int sum) { rows.columns.push_back(link), rows.values.push_back(sum); });
      rows.starts.push_back(static_cast<int>(rows.columns.size()));
      rows.floors.push_back(floor);
    }
    return rows;
  }

  // For each link, the sum of its coefficients in these rows times their duals. Nothing if time runs out.
  std::optional<std::vector<double>> weigh(const std::vector<int>& ids, const std::vector<double>& duals,
                                           Links links, const Deadline& deadline) const {
    std::vector<double> at_end(size_), at_loop(size_), of_set = spread(ids, duals);
    for (std::size_t row = 0; row < ids.size(); ++row)
      for (Node witness : cuts_[ids[row]].witnesses) at_loop[witness] += 2 * duals[row];
    // A link crosses a set once for each end in it, less twice if both are.
    std::vector<int> used;
    for (int set = 0; set < static_cast<int>(sets_.size()); ++set)
      if (of_set[set] != 0) used.push_back(set);
    const std::size_t words = (used.size() + 63) / 64;
    std::vector<Word> bits(words * size_);
    for (std::size_t i = 0; i < used.size(); ++i)
      for (Node node : sets_[used[i]]) {
        bits[node * words + i / 64] |= Word{1} << i % 64;
        if (!is_small(used[i])) at_end[node] += of_set[used[i]];
      }
    std::vector<double> sums(links.count);
    for (std::size_t link = 0; link < links.count; ++link) {
      if (link % 65536 == 65535 && deadline.passed()) return std::nullopt;
      const Node tail = links.tails[link], head = links.heads[link];
      double within = 0;
      for (std::size_t i = 0; i < words; ++i)
        for (Word word = bits[tail * words + i] & bits[head * words + i]; word; word &= word - 1)
          within += of_set[used[64 * i + lowest_bit(word)]];
      sums[link] = at_end[tail] + at_end[head] - 2 * within + (tail == head ? at_loop[tail] : 0);
    }
    std::optional<Adjacency> graph;
    Tally joins(links.count);
    for (std::size_t row = 0; row < ids.size(); ++row) {
      if (duals[row] == 0 || cuts_[ids[row]].halves.empty()) continue;
      if (deadline.passed()) return std::nullopt;
      if (!graph) graph = adjacency(links);
      each_surplus(cuts_[ids[row]], *graph, joins,
                   [&](int link, int more) { sums[link] += more * duals[row]; });
    }
    return sums;
  }

 private:
  static constexpr std::size_t kSmallSet = 10;

  struct Stored {
    std::vector<int> sets;
    NodeSet witnesses;
    int least;
    std::vector<int> halves = {};
  };

  std::vector<double> crossings_at(const Point& point) const {
    std::vector<double> crossings(sets_.size());
    for (std::size_t block = 0; block < bits_.size(); ++block)
      for (const auto& [a, b, weight] : point.graph.edges())
        for (Word word = bits_[block][a] ^ bits_[block][b]; word; word &= word - 1)
          crossings[64 * block + lowest_bit(word)] += weight;
    return crossings;
  }

  // For each set, the sum of the duals of the cuts that have it.
  std::vector<double> spread(const std::vector<int>& ids, const std::vector<double>& duals) const {
    std::vector<double> of_set(sets_.size());
    for (std::size_t row = 0; row < ids.size(); ++row)
      for (int set : cuts_[ids[row]].sets) of_set[set] += duals[row];
    return of_set;
  }

  // Calls `visit` with each link of the graph that has a surplus in this cut.
  template <class Visit>
  void each_surplus(const Stored& cut, const Adjacency& graph, Tally& joins, Visit visit) const {
    for (std::size_t i = 0; i < cut.halves.size(); ++i)
      for (Node node : sets_[cut.halves[i]])
        for (const Graph::Arc& arc : graph.arcs(node))
          if (!holds(cut.halves[i], arc.to) && !crosses(cut.sets[i + 1], node, arc.to))
            joins.add(arc.id / 2, 1);
    joins.drain([&](int link, int count) {
      const Edge& edge = graph.edges()[link];
      if (const int over = count - crosses(cut.sets[0], edge.a, edge.b)) visit(link, over + over % 2);
    });
  }

  bool holds(int set, Node node) const { return bits_[set / 64][node] >> set % 64 & 1; }
  bool crosses(int set, Node a, Node b) const { return holds(set, a) != holds(set, b); }

  Adjacency adjacency(Links links) const {
    std::vector<Edge> edges(links.count);
    for (std::size_t i = 0; i < links.count; ++i) edges[i] = {links.tails[i], links.heads[i], 0};
    return {size_, std::move(edges)};
  }

  bool is_small(int set) const { return sets_[set].size() <= kSmallSet; }

  int store(Cut cut) {
    Stored stored{{}, std::move(cut.witnesses), cut.least};
    std::uint64_t key = loops_ ? key_of(key_of(stored.witnesses)) : 0;
    for (NodeSet& set : cut.sets) key += key_of(stored.sets.emplace_back(store(std::move(set))));
    for (NodeSet& half : cut.halves) key += key_of(~stored.halves.emplace_back(store(std::move(half))));
    const auto [entry, fresh] = cut_ids_.emplace(key, count());
    if (fresh) cuts_.push_back(std::move(stored));
    return entry->second;
  }

  // A set is crossed just as its complement is, so the smaller stands for both.
  int store(NodeSet set) {
    std::sort(set.begin(), set.end());
    if (2 * set.size() > static_cast<std::size_t>(size_)) {
      NodeSet all(size_), rest;
      std::iota(all.begin(), all.end(), 0);
      std::set_difference(all.begin(), all.end(), set.begin(), set.end(), std::back_inserter(rest));
      set = std::move(rest);
    }
    const int id = static_cast<int>(sets_.size());
    const auto [entry, fresh] = set_ids_.emplace(key_of(set), id);
    if (!fresh && sets_[entry->second] == set) return entry->second;
    if (id % 64 == 0) bits_.emplace_back(size_);
    for (Node node : set) bits_.back()[node] |= Word{1} << id % 64;
    sets_.push_back(std::move(set));
    return id;
  }

  int size_;
  bool loops_;
  std::vector<Stored> cuts_;
  std::vector<NodeSet> sets_;
  std::vector<std::vector<Word>> bits_;
  std::unordered_map<std::uint64_t, int> cut_ids_, set_ids_;
};

}  // namespace tw
