// Returns the tour with every fixed link in it, from the same first node. A tour that has them is unchanged.
//
// Fixed links form chains. The longest piece of each chain that the tour already has stays put, and the
// chain's other nodes join it. Each piece moved gains a reward for three new links at most, so the tour gets
// shorter. O(n).
#pragma once

#include "model/costs.hpp"

namespace tw {

// A loop of fixed links is cut open anywhere.
inline std::vector<Order> fixed_chains(const Costs& costs) {
  std::vector<int> entries(costs.size());
  for (Node node = 0; node < costs.size(); ++node)
    for (Node mate : costs.site(node).mates)
      if (mate != kNoNode) ++entries[mate];
  std::vector<Order> chains;
  std::vector<char> taken(costs.size());
  for (const bool loops : {false, true})
    for (Node head = 0; head < costs.size(); ++head) {
      const bool is_end = entries[head] == (costs.symmetric() ? 1 : 0);
      if (taken[head] || costs.site(head).mates[0] == kNoNode || !(is_end || loops)) continue;
      Order& chain = chains.emplace_back();
      for (Node node = head; node != kNoNode && !taken[node];) {
        chain.push_back(node);
        taken[node] = 1;
        const Node* mates = costs.site(node).mates;
        node = taken[mates[0] == kNoNode ? node : mates[0]] ? mates[1] : mates[0];
      }
    }
  return chains;
}

inline Order with_fixed_links(const Costs& costs, const Order& tour) {
  const int size = costs.size();
  const std::vector<int> position = positions_in(tour);
  const auto follows = [&](Node a, Node b) { return (position[a] + 1) % size == position[b]; };
  std::vector<Order> chains = fixed_chains(costs);
  constexpr int kFree = -1, kMoved = -2;
  std::vector<int> role(size, kFree);  // Or the chain that takes this node's place.
  for (std::size_t index = 0; index < chains.size(); ++index) {
    Order& chain = chains[index];
    Node anchor = chain[0];
    int longest = 0, ahead = 0, behind = 0;
    bool backwards = false;
    for (std::size_t i = 1; i < chain.size(); ++i) {
      ahead = follows(chain[i - 1], chain[i]) ? ahead + 1 : 0;
      behind = costs.symmetric() && follows(chain[i], chain[i - 1]) ? behind + 1 : 0;
      if (std::max(ahead, behind) <= longest) continue;
      longest = std::max(ahead, behind);
      anchor = chain[i];
      backwards = behind > ahead;
    }
    if (backwards) std::reverse(chain.begin(), chain.end());
    for (Node node : chain) role[node] = kMoved;
    role[anchor] = static_cast<int>(index);
  }
  Order mended;
  for (Node node : tour) {
    if (role[node] == kFree) mended.push_back(node);
    if (role[node] >= 0) mended.insert(mended.end(), chains[role[node]].begin(), chains[role[node]].end());
  }
  std::rotate(mended.begin(), std::find(mended.begin(), mended.end(), tour[0]), mended.end());
  return mended;
}

}  // namespace tw
