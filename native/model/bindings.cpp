#include "model/arrays.hpp"
#include "model/costs.hpp"
#include "model/deadline.hpp"
#include "model/fixed_links.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

constexpr int kTabulatedSize = 360;  // The table then stays within a megabyte.
constexpr std::size_t kMostNodes = std::size_t{1} << 28;

// No sum of one cost per node, each with its reward, may overflow.
double cost_ceiling(std::size_t size) { return 0x1.0p61 / static_cast<double>(size); }

void apply_rules(Costs& costs, const InMatrix<Node>& fixed, Cost reward, Node hub) {
  require(fixed.shape(1) == 2, "fixed links are pairs");
  require(reward >= 0 && static_cast<double>(reward) <= cost_ceiling(costs.size()),
          "the reward is too large");
  std::vector<std::array<Node, 2>> links(fixed.shape(0));
  for (std::size_t i = 0; i < links.size(); ++i) links[i] = {fixed(i, 0), fixed(i, 1)};
  costs.set_rules(links, reward, hub);
}

Costs from_matrix(InMatrix<Cost> matrix, bool symmetric, InMatrix<Node> fixed, Cost reward, Node hub) {
  const std::size_t size = matrix.shape(0);
  require(size > 0 && size <= kMostNodes && matrix.shape(1) == size, "the matrix must be square");
  const auto [low, high] = std::minmax_element(matrix.data(), matrix.data() + size * size);
  require(*low >= 0 && static_cast<double>(*high) <= cost_ceiling(size), "a cost is negative or too large");
  Costs costs(matrix.data(), static_cast<int>(size), symmetric);
  apply_rules(costs, fixed, reward, hub);
  return costs;
}

Costs from_points(InMatrix<double> points, Shape shape, double radius, double bias, InMatrix<Node> fixed,
                  Cost reward, Node hub) {
  const std::size_t size = points.shape(0), axes = points.shape(1);
  require(size > 0 && size <= kMostNodes && (axes == 2 || axes == 3), "points have two or three coordinates");
  require(shape != Shape::Matrix && bias >= 0 && bias <= 1, "points need a metric");
  require(shape != Shape::Sphere || (radius > 0 && radius < 1e18), "a sphere needs a radius");
  std::vector<Site> sites(size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t axis = 0; axis < axes; ++axis) {
      sites[i].at[axis] = points(i, axis);
      require(std::abs(points(i, axis) - points(0, axis)) <= cost_ceiling(size) / 6,
              "a coordinate is not finite, or too far from the others");
    }
  Costs costs(std::move(sites), shape, radius, bias);
  apply_rules(costs, fixed, reward, hub);
  if (size <= kTabulatedSize) costs.tabulate();
  return costs;
}

void set_penalties(Costs& costs, InVector<Cost> penalties, Cost unit) {
  require(penalties.shape(0) == (costs.symmetric() ? 1u : 2u) * costs.size(),
          "the penalties have the wrong length");
  const double ceiling = cost_ceiling(costs.size()) / 4;
  require(
      unit == 1 || (unit > 1 && static_cast<double>(unit) * static_cast<double>(costs.reward()) <= ceiling),
      "bad unit");
  require_within(penalties, static_cast<Cost>(-ceiling), static_cast<Cost>(ceiling),
                 "a penalty is too large");
  costs.set_penalties(to_vector(penalties), unit);
}

OutArray<Cost> full_matrix(const Costs& costs) {
  const std::size_t size = costs.size();
  std::vector<Cost> cells(size * size);
  without_gil([&] {
    for (Node a = 0; a < costs.size(); ++a)
      for (Node b = 0; b < costs.size(); ++b) cells[a * size + b] = a == b ? 0 : costs(a, b);
  });
  return to_array(std::move(cells), size);
}

OutArray<Cost> link_costs(const Costs& costs, InVector<Node> tails, InVector<Node> heads) {
  require(tails.shape(0) == heads.shape(0), "each link needs two ends");
  std::vector<Cost> values(tails.shape(0));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Node a = tails(i), b = heads(i);
    require(a >= 0 && a < costs.size() && b >= 0 && b < costs.size(), "a link is out of range");
    values[i] = costs(a, b);
  }
  return to_array(std::move(values));
}

}  // namespace

NB_MODULE(_kernels, module) {
  // A daemon thread may hold a kernel's object at exit, which is no leak.
  nb::set_leak_warnings(false);

  nb::class_<Deadline>(module, "Deadline")
      .def(nb::init<double>(), "seconds"_a)
      .def("within", &Deadline::within, "seconds"_a)
      .def("cancel", &Deadline::cancel)
      .def("cancelled", &Deadline::cancelled)
      .def("passed", &Deadline::passed)
      .def("remaining", &Deadline::remaining);

  nb::enum_<Shape>(module, "Shape")
      .value("MATRIX", Shape::Matrix)
      .value("PLANE", Shape::Plane)
      .value("PLANE_CEILING", Shape::PlaneCeiling)
      .value("PSEUDO_EUCLIDEAN", Shape::PseudoEuclidean)
      .value("SPACE", Shape::Space)
      .value("MANHATTAN", Shape::Manhattan)
      .value("MAXIMUM", Shape::Maximum)
      .value("SPHERE", Shape::Sphere);

  nb::class_<Costs>(module, "Costs")
      .def_static("from_matrix", &from_matrix, "matrix"_a.noconvert(), "symmetric"_a, "fixed"_a, "reward"_a,
                  "hub"_a, nb::keep_alive<0, 1>())
      .def_static("from_points", &from_points, "points"_a, "shape"_a, "radius"_a, "bias"_a, "fixed"_a,
                  "reward"_a, "hub"_a)
      .def("set_penalties", &set_penalties, "penalties"_a, "unit"_a)
      .def_prop_ro("size", &Costs::size)
      .def("matrix", &full_matrix)
      .def("links", &link_costs, "tails"_a, "heads"_a)
      .def(
          "with_fixed_links",
          [](const Costs& costs, InVector<Node> tour) {
            return to_array(with_fixed_links(costs, to_order(tour, costs.size())));
          },
          "tour"_a)
      .def(
          "length",
          [](const Costs& costs, InVector<Node> order) {
            return costs.length(to_order(order, costs.size()));
          },
          "order"_a);
}
