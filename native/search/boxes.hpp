// Nested boxes around the nodes (a k-d tree), each giving a floor under the cost of any link into it.
//
// Costs that come from a matrix get one box, whose floor is 0. Bentley 1990, "K-d trees for semidynamic
// point sets".
#pragma once

#include "model/costs.hpp"

namespace tw {

class Boxes {
 public:
  struct Box {
    int first, last;  // A range of `nodes`.
    int second = 0;   // The index of the second half, or 0 in a leaf. The first half is the next box.
    double low[3] = {0, 0, 0}, high[3] = {0, 0, 0};
  };

  Boxes(const Costs& costs, Node left_out) : costs_(costs) {
    for (Node node = 0; node < costs.size(); ++node)
      if (node != left_out) nodes.push_back(node);
    split(0, static_cast<int>(nodes.size()));
  }

  // Rounds as the costs do, so that a box of ties can be passed over.
  double floor(Node node, const Box& box) const {
    double gap[3];
    for (int axis = 0; axis < 3; ++axis) {
      const double at = costs_.site(node).at[axis];
      gap[axis] = std::max({box.low[axis] - at, at - box.high[axis], 0.0});
    }
    const double flat = gap[0] * gap[0] + gap[1] * gap[1];
    switch (costs_.shape()) {
      case Shape::Plane:
        return std::floor(std::sqrt(flat) + 0.5);
      case Shape::PlaneCeiling:
        return std::ceil(std::sqrt(flat));
      case Shape::PseudoEuclidean:
        return std::ceil(std::sqrt(flat / 10));
      case Shape::Space:
        return std::floor(std::sqrt(flat + gap[2] * gap[2]) + 0.5);
      case Shape::Manhattan:
        return std::floor(gap[0] + gap[1] + gap[2] + 0.5);
      case Shape::Maximum:
        return std::floor(std::max({gap[0], gap[1], gap[2]}) + 0.5);
      case Shape::Sphere:
        return std::floor(std::sqrt(flat + gap[2] * gap[2]));  // No arc beats its chord.
      default:
        return 0;
    }
  }

  Order nodes;
  std::vector<Box> boxes;

 private:
  static constexpr int kLeafSize = 8;

  void split(int first, int last) {
    const std::size_t index = boxes.size();
    Box& box = boxes.emplace_back(Box{first, last});
    if (!costs_.has_points()) return;
    int widest = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const auto [low, high] =
          std::minmax_element(nodes.begin() + first, nodes.begin() + last, Along{costs_, axis});
      box.low[axis] = costs_.site(*low).at[axis], box.high[axis] = costs_.site(*high).at[axis];
      if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
    }
    if (last - first <= kLeafSize) return;
    const int middle = (first + last) / 2;
    std::nth_element(nodes.begin() + first, nodes.begin() + middle, nodes.begin() + last,
                     Along{costs_, widest});
    split(first, middle);
    boxes[index].second = static_cast<int>(boxes.size());
    split(middle, last);
  }

  struct Along {
    const Costs& costs;
    int axis;
    bool operator()(Node a, Node b) const { return costs.site(a).at[axis] < costs.site(b).at[axis]; }
  };

  const Costs& costs_;
};

}  // namespace tw
