#include "web/delays.hpp"

#include <fmt/format.h>

#include <cmath>

namespace railmesh::web {
namespace {

bool is_hindered(const TrainStatus& status) {
  constexpr std::array kOwnReasons{WaitReason::none, WaitReason::timetable, WaitReason::dwell,
                                   WaitReason::finished};
  return status.speed == 0 && !status.go && !status.retired && !contains(kOwnReasons, status.wait.reason);
}

std::string minutes(Seconds duration) {
  const long long whole = std::llround(std::max(0.0, duration));
  return fmt::format("{}:{:02}", whole / 60, whole % 60);
}

}  // namespace

void Delays::Fared::end_wait(Seconds time) {
  if (!halted) return;
  const Seconds length = time - halted->since;
  waited += length;
  if (length > longest_wait) std::tie(longest_wait, longest_cause) = std::pair(length, halted->cause);
  halted.reset();
}

void Delays::on_event(Seconds time, const Event& event) {
  if (const auto* called = std::get_if<Called>(&event)) on_call(time, *called);
  if (const auto* moved = std::get_if<TrainMoved>(&event)) {
    Fared& train = trains_[moved->train];
    if (moved->segments.empty() && train.set_off && !train.finished) train.finished = time;
  }
}

void Delays::on_call(Seconds time, const Called& called) {
  Fared& train = trains_[called.train];
  const std::vector<Stop>& stops = scenario_[called.train].stops;
  if (!called.departs) ++train.stops;

  // Times are departures, of the first lap. Where the journey ends, the arrival counts.
  const bool ends_here = called.stop + 1 == stops.size() && !scenario_[called.train].repeat;
  if (called.departs == ends_here || train.stops > stops.size() || stops[called.stop].depart <= 0) return;
  const Seconds late = time - stops[called.stop].depart;
  if (train.most_late && late <= *train.most_late) return;
  train.most_late = late;
  train.most_late_at = called.stop;
}

void Delays::on_status(Seconds time, const TrainStatus& status) {
  Fared& train = trains_[status.train];
  if (status.go && !train.set_off) train.set_off = time;
  if (status.finished && !train.finished) train.finished = time;
  if (!is_hindered(status)) {
    train.end_wait(time);
  } else if (!train.halted) {
    train.halted = {time, status.wait};
  } else if (train.halted->cause.obstacle == Obstacle::none && status.wait.obstacle != Obstacle::none) {
    train.halted->cause = status.wait;  // the box has now said why
  }
}

TextTable Delays::table(Seconds end) const {
  TextTable table{"Delays",
                  {"Train", "Due off", "Set off", "Finished", "Stops", "Most late (min:s)", "At",
                   "Kept waiting (min:s)", "Longest wait"}};
  const auto when = [](std::optional<Seconds> time) { return time ? clock_time(*time) : "-"; };
  for (const TrainId id : scenario_.trains.ids()) {
    Fared train = trains_[id];
    train.end_wait(end);
    table.rows.push_back(
        {scenario_[id].name, clock_time(scenario_[id].depart), when(train.set_off), when(train.finished),
         fmt::to_string(train.stops), train.most_late ? minutes(*train.most_late) : "-",
         train.most_late ? scenario_[id].stops[train.most_late_at].name : "", minutes(train.waited),
         train.longest_wait < 1
             ? ""
             : fmt::format("{}: {}", minutes(train.longest_wait), describe(scenario_, train.longest_cause))});
  }
  return table;
}

}  // namespace railmesh::web
