#include "roads/timed_roads.hpp"

#include <numeric>
#include <queue>

namespace tw {

TimedRoads::TimedRoads(TurnGraph graph, TurnTimes turns, std::vector<Node> vertex_link,
                       std::vector<Node> link_first, const std::vector<double>& own,
                       std::vector<double> seconds, std::vector<Change> changes)
    : graph_(std::move(graph)),
      turns_(std::move(turns)),
      vertex_link_(std::move(vertex_link)),
      link_first_(std::move(link_first)),
      seconds_(std::move(seconds)),
      changes_(std::move(changes)),
      change_first_(seconds_.size() + 1) {
  const Node segments = static_cast<Node>(seconds_.size());
  require(!link_first_.empty() && link_first_.front() == 0 && link_first_.back() == segments &&
              std::adjacent_find(link_first_.begin(), link_first_.end(), std::greater_equal<>()) ==
                  link_first_.end() &&
              own.size() == seconds_.size(),
          "the links must cover the segments");
  require(static_cast<Node>(vertex_link_.size()) == graph_.size() && link_count() <= graph_.size(),
          "each link needs a vertex");
  for (Node link : vertex_link_) require(link >= 0 && link < link_count(), "a link is out of range");
  for (const auto* times : {&turns_.delay, &turns_.fixed}) {
    require(times->size() == graph_.head.size(), "each turn needs its times");
    for (double value : *times) require(value >= 0, "a time is negative");
  }
  for (double value : seconds_) require(value >= 0, "a time is negative");
  for (std::size_t i = 0; i < changes_.size(); ++i) {
    const Change& change = changes_[i];
    require(
        change.segment >= 0 && change.segment < segments && change.seconds >= 0 && std::isfinite(change.time),
        "a change is out of range");
    require(i == 0 || std::pair(changes_[i - 1].segment, changes_[i - 1].time) <
                          std::pair(change.segment, change.time),
            "the changes are not sorted");
    ++change_first_[change.segment + 1];
  }
  std::partial_sum(change_first_.begin(), change_first_.end(), change_first_.begin());
  for (Node link = 0; link < link_count(); ++link) {
    const Node from = link_first_[link], to = link_first_[link + 1];
    const double total = change_first_[from] == change_first_[to] ? drive(from, to, 0) : std::nan("");
    links_.push_back({total, own[to - 1], own[to - 1] == seconds_[to - 1]});
  }
}

double TimedRoads::advance(Node segment, double share, double time, double slack) const {
  const Change* first = changes_.data() + change_first_[segment];
  const Change* end = changes_.data() + change_first_[segment + 1];
  const Change* next = first;
  while (share > 0) {
    next =
        std::upper_bound(next, end, time, [](double now, const Change& change) { return now < change.time; });
    double pace = next == first ? seconds_[segment] : next[-1].seconds;
    const Change* unseen = next;
    for (; unseen != end && unseen->time - slack <= time; ++unseen) pace = std::min(pace, unseen->seconds);
    const double until =
        std::min(next == end ? kNever : next->time, unseen == end ? kNever : unseen->time - slack);
    // Rounding must not strand a vehicle that ends a segment just as it closes.
    if (time + share * pace <= until + 1e-7) return time + share * pace;
    share -= (until - time) / pace;
    time = until;
  }
  return time;
}

double TimedRoads::drive(double from, double to, double time, double slack) const {
  for (Node segment = static_cast<Node>(from); segment < to && time < kNever; ++segment)
    time = advance(segment, std::min<double>(to, segment + 1) - std::max<double>(from, segment), time, slack);
  return time;
}

// The first moment from `time` on at which the link's last segment has another pace than the map's.
double TimedRoads::delays_until(Node link, double time, double slack) const {
  const Node last = link_first_[link + 1] - 1;
  bool delays = links_[link].delays;
  for (std::size_t at = change_first_[last]; at < change_first_[last + 1]; ++at) {
    const bool own = changes_[at].seconds == links_[link].own;
    if (changes_[at].time <= time)
      delays = own;
    else if (delays && !own)
      return std::max(time, changes_[at].time - slack);
  }
  return delays ? kNever : time;
}

std::vector<Trace> TimedRoads::search(const std::vector<Start>& leave, const std::vector<Spot>& arrive,
                                      int owners, int wanted, double slack, bool trace) const {
  // Each owner is a vertex too, after the real ones, so that it is settled in its turn.
  const Node vertices = graph_.size();
  std::vector<double> times(vertices + owners, kNever);
  std::vector<Node> parents(trace ? times.size() : 0);  // A vertex, or minus one minus a start.
  std::vector<Trace> found(owners);
  using Label = std::pair<double, Node>;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> queue;
  const auto reach = [&](Node vertex, double time, Node parent) {
    if (time >= times[vertex]) return false;
    times[vertex] = time;
    if (trace) parents[vertex] = parent;
    queue.emplace(time, vertex);
    return true;
  };
  const auto turn = [&](Node vertex, double time, Node parent) {
    const Link& link = links_[vertex_link_[vertex]];
    const double until = std::isnan(link.seconds) ? delays_until(vertex_link_[vertex], time, slack)
                         : link.delays            ? kNever
                                                  : time;
    for (Node arc = graph_.first[vertex]; arc < graph_.first[vertex + 1]; ++arc)
      reach(graph_.head[arc], std::min(time + turns_.delay[arc], until) + turns_.fixed[arc], parent);
  };
  std::vector<Node> first_spot(link_count(), kNoNode), next_spot(arrive.size());
  for (Node i = 0; i < static_cast<Node>(arrive.size()); ++i)
    next_spot[i] = std::exchange(first_spot[arrive[i].link], i);
  const auto stop_along = [&](const Start& start, Node parent) {
    for (Node i = first_spot[start.link]; i != kNoNode; i = next_spot[i])
      if ((start.moves ? arrive[i].point > start.point : arrive[i].point >= start.point) &&
          reach(vertices + arrive[i].owner, drive(start.point, arrive[i].point, start.time, slack), parent))
        found[arrive[i].owner].target = i;
  };

  for (Node i = 0; i < static_cast<Node>(leave.size()); ++i) {
    stop_along(leave[i], -1 - i);
    turn(leave[i].link, drive(leave[i].point, link_first_[leave[i].link + 1], leave[i].time, slack), -1 - i);
  }
  while (!queue.empty() && wanted > 0) {
    const auto [time, vertex] = queue.top();
    queue.pop();
    if (time > times[vertex]) continue;
    if (vertex >= vertices) {
      Trace& arrival = found[vertex - vertices];
      arrival.cost = time;
      --wanted;
      if (!trace) continue;
      Node at = parents[vertex];
      for (; at >= 0; at = parents[at]) arrival.vertices.push_back(at);
      std::reverse(arrival.vertices.begin(), arrival.vertices.end());
      arrival.source = -1 - at;
      continue;
    }
    const Node link = vertex_link_[vertex];
    if (first_spot[link] != kNoNode) stop_along({link, 1.0 * link_first_[link], time, false}, vertex);
    const double seconds = links_[link].seconds;
    turn(vertex,
         std::isnan(seconds) ? drive(link_first_[link], link_first_[link + 1], time, slack) : time + seconds,
         vertex);
  }
  return found;
}

}  // namespace tw
