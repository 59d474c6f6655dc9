// The integer cost of each link of a closed tour, from a matrix or computed from points.
//
// Paths and fixed links are expressed in the costs themselves, so that any search for a short cycle
// handles them: the hub is an extra node at cost 0 from every other, and a fixed link is cheaper by
// `reward`, which is more than any tour gains by leaving it out. A penalty on leaving and on entering each
// node changes all tours alike, and shows a search which links are really cheap.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "model/basics.hpp"

namespace tw {

enum class Shape { Matrix, Plane, PlaneCeiling, PseudoEuclidean, Space, Manhattan, Maximum, Sphere };

// Half a cache line holds all that pricing a link needs to know of one end.
struct alignas(32) Site {
  double at[3] = {0, 0, 0};
  Node mates[2] = {kNoNode, kNoNode};  // Fixed neighbours. Directed costs: {successor, none}.
};

class Costs {
 public:
  // The matrix is borrowed and must outlive this object.
  Costs(const Cost* matrix, int size, bool symmetric)
      : sites_(size), matrix_(matrix), size_(size), symmetric_(symmetric) {}

  // On a sphere, the points lie at `radius` from the origin and arcs are floored after adding `bias`.
  Costs(std::vector<Site> sites, Shape shape, double radius, double bias)
      : sites_(std::move(sites)),
        size_(static_cast<int>(sites_.size())),
        shape_(shape),
        inverse_radius_(radius > 0 ? 1 / radius : 0),
        bias_(bias) {}

  Costs(Costs&&) = default;
  Costs& operator=(Costs&&) = default;

  void set_rules(const std::vector<std::array<Node, 2>>& fixed, Cost reward, Node hub) {
    require(hub >= kNoNode && hub < size_, "the hub is out of range");
    for (auto [a, b] : fixed) {
      require(a >= 0 && a < size_ && b >= 0 && b < size_ && a != b, "a fixed link is out of range");
      add_mate(a, b);
      if (symmetric_) add_mate(b, a);
    }
    reward_ = reward;
    hub_ = hub;
    ruled_ = hub != kNoNode || !fixed.empty();
  }

  // Costs are multiplied by `unit` first, so that penalties can be fractions of them.
  void set_penalties(std::vector<Cost> penalties, Cost unit) {
    penalties_ = std::move(penalties);
    entering_ = symmetric_ ? 0 : size_;
    unit_ = unit;
    reward_ *= unit;
  }

  // Small problems are faster looked up than computed.
  void tabulate() {
    if (matrix_) return;
    table_.resize(static_cast<std::size_t>(size_) * size_);
    for (Node a = 0; a < size_; ++a)
      for (Node b = 0; b <= a; ++b) table_[cell(a, b)] = table_[cell(b, a)] = measured(a, b);
    matrix_ = table_.data();
  }

  int size() const { return size_; }
  bool symmetric() const { return symmetric_; }
  bool has_points() const { return shape_ != Shape::Matrix; }
  Shape shape() const { return shape_; }
  Node hub() const { return hub_; }
  Cost reward() const { return reward_; }
  const Site& site(Node node) const { return sites_[node]; }

  bool fixed(Node a, Node b) const { return ruled_ && (sites_[a].mates[0] == b || sites_[a].mates[1] == b); }

  TW_INLINE Cost operator()(Node a, Node b) const { return plain(a, b) - (fixed(a, b) ? reward_ : 0); }

  // The cost without the reward of a fixed link.
  TW_INLINE Cost plain(Node a, Node b) const {
    const Cost cost = ruled_ && (a == hub_ || b == hub_) ? 0 : measured(a, b);
    return unit_ ? cost * unit_ + penalties_[a] + penalties_[entering_ + b] : cost;
  }

  Cost length(const Order& order) const {
    Cost total = 0;
    Node previous = order.empty() ? 0 : order.back();
    for (Node node : order) {
      if (node != previous) total += (*this)(previous, node);
      previous = node;
    }
    return total;
  }

 private:
  std::size_t cell(Node a, Node b) const { return static_cast<std::size_t>(a) * size_ + b; }
  TW_INLINE Cost measured(Node a, Node b) const {
    if (matrix_) return matrix_[cell(a, b)];
    const Site &p = sites_[a], &q = sites_[b];
    if (shape_ != Shape::Plane) return between(p, q);
    const double dx = p.at[0] - q.at[0], dy = p.at[1] - q.at[1];
    return static_cast<Cost>(std::sqrt(dx * dx + dy * dy) + 0.5);
  }

  Cost between(const Site& p, const Site& q) const {
    const double dx = p.at[0] - q.at[0], dy = p.at[1] - q.at[1], dz = p.at[2] - q.at[2];
    const double square = dx * dx + dy * dy;
    if (shape_ == Shape::PlaneCeiling) return ceiling(std::sqrt(square));
    if (shape_ == Shape::Sphere) return static_cast<Cost>(arc(std::sqrt(square + dz * dz)) + bias_);
    if (shape_ == Shape::PseudoEuclidean) return ceiling(std::sqrt(square / 10));
    if (shape_ == Shape::Space) return static_cast<Cost>(std::sqrt(square + dz * dz) + 0.5);
    if (shape_ == Shape::Manhattan)
      return static_cast<Cost>(std::abs(dx) + std::abs(dy) + std::abs(dz) + 0.5);
    return static_cast<Cost>(std::max({std::abs(dx), std::abs(dy), std::abs(dz)}) + 0.5);
  }

  static Cost ceiling(double value) {
    const Cost floor = static_cast<Cost>(value);
    return floor + (static_cast<double>(floor) < value);
  }

  double arc(double chord) const {
    const double u = chord * inverse_radius_, v = u * u;
    // Below 0.1 radians, the series of 2 asin(u / 2) is exact to 2e-12 and several times faster.
    if (u < 0.1) return chord * (1 + v * (1.0 / 24 + v * (3.0 / 640 + v * (5.0 / 7168))));
    return 2 * std::asin(std::min(1.0, u / 2)) / inverse_radius_;
  }

  void add_mate(Node a, Node b) {
    Node* mates = sites_[a].mates;
    const int slot = mates[0] != kNoNode;
    require(slot == 0 || (symmetric_ && mates[1] == kNoNode), "a node has too many fixed links");
    mates[slot] = b;
  }

  std::vector<Site> sites_;
  std::vector<Cost> table_, penalties_;
  Cost unit_ = 0;  // Zero without penalties.
  int entering_ = 0;
  const Cost* matrix_ = nullptr;
  int size_;
  Shape shape_ = Shape::Matrix;
  bool symmetric_ = true;
  bool ruled_ = false;
  Node hub_ = kNoNode;
  Cost reward_ = 0;
  double inverse_radius_ = 0;
  double bias_ = 0.5;
};

}  // namespace tw
