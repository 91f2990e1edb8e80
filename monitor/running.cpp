#include "monitor/running.hpp"

#include <fmt/core.h>

#include <cmath>

#include "monitor/safety.hpp"
#include "protocol/messages.hpp"

namespace railmesh {
namespace {

// A train is at a halt while its front is no further from it than its own length and this.
constexpr Metres kPlatformReach = 50;

constexpr Seconds kDwellRounding = 0.01;

}  // namespace

RunningMonitor::RunningMonitor(const Scenario& scenario, Violations& violations)
    : scenario_(scenario),
      violations_(violations),
      trains_(scenario.trains.size()),
      arrived_(scenario.trains.size()) {}

void RunningMonitor::see(Seconds time, const Event& event) {
  std::visit(
      Overloaded{
          [&](const OrderPlanned& planned) {
            Order& order = orders_[planned.segment] = {planned.trains};
            for (const TrainMoved& standing : trains_) {
              if (contains(standing.segments, planned.segment)) order.last = standing.train;
            }
          },
          [&](const Commanded& command) {
            const auto* train = std::get_if<TrainId>(&command.target);
            if (command.verb == Verb::withdraw && train != nullptr) gone_.insert(*train);
          },
          [&](const TrainMoved& moved) {
            if (moved.segments.empty()) {
              gone_.insert(moved.train);
            } else if (const auto order = orders_.find(moved.segments.back());
                       order != orders_.end() && !contains(trains_[moved.train].segments, order->first)) {
              enter(moved.train, order->first, order->second);
            }
            trains_[moved.train] = moved;
          },
          [&](const Called& call) {
            if (trains_[call.train].segments.empty()) return;
            if (call.departs) return depart(time, call);
            arrived_[call.train] = time;
            arrive(call);
          },
          [](const auto& /*no matter of the plan*/) {},
      },
      event);
}

void RunningMonitor::enter(TrainId train, SegmentId segment, Order& order) {
  Count& own = order.counts[train];
  ++own.entries;
  if (std::exchange(order.last, train) == train) return;
  ++own.turns;

  std::map<TrainId, std::uint32_t> listed;
  std::optional<TrainId> passed_over;
  for (const TrainId next : order.trains) {
    const std::uint32_t visit = ++listed[next];
    if (next != train && order.counts[next].entries < visit && !gone_.contains(next) && !passed_over)
      passed_over = next;
    if (next != train || visit < own.turns) continue;
    if (!passed_over) return;
    return violations_.report(
        "order",
        fmt::format("{} has entered {} before {}, which is planned to go first", scenario_[train].name,
                    scenario_[segment].name, scenario_[*passed_over].name),
        {train, *passed_over}, segment);
  }
}

void RunningMonitor::arrive(const Called& call) {
  const TrainMoved& train = trains_[call.train];
  const Stop& stop = scenario_[call.train].stops[call.stop];
  const Metres reach = scenario_.type_of(call.train).length + kPlatformReach;
  bool is_there = false;
  for_segments_under(scenario_, train, [&](SegmentId segment, Metres head) {
    for (const Platform& platform : stop.platforms) {
      if (platform.segment != segment) continue;
      is_there |=
          !platform.halt || std::abs(head - scenario_[segment].along(train.heading, *platform.halt)) <= reach;
    }
  });
  if (is_there) return;
  violations_.report(
      "stop", fmt::format("{} calls at {}, but does not stand there", scenario_[call.train].name, stop.name),
      {call.train}, train.segments.back());
}

void RunningMonitor::depart(Seconds time, const Called& call) {
  const Stop& stop = scenario_[call.train].stops[call.stop];
  const Seconds stood = time - arrived_[call.train];
  if (stood + kDwellRounding >= stop.dwell / (1 + kClockError)) return;
  violations_.report("stop",
                     fmt::format("{} leaves {} after {:.0f} s, where its dwell is {:.0f} s",
                                 scenario_[call.train].name, stop.name, stood, stop.dwell),
                     {call.train}, trains_[call.train].segments.back());
}

}  // namespace railmesh
