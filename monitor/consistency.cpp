#include "monitor/consistency.hpp"

#include <fmt/core.h>

namespace railmesh {

ConsistencyMonitor::ConsistencyMonitor(const Scenario& scenario, Seconds skew)
    : scenario_(scenario),
      skew_(skew),
      boxes_(scenario.network.boxes.size()),
      trains_(scenario.trains.size()) {}

void ConsistencyMonitor::see(Seconds time, const TrainMoved& moved) {
  if (trains_[moved.train].segments == moved.segments) return;
  trains_[moved.train].segments = moved.segments;
  examine(time, {moved.train, std::nullopt});
}

void ConsistencyMonitor::see(Seconds time, BoxId box, bool commissioned, std::span<const Record> records) {
  BoxView& view = boxes_[box];
  view.heard = time;
  const bool comes_into_service = !std::exchange(view.commissioned, commissioned) && commissioned;
  if (!commissioned) view.entries.clear();
  for (const Record& record : records) {
    if (!view.entries.has(record.train)) view.entries.resize(index(record.train) + 1);
    view.entries[record.train] = {record.held, record.withdrawn};
    examine(time, {record.train, box});
  }
  if (!comes_into_service) return;
  for (const TrainId train : trains_.ids()) examine(time, {train, box});
}

void ConsistencyMonitor::see(Seconds time, TrainId train, bool in_service, std::span<const Link> links) {
  TrainView& view = trains_[train];
  view.heard = time;
  view.in_service = in_service;
  view.links.assign(links.begin(), links.end());
  for (const Link& link : links) examine(time, {train, link.box});
  examine(time, {train, std::nullopt});
}

void ConsistencyMonitor::examine(Seconds time, const Subject& subject) {
  if (fault_in(subject)) {
    suspects_.try_emplace(subject, time);
  } else if (!suspects_.empty()) {
    suspects_.erase(subject);
  }
}

// A report that would clear a suspect may still be on its way. So a suspicion stands only once each
// party has been heard from well after it arose; a party that is down is never judged by its last word.
void ConsistencyMonitor::judge(Seconds now, std::vector<Finding>& found) {
  for (auto suspect = suspects_.begin(); suspect != suspects_.end();) {
    const auto& [subject, since] = *suspect;
    const Seconds heard =
        std::min({now, trains_[subject.first].heard, subject.second ? boxes_[*subject.second].heard : now});
    if (skew_ > 0 && heard < since + skew_) {
      ++suspect;
      continue;
    }
    if (auto finding = fault_in(subject); finding && reported_.insert(subject).second) {
      found.emplace_back(std::move(*finding)).time = since;
    }
    suspect = suspects_.erase(suspect);
  }
}

std::optional<Finding> ConsistencyMonitor::fault_in(const Subject& subject) const {
  if (!trains_[subject.first].in_service) return std::nullopt;
  return subject.second ? unfounded_belief(subject.first, *subject.second) : unreserved_place(subject.first);
}

std::optional<Finding> ConsistencyMonitor::unfounded_belief(TrainId train, BoxId box) const {
  const auto& links = trains_[train].links;
  const auto link = std::ranges::find(links, box, &Link::box);
  if (link == links.end() || link->held.empty() || !boxes_[box].commissioned) return std::nullopt;
  const auto& entries = boxes_[box].entries;
  const Entry entry = entries.has(train) ? entries[train] : Entry{};
  // A newer version at the box is no excuse. If the train has sent it, its own report clears the suspicion.
  if (entry.withdrawn || covers(entry.held, link->held)) return std::nullopt;
  return Finding{.rule = "consistency",
                 .text = fmt::format("{} believes that it holds {} at {}, which has {} on record for it",
                                     scenario_[train].name, describe(scenario_, box, link->held),
                                     scenario_[box].name, describe(scenario_, box, entry.held)),
                 .trains = {train},
                 .boxes = {box}};
}

std::optional<Finding> ConsistencyMonitor::unreserved_place(TrainId train) const {
  const TrainView& view = trains_[train];
  for (const SegmentId segment : view.segments) {
    for (const BoxId box : {scenario_[segment].a_box, scenario_[segment].b_box}) {
      if (!scenario_[box].has_controller()) continue;
      const auto link = std::ranges::find(view.links, box, &Link::box);
      if (link != view.links.end() &&
          link->held.reserved[*scenario_[box].track_of(segment)] != Direction::none)
        continue;
      return Finding{.rule = "consistency",
                     .text = fmt::format("{} is on {} with no reservation at {}", scenario_[train].name,
                                         scenario_[segment].name, scenario_[box].name),
                     .trains = {train},
                     .segments = {segment},
                     .boxes = {box}};
    }
  }
  return std::nullopt;
}

}  // namespace railmesh
