// Builds orders a stop at a time, keeping the most promising at each step. If none is dropped, it is a proof.
//
// Of the ways to have served one set of stops and to stand at one of them, only those matter that no other
// beats in every respect (Dumas, Desrosiers, Gelinas and Solomon 1995; as a beam, Libralesso, Bouhassoun,
// Cambazard and Jost 2020). Where times depend on the departure, that holds for the time of the end alone.
// Time and memory grow as the width times the number of stops.
#pragma once

#include "model/deadline.hpp"
#include "model/random.hpp"
#include "schedule/outlook.hpp"

namespace tw {

// Only orders matter that are less late than this, or as late and of less loss.
struct Bar {
  double late, loss;
};

struct BeamResult {
  Order order;   // The best that passes the bar, if any was found.
  double bound;  // On the loss of those that were dropped. Infinite if none was.
};

class Beam {
 public:
  // `haste` is how much the time of day counts in an order's promise, beside its loss.
  Beam(const Day& day, const double* quickest, Bar bar, double haste)
      : day_(day),
        bar_(bar),
        haste_(haste),
        outlook_(day, quickest, bar.late, end_by()),
        done_(1, day.size()),
        ready_(done_) {
    for (Node node = 1; node < day.end(); ++node) {
      (day.stops[node].optional ? optional_ : required_).push_back(node);
      if (outlook_.precedence.before[node].empty() && outlook_.precedence.possible[node]) ready_.add(0, node);
    }
    done_.add(0, 0);
  }

  BeamResult search(std::size_t width, const Deadline& deadline) {
    width_ = width;
    const Clocks clocks = day_.set_out();
    Sums sums = day_.sums({0});
    sums.charge += day_.stops.back().charge, sums.prize += day_.stops.back().prize;
    layer_ = {
        {day_.rests() ? clocks.tired : clocks.rested, sums, 0, -kNever, 0, 0, -1, 0, -1, !day_.rests()}};
    while (!layer_.empty()) {
      children_.clear(), slots_.assign(64, -1), cutoffs_.assign(day_.size(), kNever);
      for (std::size_t parent = 0; parent < layer_.size(); ++parent) {
        if (parent % 256 == 0 && deadline.passed()) return {best_, -kNever};
        expand(static_cast<int>(parent));
      }
      narrow(), descend();
    }
    return {best_, bound_};
  }

 private:
  struct Label {
    Clock clock;
    Sums sums;
    double promise, bound, remaining;
    std::uint64_t key;  // Of the set before the last stop.
    int parent;
    Node last;
    int rival;  // The next label in its slot.
    bool rested, beaten = false;
  };
  struct Step {
    int parent;
    Node last;
  };

  double end_by() const {
    const bool by_loss = day_.goal.measure == Measure::Finish && day_.goal.spend_weight > 0 && bar_.late == 0;
    return by_loss ? day_.depart + bar_.loss / day_.goal.spend_weight : kNever;
  }

  bool passes(double late, double loss) const {
    return late < bar_.late - day_.grace || (late <= bar_.late + day_.grace && loss < bar_.loss);
  }

  void expand(int parent) {
    const Label& label = layer_[parent];
    outlook_.survey(done_, parent, label.last, label.remaining);
    // What the optional stops will add to the loss at least.
    double lost = 0;
    for (std::size_t at = 0; at < optional_.size() && optional_.size() <= kMostWeighed; ++at)
      if (const Node node = optional_[at];
          !done_.has(parent, node) && !outlook_.reaches(label.last, label.clock.time, node))
        lost += day_.stops[node].value;
    const auto step_to = [&](Node next) {
      if (day_.cost(label.last, next) >= day_.no_way) return;
      if (label.clock.time + day_.cost(label.last, next) * day_.pace > outlook_.closes(next)) return;
      Sums sums = label.sums;
      const Stop& stop = day_.stops[next];
      sums.travel += day_.cost(label.last, next), sums.charge += stop.charge;
      sums.prize += stop.prize, sums.forgone -= stop.value;
      each_way(label, next,
               [&](const Clock& clock, bool rested) { offer(parent, next, clock, sums, rested, lost); });
    };
    // Whichever are fewer: the stops that are ready, or those that may follow.
    if (const Order& followers = outlook_.followers[label.last]; followers.size() > kFewFollowers)
      ready_.each(parent, step_to);
    else
      for (Node next : followers)
        if (ready_.has(parent, next)) step_to(next);
    const auto is_done = [&](Node node) { return done_.has(parent, node); };
    if (steps_.size() >= required_.size() && std::all_of(required_.begin(), required_.end(), is_done))
      finish(parent);
  }

  template <class Visit>
  void each_way(const Label& label, Node next, Visit visit) const {
    day_.each_way({label.clock, label.rested}, label.last, next, outlook_.closes(next), visit);
  }

  void finish(int parent) {
    const Label& label = layer_[parent];
    Sums sums = label.sums;
    sums.travel += day_.cost(label.last, day_.end());
    each_way(label, day_.end(), [&](Clock clock, bool rested) {
      if (!rested && !day_.ends_before_rest(clock)) return;
      const Outcome outcome = day_.outcome(clock, sums, rested);
      if (outcome.excess + outcome.shortfall > 0 || !passes(outcome.late, outcome.loss) ||
          !outcome.beats(record_))
        return;
      record_ = outcome, best_ = {day_.end()};
      for (int at = parent, depth = static_cast<int>(steps_.size()); depth-- > 0;
           at = steps_[depth][at].parent)
        best_.push_back(steps_[depth][at].last);
      best_.push_back(0), std::reverse(best_.begin(), best_.end());
    });
  }

  void offer(int parent, Node next, const Clock& clock, const Sums& sums, bool rested, double lost) {
    if (!rested && !day_.may_rest(clock)) return;
    const double time = day_.timed() ? outlook_.time_after(next) : 0, cost = outlook_.cost_after(next);
    Sums at_least = sums;
    at_least.travel += cost;
    const double spend = day_.spend({clock.time + time, 0, clock.busy + time, clock.slack}, at_least, rested);
    const double bound = lost + day_.goal.spend_weight * spend;
    if (!(cost < kNever) || !passes(clock.late, bound) || spend > day_.goal.budget * (1 + 1e-12)) return;
    double promise = sums.forgone + day_.goal.spend_weight * spend + haste_ * (clock.time + time) +
                     kLateWeight * clock.late;
    if (!rested && day_.goal.measure != Measure::Travel) promise += day_.goal.spend_weight * day_.rest.length;
    if (promise >= cutoffs_[next] && bound >= bound_) return;
    if (day_.timed() && !outlook_.in_time(next, clock.time)) return;
    if (promise >= cutoffs_[next]) return void(bound_ = bound);
    const Label& from = layer_[parent];
    children_.push_back(
        {clock, sums, promise, bound, cost, from.key + Random::mix(from.last + 1), parent, next, -1, rested});
    if (!enter(static_cast<int>(children_.size()) - 1)) children_.pop_back();
    if (children_.size() >= 2 * (width_ + optional_.size())) narrow(), index();
    if (2 * children_.size() > slots_.size()) index();
  }

  bool dominates(const Label& a, const Label& b) const {
    return (day_.goal.measure != Measure::Travel || a.sums.travel <= b.sums.travel) &&
           day_.dominates({a.clock, a.rested}, {b.clock, b.rested});
  }

  // Returns false if a rival dominates it.
  bool enter(int child) {
    Label& label = children_[child];
    int& slot = slots_[Random::mix(label.key + label.last) & (slots_.size() - 1)];
    for (int* link = &slot; *link >= 0;) {
      Label& rival = children_[*link];
      if (rival.key == label.key && rival.last == label.last && done_.equal(rival.parent, label.parent)) {
        if (dominates(rival, label)) return false;
        if ((rival.beaten = dominates(label, rival))) {
          *link = rival.rival;
          continue;
        }
      }
      link = &rival.rival;
    }
    label.rival = std::exchange(slot, child);
    return true;
  }

  void index() {
    std::size_t count = slots_.size();
    while (count < 4 * children_.size()) count *= 2;
    slots_.assign(count, -1);
    for (std::size_t child = 0; child < children_.size(); ++child)
      if (Label& label = children_[child]; !label.beaten)
        label.rival =
            std::exchange(slots_[Random::mix(label.key + label.last) & (count - 1)], static_cast<int>(child));
  }

  void narrow() {
    const auto beaten = [](const Label& label) { return label.beaten; };
    children_.erase(std::remove_if(children_.begin(), children_.end(), beaten), children_.end());
    if (children_.size() <= width_) return;
    const auto keep = [&](std::size_t first, std::size_t end, std::size_t count) {
      const auto sooner = [](const Label& a, const Label& b) { return a.promise < b.promise; };
      const auto begin = children_.begin();
      if (end - first <= count) return kNever;
      std::nth_element(begin + first, begin + first + count, begin + end, sooner);
      for (std::size_t at = first + count; at < end; ++at)
        children_[at].beaten = true, bound_ = std::min(bound_, children_[at].bound);
      return children_[first + count].promise;
    };
    if (optional_.empty()) {
      cutoffs_.assign(day_.size(), keep(0, children_.size(), width_));
    } else {
      // Each last stop has its share, or the part of town that pays first would take the whole beam.
      std::vector<std::size_t> places(day_.size()), firsts{0};
      for (const Label& label : children_) ++places[label.last];
      for (std::size_t& place : places)
        if (place) firsts.push_back(firsts.back() + std::exchange(place, firsts.back()));
      sorted_.resize(children_.size());
      for (const Label& label : children_) sorted_[places[label.last]++] = label;
      children_.swap(sorted_);
      for (std::size_t group = 1; group < firsts.size(); ++group) {
        double& cutoff = cutoffs_[children_[firsts[group - 1]].last];
        cutoff = std::min(cutoff, keep(firsts[group - 1], firsts[group], 1 + width_ / firsts.size()));
      }
    }
    children_.erase(std::remove_if(children_.begin(), children_.end(), beaten), children_.end());
  }

  void descend() {
    BitSets done(children_.size(), day_.size()), ready = done;
    std::vector<Step>& steps = steps_.emplace_back();
    const Precedence& precedence = outlook_.precedence;
    for (std::size_t at = 0; at < children_.size(); ++at) {
      const Label& label = children_[at];
      steps.push_back({label.parent, label.last});
      done.copy(at, done_, label.parent), done.add(at, label.last);
      ready.copy(at, ready_, label.parent), ready.remove(at, label.last);
      const auto is_done = [&](Node node) { return done.has(at, node); };
      for (Node next : precedence.after[label.last])
        if (std::all_of(precedence.before[next].begin(), precedence.before[next].end(), is_done))
          ready.add(at, next);
    }
    done_ = std::move(done), ready_ = std::move(ready), layer_.swap(children_);
  }

  static constexpr double kLateWeight = 100;
  static constexpr std::size_t kFewFollowers = 32, kMostWeighed = 64;

  const Day& day_;
  Bar bar_;
  double haste_;
  Outlook outlook_;
  BitSets done_, ready_;  // Of each label of the layer: its stops, and those that may come next.
  Order optional_, required_, best_;
  Outcome record_;
  std::vector<Label> layer_, children_, sorted_;
  std::vector<std::vector<Step>> steps_;
  std::vector<int> slots_;
  std::size_t width_ = 0;
  std::vector<double> cutoffs_;  // Of promise, by the last stop.
  double bound_ = kNever;
};

}  // namespace tw
