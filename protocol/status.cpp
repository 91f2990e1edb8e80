#include "protocol/status.hpp"

#include <fmt/format.h>

namespace railmesh {
namespace {

std::string describe_obstacle(const Scenario& scenario, Obstacle obstacle, std::optional<TrainId> train) {
  const std::string who = train ? scenario[*train].name : "another train";
  switch (obstacle) {
    case Obstacle::none: return "";
    case Obstacle::train: return fmt::format(", which {} holds", who);
    case Obstacle::order: return fmt::format(", where {} is planned to go first", who);
    case Obstacle::blocked: return ", which is blocked";
    case Obstacle::direction: return ", whose direction is against it";
    case Obstacle::action: return ", whose direction is being changed";
    case Obstacle::sensor: return ", held back by a sensor that is occupied or in dispute";
    case Obstacle::manual_open: return ", which the operator keeps open";
    case Obstacle::withdrawn: return ", but has been withdrawn";
  }
  return "";
}

std::string_view explain(Alarm alarm) {
  switch (alarm) {
    case Alarm::not_commissioned:
      return "has an empty or damaged journal, and does nothing until it is commissioned";
    case Alarm::journal_failure: return "cannot write its journal, and does nothing until it can";
    case Alarm::sensor_disagreement:
      return "keeps its grants, because its sensor does not bear out a train's word";
    case Alarm::point_not_detected: return "cannot detect its point where it is locked";
    case Alarm::barrier_failure: return "cannot get its barriers down";
    case Alarm::closed_too_long: return "has kept the road shut for over 240 s";
    case Alarm::position_lost:
      return "has rolled back or met a beacon that cannot be where it reckoned, and stays put until it is "
             "commissioned";
  }
  return "";
}

}  // namespace

std::vector<Alarm> listed(Alarms alarms) {
  std::vector<Alarm> raised;
  for (std::size_t i = 0; i < alarms.size(); ++i) {
    if (alarms[i]) raised.push_back(static_cast<Alarm>(i));
  }
  return raised;
}

std::string describe(const Scenario& scenario, BoxId box, const Claims& claims) {
  const Box& place = scenario[box];
  std::vector<std::string> parts;
  for (Track track{}; track < place.tracks(); ++track) {
    if (claims.reserved[track] != Direction::none) parts.push_back(scenario[place.segment_of(track)].name);
  }
  const auto to_branch = [&](Way way) {
    return place.shape() == Shape::fork && way < 2 ? " to " + scenario[place.branches()[way]].name : "";
  };
  if (claims.lock) parts.push_back("lock" + to_branch(claims.lock->way));
  if (claims.flank) parts.push_back("flank lock" + to_branch(*claims.flank));
  return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe(const Scenario& scenario, const Wait& wait) {
  const std::string box = wait.box ? scenario[*wait.box].name : "a box";
  const std::string obstacle = describe_obstacle(scenario, wait.obstacle, wait.train);
  switch (wait.reason) {
    case WaitReason::none: return "runs";
    case WaitReason::timetable: return "waits for its departure time";
    case WaitReason::dwell: return "stands at a stop";
    case WaitReason::held: return "is held by the operator";
    case WaitReason::reservation:
      return fmt::format("waits for {}{}", wait.segment ? scenario[*wait.segment].name : box, obstacle);
    case WaitReason::lock: return fmt::format("waits for the lock of {}{}", box, obstacle);
    case WaitReason::confirmation: return fmt::format("waits for {} to confirm its lock", box);
    case WaitReason::no_answer: return fmt::format("waits for an answer from {}", box);
    case WaitReason::emergency_brake: return "is under the emergency brake";
    case WaitReason::not_commissioned: return "is not commissioned";
    case WaitReason::finished: return "has finished";
  }
  return "";
}

std::string describe(const Scenario& scenario, const Request& request) {
  return fmt::format("v{}.{} wants {}{}", request.version.epoch, request.version.sequence,
                     describe(scenario, request.box, request.wants.claims),
                     request.wants.passed ? "; has passed" : "");
}

std::string describe(const Scenario& scenario, const Reply& reply) {
  return fmt::format("v{}.{} holds {}{}", reply.version.epoch, reply.version.sequence,
                     describe(scenario, reply.box, reply.held), reply.confirmed ? "; confirmed" : "");
}

std::string describe(const Scenario& scenario, NodeId node, Alarm alarm) {
  return fmt::format("{} {}", scenario.name_of(node), explain(alarm));
}

Finding alarm_finding(const Scenario& scenario, NodeId node, Alarm alarm, std::optional<Seconds> time) {
  Finding finding{std::string(name_of(alarm)), describe(scenario, node, alarm), time};
  std::visit(
      Overloaded{[&](BoxId box) { finding.boxes = {box}; }, [&](TrainId train) { finding.trains = {train}; }},
      node);
  return finding;
}

}  // namespace railmesh
