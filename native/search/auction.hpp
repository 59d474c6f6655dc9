// Prices under which almost every node wants a different successor (Bertsekas 1988).
//
// A node bids for its cheapest successor, raising the price to that of its second choice and a step more.
// The step shrinks in each phase. Prices only rise, so a node keeps a short list, and reads its whole row
// again only once that list has become dear. It takes some dozens of passes over the matrix.
#pragma once

#include <numeric>
#include <utility>

#include "model/costs.hpp"
#include "model/deadline.hpp"

namespace tw {

class Auction {
 public:
  // A link's cost less its head's entry in `discounts` is what it costs a bidder. Discounts only fall.
  Auction(const Costs& costs, std::vector<Cost>& discounts)
      : costs_(costs), discounts_(discounts), lists_(costs.size()) {}

  void run(const Deadline& deadline) {
    const int size = costs_.size();
    if (size <= 2 * kListed) return;
    // What a typical node could lose by a poor choice, ignoring the few links that are forbidden.
    std::vector<Cost> losses;
    for (Node node = 0; node < size; ++node) {
      read_row(node);
      losses.push_back(lists_[node].floor - lists_[node].offers[0].cost +
                       discounts_[lists_[node].offers[0].to]);
    }
    std::nth_element(losses.begin(), losses.begin() + size / 2, losses.end());
    const Cost typical = std::min(losses[size / 2], costs_.reward() / 4);
    Order owners, bidders;
    std::int64_t bids = 0;
    for (Cost step = typical; step > typical / kFinest; step /= kShrinking) {
      owners.assign(size, kNoNode), bidders.resize(size);
      std::iota(bidders.begin(), bidders.end(), 0);
      // The last few bidders would take as long as all the others.
      for (std::size_t turn = 0; turn + size / 200 < bidders.size(); ++turn) {
        if (++bids > kBidsPerNode * size || (bids % 64 == 0 && deadline.passed())) return;
        const Node outbid = std::exchange(owners[bid(bidders[turn], step)], bidders[turn]);
        if (outbid != kNoNode) bidders.push_back(outbid);
      }
    }
  }

 private:
  static constexpr int kListed = 12, kShrinking = 5, kFinest = 1000;
  static constexpr std::int64_t kBidsPerNode = 400;

  struct Offer {
    Node to;
    Cost cost;
  };

  struct List {
    std::array<Offer, kListed + 1> offers;
    Cost floor;  // No link that is left out costs a bidder less.
  };

  void read_row(Node node) {
    auto& offers = lists_[node].offers;
    offers.fill({kNoNode, kHugeCost});
    for (Node to = 0; to < costs_.size(); ++to) {
      const Cost cost = costs_(node, to) - discounts_[to];
      if (cost >= offers[kListed].cost || to == node) continue;
      int slot = kListed;
      for (; slot > 0 && offers[slot - 1].cost > cost; --slot) offers[slot] = offers[slot - 1];
      offers[slot] = {to, cost};
    }
    lists_[node].floor = offers[kListed].cost;
    for (Offer& offer : offers) offer.cost += discounts_[offer.to];
  }

  Node bid(Node node, Cost step) {
    for (;; read_row(node)) {
      Offer best{kNoNode, kHugeCost};
      Cost second = lists_[node].floor;
      for (const Offer& offer : lists_[node].offers) {
        const Cost cost = offer.cost - discounts_[offer.to];
        second = std::min(second, std::max(cost, best.cost));
        if (cost < best.cost) best = {offer.to, cost};
      }
      if (best.cost > lists_[node].floor) continue;
      // Bounding the discounts keeps sums from overflowing where few links are allowed.
      discounts_[best.to] = std::max(discounts_[best.to] - (second - best.cost) - step, -2 * costs_.reward());
      return best.to;
    }
  }

  const Costs& costs_;
  std::vector<Cost>& discounts_;
  std::vector<List> lists_;
};

}  // namespace tw
