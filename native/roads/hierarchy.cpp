#include "roads/hierarchy.hpp"

#include <functional>
#include <numeric>

namespace tw {

Shortcuts contract(const TurnGraph& graph, const Order& order) {
  const Node count = graph.size();
  require_permutation(order, count);
  const std::vector<int> rank = positions_in(order);
  Shortcuts shortcuts;
  auto& first = shortcuts.first;
  auto& upward = shortcuts.upward;
  auto& head = shortcuts.head;
  first.reserve(count + 1);
  upward.reserve(count);
  head.reserve(3 * graph.head.size());
  std::vector<Node> seen(count, kNoNode), row;
  for (Node x = 0; x < count; ++x) {
    first.push_back(static_cast<Node>(head.size()));
    const auto add = [&](Node other) {
      if (std::exchange(seen[other], x) != x) row.push_back(other);
    };
    row.clear();
    seen[x] = x;
    for (Node arc = graph.first[order[x]]; arc < graph.first[order[x] + 1]; ++arc) add(rank[graph.head[arc]]);
    Node lower = 0;
    for (std::size_t at = 0; at < row.size(); ++at) {
      const Node via = row[at];
      if (via > x) continue;
      ++lower;
      for (Node slot = upward[via]; slot < first[via + 1]; ++slot) add(head[slot]);
    }
    require(head.size() + row.size() < 1u << 30, "the map has too many crossing roads to be prepared");
    std::sort(row.begin(), row.end());
    upward.push_back(first.back() + lower);
    head.insert(head.end(), row.begin(), row.end());
  }
  first.push_back(static_cast<Node>(head.size()));
  return shortcuts;
}

Contraction::Contraction(TurnGraph roads, Order by_rank, Shortcuts shortcuts)
    : graph(std::move(roads)),
      order(std::move(by_rank)),
      first(std::move(shortcuts.first)),
      upward(std::move(shortcuts.upward)),
      head(std::move(shortcuts.head)) {
  const Node count = graph.size();
  require_permutation(order, count);
  rank = positions_in(order);
  require(upward.size() == order.size() && first.size() == order.size() + 1 && first[0] == 0 &&
              static_cast<std::size_t>(first[count]) == head.size() &&
              std::is_sorted(first.begin(), first.end()),
          "each vertex needs a row of shortcuts");
  above_first.resize(count + 1);
  for (Node x = 0; x < count; ++x) {
    require(first[x] <= upward[x] && upward[x] <= first[x + 1], "a row of shortcuts is not sound");
    for (Node slot = first[x]; slot < first[x + 1]; ++slot) {
      const Node to = head[slot];
      const bool lower = slot < upward[x];
      require(lower ? to >= 0 && to < x : to > x && to < count, "a shortcut is not sound");
      if (lower) ++above_first[to + 1];
    }
  }
  std::partial_sum(above_first.begin(), above_first.end(), above_first.begin());
  above_tail.resize(above_first.back());
  above_slot.resize(above_first.back());
  std::vector<Node> free = above_first;
  for (Node x = 0; x < count; ++x)
    for (Node slot = first[x]; slot < upward[x]; ++slot) {
      above_tail[free[head[slot]]] = x;
      above_slot[free[head[slot]]++] = slot;
    }
}

Metric::Metric(const Contraction& shape)
    : Metric(shape, std::vector(shape.graph.head.size(), kNever), std::vector(shape.head.size(), kNever)) {}

Metric::Metric(const Contraction& shape, std::vector<double> arc_weights, std::vector<double> weights)
    : shape_(shape),
      input_(std::move(arc_weights)),
      weight_(std::move(weights)),
      cost_(size(), kNever),
      parent_(size()) {
  require(input_.size() == shape.graph.head.size() && weight_.size() == shape.head.size() &&
              std::all_of(weight_.begin(), weight_.end(), [](double w) { return w >= 0; }),
          "each arc and each shortcut needs a weight of 0 or more");
}

void Metric::customize(const double* arc_weights, std::size_t count) {
  require(count == input_.size() &&
              std::all_of(arc_weights, arc_weights + count, [](double w) { return w >= 0; }),
          "each arc needs a weight of 0 or more");
  const auto& [graph, order, rank, first, upward, head, above_first, above_tail, above_slot] = shape_;
  std::vector<char> stale(size());
  for (Node vertex = 0; vertex < size(); ++vertex)
    for (Node arc = graph.first[vertex]; arc < graph.first[vertex + 1]; ++arc)
      if (std::exchange(input_[arc], arc_weights[arc]) != arc_weights[arc]) stale[rank[vertex]] = 1;
  for (Node x = 0; x < size(); ++x) {
    if (!stale[x]) continue;
    for (Node arc = graph.first[order[x]]; arc < graph.first[order[x] + 1]; ++arc) {
      double& cost = cost_[rank[graph.head[arc]]];
      cost = std::min(cost, input_[arc]);
    }
    for (Node slot = first[x]; slot < upward[x]; ++slot) {
      const Node via = head[slot];
      const double reached = weight_[slot] = std::exchange(cost_[via], kNever);
      for (Node on = upward[via], end = first[via + 1]; on < end; ++on)
        cost_[head[on]] = std::min(cost_[head[on]], reached + weight_[on]);
    }
    cost_[x] = kNever;
    bool changed = false;
    for (Node slot = upward[x]; slot < first[x + 1]; ++slot) {
      const double cost = std::exchange(cost_[head[slot]], kNever);
      changed |= std::exchange(weight_[slot], cost) != cost;
    }
    for (Node at = above_first[x]; changed && at < above_first[x + 1]; ++at) stale[above_tail[at]] = 1;
  }
}

template <bool kForward>
void Metric::climb(const std::vector<End>& ends, std::size_t& next, Node owner, std::vector<Label>& labels) {
  const auto reach = [&](Node vertex, double cost, Node parent) {
    if (cost >= cost_[vertex]) return;
    if (cost_[vertex] == kNever) {
      queue_.push_back(vertex);
      std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
    }
    cost_[vertex] = cost;
    parent_[vertex] = parent;
  };
  for (; next < ends.size() && ends[next].owner == owner; ++next)
    reach(shape_.rank[ends[next].vertex], ends[next].cost, -1 - static_cast<Node>(next));
  labels.clear();
  while (!queue_.empty()) {
    std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
    const Node x = queue_.back(), label = static_cast<Node>(labels.size());
    queue_.pop_back();
    const double cost = std::exchange(cost_[x], kNever);
    labels.push_back({x, parent_[x], cost});
    if constexpr (kForward)
      for (Node slot = shape_.upward[x], end = shape_.first[x + 1]; slot < end; ++slot)
        reach(shape_.head[slot], cost + weight_[slot], label);
    else
      for (Node at = shape_.above_first[x], end = shape_.above_first[x + 1]; at < end; ++at)
        reach(shape_.above_tail[at], cost + weight_[shape_.above_slot[at]], label);
  }
}

std::vector<double> Metric::table(const std::vector<End>& sources, const std::vector<End>& targets, int rows,
                                  int columns) {
  // Each vertex that a target's search reaches has a bucket of the costs from there on.
  std::vector<std::vector<std::pair<Node, double>>> buckets;
  std::vector<Node> bucket_of(size(), kNoNode);
  std::vector<Label> labels;
  std::size_t next = 0;
  for (Node column = 0; column < columns; ++column) {
    climb<false>(targets, next, column, labels);
    for (const Label& label : labels) {
      if (bucket_of[label.vertex] == kNoNode) {
        bucket_of[label.vertex] = static_cast<Node>(buckets.size());
        buckets.emplace_back();
      }
      buckets[bucket_of[label.vertex]].emplace_back(column, label.cost);
    }
  }
  // Most searches meet at a few high vertices. Their buckets become whole rows, which add up in vectors.
  std::vector<std::vector<double>> whole(buckets.size());
  for (std::size_t at = 0; at < buckets.size(); ++at)
    if (3 * buckets[at].size() > static_cast<std::size_t>(columns)) {
      whole[at].assign(columns, kNever);
      for (const auto& [column, cost] : std::exchange(buckets[at], {})) whole[at][column] = cost;
    }
  std::vector<double> costs(static_cast<std::size_t>(rows) * columns, kNever);
  next = 0;
  for (Node owner = 0; owner < rows; ++owner) {
    climb<true>(sources, next, owner, labels);
    double* row = costs.data() + static_cast<std::size_t>(owner) * columns;
    for (const auto [vertex, parent, reached] : labels) {
      if (bucket_of[vertex] == kNoNode) continue;
      for (const auto& [column, cost] : buckets[bucket_of[vertex]])
        row[column] = std::min(row[column], reached + cost);
      const std::vector<double>& onward = whole[bucket_of[vertex]];
      for (std::size_t column = 0; column < onward.size(); ++column) {
        const double cost = reached + onward[column], known = row[column];
        row[column] = cost < known ? cost : known;
      }
    }
  }
  return costs;
}

std::vector<Trace> Metric::paths(const std::vector<End>& sources, const std::vector<End>& targets,
                                 int count) {
  std::vector<Trace> found(count);
  std::vector<Label> up, down;
  std::size_t next_source = 0, next_target = 0;
  for (Node owner = 0; owner < count; ++owner) {
    climb<true>(sources, next_source, owner, up);
    climb<false>(targets, next_target, owner, down);
    Trace& trace = found[owner];
    Node from = 0, to = 0;
    for (std::size_t i = 0, j = 0; i < up.size() && j < down.size();) {
      if (up[i].vertex == down[j].vertex && up[i].cost + down[j].cost < trace.cost) {
        trace.cost = up[i].cost + down[j].cost;
        from = static_cast<Node>(i);
        to = static_cast<Node>(j);
      }
      ++(up[i].vertex < down[j].vertex ? i : j);
    }
    if (trace.cost == kNever) continue;
    std::vector<Node> peaks;
    for (; from >= 0; from = up[from].parent) peaks.push_back(up[from].vertex);
    std::reverse(peaks.begin(), peaks.end());
    for (to = down[to].parent; to >= 0; to = down[to].parent) peaks.push_back(down[to].vertex);
    trace.source = -1 - from;
    trace.target = -1 - to;
    trace.vertices = {shape_.order[peaks[0]]};
    for (std::size_t at = 1; at < peaks.size(); ++at) unpack(peaks[at - 1], peaks[at], trace.vertices);
  }
  return found;
}

double Metric::weight_of(Node tail, Node head) const {
  const auto begin = shape_.head.begin(), end = begin + shape_.first[tail + 1];
  const auto at = std::lower_bound(begin + shape_.first[tail], end, head);
  return at != end && *at == head ? weight_[at - begin] : kNever;
}

// A shortcut is the very sum that `customize` made, so floats compare exactly.
void Metric::unpack(Node tail, Node head, std::vector<Node>& vertices) const {
  for (std::vector<Node> ahead{head}; !ahead.empty();) {
    const Node to = ahead.back();
    const double whole = weight_of(tail, to);
    Node slot = shape_.first[tail];
    const auto is_lower = [&] { return slot < shape_.upward[tail] && shape_.head[slot] < to; };
    while (is_lower() && (weight_[slot] > whole || weight_[slot] + weight_of(shape_.head[slot], to) != whole))
      ++slot;
    if (is_lower()) {
      ahead.push_back(shape_.head[slot]);
    } else {
      vertices.push_back(shape_.order[tail = to]);
      ahead.pop_back();
    }
  }
}

}  // namespace tw
