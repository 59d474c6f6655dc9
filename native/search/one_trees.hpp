// Cheapest 1-trees under node penalties: a spanning tree of all nodes but one, and two links at that one.
//
// Every tour is a 1-tree, and penalties change all tours alike (Held and Karp 1970, "The traveling-salesman
// problem and minimum spanning trees"). Directed costs have a penalty for leaving each node and one for
// entering it, and the tree takes each link the cheaper way. Both searches are Boruvka's. `complete` is over
// all links, passing over boxes that are too far or already joined: about O(n log n) for points, O(n^2) for
// a matrix. `sparse` is over the links remembered so far, in time linear in their number.
#pragma once

#include <optional>
#include <utility>

#include "model/deadline.hpp"
#include "search/bottlenecks.hpp"
#include "search/boxes.hpp"
#include "search/partition.hpp"

namespace tw {

class OneTrees {
 public:
  struct Tree {
    Cost length = 0;              // Without the penalties.
    std::vector<double> surplus;  // For each penalty, how much more often it is paid than in a tour.
  };

  explicit OneTrees(const Costs& costs)
      : costs_(costs),
        special_(std::max(costs.hub(), 0)),
        boxes_(costs, special_),
        count_(costs.size() - 1),
        entering_(costs.symmetric() ? 0 : costs.size()),
        nodes_(boxes_.nodes),
        places_(costs.size()) {
    nodes_.push_back(special_);
    for (int place = 0; place <= count_; ++place) places_[nodes_[place]] = place;
    for (int place = 0; place < count_; ++place) {
      to_special_.push_back(link(place, count_));
      from_special_.push_back(link(count_, place));
    }
  }

  int size() const { return costs_.size(); }
  std::size_t penalty_count() const { return costs_.size() + entering_; }
  std::size_t link_count() const { return known_.size(); }

  // Also remembers each node's cheapest `neighbours` links. Nothing if time runs out.
  std::optional<Tree> complete(const double* penalties, int neighbours, const Deadline& deadline) {
    Tree tree = begin(penalties);
    Partition parts(count_);
    for (int place = 0; place < count_; ++place)
      for (Node mate : costs_.site(nodes_[place]).mates)
        if (mate != kNoNode && mate != special_) grow(tree, parts, link(place, places_[mate]));
    std::vector<Offer> nearest(count_, {{0, 0, 0}, -kFar});  // Its weight is a floor, if its link is stale.
    for (int left = parts.number(labels_); left > 1; left = parts.number(labels_), neighbours = 0) {
      summarise_boxes();
      std::vector<Offer> best(left);
      const auto is_fresh = [&](const Offer& offer) {
        return labels_[offer.link.tail] != labels_[offer.link.head];
      };
      for (int place = 0; place < count_; ++place)
        if (is_fresh(nearest[place])) best[labels_[place]].improve(nearest[place]);
      for (int place = 0; place < count_; ++place) {
        if (place % 32 == 0 && deadline.passed()) return std::nullopt;
        Offer& of_part = best[labels_[place]];
        if (is_fresh(nearest[place]) || nearest[place].weight >= of_part.weight) continue;
        offers_.assign(std::max(neighbours, 1), {{0, 0, 0}, of_part.weight});
        search(place, 0);
        nearest[place] = offers_[0];
        of_part.improve(offers_[0]);
        for (const Offer& offer : offers_)
          if (is_fresh(offer)) known_.push_back(offer.link);
      }
      for (const Offer& offer : best) grow(tree, parts, offer.link);
    }
    tidy();
    return tree;
  }

  // The links from each node to those in its row of `width`, which may be padded with kNoNode.
  void remember(const Node* lists, int width) {
    for (int tail = 0; tail < count_; ++tail)
      for (int i = 0; i < width; ++i) {
        const Node to = lists[static_cast<std::size_t>(nodes_[tail]) * width + i];
        if (to != kNoNode && to != special_ && to != nodes_[tail]) known_.push_back(link(tail, places_[to]));
      }
    tidy();
  }

  // An estimate only, from above.
  Tree sparse(const double* penalties) {
    Tree tree = begin(penalties);
    taken_.clear();
    spans_.clear();
    for (const Link& link : known_) spans_.push_back({weight(link), link.tail, link.head, &link});
    for (int left = count_; !spans_.empty();) {
      cheapest_.assign(left, {kFar, 0, 0, nullptr});
      for (const Span& span : spans_)
        for (int end : {span.a, span.b})
          if (span.weight < cheapest_[end].weight) cheapest_[end] = span;
      Partition parts(left);
      for (const Span& span : cheapest_)
        if (parts.join(span.a, span.b)) take(tree, *span.link), taken_.push_back(span.link);
      left = parts.number(labels_);
      std::size_t kept = 0;
      for (Span span : spans_) {
        span.a = labels_[span.a], span.b = labels_[span.b];
        spans_[kept] = span;
        kept += span.a != span.b;
      }
      spans_.resize(kept);
    }
    return tree;
  }

  // Of each node's remembered links, the `count` that would lengthen the cheapest tree least, if it had to
  // take them (Helsgaun 2000). The rows are padded with kNoNode.
  Order alpha_nearest(const double* penalties, int count) {
    sparse(penalties);
    std::vector<Bottlenecks::Edge> edges;
    for (const Link* link : taken_) edges.push_back({weight(*link), link->tail, link->head});
    const Bottlenecks bottlenecks(count_, std::move(edges));
    Order lists(static_cast<std::size_t>(size()) * count, kNoNode);
    std::vector<float> alphas(lists.size(), std::numeric_limits<float>::infinity());
    const auto offer = [&](int from, int to, float alpha) {
      const std::size_t first = static_cast<std::size_t>(nodes_[from]) * count;
      std::size_t slot = first + count - 1;
      if (alpha >= alphas[slot]) return;
      for (; slot > first && alphas[slot - 1] > alpha; --slot)
        alphas[slot] = alphas[slot - 1], lists[slot] = lists[slot - 1];
      alphas[slot] = alpha, lists[slot] = nodes_[to];
    };
    const auto rank = [&](const Link& link, double replaced) {
      const auto alpha = static_cast<float>(weight(link) - replaced);
      offer(link.tail, link.head, alpha);
      if (costs_.symmetric()) offer(link.head, link.tail, alpha);
    };
    for (const Link& link : known_) rank(link, bottlenecks.between(link.tail, link.head));
    if (special_ == costs_.hub()) return lists;
    for (const Link& link : from_special_) rank(link, special_weights_[1]);
    if (!costs_.symmetric())
      for (const Link& link : to_special_) rank(link, special_weights_[0]);
    return lists;
  }

 private:
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  // Nodes are known here by their place among the boxes, which keeps neighbours close in memory.
  struct Link {
    int tail, head;
    Cost cost;
  };
  struct Offer {
    Link link{0, 0, 0};
    double weight = kFar;
    void improve(const Offer& other) {
      if (other.weight < weight) *this = other;
    }
  };
  struct Span {
    double weight;
    int a, b;
    const Link* link;
  };
  struct Summary {
    double least_penalty;
    int label;  // Of all its nodes, or -1 if they differ.
  };

  Link link(int tail, int head) const {
    if (costs_.symmetric() && tail > head) std::swap(tail, head);
    return {tail, head, costs_(nodes_[tail], nodes_[head])};
  }
  // Sorts the remembered links by a count of their tails, and drops repeats.
  void tidy() {
    std::vector<std::size_t> ends(count_ + 2);
    for (const Link& link : known_) ++ends[link.tail + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<Link> sorted(known_.size());
    for (const Link& link : known_) sorted[ends[link.tail]++] = link;
    known_.clear();
    Order last_tail(count_ + 1, kNoNode);
    for (const Link& link : sorted)
      if (std::exchange(last_tail[link.head], link.tail) != link.tail) known_.push_back(link);
  }

  double weight(const Link& link) const {
    return static_cast<double>(link.cost) + (penalties_[link.tail] + penalties_[entering_ + link.head]);
  }

  void take(Tree& tree, const Link& link) const {
    tree.length += link.cost;
    ++tree.surplus[nodes_[link.tail]], ++tree.surplus[entering_ + nodes_[link.head]];
  }
  void grow(Tree& tree, Partition& parts, const Link& link) {
    if (parts.join(link.tail, link.head)) take(tree, link), known_.push_back(link);
  }

  // A tree with the two links of the special node.
  Tree begin(const double* penalties) {
    penalties_.resize(penalty_count());
    for (int place = 0; place <= count_; ++place)
      for (int offset : {0, entering_}) penalties_[offset + place] = penalties[offset + nodes_[place]];
    Tree tree{0, std::vector<double>(penalty_count(), costs_.symmetric() ? -2 : -1)};
    Offer in, out;
    for (const Link& link : to_special_) in.improve({link, weight(link)});
    for (const Link& link : from_special_)
      if (!costs_.symmetric() || link.tail != in.link.tail) out.improve({link, weight(link)});
    take(tree, in.link), take(tree, out.link);
    special_weights_ = {in.weight, out.weight};
    return tree;
  }

  void summarise_boxes() {
    summaries_.resize(boxes_.boxes.size());
    for (int index = static_cast<int>(summaries_.size()) - 1; index >= 0; --index) {
      const Boxes::Box& box = boxes_.boxes[index];
      Summary& summary = summaries_[index] = {kFar, labels_[box.first]};
      const auto include = [&](Summary part) {
        summary.least_penalty = std::min(summary.least_penalty, part.least_penalty);
        if (part.label != summary.label) summary.label = -1;
      };
      if (box.second)
        include(summaries_[index + 1]), include(summaries_[box.second]);
      else
        for (int place = box.first; place < box.last; ++place) include({penalties_[place], labels_[place]});
    }
  }

  // Keeps in `offers_` the cheapest links between a node and those of other parts.
  void search(int place, int index) {
    const Boxes::Box& box = boxes_.boxes[index];
    if (!box.second) {
      for (int other = box.first; other < box.last; ++other) {
        if (labels_[other] == labels_[place]) continue;
        consider(link(place, other));
        if (!costs_.symmetric()) consider(link(other, place));
      }
      return;
    }
    std::pair<double, int> halves[2] = {{floor(place, index + 1), index + 1},
                                        {floor(place, box.second), box.second}};
    if (halves[1].first < halves[0].first) std::swap(halves[0], halves[1]);
    for (const auto& [least, half] : halves)
      if (least < offers_.back().weight) search(place, half);
  }

  double floor(int place, int index) const {
    const Summary& summary = summaries_[index];
    if (summary.label == labels_[place]) return kFar;
    return boxes_.floor(nodes_[place], boxes_.boxes[index]) + (penalties_[place] + summary.least_penalty);
  }

  void consider(const Link& link) {
    const Offer offer{link, weight(link)};
    if (offer.weight >= offers_.back().weight) return;
    std::size_t at = offers_.size() - 1;
    for (; at > 0 && offers_[at - 1].weight > offer.weight; --at) offers_[at] = offers_[at - 1];
    offers_[at] = offer;
  }

  const Costs& costs_;
  Node special_;  // The hub if there is one, since it has no place in space.
  Boxes boxes_;
  int count_, entering_;
  Order nodes_, places_, labels_;
  std::vector<Link> to_special_, from_special_, known_;
  std::vector<double> penalties_;
  std::vector<Summary> summaries_;
  std::vector<Offer> offers_;
  std::vector<Span> spans_, cheapest_;
  std::vector<const Link*> taken_;  // By the last sparse tree.
  std::array<double, 2> special_weights_;
};

}  // namespace tw
