// The inner loops of the published heuristics. Their outer loops are in tourwright/published.
#pragma once

#include <optional>
#include <utility>

#include "model/costs.hpp"
#include "model/deadline.hpp"
#include "model/random.hpp"

namespace tw::published {

constexpr int kMostInnerNodes = 15;

void shorten_paths(const Costs& costs, std::vector<Node>& rows, int width, const Deadline& deadline);

Order nearest_insertion(const Costs& costs, Node first, const Deadline& deadline);
void invert(const Costs& costs, Order& tour, bool to_the_end, const Deadline& deadline);
void relocate(const Costs& costs, Order& tour, bool to_the_end, const Deadline& deadline);
struct Relinking {
  Order last;
  std::optional<Order> best;
};
Relinking relink(const Costs& costs, Order from, const Order& to, int exchanges, Cost record,
                 const Deadline& deadline);

// Transpositions are stored flat, two nodes each.
void transpose(Order& tour, const std::vector<Node>& pairs);
std::vector<Node> transpositions(Order from, const Order& to);

// A brood is stored flat, one tour after another.
std::vector<Node> recombine(const Order& mother, const Order& father, int children, Random random);
void mutate(std::vector<Node>& brood, int size, double rate, Random random);

}  // namespace tw::published
