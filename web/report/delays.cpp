#include "web/report/delays.hpp"

#include <fmt/format.h>

#include <cmath>

namespace railmesh::web {
namespace {

bool is_hindered(const TrainStatus& status) {
  constexpr std::array kOwnReasons{WaitReason::none, WaitReason::timetable, WaitReason::dwell,
                                   WaitReason::finished};
  return status.speed == 0 && !status.go && !status.retired && !contains(kOwnReasons, status.wait.reason);
}

bool stops_computer(FaultKind kind) {
  using enum FaultKind;
  return contains(std::array{crash, pause, wipe, disk_full, journal_damage}, kind);
}

std::string minutes(Seconds duration) {
  const long long whole = std::llround(std::max(0.0, duration));
  return fmt::format("{}:{:02}", whole / 60, whole % 60);
}

}  // namespace

Delays::Delays(const Scenario& scenario) : scenario_(scenario) {
  for (const Train& train : scenario.trains) trains_.push_back({.due = train.depart});
}

void Delays::Fared::review(Seconds time) {
  const bool stranded = outages > 0 && standing && !finished;
  if (!hindrance && !stranded) return end_wait(time);
  if (!halted) halted = {hindrance ? time : std::max(time, due), hindrance};

  const auto explained = [](const Wait& wait) { return wait.obstacle != Obstacle::none; };
  if (hindrance && halted->cause && explained(*hindrance) && !explained(*halted->cause))
    halted->cause = hindrance;  // the box has now said why
}

void Delays::Fared::end_wait(Seconds time) {
  if (!halted) return;
  const Seconds length = std::max(0.0, time - halted->since);
  waited += length;
  if (length > longest_wait) std::tie(longest_wait, longest_cause) = std::pair(length, halted->cause);
  halted.reset();
}

void Delays::on_event(Seconds time, const Event& event) {
  if (const auto* called = std::get_if<Called>(&event)) on_call(time, *called);
  if (const auto* moved = std::get_if<TrainMoved>(&event)) on_move(time, *moved);
  if (const auto* fault = std::get_if<FaultChanged>(&event)) on_fault(time, *fault);
}

void Delays::on_move(Seconds time, const TrainMoved& moved) {
  Fared& train = trains_[moved.train];
  if (moved.segments.empty() && train.set_off && !train.finished) train.finished = time;
  train.standing = moved.speed == 0;
  train.review(time);
}

void Delays::on_fault(Seconds time, const FaultChanged& fault) {
  const auto* id = std::get_if<TrainId>(&fault.target);
  if (!id || !stops_computer(fault.kind)) return;
  Fared& train = trains_[*id];
  train.outages = std::max(0, train.outages + (fault.active ? 1 : -1));
  train.review(time);
}

void Delays::on_call(Seconds time, const Called& called) {
  Fared& train = trains_[called.train];
  const std::vector<Stop>& stops = scenario_[called.train].stops;
  const Stop& stop = stops[called.stop];
  if (!called.departs) {
    ++train.stops;
    train.due = std::max(time + stop.dwell, stop.depart);
  }

  // Times are departures, of the first lap. Where the journey ends, the arrival counts.
  const bool ends_here = called.stop + 1 == stops.size() && !scenario_[called.train].repeat;
  if (called.departs == ends_here || train.stops > stops.size() || stop.depart <= 0) return;
  const Seconds late = time - stop.depart;
  if (train.most_late && late <= *train.most_late) return;
  train.most_late = late;
  train.most_late_at = called.stop;
}

void Delays::on_status(Seconds time, const TrainStatus& status) {
  Fared& train = trains_[status.train];
  if (status.go && !train.set_off) train.set_off = time;
  if (status.finished && !train.finished) train.finished = time;
  train.hindrance = is_hindered(status) ? std::optional(status.wait) : std::nullopt;
  train.review(time);
}

std::string Delays::longest_wait(const Fared& train) const {
  if (train.longest_wait < 1) return "";
  return fmt::format(
      "{}: {}", minutes(train.longest_wait),
      train.longest_cause ? describe(scenario_, *train.longest_cause) : "its computer is down");
}

TextTable Delays::table(Seconds end) const {
  TextTable table{"Delays",
                  {"Train", "Due off", "Set off", "Finished", "Stops", "Most late (min:s)", "At",
                   "Kept waiting (min:s)", "Longest wait"}};
  const auto when = [](std::optional<Seconds> time) { return time ? clock_time(*time) : "-"; };
  for (const TrainId id : scenario_.trains.ids()) {
    Fared train = trains_[id];
    train.end_wait(end);
    table.rows.push_back({scenario_[id].name, clock_time(scenario_[id].depart), when(train.set_off),
                          when(train.finished), fmt::to_string(train.stops),
                          train.most_late ? minutes(*train.most_late) : "-",
                          train.most_late ? scenario_[id].stops[train.most_late_at].name : "",
                          minutes(train.waited), longest_wait(train)});
  }
  return table;
}

}  // namespace railmesh::web
