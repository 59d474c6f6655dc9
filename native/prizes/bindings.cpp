#include "model/arrays.hpp"
#include "prizes/pareto_step.hpp"
#include "prizes/search.hpp"
#include "prizes/subset_table.hpp"
#include "prizes/weighted_route.hpp"
#include "search/candidates.hpp"

using namespace nb::literals;
using namespace tw;
using namespace tw::prizes;

namespace {

constexpr Cost kLargestSum = Cost{1} << 59;

void make_instance(Instance* made, const Costs& costs, InVector<Cost> prizes, InVector<Cost> gains,
                   InVector<Cost> service, InVector<bool> required, bool free_start, bool free_end,
                   Cost direct, Cost forbidden, double gain_unit, int neighbours, int threads) {
  const std::size_t size = costs.size();
  require(size >= kFirstStop && costs.hub() == kNoNode, "the costs need a start and an end, and no hub");
  require(prizes.size() == size && gains.size() == size && service.size() == size && required.size() == size,
          "each node needs one of each value");
  require(forbidden > 0 && forbidden <= kLargestSum && direct >= 0 && direct <= forbidden,
          "a cost is too large");
  require(gain_unit >= 0 && gain_unit < 1e200 && threads > 0,
          "the gain unit or the threads are out of range");
  std::vector<Stop> stops(size);
  Cost sum = 0;
  for (std::size_t i = 0; i < size; ++i) {
    stops[i] = {prizes(i), gains(i), service(i), required(i)};
    for (Cost value : {prizes(i), gains(i), service(i)})
      require(value >= 0 && value <= kLargestSum && (sum += value) <= kLargestSum, "a value is out of range");
  }
  const Nearest near(neighbours, costs.has_points() ? 2 : 0);
  const Candidates candidates(costs, near.lists(costs, threads, Deadline()).data(), near.width(), 0, threads);
  std::vector<Order> nearest(size);
  for (Node a = 0; a < costs.size(); ++a)
    for (const Link& link : candidates.of(a)) nearest[a].push_back(link.to);
  new (made) Instance(costs, std::move(stops), nearest, {free_start, free_end, direct}, forbidden, gain_unit);
}

const Order& checked(const Instance& instance, const Order& order) {
  require(order.size() >= 2 && order.front() == kStart && order.back() == kEnd, "a route goes from 0 to 1");
  std::vector<char> seen(instance.size());
  for (Node a : order) require(a >= 0 && a < instance.size() && !seen[a]++, "a node is unknown or repeated");
  for (Node a = 0; a < instance.size(); ++a)
    require(seen[a] || !instance.stop(a).required, "a required node is missing");
  return order;
}

Plan plan_of(const Instance& instance, const Order& order, double price) {
  return {order, instance.totals(checked(instance, order)), price};
}

// A plan may have come from another instance.
Plan adopted(const Instance& instance, const Plan& plan) { return plan_of(instance, plan.order, plan.price); }

template <Cost Archive::Entry::* Field>
OutArray<Cost> column(const Archive& archive) {
  std::vector<Cost> values;
  for (const Archive::Entry& entry : archive.entries()) values.push_back(entry.*Field);
  return to_array(std::move(values));
}

void bind_model(nb::module_& module) {
  nb::class_<Plan>(module, "Plan")
      .def_prop_ro(
          "order", [](const Plan& plan) { return to_array(plan.order); }, nb::rv_policy::move)
      .def_prop_ro("size", [](const Plan& plan) { return plan.order.size(); })
      .def_prop_ro("length", [](const Plan& plan) { return plan.totals.length; })
      .def_prop_ro("prize", [](const Plan& plan) { return plan.totals.prize; })
      .def_ro("price", &Plan::price);

  nb::class_<Instance>(module, "Instance")
      .def("__init__", &make_instance, "costs"_a, "prizes"_a, "gains"_a, "service"_a, "required"_a,
           "free_start"_a, "free_end"_a, "direct"_a, "forbidden"_a, "gain_unit"_a, "neighbours"_a,
           "threads"_a, nb::keep_alive<1, 2>(), ReleaseGil())
      .def(
          "plan",
          [](const Instance& instance, InVector<Node> order, double price) {
            return plan_of(instance, to_vector(order), price);
          },
          "order"_a, "price"_a = 0.0);

  nb::class_<Goal>(module, "Goal")
      .def(
          "__init__",
          [](Goal* made, const Instance& instance, bool budgeted, Cost limit) {
            new (made) Goal(instance, budgeted, std::clamp(limit, -kLargestSum, kLargestSum));
          },
          "instance"_a, "budgeted"_a, "limit"_a)
      .def_prop_ro("budgeted", &Goal::budgeted)
      .def_prop_ro("limit", &Goal::limit)
      .def("feasible", [](const Goal& goal, const Plan& plan) { return goal.feasible(plan.totals); })
      .def("better",
           [](const Goal& goal, const Plan& a, const Plan& b) { return goal.better(a.totals, b.totals); });

  nb::class_<Archive>(module, "Archive")
      .def(nb::init<const Instance&>(), "instance"_a)
      .def("copy", [](const Archive& archive) { return archive; })
      .def("__len__", [](const Archive& archive) { return archive.entries().size(); })
      .def("plan",
           [](const Archive& archive, std::size_t index) { return *archive.entries().at(index).plan; })
      .def("lengths", &column<&Archive::Entry::length>)
      .def("prizes", &column<&Archive::Entry::prize>)
      .def("visits",
           [](const Archive& archive) {
             std::size_t total = 0;
             for (const Archive::Entry& entry : archive.entries()) total += entry.plan->order.size();
             return total;
           })
      .def("offer",
           [](Archive& archive, const Plan& plan) {
             return archive.offer(plan.totals, plan.price, [&] { return plan.order; });
           })
      .def("merge", &Archive::merge, "other"_a)
      .def("retain", [](Archive& archive, InVector<bool> wanted) {
        require(wanted.size() == archive.entries().size(), "each entry needs a flag");
        archive.retain({wanted.data(), wanted.data() + wanted.size()});
      });
}

void bind_engine(nb::module_& module) {
  nb::class_<Tactics>(module, "Tactics")
      .def(nb::init<double, double, double, double, double, double, double, double, double, double, double,
                    int, int, int>(),
           "heat"_a, "credit"_a, "margin"_a, "leeway"_a, "price_step"_a, "price_noise"_a, "rebuild_share"_a,
           "grow_share"_a, "cut_share"_a, "thread_share"_a, "wide_share"_a, "string"_a, "cluster"_a,
           "span"_a);

  nb::class_<Search>(module, "Search")
      .def(
          "__init__",
          [](Search* made, const Instance& instance, const Goal& goal, const Plan& plan,
             const Tactics& tactics, std::uint64_t seed, const Deadline& deadline, Archive* archive) {
            require(std::min({tactics.string, tactics.cluster, tactics.span}) > 0 &&
                        std::max(tactics.string, tactics.cluster) < 100000,
                    "a kick's size is out of range");
            new (made) Search(instance, goal, adopted(instance, plan), tactics, seed, deadline, archive);
          },
          "instance"_a, "goal"_a, "plan"_a, "tactics"_a, "seed"_a, "deadline"_a,
          "archive"_a.none() = nb::none(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 8>())
      .def("grow", &Search::grow, "amount"_a, ReleaseGil())
      .def("settle", &Search::settle, ReleaseGil())
      .def("anneal", &Search::anneal, "steps"_a, ReleaseGil())
      .def(
          "breed",
          [](Search& search, const Plan& donor, int children) {
            search.breed(adopted(search.instance(), donor), children);
          },
          "donor"_a, "children"_a, ReleaseGil())
      .def("current", &Search::current)
      .def("best", &Search::best);

  module.def(
      "offer_neighbours",
      [](const Instance& instance, const Plan& plan, Archive& archive, Cost margin, bool pairs,
         const Deadline& deadline) {
        Workspace space(instance, checked(instance, plan.order), 0, deadline);
        ParetoStep(space, archive, plan.price, std::clamp<Cost>(margin, 0, kLargestSum)).explore(pairs);
      },
      "instance"_a, "plan"_a, "archive"_a, "margin"_a, "pairs"_a, "deadline"_a, ReleaseGil());

  nb::class_<SubsetTable>(module, "SubsetTable")
      .def(
          "__init__",
          [](SubsetTable* made, InMatrix<double> costs, InVector<double> service, const Deadline& deadline) {
            new (made) SubsetTable({costs.data(), costs.data() + costs.size()}, to_vector(service), deadline);
          },
          "costs"_a, "service"_a, "deadline"_a, ReleaseGil())
      .def("lengths", [](const SubsetTable& table) { return to_array(table.lengths()); })
      .def("order",
           [](const SubsetTable& table, std::uint32_t subset) { return to_array(table.order(subset)); });
}

void bind_paper(nb::module_& module) {
  nb::class_<WeightedRoute>(module, "WeightedRoute")
      .def(
          "__init__",
          [](WeightedRoute* made, const Instance& instance, const Plan& plan, double length_weight,
             double prize_weight, Archive& archive) {
            new (made)
                WeightedRoute(instance, adopted(instance, plan), {length_weight, prize_weight}, archive);
          },
          "instance"_a, "plan"_a, "length_weight"_a, "prize_weight"_a, "archive"_a, nb::keep_alive<1, 2>(),
          nb::keep_alive<1, 6>())
      .def("plan", [](const WeightedRoute& solution) { return solution.plan(); })
      .def(
          "walk",
          [](WeightedRoute& solution, int moves, double temperature, std::uint64_t seed) {
            solution.walk(moves, temperature, Random(seed));
          },
          "moves"_a, "temperature"_a, "seed"_a, ReleaseGil())
      .def("add_step", &WeightedRoute::add_step, "forced"_a, ReleaseGil())
      .def("drop_step", &WeightedRoute::drop_step, "forced"_a, ReleaseGil())
      .def(
          "relink",
          [](WeightedRoute& solution, const Plan& guide, double share, const Deadline& deadline) {
            require(share >= 0 && share <= 1, "the share is from 0 to 1");
            solution.relink(adopted(solution.instance(), guide), share, deadline);
          },
          "guide"_a, "share"_a, "deadline"_a, ReleaseGil());
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::module_::import_("tourwright.model._kernels");
  bind_model(module);
  bind_engine(module);
  bind_paper(module);
}
