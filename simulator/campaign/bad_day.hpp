#pragma once

// What one seed has in store for a line: its radio, its late trains, its faults and its operator's commands.

#include <span>
#include <vector>

#include "simulator/campaign/commands.hpp"
#include "simulator/session.hpp"

namespace railmesh::campaign {

// When a fault does the most harm.
enum class Moment : std::uint8_t {
  point_moving,
  road_closing,
  train_on_sensor,
  grant_in_flight,
  release_in_flight,
  call,
  recovery
};
inline constexpr std::size_t kMoments = 7;

// A fault that waits for its moment. It has neither its time nor its target yet.
struct Shot {
  Seconds from = 0;
  Moment moment = Moment::point_moving;
  Fault fault;
};

struct BadDay {
  Scenario scenario;  // with the faults that are not aimed
  std::vector<Shot> shots;
  std::optional<FaultKind> only_kind;  // then the day's delay can be put down to that kind
};

// Those of `kinds` for which the line has a target.
std::vector<FaultKind> possible_kinds(const Scenario& scenario, std::span<const FaultKind> kinds);

// The faults fall within `window`. Commands are drawn about the `sightings`, so with none there are none.
BadDay draw_bad_day(const Scenario& line, std::span<const FaultKind> kinds,
                    std::span<const Sighting> sightings, Seconds window, std::uint64_t seed);

// Watches a run and fires the shots. What it has fired, added to the scenario, replays the run exactly.
class Marksman final : public Observer {
 public:
  Marksman(const BadDay& day, Seconds window);

  void aim_into(simulator::Session& session) { session_ = &session; }
  [[nodiscard]] const std::vector<Fault>& fired() const { return fired_; }

  void on_event(Seconds time, const Event& event) override;
  [[nodiscard]] bool wants_details() const override { return true; }
  void on_message(Seconds time, const Request& request) override;
  void on_message(Seconds time, const Reply& reply) override;

 private:
  void fire(const Fault& fault);
  void wipe_neighbours(const Fault& first, std::optional<BoxId> box, std::optional<TrainId> train);
  void offer(Seconds time, Moment moment, std::optional<BoxId> box, std::optional<TrainId> train);

  const Scenario& scenario_;
  Seconds window_;
  simulator::Random random_;
  std::vector<Shot> shots_;  // by time
  std::vector<Fault> fired_;
  simulator::Session* session_ = nullptr;
  Table<BoxId, std::optional<TrainId>> last_caller_;
  Table<TrainId, std::optional<BoxId>> last_called_;
};

}  // namespace railmesh::campaign
