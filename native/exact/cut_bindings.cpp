#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include "exact/arguments.hpp"
#include "exact/combs.hpp"
#include "exact/cut_pool.hpp"
#include "exact/domino_parity.hpp"
#include "exact/subtours.hpp"

using namespace nb::literals;

namespace tw {
namespace {

constexpr int kMostNodes = 1 << 20;

Links to_links(int size, const InVector<Node>& tails, const InVector<Node>& heads) {
  require(tails.shape(0) == heads.shape(0), "each link needs two ends");
  require_within(tails, 0, size - 1, "a link is out of range");
  require_within(heads, 0, size - 1, "a link is out of range");
  return {tails.data(), heads.data(), tails.shape(0)};
}

std::vector<int> to_ids(const CutPool& pool, const InVector<int>& ids) {
  require_within(ids, 0, pool.count() - 1, "no such cut");
  return to_vector(ids);
}

void make_point(Point* self, int size, InVector<Node> tails, InVector<Node> heads, InVector<double> weights) {
  require(size > 0 && size <= kMostNodes, "the size is out of range");
  const Links links = to_links(size, tails, heads);
  require(weights.shape(0) == links.count, "each link needs a weight");
  require_within(weights, 0.0, 1.0, "a weight is not from 0 to 1");
  std::vector<Edge> edges(links.count);
  for (std::size_t i = 0; i < links.count; ++i) edges[i] = {tails(i), heads(i), weights(i)};
  new (self) Point(size, edges);
}

// Runs a search for cuts, and adds the best of them to the pool.
template <class Search>
OutArray<int> separate(CutPool& pool, const Point& point, std::size_t most, Search search) {
  require(point.size() == pool.size(), "the point has the wrong size");
  return to_array(without_gil([&] { return pool.add(search(), most); }));
}

OutArray<int> subtours(CutPool& pool, const Point& point, Node root, int passes, std::uint64_t seed) {
  require(root >= 0 && root < pool.size(), "the root is out of range");
  return separate(pool, point, pool.size(), [&] {
    Random random(seed);
    Shrunk shrunk(point);
    if (!pool.has_loops()) shrunk.shrink_whole_edges(false);
    std::vector<Cut> found;
    for (int pass = 0; pass < passes && (pass == 0 || !found.empty()); ++pass)
      for (Cut& cut : find_subtours(point, shrunk, root, random)) found.push_back(std::move(cut));
    return found;
  });
}

OutArray<int> combs(CutPool& pool, const Point& point, int descents, double chance, double slack, double near,
                    std::uint64_t seed, std::size_t most, const Deadline& deadline) {
  return separate(pool, point, most, [&] {
    Random random(seed);
    CombFinder finder(point, near);
    for (int descent = 0; descent < descents && !deadline.passed(); ++descent)
      descend(point, finder, chance, slack * random.unit() + kLeastViolation, random);
    return finder.best(2 * most);
  });
}

OutArray<int> domino_parity(CutPool& pool, const Point& point, double most_excess, std::size_t reach,
                            double rerouted_share, double toll, double wear, std::uint64_t seed,
                            std::size_t most, int threads, const Deadline& deadline) {
  require(!pool.has_loops(), "domino-parity cuts need every node to be visited");
  return separate(pool, point, most, [&] {
    Random random(seed);
    Workers workers(threads);
    Shrunk shrunk(point);
    shrunk.shrink_whole_edges(true);
    return ParityFinder(shrunk, {most_excess, reach, rerouted_share, toll, wear}, random)
        .find(workers, deadline);
  });
}

OutArray<int> tightened(CutPool& pool, const Point& point, InVector<int> ids, std::uint64_t seed,
                        std::size_t most, const Deadline& deadline) {
  return separate(pool, point, most, [&] {
    Random random(seed);
    Tightener tightener(point);
    std::vector<Cut> found;
    for (int id : to_ids(pool, ids)) {
      if (deadline.passed()) break;
      Cut comb = pool.cut(id);
      if (comb.sets.size() == 1 || !comb.halves.empty()) continue;
      tightener.vary_witnesses(comb, random);
      tightener.tighten(comb);
      if (comb.violation > kLeastViolation) found.push_back(std::move(comb));
    }
    return found;
  });
}

OutArray<double> violations(const CutPool& pool, const Point& point) {
  require(point.size() == pool.size(), "the point has the wrong size");
  return to_array(without_gil([&] { return pool.violations(point); }));
}

std::tuple<OutArray<int>, OutArray<int>, OutArray<double>, OutArray<double>> rows(const CutPool& pool,
                                                                                  InVector<int> ids,
                                                                                  InVector<Node> tails,
                                                                                  InVector<Node> heads) {
  Rows rows = without_gil([&] { return pool.rows(to_ids(pool, ids), to_links(pool.size(), tails, heads)); });
  return {to_array(std::move(rows.starts)), to_array(std::move(rows.columns)),
          to_array(std::move(rows.values)), to_array(std::move(rows.floors))};
}

std::optional<OutArray<double>> weigh(const CutPool& pool, InVector<int> ids, InVector<double> duals,
                                      InVector<Node> tails, InVector<Node> heads, const Deadline& deadline) {
  require(ids.shape(0) == duals.shape(0), "each cut needs a dual");
  auto sums = without_gil([&] {
    return pool.weigh(to_ids(pool, ids), to_vector(duals), to_links(pool.size(), tails, heads), deadline);
  });
  if (!sums) return std::nullopt;
  return to_array(std::move(*sums));
}

OutArray<int> odd_sets(CutPool& pool, const Point& point, InVector<int> ids, InVector<double> duals,
                       std::size_t most) {
  require(!pool.has_loops(), "a set is crossed only if it is visited");
  require(ids.shape(0) == duals.shape(0), "each cut needs a dual");
  return separate(pool, point, most,
                  [&] { return pool.odd_sets(point, to_ids(pool, ids), to_vector(duals)); });
}

CutPool only(const CutPool& pool, InVector<int> ids) {
  return without_gil([&] { return pool.only(to_ids(pool, ids)); });
}

OutArray<int> adopt(CutPool& pool, const CutPool& other) {
  require(&other != &pool && other.size() == pool.size(), "the other pool does not fit");
  return to_array(without_gil([&] { return pool.adopt(other); }));
}

}  // namespace

void bind_cuts(nb::module_& module) {
  nb::class_<Point>(module, "Point")
      .def("__init__", &make_point, "size"_a, "tails"_a, "heads"_a, "weights"_a);

  nb::class_<CutPool>(module, "CutPool")
      .def(
          "__init__",
          [](CutPool* self, int size, bool loops) {
            require(size > 0 && size <= kMostNodes, "the size is out of range");
            new (self) CutPool(size, loops);
          },
          "size"_a, "loops"_a)
      .def("__len__", &CutPool::count)
      .def("subtours", &subtours, "point"_a, "root"_a, "passes"_a, "seed"_a)
      .def("combs", &combs, "point"_a, "descents"_a, "chance"_a, "slack"_a, "near"_a, "seed"_a, "most"_a,
           "deadline"_a)
      .def("domino_parity", &domino_parity, "point"_a, "most_excess"_a, "reach"_a, "rerouted_share"_a,
           "toll"_a, "wear"_a, "seed"_a, "most"_a, "threads"_a, "deadline"_a)
      .def("tightened", &tightened, "point"_a, "ids"_a, "seed"_a, "most"_a, "deadline"_a)
      .def("violations", &violations, "point"_a)
      .def("rows", &rows, "ids"_a, "tails"_a, "heads"_a)
      .def("weigh", &weigh, "ids"_a, "duals"_a, "tails"_a, "heads"_a, "deadline"_a)
      .def("odd_sets", &odd_sets, "point"_a, "ids"_a, "duals"_a, "most"_a)
      .def("only", &only, "ids"_a)
      .def("adopt", &adopt, "other"_a);
}

}  // namespace tw
